"""What a kind of problem provides. Forms, sheets and the marker know nothing else of it."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from problems.functions import compute
from problems.given import STRUCTURAL, require_units
from problems.language import Language, Text
from problems.problem import Marking, Problem, Section, Variant
from problems.steps import Balance, Key, Step, Value
from solver.errors import InputError, UnconfirmedError

if TYPE_CHECKING:
    from problems.typeset.blocks import Block

T = TypeVar("T")
S = TypeVar("S", bound=Section)


@dataclass(frozen=True)
class Release:
    """A link that a student may release to make a primary system of their own."""

    name: str
    label: Text


class Solution(ABC):
    """One variant, solved. A kind is a module of `problems.kinds` whose `KIND` is a subclass.

    Making one raises InputError if the variant cannot be solved or its second route disagrees.
    Subclasses set `steps` in `__init__`, and leave all drawing until a document is asked for.
    """

    # The models that check a problem file's `settings` and each of its `schemes`.
    Settings: ClassVar[type[Section]] = Section
    Scheme: ClassVar[type[Section]] = Section
    # Given values in other units are refused. None lets in any, for formulas that allow for them.
    given_units: ClassVar[Collection[str] | None] = STRUCTURAL

    # For a long form: the sheet's table has more answers in a row, and no groups' headings.
    dense_answers: ClassVar[bool] = False

    steps: Sequence[Step]
    balances: Sequence[Balance] = ()
    structure: Mapping[str, Any] | None = None  # A numeric structure file, where there is one.

    def __init__(self, problem: Problem, variant: Variant) -> None:
        self.problem = problem
        self.variant = variant
        if self.given_units is not None:
            require_units(problem, variant.given, *self.given_units)

    def settings_as(self, model: type[S]) -> S:
        return model.model_validate(self.problem.settings)

    def scheme_as(self, model: type[S]) -> S:
        return model.model_validate(self.problem.scheme_keys(self.variant.scheme))

    @property
    def given(self) -> Mapping[str, float]:
        """The values that the sheet lists. A kind may leave out those its scheme does not use."""
        return self.variant.given

    def statement(self, _: Language) -> str:
        return self.problem.statement[_.code]

    @abstractmethod
    def task(self, _: Language) -> "list[Block]":
        """The figure and the conventions for the task sheet. It must give no answer away."""

    @abstractmethod
    def working(self, _: Language) -> "list[Block]":
        """The worked solution, from its first heading to its last check."""

    def sketch(
        self, _: Language, entered: Mapping[str, Value], wrong: Collection[str] = ()
    ) -> "list[Block]":
        """The student's own diagrams, from their values alone, with `wrong` steps' parts marked."""
        return []

    @property
    def releases(self) -> Sequence[Release]:
        """The links from which a student may choose a primary system; none in most kinds."""
        return ()

    def releases_figure(self, _: Language) -> "list[Block]":
        """The scheme with `releases` numbered from 1."""
        return []

    def with_releases(self, names: Sequence[str]) -> "Solution":
        """The same variant on the student's primary system; InputError says why it is not one."""
        raise NotImplementedError

    @cached_property
    def key(self) -> Key:
        marking = self.problem.marking
        steps = tuple(_as_set(step, marking) for step in self.steps)
        _confirm_routes(steps)
        if not any(step.asked and step.weight for step in steps):
            raise InputError("The problem asks for nothing that earns marks.")
        return Key(self.variant.code, self.given, steps, tuple(self.balances), marking.tolerance)


def _as_set(step: Step, marking: Marking) -> Step:
    """A step with the problem file's weight and tolerance, and not asked if it says so."""

    def setting(by_pattern: Mapping[str, T], default: T) -> T:
        fitting = [v for pattern, v in by_pattern.items() if fnmatchcase(step.name, pattern)]
        return fitting[-1] if fitting else default

    if not (marking.weights or marking.tolerances or marking.skip):
        return step
    return replace(
        step,
        weight=setting(marking.weights, step.weight),
        tolerance=setting(marking.tolerances, step.tolerance),
        asked=setting(dict.fromkeys(marking.skip, False), step.asked),
    )


def _confirm_routes(steps: Sequence[Step]) -> None:
    """On the key's own values every route must give the key, or follow-through would misjudge."""
    scales: dict[tuple[str, str], float] = {}
    for step in steps:
        if not isinstance(step.value, str):
            like = step.unit, step.like
            scales[like] = max(scales.get(like, 0.0), abs(step.value))
    earlier: dict[str, Value] = {}
    for step in steps:
        if step.name in earlier:
            raise UnconfirmedError("Two steps are named “{name}”.", name=step.name)
        for route in step.routes:
            found = compute(route, earlier)
            if isinstance(step.value, str):
                agrees = found == step.value
            else:
                agrees = abs(found - step.value) <= 1e-6 * (scales[step.unit, step.like] or 1)
            if not agrees:
                raise UnconfirmedError(
                    "The key has {value} for {name}, but the earlier steps lead to {found}.",
                    name=step.name,
                    value=step.value,
                    found=found,
                )
        if step.accepts and not compute(step.accepts, {**earlier, "answer": step.value}):
            raise UnconfirmedError("The key for {name} breaks its own rule.", name=step.name)
        earlier[step.name] = step.value
