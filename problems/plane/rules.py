"""The sign rules, as task sheets print them."""

from problems.language import Language
from problems.plane.scheme_file import PlaneSettings


def sign_rules(_: Language, settings: PlaneSettings) -> list[str]:
    return [
        _("Reactions are positive to the right ($x$), upward ($y$) and counter-clockwise."),
        _(
            "$N$ is positive in tension, $Q$ when it turns an element clockwise, and $M$ when it "
            "stretches the fibre on the dashed side."
        )
        + " "
        + moment_side(_, settings),
        _("The indices name the section: $Q_{{BC}}$ is in member $BC$, right next to $B$."),
    ]


def moment_side(_: Language, settings: PlaneSettings) -> str:
    if settings.moments_on == "compressed":
        return _("Moment diagrams stand on the compressed fibre.")
    return _("Moment diagrams stand on the stretched fibre.")
