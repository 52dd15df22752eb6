"""A solved broken bar as the plain data that `epura solve --json` prints."""

from typing import Any

from solver.spatial.reading import COUPLES, FORCES
from solver.spatial.statics import Solved


def summary(solved: Solved) -> dict[str, Any]:
    """Ends and positions go from each member's `from` to its `to`, as in the file."""
    reaction = zip((*FORCES, *COUPLES), (*solved.reaction[0], *solved.reaction[1]), strict=True)
    return {
        "indeterminacy": 0,
        "reactions": {solved.bar.clamp: {key: solved.tidy(v, key) for key, v in reaction}},
        "members": {name: _member(solved, name) for name in solved.members},
    }


def _member(solved: Solved, name: str) -> dict[str, Any]:
    segment = solved.bar.members[name]
    ends, peaks = {}, {}
    for part, diagram in solved.members[name].items():
        ends[part] = [solved.tidy(end, part) for end in diagram.ends][
            :: -1 if segment.backward else 1
        ]
        marks = [
            (segment.length - at if segment.backward else at, solved.tidy(value, part))
            for at, value in diagram.landmarks()
        ]
        at, value = max(marks, key=lambda mark: (abs(mark[1]), -mark[0]))
        peaks[part] = {"at": float(f"{at:.13g}"), "value": value}
    axes = {k: [round(c, 13) + 0.0 for c in axis] for k, axis in segment.axes._asdict().items()}
    return {**ends, "peaks": peaks, "axes": axes}
