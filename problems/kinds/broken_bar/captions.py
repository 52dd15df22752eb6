"""The problem file's symbols for a scheme's lengths and loads, or numbers where it has none."""

import ast
from dataclasses import dataclass

from problems.language import Language
from problems.plane.scheme_file import PlaneScheme
from problems.problem import Problem, Variant
from problems.typeset.formulas import amount, combination, formula_of
from solver.arithmetic import Arithmetic
from solver.errors import InputError
from solver.expressions import parse
from solver.spatial.model import Bar

_UNITS = {"f": "kN", "m": "kN*m", "q": "kN/m"}
_NUDGE = 1e-3


@dataclass(frozen=True)
class Captions:
    language: Language
    bar: Bar
    scheme: PlaneScheme
    problem: Problem
    variant: Variant

    def load_symbol(self, index: int, key: str, end: int = 0) -> str:
        """The size of a load as a formula; empty if it is a number or a sum."""
        entry = self.scheme.loads[index]
        raw = entry[key]
        if isinstance(raw, list):
            raw = raw[end ^ self.bar.members[str(entry["member"])].backward]
        if not isinstance(raw, str) or isinstance(
            getattr(parse(raw), "op", None), ast.Add | ast.Sub
        ):
            return ""
        text = formula_of(self.language, raw, self.problem.symbol_of, flat=True)
        # With a negative given value, the symbol would contradict the arrow.
        agrees = text.startswith("−") == (Arithmetic(self.variant.given).number(raw) < 0)
        return text.removeprefix("−") if agrees else ""

    def load(self, index: int, key: str, end: int, value: float) -> str:
        text = self.load_symbol(index, key, end)
        return f"${text or amount(self.language, abs(value), _UNITS[key[0]])}$"

    def length(self, member: str) -> str:
        segment, given = self.bar.members[member], self.variant.given
        axis = max(range(3), key=lambda axis: abs(segment.axes.x[axis]))
        start, end = (self.scheme.nodes[node][axis] for node in (segment.start, segment.end))
        shares, total = {}, 0.0
        for name, value in given.items():
            number = Arithmetic({**given, name: value + _NUDGE}).number
            try:
                growth = abs(number(end) - number(start)) - segment.length
            except InputError:
                continue
            shares[self.problem.symbol_of(name)] = share = round(growth / _NUDGE, 3)
            total += share * value
        if abs(total - segment.length) > 1e-9:
            return self.language.quantity(segment.length, "m")
        return (
            f"${combination(self.language, dict(sorted(shares.items(), key=lambda s: s[1] < 0)))}$"
        )
