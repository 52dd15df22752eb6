"""The influence lines of one variant: their ordinates, areas and effects, as steps."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations, pairwise

from problems.influence.branches import Branch, branches
from problems.influence.deck import Deck
from problems.influence.lines import NEAR, Knot, Line, Spot, through, total
from problems.influence.trials import Search, search
from problems.joints_and_sections.equations import Body, Equation, Link, equation_of
from problems.joints_and_sections.planning import Plan
from problems.language import Text, phrase
from problems.steps import Balance, Step, literal
from solver.errors import InputError, UnconfirmedError, located
from solver.plane.influence import influence_lines

_SIDES = {-1: "left", 0: "", 1: "right"}
_OTHER_ROUTES = 3


class Study:
    """`asked` names the lines, each with the nodes at which to ask besides its corners.

    The `outer` links are found first; `lines` also has those that the asked ones rest on.
    """

    def __init__(
        self,
        deck: Deck,
        links: Mapping[str, Link],
        bodies: Sequence[Body],
        outer: Collection[str],
        asked: Mapping[str, Collection[str]],
    ) -> None:
        self.deck, self.links, self.asked = deck, links, asked
        plan = self._plan = Plan(bodies)
        plan.reach(outer)
        plan.reach(asked)
        self.branches = {n: branches(e, bodies, plan.found, deck) for n, e in plan.found.items()}
        names = plan.needed(
            asked, lambda e: [n for b in self.branches[e.target] for n in b.equation.known]
        )
        names.sort(key=list(plan.found).index)
        diagrams = influence_lines(deck.structure, deck.track, [links[n].effect for n in names])
        self.lines: dict[str, Line] = {}
        for name, diagram in zip(names, diagrams, strict=True):
            line = Line(links[name], diagram)
            self.lines[name] = replace(line, knots=list(self._knots(line)))
        self.searches: list[Search] = []
        self.direct = {equation.target: value for equation, value in self.under_fixed_loads()}

    def _knots(self, line: Line) -> Iterator[Knot]:
        name = line.link.name
        for node, x in self.deck.places.items():
            if line.has_corner(x) or node in self.asked.get(name, ()):
                for side in (-1, 1) if line.jumps(x) else (0,):
                    value = line.at(x, side)
                    plain = self.deck.over_support(x) and round(value, 9) in (0, 1) and not side
                    step = f"{name}_{_SIDES[side] or 'at_' + node}"
                    yield Knot(
                        Spot(node, x, side), value, step * (name in self.asked and not plain)
                    )

    def under_fixed_loads(self) -> Iterator[tuple[Equation, float]]:
        """Each line's value by plain statics, with no influence lines."""
        loads, values = list(self.deck.resultants()), dict[str, float]()
        for name in self.lines if loads else ():
            ways = [
                equation_of(b.equation.body, name, b.equation.sum, loads)
                for b in self.branches[name]
            ]
            equation = min(ways, key=lambda way: len(way.known) + len(way.loads))
            terms = [share * values[other] for other, share in equation.known.items()]
            terms += [size * share for size, share in equation.loads]
            values[name] = round(-sum(terms) / equation.own, 9) + 0.0
            yield equation, values[name]

    def place_trolley(self, largest: Sequence[str], smallest: Sequence[str]) -> None:
        for key, sense, names in (("largest", 1, largest), ("smallest", -1, smallest)):
            with located(key):
                for name in dict.fromkeys(names):
                    if name not in self.asked:
                        raise InputError("The trolley's line must also be listed in “find”.")
                    self.searches.append(search(self.lines[name], self.deck.wheels, sense))

    def steps(self) -> Iterator[Step]:
        for name, line in self.lines.items():
            if name in self.asked:
                if line.is_zero:
                    with located("find"):
                        raise InputError("{name} is zero wherever the load stands.", name=name)
                group = phrase("Influence line of {force}", force=f"${line.link.symbol}$")
                yield from self._ordinates(line, group)
                if self.direct:
                    yield from self._effects(line, group)
        for one in self.searches:
            yield from one.steps()

    def balances(self) -> Iterator[Balance]:
        for line in self.lines.values():
            for left, right in pairwise(line.knots):
                if right.step and right.spot.side > 0:
                    complaint = phrase(
                        "The line of a shear force must jump up by 1 at its section."
                    )
                    yield Balance((right.step, f"-{left.step}", "-1"), complaint)

    def _ordinates(self, line: Line, group: Text) -> Iterator[Step]:
        force = f"${line.link.symbol}$"
        names = list(self.lines)
        earlier = [name for name in names[: names.index(line.link.name)] if name in self.asked]
        links = {frozenset(e.known): e for e in self._plan.equations(line.link.name, earlier)}
        for index, (spot, value, name) in enumerate(line.knots):
            if not name:
                continue
            where = {"force": force, "node": f"${spot.node}$"}
            if not spot.side:
                label = phrase("Ordinate of {force} at {node}", **where)
            elif spot.side < 0:
                label = phrase("Ordinate of {force} just left of {node}", **where)
            else:
                label = phrase("Ordinate of {force} just right of {node}", **where)
            symbol = f"{line.link.symbol}({spot.node}{('', '^+', '^-')[spot.side]})"
            own = next(b for b in self.branches[line.link.name] if b.covers(spot))
            others = [Branch.at(spot, e, self.deck) for known, e in links.items() if known]
            by_statics = [self._route(branch, spot) for branch in (own, *others[:_OTHER_ROUTES])]
            routes = tuple(dict.fromkeys([*by_statics, *_from_shape(line, index)]))
            yield Step(name, symbol, label, group, value, line.unit, 0.5, routes=routes)

    def _route(self, branch: Branch, spot: Spot) -> str:
        # A force on a hinge or a section is taken as just left of it, in every line alike.
        def ordinate(name: str) -> str:
            other = self.lines[name]
            here = (k for k in other.knots if k.step and k.spot in (spot, Spot(spot.node, spot.x)))
            return next((k.step for k in here), literal(other.at(spot.x, spot.side or -1)))

        return branch.route(literal(spot.x), ordinate)

    def area_name(self, line: Line, number: int) -> str:
        return f"{line.link.name}_area{number if len(self.deck.spreads) > 1 else ''}"

    def _effects(self, line: Line, group: Text) -> Iterator[Step]:
        deck, link, force = self.deck, line.link, f"${line.link.symbol}$"
        terms, value = [], 0.0
        for node, size in deck.forces:
            if line.jumps(deck.places[node]):
                raise InputError(
                    "A force stands right at section {node}, where {name} has two values.",
                    node=node,
                    name=link.name,
                )
            terms.append((size, line.route_at(deck.places[node])))
            value += size * line.at(deck.places[node])
        for number, (start, end, q, _written) in enumerate(deck.spreads, 1):
            trapezia = []
            for a, b in line.stretches(start, end):
                if sides := [r for r in (line.route_at(a, 1), line.route_at(b, -1)) if r != "0"]:
                    trapezia.append(f"({' + '.join(sides)})*{literal(b - a)}/2")
            index = f"_{number}" * (len(deck.spreads) > 1)
            yield Step(
                name := self.area_name(line, number),
                f"ω{index}({link.symbol})",
                phrase("Area of the line of {force} under the spread load", force=force),
                group,
                line.area(start, end),
                "m^2" if line.unit else "m",
                routes=(" + ".join(trapezia) or "0",),
                like="area",
            )
            terms.append((q, name))
            value += q * line.area(start, end)
        direct = self.direct[link.name]
        if abs(value - direct) > 1e-6 * (abs(direct) + sum(abs(size) for size, _ in terms)):
            raise UnconfirmedError(
                "The influence line gives {first} for {name}, but statics gives {second}.",
                name=link.name,
                first=value,
                second=direct,
            )
        label = phrase("{force} from the fixed loads", force=force)
        yield Step(
            link.name, link.symbol, label, group, direct, link.unit, 2, routes=(total(terms),)
        )


def _from_shape(line: Line, index: int) -> Iterator[str]:
    """By the jump of one, or by similar triangles from two other ordinates of the same stretch."""
    knot = line.knots[index]
    if knot.spot.side > 0:
        yield f"{line.knots[index - 1].route} + 1"
    known = [k for at, k in enumerate(line.knots) if at < index or not k.step]
    for first, second in combinations(known, 2):
        ends = sorted((k.spot.x, k.spot.side) for k in (first, second, knot))
        straight = not any(ends[0] < (corner, 0) < ends[-1] for corner in _corners(line))
        if straight and (first.step or second.step) and second.spot.x - first.spot.x > NEAR:
            yield through(first, second, knot.spot.x)
            return


def _corners(line: Line) -> list[float]:
    return [knot.spot.x for knot in line.knots if line.has_corner(knot.spot.x)]
