"""Errors that a user can act on."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The template and its values stay apart so that upper layers can translate it.

    `place` leads to the fault, outermost first: a file's name, then keys and list positions.
    """

    def __init__(self, template: str, /, **values: object) -> None:
        super().__init__(template)
        self.template = template
        self.values = values
        self.place: tuple[str, ...] = ()
        self.suggestion = ""

    def suggest(self, name: str, known: Iterable[str]) -> "InputError":
        """Remember the known name nearest to a mistyped one."""
        by_folded = {candidate.casefold(): candidate for candidate in known}
        nearest = get_close_matches(name.casefold()[:100], by_folded, n=1, cutoff=0.5)
        self.suggestion = by_folded[nearest[0]] if nearest else ""
        return self

    def __str__(self) -> str:
        message = ": ".join([*self.place, self.template.format(**self.values)])
        return f"{message} Did you mean “{self.suggestion}”?" if self.suggestion else message


class UnstableError(InputError):
    """The structure, or a primary system chosen for it, can move without deforming."""


class UnconfirmedError(InputError):
    """Two independent routes gave different results, so neither may be used as a key."""


class located:
    """Add a place to any input error raised inside. A class, since readers enter it very often."""

    def __init__(self, place: str) -> None:
        self.place = place

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, InputError):
            error.place = (self.place, *error.place)
