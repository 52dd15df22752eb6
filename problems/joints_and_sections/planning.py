"""The order of work: which body and which equation give each unknown most easily."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence

from problems.joints_and_sections.equations import Body, Equation, Force, equations_for
from solver.errors import InputError


class Plan:
    """`found` holds an equation for each link reached so far, after those that it needs."""

    def __init__(self, bodies: Sequence[Body], loads: Sequence[Force] = ()) -> None:
        self.loads = loads
        self.found: dict[str, Equation] = {}
        self.zero: dict[str, Equation] = {}
        self._bodies: dict[str, list[Body]] = defaultdict(list)
        for body in bodies:
            for name in body.actions:
                self._bodies[name].append(body)
        self._efforts: dict[str, float] = {}

    def equations(self, name: str, known: Collection[str]) -> Iterator[Equation]:
        for body in self._bodies[name]:
            yield from equations_for(body, name, known, self.loads, self.zero)

    def drop_zero_bars(self, suspects: Collection[str]) -> None:
        """Those of the suspects that a joint shows to be idle, with no calculation."""
        while fresh := {
            name: equation
            for name in suspects
            if name not in self.zero
            for body in self._bodies[name]
            if body.joint
            for equation in equations_for(body, name, (), self.loads, self.zero)
            if not equation.loads
        }:
            self.zero |= fresh

    def reach(self, names: Collection[str]) -> None:
        while missing := [n for n in names if n not in self.found and n not in self.zero]:
            fresh = self._round(missing) or self._round(list(self._bodies))
            if not fresh:
                raise InputError(
                    "No joint or section gives {name} from one equation at a time. This kind of "
                    "problem does not solve simultaneous equations.",
                    name=missing[0],
                )
            self._efforts |= {name: self._effort(equation) for name, equation in fresh.items()}
            self.found |= fresh
        # They are wanted anyway, so using them is no extra work.
        self._efforts |= dict.fromkeys(names, 0.0)

    def _round(self, names: Iterable[str]) -> dict[str, Equation]:
        return {
            name: min(equations, key=self._effort)
            for name in names
            if name not in self.found and name not in self.zero
            if (equations := list(self.equations(name, self.found)))
        }

    def _effort(self, equation: Equation) -> float:
        body, axis = equation.body, equation.sum.axis
        earlier = sum(1 + 2 * self._efforts[name] for name in equation.known)
        cutting = 0 if body.joint else 0.3 * len(body.cut) + 2 * (len(body.cut) > 3)
        # A section straight down a panel is easier to see than one across a post.
        cutting += (
            0.2 * sum(not body.actions[name].way.real for name in body.cut) * (not body.joint)
        )
        slanting = abs(axis.real * axis.imag) > 1e-9
        size = 0.2 * len(body.nodes) + 0.3 * len(equation.loads)
        return 1 + earlier + size + cutting + slanting + 0.1 * (not axis)

    def needed(self, names: Iterable[str], uses: Callable[[Equation], Iterable[str]]) -> list[str]:
        """The names in their own order, each after whatever it rests on."""
        ordered: dict[str, None] = {}

        def visit(name: str) -> None:
            if name in self.found and name not in ordered:
                for earlier in uses(self.found[name]):
                    visit(earlier)
                ordered[name] = None

        for name in names:
            visit(name)
        return list(ordered)
