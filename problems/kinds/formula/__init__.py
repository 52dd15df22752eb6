"""Any numeric problem written purely as data: given values, steps as formulas, and a figure."""

import ast
import math
from collections.abc import Iterator, Mapping

from problems.functions import compute
from problems.kinds.formula.figure import draw
from problems.kinds.formula.scheme import Check, FormulaScheme, FormulaStep
from problems.language import Language, phrase
from problems.problem import Problem, Variant
from problems.rolled import sections
from problems.solution import Solution
from problems.steps import Step, Value
from problems.typeset.blocks import Block, Figures, Heading, Paragraph
from problems.typeset.formulas import formula_of, symbol
from problems.worked import Worked, formula, shown
from solver.errors import InputError, UnconfirmedError, located
from solver.expressions import names_in, parse


class FormulaProblem(Solution):
    Scheme = FormulaScheme
    given_units = None

    def __init__(self, problem: Problem, variant: Variant) -> None:
        super().__init__(problem, variant)
        self.scheme = self.scheme_as(FormulaScheme)
        self.values: dict[str, Value] = dict(variant.given)
        steps = []
        for written in self.scheme.steps:
            with located("steps"), located(written.name):
                steps.append(self._step(written))
        self.steps = steps
        for number, check in enumerate(self.scheme.checks, 1):
            with located(f"checks #{number}"):
                self._confirm(check)
        for condition in self.scheme.requires:
            with located("requires"):
                if not compute(condition, self.values):
                    raise InputError("These values break the condition “{text}”.", text=condition)

    def _step(self, written: FormulaStep) -> Step:
        if written.name in self.values:
            raise InputError("A given value or an earlier step already has this name.")
        value = _checked(compute(written.formula, self.values), written)
        self.values[written.name] = value
        routes = (written.formula, *written.also)
        return Step(
            written.name,
            written.symbol or symbol(written.name),
            written.label,
            phrase("Values to find"),
            value,
            written.unit,
            written.weight,
            written.type,
            tuple(_with_given(route, self.variant.given) for route in routes),
            # Steps of one unit may be unrelated here, so each is its own scale unless told.
            like=written.like or (written.name if value else ""),
            options=written.options,
            table=written.table,
            asked=written.asked,
        )

    def _confirm(self, check: Check) -> None:
        left, right = (compute(side, self.values) for side in (check.left, check.right))
        if isinstance(left, str) or isinstance(right, str):
            raise InputError("Both sides of a check must be numbers.")
        if not math.isclose(left, right, rel_tol=1e-6, abs_tol=1e-9):
            raise UnconfirmedError(
                "The check fails: {left} is not {right}.", left=left, right=right
            )

    @property
    def given(self) -> Mapping[str, float]:
        used = frozenset().union(*(names_in(step.formula) for step in self.scheme.steps))
        listed = used.union(self.problem.table_of(self.variant.scheme).columns)
        return {name: value for name, value in self.variant.given.items() if name in listed}

    def statement(self, _: Language) -> str:
        return f"{super().statement(_)}\n\n{self.scheme.statement[_.code]}"

    def task(self, _: Language) -> list[Block]:
        figure = draw(self.scheme)
        return [Figures([figure])] if figure else []

    def working(self, _: Language) -> list[Block]:
        worked = Worked(_, self.steps)
        blocks = [*self.task(_), Heading(_("Solution"))]
        for number, written in enumerate(self.scheme.steps, 1):
            step = worked.steps[written.name]
            text = f"{step.label[_.code].rstrip('.?')}. {written.note[_.code]}".strip()
            blocks.append(Paragraph(text.removesuffix(".") + ":", marker=f"{number}."))
            if isinstance(step.value, str):
                blocks.append(Paragraph(shown(_, step), "formula"))
            else:
                chain = dict.fromkeys([step.symbol, *self._spelled(_, written.formula)])
                chain.pop(shown(_, step), None)
                blocks.append(formula(" = ".join([*chain, worked.result(step.name)])))
        if self.scheme.checks:
            blocks.append(Heading(_("Check")))
        for check in self.scheme.checks:
            if check.label[_.code]:
                blocks.append(Paragraph(check.label[_.code].rstrip(".") + ":"))
            total = _.number(round(compute(check.right, self.values), 9))
            right = next(self._spelled(_, check.right))
            blocks.append(
                formula(" = ".join(dict.fromkeys([*self._spelled(_, check.left), total, right])))
            )
        return blocks

    def _spelled(self, _: Language, expression: str) -> Iterator[str]:
        """In symbols, and then in this variant's numbers."""
        symbols = {step.name: step.symbol for step in self.steps}

        def number(name: str) -> str:
            value = self.values[name]
            return f"\\text{{{_.section(value)}}}" if isinstance(value, str) else _.number(value)

        yield formula_of(
            _, expression, lambda name: symbols.get(name) or self.problem.symbol_of(name)
        )
        yield formula_of(_, expression, number)


def _checked(value: Value | bool, written: FormulaStep) -> Value:
    """A formula's result, if it is what the step's type needs."""
    if written.type in ("choice", "section"):
        allowed = written.options if written.type == "choice" else sections(written.table)
        if not isinstance(value, str) or value not in allowed:
            raise InputError(
                "The formula gives “{value}”, which is not among the options.", value=value
            )
        return value
    if isinstance(value, str | bool):
        raise InputError("A number is needed here, not “{value}”.", value=value)
    if written.type == "count" and value != round(value):
        raise InputError("A whole number is needed here, not “{value}”.", value=value)
    return float(value)


def _with_given(expression: str, given: Mapping[str, float]) -> str:
    """A route knows only earlier steps, so the given values go into it as numbers."""

    class Substitute(ast.NodeTransformer):
        def visit_Call(self, node: ast.Call) -> ast.Call:
            return ast.Call(node.func, [self.visit(argument) for argument in node.args], [])

        def visit_Name(self, node: ast.Name) -> ast.expr:
            if node.id not in given:
                return node
            size = ast.Constant(abs(given[node.id]))
            return ast.UnaryOp(ast.USub(), size) if given[node.id] < 0 else size

    # The parsed tree is shared, so the transformer gets a fresh one.
    fresh = ast.parse(ast.unparse(parse(expression)), mode="eval")
    return ast.unparse(Substitute().visit(fresh))


KIND = FormulaProblem
