"""The sign rules, as task sheets print them."""

from problems.language import Language
from problems.plane.scheme_file import PlaneSettings
from solver.plane.model import NodeLoad, Structure
from solver.plane.movements import beam_ends


def sign_rules(_: Language, settings: PlaneSettings) -> list[str]:
    return [
        _("Reactions are positive to the right ($x$), upward ($y$) and counter-clockwise."),
        _(
            "$N$ is positive in tension, $Q$ when it turns an element clockwise, and $M$ when it "
            "stretches the fibre on the dashed side."
        )
        + " "
        + moment_side(_, settings),
    ]


def section_rule(_: Language, structure: Structure) -> str:
    indices = _("The indices name the section: $Q_{{BC}}$ is in member $BC$, right next to $B$.")
    return indices + end_couple_rule(_, structure)


def end_couple_rule(_: Language, structure: Structure) -> str:
    """A sentence to append where a couple makes the moment jump at a member's very end."""
    coupled = {load.node for load in structure.loads if isinstance(load, NodeLoad) and load.m}
    if all(len(beam_ends(structure, node)) > 1 for node in coupled):
        return ""
    return " " + _("Where a couple acts at an end, take the section just inside the member.")


def moment_side(_: Language, settings: PlaneSettings) -> str:
    if settings.moments_on == "compressed":
        return _("Moment diagrams stand on the compressed fibre.")
    return _("Moment diagrams stand on the stretched fibre.")
