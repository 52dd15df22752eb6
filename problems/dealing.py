"""Variants for a whole list of students, alike in the service and on the command line."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from problems.problem import Problem


class Seat(NamedTuple):
    id: str
    number: int | None  # In the group's list.
    group: str


def deal(
    problem: Problem, seats: Sequence[Seat], term: str = "", held: Iterable[tuple[str, str]] = ()
) -> list[str]:
    """A variant's code for each seat. `held` has the group and the code of those dealt earlier.

    Under a distinct rule only those move whose own variant is taken. Once no variant is free,
    they still differ within each group for as long as they can.
    """

    def code_for(seat: Seat, taken: set[str]) -> str:
        return problem.variant_for(seat.id, number=seat.number, term=term, taken=taken).code

    codes = [code_for(seat, set()) for seat in seats]
    if not problem.variants.distinct:
        return codes
    in_group: dict[str, set[str]] = defaultdict(set)
    for group, code in held:
        in_group[group].add(code)
    taken = {code for group in in_group.values() for code in group}
    displaced = []
    for place, (seat, code) in enumerate(zip(seats, codes, strict=True)):
        if code in taken:
            displaced.append(place)
        else:
            taken.add(code)
            in_group[seat.group].add(code)
    has_free = True
    for place in displaced:
        seat = seats[place]
        if has_free:
            codes[place] = code_for(seat, taken)
            has_free = codes[place] not in taken
        if not has_free:
            codes[place] = code_for(seat, in_group[seat.group])
        taken.add(codes[place])
        in_group[seat.group].add(codes[place])
    return codes
