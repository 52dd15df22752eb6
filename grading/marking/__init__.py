"""Reading and comparing answers. Nothing here needs Django; docs/marking.md gives the rules."""

from grading.marking.marker import mark
from grading.marking.neighbours import neighbour_keys
from grading.marking.reading import Checked, Reading, check, read_answer
from grading.marking.results import Marked, Slip, StepMark, Verdict, slip_wording
from grading.marking.tolerances import unfair_steps

__all__ = [
    "Checked",
    "Marked",
    "Reading",
    "Slip",
    "StepMark",
    "Verdict",
    "check",
    "mark",
    "neighbour_keys",
    "read_answer",
    "slip_wording",
    "unfair_steps",
]
