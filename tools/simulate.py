"""Try marking on simulated students: `python -m tools.simulate [PROBLEM ...]`.

With no names it takes every bundled problem. docs/marking.md describes the students.
"""

import random
import sys
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from statistics import fmean

from grading.marking import Marked, mark, unfair_steps
from problems.files import bundled_names, load_problem
from problems.kinds import solve
from problems.steps import Key, Value
from solver.errors import InputError
from tools import students

_EXAMPLES = 6
_HEADINGS = {
    "exact_refused": "exact answers refused",
    "rounded_refused": "rounded answers refused",
    "carried_refused": "answers after a slip refused",
    "slips_credited": "slips credited",
    "guesses_credited": "random numbers credited",
    "unfair": "ill-conditioned steps",
}


@dataclass
class Rate:
    """How many answers were misjudged, with the variant and step of each."""

    tried: int = 0
    misjudged: list[str] = field(default_factory=list)

    def count(self, misjudged: bool, where: str) -> None:
        self.tried += 1
        if misjudged:
            self.misjudged.append(where)

    @property
    def share(self) -> float:
        return len(self.misjudged) / max(self.tried, 1)

    def __str__(self) -> str:
        return f"{len(self.misjudged)} of {self.tried} ({self.share:.2%})"


@dataclass
class Trial:
    exact_refused: Rate = field(default_factory=Rate)
    rounded_refused: Rate = field(default_factory=Rate)
    carried_refused: Rate = field(default_factory=Rate)
    slips_credited: Rate = field(default_factory=Rate)
    guesses_credited: Rate = field(default_factory=Rate)
    unfair: Rate = field(default_factory=Rate)
    best_of_zeros: float = 0.0
    best_of_one_number: float = 0.0
    followed_fillers: int = 0
    seconds: list[float] = field(default_factory=list)

    def marked(self, key: Key, values: Mapping[str, Value]) -> Marked:
        typed = {n: v if isinstance(v, str) else f"{v:.12g}" for n, v in values.items()}
        start = time.process_time()
        result = mark(key, typed, language="en")
        self.seconds.append(time.process_time() - start)
        return result


def simulate(keys: Iterable[Key], slips_per_variant: int | None = None) -> Trial:
    """Every student on every key. Slips are tried at each step, or at so many random steps."""
    trial = Trial()
    for key in keys:
        chance = random.Random(key.variant)
        unfair = unfair_steps(key)
        for step in key.asked:
            trial.unfair.count(step.name in unfair, f"{key.variant} {step.name}")
        for rate, values in [
            (trial.exact_refused, key.values),
            (trial.rounded_refused, students.rounding(key)),
            (trial.rounded_refused, students.rounding(key, chance)),
        ]:
            for name, found in trial.marked(key, values).steps.items():
                rate.count(found.credit < 1, f"{key.variant} {name}")
        _try_slips(trial, key, chance, slips_per_variant or len(key.asked))
        _try_cheats(trial, key, chance)
    return trial


def _try_slips(trial: Trial, key: Key, chance: random.Random, count: int) -> None:
    truth = key.values
    for at in chance.sample(key.asked, min(count, len(key.asked))):
        values = students.slipping(key, at, chance)
        marks = trial.marked(key, values).steps
        where = f"{key.variant} {at.name}"
        trial.slips_credited.count(marks[at.name].credit > 0, where)
        for name, found in marks.items():
            if name != at.name and name in values and values[name] != truth[name]:
                trial.carried_refused.count(not found.credit, f"{where} -> {name}")


def _try_cheats(trial: Trial, key: Key, chance: random.Random) -> None:
    guessed = trial.marked(key, students.guessing(key, chance))
    for step in key.asked:
        if step.type == "number":
            credited = guessed.steps[step.name].credit > 0
            trial.guesses_credited.count(credited, f"{key.variant} {step.name}")
    zeros, same = (
        trial.marked(key, dict.fromkeys(key.values, number))
        for number in (0.0, chance.choice([1.0, 2.0, 10.0]))
    )
    trial.best_of_zeros = max(trial.best_of_zeros, zeros.score)
    trial.best_of_one_number = max(trial.best_of_one_number, same.score)
    trial.followed_fillers += sum(
        found.verdict == "follow-through" for form in (zeros, same) for found in form.steps.values()
    )


def keys_of(name: str) -> list[Key]:
    problem = load_problem(name)
    return [solve(problem, variant).key for variant in problem.all_variants()]


def _report(title: str, trials: Sequence[Trial]) -> None:
    print(title)
    for name, heading in _HEADINGS.items():
        rates = [getattr(trial, name) for trial in trials]
        rate = Rate(sum(r.tried for r in rates), [where for r in rates for where in r.misjudged])
        examples = rate.misjudged[:_EXAMPLES] if len(trials) == 1 else []
        print(f"  {heading:30}{rate!s:26}{', '.join(examples)}".rstrip())
    print(f"  {'best score of all zeros':30}{max(t.best_of_zeros for t in trials):.1%}")
    print(f"  {'best score of one number':30}{max(t.best_of_one_number for t in trials):.1%}")
    print(
        f"  {'time to mark a form':30}{1000 * fmean(s for t in trials for s in t.seconds):.2f} ms"
    )


def main(names: list[str]) -> None:
    trials = []
    for name in names or bundled_names():
        try:
            keys = keys_of(name)
        except InputError as error:
            sys.exit(str(error))
        trials.append(simulate(keys))
        _report(f"{name}: {len(keys)} variants", trials[-1:])
    if len(trials) > 1:
        _report("All together", trials)


if __name__ == "__main__":
    main(sys.argv[1:])
