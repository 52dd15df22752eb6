"""Influence lines of reactions, shear forces and moments in a determinate beam."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import combinations, pairwise
from typing import Annotated, Any, Literal

from pydantic import Field

from problems.drawing.canvas import unit
from problems.drawing.scheme import Scheme as Drawing
from problems.influence.branches import Branch
from problems.influence.deck import Deck, Expression, MovingScheme, TrolleySettings
from problems.influence.figures import Strip
from problems.influence.solution import InfluenceProblem
from problems.influence.study import Study
from problems.joints_and_sections.equations import Body, Link, reaction_link
from problems.joints_and_sections.schemes import require_determinate, require_short_names
from problems.language import Language
from problems.plane.equilibrium import reactions
from problems.plane.scheme_file import PlaneScheme
from problems.plane.sums import Action, point_of, reaction_actions
from problems.problem import Problem, Variant
from problems.typeset.blocks import Block, Paragraph
from solver import fields
from solver.arithmetic import Arithmetic
from solver.errors import located
from solver.plane.influence import Track
from solver.plane.model import Cut


class BeamScheme(MovingScheme):
    points: Annotated[dict[str, Expression], Field(min_length=2, max_length=16)]  # Left to right.
    hinges: list[str] = []
    supports: dict[str, Literal["pin", "roller", "fixed"]]
    loads: list[Any] = []
    find: Annotated[list[str], Field(min_length=1, max_length=8)]

    def plane(self) -> PlaneScheme:
        with located("points"):
            require_short_names(self.points)
        with located("hinges"):
            free = [node for node in list(self.points)[1:-1] if self.supports.get(node) != "fixed"]
            hinges = {fields.one_of(node, free) for node in self.hinges}
        members = {
            f"{left}-{right}": {
                "from": left,
                "to": right,
                "hinges": ["from"] * (left in hinges) + ["to"] * (right in hinges),
            }
            for left, right in pairwise(self.points)
        }
        nodes = {name: [x, 0] for name, x in self.points.items()}
        return PlaneScheme(nodes=nodes, members=members, supports=self.supports, loads=self.loads)


class BeamInfluenceLines(InfluenceProblem):
    Scheme = BeamScheme

    def __init__(self, problem: Problem, variant: Variant) -> None:
        super().__init__(problem, variant)
        scheme = self.scheme = self.scheme_as(BeamScheme)
        self.plane, self.points = scheme.plane(), list(scheme.points)
        for name, place in scheme.points.items():
            with located("points"), located(name):
                Arithmetic(variant.given).number(place)
        beam = self.beam = self.plane.structure(variant.given)
        with located("points"):
            track = Track(self.points)
            track.places(beam)
        require_determinate(beam)
        deck = Deck(beam, track, scheme, self.settings_as(TrolleySettings))
        outer = {r.name: reaction_link(r) for r in reactions(beam) if r.direction != "x"}
        plain = [n for n in self.points[1:-1] if n not in (*scheme.hinges, *scheme.supports)]
        inner = {f"{f}_{node}": self._inner(f, node) for node in plain for f in "QM"}
        with located("find"):
            names = [fields.one_of(name, [*outer, *inner]) for name in scheme.find]
        sections = [node for node in plain if {f"Q_{node}", f"M_{node}"} & set(names)]
        hinges = {f"Q_{node}": self._inner("Q", node) for node in scheme.hinges}
        # Every line is asked at every hinge, so that the form does not show where it bends.
        asked = dict.fromkeys(names, scheme.hinges)
        bodies = list(self._bodies(outer, sections))
        self.study = Study(deck, outer | inner | hinges, bodies, outer | hinges, asked)
        self.finish(scheme.largest, scheme.smallest)

    def _inner(self, force: str, node: str) -> Link:
        cut = Cut(f"{node}-{self.points[self.points.index(node) + 1]}", 0.0, force)
        return Link(f"{force}_{node}", f"{force}_{{{node}}}", cut, "kN*m" if force == "M" else "kN")

    def _bodies(self, outer: Mapping[str, Link], sections: Sequence[str]) -> Iterator[Body]:
        """The stretches between ends, hinges and sections. A cut point is the left stretch's."""
        points, held = self.points, reaction_actions(self.beam)
        cuts = [points.index(node) for node in (*self.scheme.hinges, *sections)]
        for first, last in combinations(sorted({-1, *cuts, len(points) - 1}), 2):
            nodes = frozenset(points[first + 1 : last + 1])
            inner = {}
            for index, sense in ((first, 1), (last, -1)):
                if index in cuts:
                    node = points[index]
                    point = point_of(self.beam, node)
                    inner[f"Q_{node}"] = Action(node, point, sense * 1j)
                    if node in sections:
                        inner[f"M_{node}"] = Action(node, point, 0, -sense)
            actions = {name: held[name] for name in outer if held[name].node in nodes}
            yield Body(nodes, actions | inner, list(inner))

    def draw(self, scheme: Drawing, strip: Strip) -> float:
        for node, taken in scheme.frame().taken.items():
            taken += [unit(side + 1j) for side in self.study.deck.loaded_sides(node)]
        scheme.letters()
        return 0.0

    def rules(self, _: Language) -> list[str]:
        signs = _(
            "Reactions are positive upward, $Q$ when it turns an element clockwise, and $M$ when "
            "it stretches the bottom fibre."
        )
        if any(name.startswith("MR_") for name in self.study.asked):
            signs += " " + _("The reaction moment $M^R$ is positive counter-clockwise.")
        notation = _(
            "A letter in brackets gives the ordinate with a downward unit force at that point. At "
            "a jump, $K^-$ is just left of $K$ and $K^+$ just right."
        )
        return [signs, notation]

    def _stretch(self, nodes: Sequence[str]) -> str:
        """Runs of points in order, each from the cut that it starts at."""
        points, runs = self.points, list[list[str]]()
        for index, node in enumerate(points):
            if node in nodes:
                if not index or points[index - 1] not in nodes:
                    runs.append([points[max(index - 1, 0)], node])
                runs[-1][1] = node
        dash = "" if all(len(node) == 1 and node.isalpha() for node in points) else "–"
        return ", ".join(f"${first}{dash}{last}$" for first, last in runs)

    def explain(
        self, _: Language, branches: Sequence[Branch], equation: Callable[[Branch], Block]
    ) -> Iterator[Block]:
        link = self.study.links[branches[0].equation.target]
        force = f"${link.symbol}$"
        if (node := link.name.removeprefix("Q_")) in self.scheme.hinges:
            yield Paragraph(
                _(
                    "{force} is the shear force that hinge {node} passes on.",
                    force=force,
                    node=f"${node}$",
                )
            )
        for branch in branches:
            if len(branches) == 1:
                yield Paragraph(_("For {force}, take the whole beam:", force=force))
            else:
                yield Paragraph(
                    _(
                        "For {force} with the force on {stretch}, take the part {part}:",
                        force=force,
                        stretch=self._stretch(branch.nodes),
                        part=self._stretch(list(branch.equation.body.nodes)),
                    )
                )
            yield equation(branch)


KIND = BeamInfluenceLines
