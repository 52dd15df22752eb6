"""What is written beside loads and dimensions: numbers, or the problem file's symbols."""

import ast
from fractions import Fraction
from functools import cached_property

from problems.drawing.dimensions import marked_points
from problems.language import Language
from problems.plane.scheme_file import PlaneScheme
from problems.problem import Problem, Variant
from problems.typeset.formulas import added, formula_of
from solver.errors import InputError
from solver.expressions import parse
from solver.plane.model import Structure

_UNITS = {"fx": "kN", "fy": "kN", "m": "kN*m", "qx": "kN/m", "qy": "kN/m", "misfit": "m"}
_UNITS |= {"move_x": "m", "move_y": "m", "move_rot": "rad"}
_SIGNED = ("t_left", "t_right", "misfit")


def _negated(node: ast.expr) -> ast.expr:
    """Minus an expression, with a leading minus taken off rather than doubled."""
    match node:
        case ast.UnaryOp(op=ast.USub()):
            return node.operand
        case ast.BinOp(op=ast.Mult() | ast.Div()):
            return ast.BinOp(_negated(node.left), node.op, node.right)
    return ast.UnaryOp(ast.USub(), node)


class Numbers:
    """In kN and m; with no `units`, bare, for a structure file in units of its own."""

    def __init__(self, _: Language, structure: Structure, *, units: bool = True) -> None:
        self.language, self.units = _, units
        self.points = marked_points(structure)

    def load(self, index: int, key: str, value: float) -> str:
        unit = _UNITS.get(key.rstrip("01"), "degC") if self.units else ""
        if unit in ("m", "rad"):
            value, unit = value * 1000, f"m{unit}"
        if key in _SIGNED:
            return "+" * (value > 0) + self.language.quantity(value, unit)
        return self.language.quantity(abs(value), unit)

    def dimension(self, axis: int, first: int, second: int) -> str:
        distance = self.points[second][axis] - self.points[first][axis]
        return self.language.quantity(distance, "m" if self.units else "")


class Symbolic(Numbers):
    """As on a textbook's scheme: `F`, `2q`, `l/2`. What has no short symbol keeps its number."""

    def __init__(
        self,
        _: Language,
        structure: Structure,
        scheme: PlaneScheme,
        problem: Problem,
        variant: Variant,
    ) -> None:
        super().__init__(_, structure)
        self.scheme, self.problem, self.given = scheme, problem, variant.given

    def load(self, index: int, key: str, value: float) -> str:
        if key.startswith("move_"):
            raw = list(self.scheme.supports.values())[index]["move"][key.removeprefix("move_")]
        else:
            raw = self.scheme.loads[index].get(key.rstrip("01"))
        if isinstance(raw, list):
            raw = raw[int(key[-1])]
        if not isinstance(raw, str):
            return super().load(index, key, value)
        if value < 0 and key not in _SIGNED:
            # The arrow shows the sense, so the label gives the size.
            raw = ast.unparse(_negated(parse(raw)))
        return f"${formula_of(self.language, raw, self.problem.symbol_of, flat=True)}$"

    @cached_property
    def _nudged(self) -> dict[str, list[tuple[float, float]]]:
        """The marked points with each given length a little longer."""
        nudged = {}
        for name, value in self.given.items():
            if self.problem.given[name].unit == "m" and value:
                try:
                    nudged[name] = marked_points(
                        self.scheme.structure({**self.given, name: value * 1.001})
                    )
                except InputError:
                    return {}
        return nudged

    def dimension(self, axis: int, first: int, second: int) -> str:
        distance = self.points[second][axis] - self.points[first][axis]
        shares = {}
        for name, points in self._nudged.items():
            growth = points[second][axis] - points[first][axis] - distance
            if share := Fraction(growth / (self.given[name] * 0.001)).limit_denominator(20):
                shares[name] = share
        if abs(sum(share * self.given[name] for name, share in shares.items()) - distance) > 1e-9:
            return super().dimension(axis, first, second)
        terms = [
            "−" * (share < 0)
            + (str(abs(share.numerator)) if abs(share.numerator) > 1 else "")
            + self.problem.symbol_of(name)
            + (f"/{share.denominator}" if share.denominator > 1 else "")
            for name, share in sorted(shares.items(), key=lambda item: item[1] < 0)
        ]
        return f"${added(terms)}$"
