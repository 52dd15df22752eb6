"""The dangerous section, and the two sizes that the bar needs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from problems.kinds.broken_bar.settings import BarSettings, rectangle
from problems.language import Text, phrase
from solver.sizing.bars import Sized, places, size_bar
from solver.sizing.shapes import Efforts, Round
from solver.spatial.model import NodeLoad, SpreadLoad
from solver.spatial.statics import Solved

Where = Literal["start", "inside", "end"]

# Three-figure arithmetic cannot tell values that differ by less.
CLOSE = 0.01


@dataclass(frozen=True)
class Candidate:
    name: str
    member: str
    at: float
    efforts: Efforts
    reduced: float
    width: float  # Of the rectangle that it needs, in m.


@dataclass(frozen=True)
class Design:
    # Which sections are offered follows from the sheet alone, so it gives nothing away.
    options: Mapping[str, Text]
    candidates: Sequence[Candidate]
    dangerous: Candidate
    round: Sized
    rectangular: Sized

    @property
    def as_dangerous(self) -> list[str]:
        """The sections that a student cannot tell from the dangerous one, by either test."""
        worst = self.dangerous
        return [
            other.name
            for other in self.candidates
            if other.reduced >= (1 - CLOSE) * worst.reduced
            and (other.reduced < worst.reduced or other.width >= (1 - CLOSE) * worst.width)
        ]


def design(solved: Solved, settings: BarSettings) -> Design:
    criterion, shape = settings.criterion, rectangle(settings.side_ratio)
    options, candidates = {}, []
    for member in solved.members:
        start, *inside, end = places(solved.members, member, Round())
        least = min(start.efforts.reduced(settings.theory), end.efforts.reduced(settings.theory))
        peaks = [place for place in inside if place.efforts.reduced(settings.theory) > least]
        peaks.sort(key=lambda place: place.efforts.reduced(settings.theory))
        for where in _offered(solved, member):
            name = f"{where}_{member}"
            options[name] = _wording(where, member)
            for _, at, found in {"start": [start], "inside": peaks[-1:], "end": [end]}[where]:
                efforts = Efforts(*map(solved.tidy, found, Efforts._fields))
                width = max(criterion.sizes(shape.turned_for(efforts), efforts).values())
                # Rounded, so that the two sides of a joint tie where they should.
                sizes = (
                    float(f"{size:.10g}") for size in (efforts.reduced(settings.theory), width)
                )
                candidates.append(Candidate(name, member, at, efforts, *sizes))
    step = settings.size_step / 1000
    sized = [size_bar(solved.members, own, criterion, step) for own in (Round(), shape)]
    dangerous = max(reversed(candidates), key=lambda one: (one.reduced, one.width))
    return Design(options, candidates, dangerous, *sized)


def _offered(solved: Solved, member: str) -> Iterator[Where]:
    bar = solved.bar
    start = bar.members[member].start
    if bar.arriving(start) or any(
        isinstance(load, NodeLoad) and load.node == start and any(load.couple) for load in bar.loads
    ):
        yield "start"
    if any(isinstance(load, SpreadLoad) and load.member == member for load in bar.loads):
        yield "inside"
    yield "end"


@lru_cache(maxsize=256)
def _wording(where: Where, member: str) -> Text:
    if where == "inside":
        return phrase("inside {segment}", segment=member)
    if where == "start":
        return phrase("start of {segment}", segment=member)
    return phrase("end of {segment}", segment=member)
