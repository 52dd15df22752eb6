"""The places inside members where the bending moment may be the largest."""

from collections.abc import Iterator
from dataclasses import dataclass

from problems.force_diagrams.bodies import Bodies
from problems.steps import linear, literal, total
from solver.piecewise import Piece
from solver.plane.statics import State


@dataclass(frozen=True)
class Peak:
    """Where Q passes through zero, or where a force or a couple stands."""

    number: int
    member: str
    at: float
    value: float
    place_route: str  # Empty under a force or a couple.
    route: str

    @property
    def name(self) -> str:
        return f"peak{self.number}"

    @property
    def place_name(self) -> str:
        return f"z{self.number}"


def peaks(state: State, bodies: Bodies) -> list[Peak]:
    found: list[Peak] = []
    for member in state.loading.beams:
        for at, value, place, moment in _inside(state, bodies, member):
            number = len(found) + 1
            moment = moment.replace("{z}", f"z{number}")
            found.append(Peak(number, member, at, state.tidy(value, "M"), place, moment))
    return found


def _inside(state: State, bodies: Bodies, member: str) -> Iterator[tuple[float, float, str, str]]:
    """Routes start from the member's first section; `{z}` stands for the distance from it."""
    diagram = state.members[member].M
    first_m, first_q = (bodies.names.get((force, (member, 0))) for force in "MQ")

    def over_start(value: float, force: str, of_m: float, of_q: float) -> str:
        shares = {name: share for name, share in ((first_m, of_m), (first_q, of_q)) if name}
        rest = value - sum(share * bodies.values[name] for name, share in shares.items())
        return linear(state.tidy(rest, force), shares)

    for piece in diagram.pieces:
        start, (moment, shear, *_) = piece.start, piece.coefficients
        if start:
            before = diagram.before(start)
            for value in (before, moment) if state.tidy(before - moment, "M") else (moment,):
                yield start, value, "", over_start(value, "M", 1, start)
        for at, value in piece.landmarks()[1:-1]:
            m, q = over_start(moment, "M", 1, start), over_start(shear, "Q", 0, 1)
            offset = [literal(start)] * bool(start)
            run = f"({{z}} - {literal(start)})" if start else "{z}"
            terms = [m] * (m != "0") + [f"({q})*{run}"]
            for power, divisor in ((2, 2), (3, 6)):
                if power <= piece.degree() and (load := piece.coefficients[power] * divisor):
                    terms.append("-" * (load < 0) + f"{literal(abs(load))}*{run}^{power}/{divisor}")
            yield at, value, total([*offset, _root(piece, q, at - start)]), total(terms)


def _root(piece: Piece, shear: str, root: float) -> str:
    """Where Q = shear + b*z + c*z^2 is zero."""
    b = 2 * piece.coefficients[2]
    if piece.degree() == 2:
        return f"{'-' if b > 0 else ''}({shear})/{literal(abs(b))}"
    c = 3 * piece.coefficients[3]
    if not b:
        return f"sqrt({'-' * (c > 0)}({shear})/{literal(abs(c))})"
    # With c made positive, the larger root takes the plus.
    half, sign = b / (2 * c), "+" if c < 0 else "-"
    radical = f"sqrt({literal(abs(half))}^2 {sign} ({shear})/{literal(abs(c))})"
    return f"{-half:.12g} {'+' if root > -half else '-'} {radical}"
