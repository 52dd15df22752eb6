"""What the forms call the keys of a problem file. A key that is not here is shown as it is spelled.

`table.key` words a key that means something else in one table.
"""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django_stubs_ext import StrOrPromise

from grading.authoring.plane_tables import PLANE_TABLES

LABELS: dict[str, StrOrPromise] = {
    **{key: rows.title for key, rows in PLANE_TABLES.items()},
    **{
        f"{key}.{one.path[0]}": one.label
        for key, rows in PLANE_TABLES.items()
        for one in rows.fields
        if len(one.path) == 1
    },
    # Every problem.
    "title": _("Title"),
    "statement": _("Statement"),
    "given": _("Given quantities"),
    "tables": _("Table of data"),
    "rows": _("Rows"),
    "columns": _("Columns"),
    "range": _("Range"),
    "value": _("Value"),
    "step": _("Step"),
    "schemes": _("Schemes"),
    "settings": _("Conventions"),
    "marking": _("Marking"),
    "tolerance": _("Tolerance, %"),
    "tolerances": _("Tolerance, %"),
    "weights": _("Weight"),
    "variants": _("Variants"),
    "by": _("Variants go by"),
    "variants.row": _("Digits that pick the row of data"),
    "variants.scheme": _("Digits that pick the scheme"),
    "distinct": _("A student whose variant is already taken gets a free one"),
    # Conventions.
    "moments_on": _("Moment diagrams stand on"),
    "allowed_stress": _("Allowed stress, MPa"),
    "overstress": _("Overstress allowed, %"),
    "left_wheel": _("Load on the left wheel"),
    "right_wheel": _("Load on the right wheel"),
    "wheelbase": _("Distance between the wheels"),
    "steel": _("Steel"),
    "resistance": _("Design resistance, MPa"),
    "margin": _("Largest understress, %"),
    "settings.load": _("Quantity that scales the loads"),
    "modulus": _("Modulus E, GPa"),
    "theory": _("Strength theory"),
    "side_ratio": _("Ratio of the rectangle’s sides"),
    "size_step": _("Sizes round up to, mm"),
    "width_step": _("The width rounds up to, mm"),
    "tension": _("Limit in tension, MPa"),
    "compression": _("Limit in compression, MPa"),
    "poisson": _("Poisson’s ratio"),
    # Schemes.
    "name": _("Name"),
    "from": _("Start"),
    "to": _("End"),
    "points": _("Points"),
    "hinges": _("Hinges"),
    "bars": _("Chains of bars"),
    "chord": _("Loaded chord"),
    "spread": _("Spread loads"),
    "find": _("To find"),
    "find.x": _("Shift x of node"),
    "find.y": _("Shift y of node"),
    "find.rot": _("Rotation of node"),
    "find.hinge": _("Kink at hinge"),
    "find.apart": _("Two nodes moving apart"),
    "find.turn": _("Two nodes’ mutual rotation"),
    "largest": _("Find the largest of"),
    "smallest": _("Find the smallest of"),
    "stretched": _("Stretched bar"),
    "compressed": _("Compressed bar"),
    "bar": _("Truss bar"),
    "role": _("Role"),
    "pin": _("Pin"),
    "body": _("Chains of the rigid body"),
    "rods": _("Rods"),
    "ends": _("Ends"),
    "area": _("Area, cm²"),
    "parts": _("Parts of the section"),
    "rectangle": _("Rectangle"),
    "polygon": _("Polygon"),
    "circle": _("Circle"),
    "semicircle": _("Semicircle"),
    "quarter": _("Quarter circle"),
    "i_beam": _("I-beam"),
    "channel": _("Channel"),
    "equal_angle": _("Equal angle"),
    "unequal_angle": _("Unequal angle"),
    "at": _("Coordinates"),
    "turn": _("Turned by, °"),
    "mirror": _("Mirrored"),
    "hole": _("Hole"),
    "force": _("Force, kN"),
    "allowed": _("Allowed stress, MPa"),
    "allowed_tension": _("Allowed tension, MPa"),
    "allowed_compression": _("Allowed compression, MPa"),
    "section": _("Cross-section"),
    "ratio": _("Ratio of the rectangle’s sides"),
    "angle": _("Turned by, °"),
    **{"fz": "Fz", "mx": "Mx", "my": "My", "mz": "Mz"},
    **{"sx": "σx", "sy": "σy", "sz": "σz", "txy": "τxy", "tyz": "τyz", "tzx": "τzx"},
    # Formula problems.
    "steps": _("Steps of the solution"),
    "label": _("Description"),
    "formula": _("Formula"),
    "unit": _("Unit"),
    "symbol": _("Printed as"),
    "note": _("Explanation in the solution"),
    "also": _("Other formulas that a student may use"),
    "weight": _("Weight"),
    "asked": _("Asked"),
    "like": _("Shares its scale with"),
    "type": _("Type"),
    "options": _("Options, each as “name = text”"),
    "steps.table": _("Table of rolled sections"),
    "table": _("Table of data"),
    "checks": _("Checks"),
    "left": _("This"),
    "right": _("must equal"),
    "requires": _("Conditions that the data must meet"),
    "image": _("Figure"),
    "figure": _("Figure made of strokes"),
    "shape": _("Shape"),
    "text": _("Text"),
    "style": _("Style"),
}
_SEMICOLONS = _("Separate several with semicolons.")
_HELP: dict[str, StrOrPromise] = {
    "bars": _("Such as “A-1-2-B; 1-3-2”."),
    "requires": _("Such as “sigma < 160”. A variant that breaks one is not issued."),
    "steps": _(
        "A formula uses given quantities and earlier steps, as in 1000*F/A or sqrt(a^2 + b^2). "
        "Units are not converted, and angles are in degrees."
    ),
    "checks": _(
        "A second way to the same number. Without one, the key rests on your formulas alone."
    ),
    "parts": _(
        "One shape a row. Sizes are written “a; 2*b”, and corners “(0; 0); (a; 0); (0; b)”."
    ),
    **dict.fromkeys(["hinges", "largest", "smallest", "body"], _SEMICOLONS),
}
_OPTIONS: dict[Any, StrOrPromise] = {
    "digits": _("digits of the student ID"),
    "modulo": _("the student ID as a whole number"),
    "list": _("the number in the group list"),
    "compressed": _("the compressed fibre"),
    "stretched": _("the stretched fibre"),
    "pin": _("Pin"),
    "roller": _("Roller, holds y"),
    "fixed": _("Fixed end"),
    "chord": _("chord"),
    "web": _("web"),
    "St3": _("St3"),
    "15KhSND_10G2S": _("15KhSND, 10G2S"),
    "10KhSND": _("10KhSND"),
    "Mohr": _("Mohr’s"),
    "rectangle": _("Rectangle"),
    "i_beam": _("I-beam"),
    "number": _("a number"),
    "count": _("a whole number"),
    "choice": _("a choice"),
    "section": _("a rolled section"),
    "line": _("Line"),
    "polygon": _("Polygon"),
    "circle": _("Circle"),
    "label": _("Text"),
    "arrow": _("Arrow"),
    "dimension": _("Dimension"),
    "ground": _("Ground"),
    "couple": pgettext_lazy("a load", "Couple"),
    "plain": _("plain"),
    "thin": _("thin"),
    "axis": _("axis"),
    "solid": _("filled"),
    "blank": _("white"),
    "marked": _("highlighted"),
}


def _found(words: Mapping[str, StrOrPromise], path: Sequence[object]) -> StrOrPromise | None:
    return words.get(".".join(map(str, path[-2:])), words.get(str(path[-1])))


def label_of(path: Sequence[object]) -> StrOrPromise:
    return _found(LABELS, path) or str(path[-1])


def help_of(path: Sequence[object]) -> StrOrPromise:
    return _found(_HELP, path) or ""


def option_label(option: object) -> StrOrPromise:
    return _OPTIONS.get(option, str(option))
