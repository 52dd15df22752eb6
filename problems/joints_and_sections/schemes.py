"""What the schemes of trusses and of beams under moving loads have in common."""

import re
from collections.abc import Iterable, Iterator

from problems.joints_and_sections.equations import Force
from problems.plane.sums import Action, point_of
from solver.errors import InputError, located
from solver.plane.model import NodeLoad, Structure
from solver.plane.stability import require_stable
from solver.plane.statics import Statics

# The names go into the names of answers, and into subscripts.
_NAME = re.compile(r"[A-Za-z0-9А-ЯІЇЄҐа-яіїєґ]{1,3}")


def require_short_names(names: Iterable[str]) -> None:
    for name in names:
        if not _NAME.fullmatch(name):
            raise InputError(
                "Name each point with one to three letters or digits, not “{name}”.", name=name[:40]
            )


def require_determinate(structure: Structure) -> None:
    statics = Statics(structure)
    require_stable(statics)
    if statics.indeterminacy:
        raise InputError(
            "This kind of problem needs a statically determinate scheme; this one's degree of "
            "indeterminacy is {degree}.",
            degree=statics.indeterminacy,
        )
    if any(support.spring or support.move for support in structure.supports.values()):
        raise InputError("This kind of problem takes no springs or settlement.")


def node_forces(structure: Structure) -> Iterator[Force]:
    """The loads, each along x or y and with a positive size."""
    for number, load in enumerate(structure.loads, 1):
        if not isinstance(load, NodeLoad) or load.m:
            with located(f"loads #{number}"):
                raise InputError("Only forces at nodes can be listed here.")
        for force in filter(None, (load.fx, load.fy * 1j)):
            action = Action(load.node, point_of(structure, load.node), force / abs(force))
            yield Force(abs(force), action)
