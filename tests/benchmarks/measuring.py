"""A figure beside its baseline."""

import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Result:
    work: str
    ours: float
    baseline: float
    unit: str
    target: float  # For ours over the baseline.
    at_least: bool = False
    remark: str = ""
    is_sound: bool = True  # Whether the target's other conditions hold, such as no errors.

    @property
    def ratio(self):
        return self.ours / self.baseline

    @property
    def holds(self):
        reached = self.ratio >= self.target if self.at_least else self.ratio <= self.target
        return reached and self.is_sound

    def row(self):
        figures = [f"{float(f'{value:.3g}'):g} {self.unit}" for value in (self.ours, self.baseline)]
        target = f"{'≥' if self.at_least else '≤'} {self.target:g}"
        verdict = "holds" if self.holds else "missed"
        cells = [
            self.work,
            *figures,
            f"{self.ratio:.2f}",
            target,
            "; ".join(filter(None, [verdict, self.remark])),
        ]
        return f"| {' | '.join(cells)} |"


def milliseconds(*works, rounds=5):
    """The least CPU time of each. They take turns, so that a busy spell hits them alike."""
    least = [float("inf")] * len(works)
    for _ in range(rounds):
        for index, work in enumerate(works):
            start = time.process_time()
            work()
            least[index] = min(least[index], time.process_time() - start)
    return [1000 * seconds for seconds in least]
