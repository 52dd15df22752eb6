"""The editor's pages. Each shows one part of the problem file and writes it back."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, ClassVar

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from grading.authoring import cells
from grading.authoring.generated import model_fields, scheme_layout, wording_fields
from grading.authoring.guard import foreseen
from grading.authoring.layout import Field, Group, Layout, Place, Rows, value_at, with_value
from grading.authoring.pasted import DataTable
from grading.authoring.toml_text import document
from grading.pages.wording import language
from problems.files import check_scheme, parse_tables, read_outline
from problems.kinds import kind_named, solve
from problems.variant_rule import VariantRule
from solver.errors import InputError

Tables = dict[str, Any]


def table_at(tree: Any, *path: str) -> Tables:
    value = value_at(tree, path)
    return value if isinstance(value, dict) else {}


def schemes_in(file: Tables) -> list[Any]:
    schemes = file.get("schemes")
    return schemes if isinstance(schemes, list) else []


@lru_cache(maxsize=16)
def editable(source: str) -> Tables | None:
    """The file's tables, unless only its text can be edited. Callers must not change them."""
    with suppress(InputError):
        file: Tables = parse_tables(source)
        kind_named(str(file.get("kind")))
        return file
    return None


@dataclass(frozen=True)
class Section:
    slug: ClassVar[str]
    title: ClassVar[StrOrPromise]
    keys: ClassVar[tuple[str, ...]] = ()

    index: int = 0  # Of the scheme, on the pages that show one.

    def layout(self, file: Tables) -> Layout:
        raise NotImplementedError

    def stored(self, source: str) -> Any:
        """The part that the page owns. If another tab changes it, the two clash."""
        file = editable(source) or {}
        return {key: file[key] for key in self.keys if key in file}

    def shown(self, source: str) -> Any:
        return self.stored(source)

    def written(self, source: str, value: Any) -> str:
        file = parse_tables(source)
        changed = self._merged(file, value)
        return source if repr(changed) == repr(file) else document(changed)

    def _merged(self, file: Tables, value: Any) -> Tables:
        for key in self.keys:
            file = with_value(file, (key,), value_at(value, (key,)))
        return file

    def within(self, place: Place) -> Place | None:
        """An error's place in this page's own terms, if it is on this page."""
        return place if place and place[0] in self.keys else None

    def captions(self, file: Tables) -> dict[str, str]:
        """Markup in place of the names of rows that cannot be renamed."""
        return {}

    def cautions(self, value: Any) -> Iterator[InputError]:
        yield from ()


class Wording(Section):
    slug, title, keys = "wording", _("Wording"), ("title", "statement")

    def layout(self, file: Tables) -> Layout:
        titles = wording_fields(("title",), cells.Cell())
        statements = wording_fields(("statement",), cells.Statement())
        markup = _(
            "Formulas go between dollar signs: $X_1$, $l^{2}$, $\\frac{a}{b}$. A blank line starts "
            "a paragraph. A language that is left empty is shown in another."
        )
        return [
            Group("", pair, "" if place else markup)
            for place, pair in enumerate(zip(titles, statements, strict=True))
        ]


class Data(Section):
    slug, title, keys = "data", _("Data"), ("given", "tables")

    def layout(self, file: Tables) -> Layout:
        quantity = cells.Quantity()
        tables = Rows(
            ("tables",),
            _("Table of data"),
            [Field((), _("Rows"), DataTable(), size="full grid")],
            naming=_("Name of the table"),
            help=_(
                "Paste cells from a spreadsheet, with a line of headings such as “F, kN”, or type "
                "numbers with spaces between them. Schemes use the first table unless they name "
                "another."
            ),
            default_name=lambda table: "main",
            as_cards=True,
        )
        given = Rows(
            ("given",),
            _("Given quantities"),
            [
                Field(("unit",), _("Unit"), cells.Unit()),
                Field(("value",), _("One value"), quantity),
                Field(("range", 0), _("Or from"), quantity),
                Field(("range", 1), _("up to"), quantity),
                Field(("step",), _("in steps of"), quantity),
                Field(("symbol",), _("Printed as"), cells.Cell(), size="wide", rare=True),
            ],
            naming=_("Name"),
            help=_(
                "A quantity that is in no table needs one value, or a range to draw each "
                "student’s value from. Units are only labels: numbers are not converted."
            ),
        )
        return [tables, given]

    def _merged(self, file: Tables, value: Any) -> Tables:
        """A pasted column becomes a given quantity by itself."""
        for name, table in table_at(value, "tables").items():
            units = table_at(table, "units")
            columns = value_at(table, ("columns",))
            for column in columns if isinstance(columns, list) else ():
                if isinstance(column, str) and column not in table_at(value, "given"):
                    value = with_value(value, ("given", column), {"unit": units.get(column, "")})
            if isinstance(table, dict) and "units" in table:
                value = with_value(value, ("tables", name, "units"), None)
        return super()._merged(file, value)

    def cautions(self, value: Any) -> Iterator[InputError]:
        for table in table_at(value, "tables").values():
            for name, unit in table_at(table, "units").items():
                known = table_at(value, "given").get(name, {"unit": unit})
                if (own := str(value_at(known, ("unit",)) or "")) != unit:
                    yield InputError(
                        "The heading gives {name} in {unit}, but its unit here is “{own}”. "
                        "Numbers are not converted.",
                        name=name,
                        unit=language().unit(str(unit)),
                        own=language().unit(own),
                    )


class Scheme(Section):
    slug, title = "scheme", _("Schemes")

    def layout(self, file: Tables) -> Layout:
        layout = scheme_layout(file["kind"])
        names = list(table_at(file, "tables"))
        if len(names) < 2 and value_at(file, ("schemes", self.index, "table")) is None:
            return layout
        choice = cells.Choice([(name, name) for name in names], next(iter(names), None))
        return [*layout, Group("", [Field(("table",), _("Table of data"), choice, size="long")])]

    def stored(self, source: str) -> Any:
        return value_at(editable(source), ("schemes", self.index))

    def _merged(self, file: Tables, value: Any) -> Tables:
        schemes = list(schemes_in(file))
        schemes[self.index : self.index + 1] = [value or {}]
        return file | {"schemes": schemes}

    def within(self, place: Place) -> Place | None:
        return place[2:] if place[:2] == ("schemes", str(self.index + 1)) else None


class SchemeText(Scheme):
    slug = "scheme-text"

    def layout(self, file: Tables) -> Layout:
        text = Field((), _("This scheme as TOML"), cells.TomlTable(), size="full source")
        return [Group("", [text])]


class Variants(Section):
    slug, title, keys = "variants", _("Variants"), ("variants",)

    def layout(self, file: Tables) -> Layout:
        fields = model_fields(VariantRule, ("variants",))
        places = cells.Series(cells.Quantity(), whole=True)
        return [
            Group(
                _("Who gets which variant"),
                [replace(one, size="full") for one in fields if one.path[-1] != "columns"],
                _("Digits are counted from the end of the student ID: 1 is the last."),
            ),
            Rows(
                ("variants", "columns"),
                _("Columns that take their row from other digits"),
                [Field((), _("Digits"), places, size="long")],
                naming=_("Column"),
            ),
        ]


class Marking(Section):
    """The file's three tables of patterns are shown as one, with a row for each step."""

    slug, title, keys = "marking", _("Marking"), ("settings", "marking")
    _NUMBERS = ("weights", "tolerances")

    def layout(self, file: Tables) -> Layout:
        path = ("marking", "tolerance")
        tolerance = Field(path, _("Tolerance, %"), cells.Percent(), placeholder="2", size="wide")
        steps = Rows(
            ("steps",),
            _("Steps that are asked"),
            [
                Field(("asked",), _("Asked"), cells.Flag(default=True)),
                Field(("weights",), _("Weight"), cells.Quantity()),
                Field(("tolerances",), _("Tolerance, %"), cells.Percent()),
            ],
            naming=_("Step"),
            help=_(
                "Empty cells keep the usual values. To set many steps at once, type a pattern "
                "such as N_* in the last row."
            ),
        )
        conventions = model_fields(kind_named(file["kind"]).Settings, ("settings",))
        reminder = _("If the statement names any of these, change it too.")
        return [
            Group(_("Conventions"), conventions, reminder),
            Group(_("All steps"), [tolerance]),
            steps,
        ]

    def shown(self, source: str) -> Any:
        stored = self.stored(source)
        steps: Any = {name: {} for name in self.captions(editable(source) or {})}
        for key in self._NUMBERS:
            for pattern, number in table_at(stored, "marking", key).items():
                steps = with_value(steps, (pattern, key), number)
        skipped = value_at(stored, ("marking", "skip"))
        for pattern in skipped if isinstance(skipped, list) else ():
            steps = with_value(steps, (str(pattern), "asked"), False)
        return stored | {"steps": steps}

    def _merged(self, file: Tables, value: Any) -> Tables:
        steps = table_at(value, "steps")
        for key in self._NUMBERS:
            before = table_at(value, "marking", key)
            numbers = {name: row[key] for name, row in steps.items() if key in row}
            if numbers != before:
                # The last pattern that fits counts, so a step's own name must follow the patterns.
                order = sorted(before | numbers, key=str.isidentifier)
                ordered = {name: numbers[name] for name in order if name in numbers}
                value = with_value(value, ("marking", key), ordered or None)
        skipped = [name for name, row in steps.items() if "asked" in row]
        return super()._merged(file, with_value(value, ("marking", "skip"), skipped or None))

    def within(self, place: Place) -> Place | None:
        if len(place) == 3 and place[0] == "marking" and place[1] in self._NUMBERS:
            return "steps", place[2], place[1]
        return super().within(place)

    def captions(self, file: Tables) -> dict[str, str]:
        """The steps of every scheme that can be solved, with those of one heading together."""
        groups: dict[str, dict[str, str]] = {}
        with suppress(InputError):
            problem = read_outline(file | {"marking": {}})
            for index in range(len(problem.schemes)):
                with suppress(InputError), foreseen():
                    check_scheme(problem, index)
                    for step in solve(problem, problem.variant_at(0, index)).key.asked:
                        caption = f"${step.symbol}$ — {step.label[language().code]}"
                        groups.setdefault(step.group.en, {}).setdefault(step.name, caption)
        return {name: caption for group in groups.values() for name, caption in group.items()}


class WholeText(Section):
    slug, title = "text", _("Text of the file")

    def layout(self, file: Tables) -> Layout:
        lead = _("The other pages write this text for you. They do not keep its comments.")
        return [Group("", [Field((), "TOML", cells.Code(), size="full source")], lead)]

    def stored(self, source: str) -> Any:
        return source

    def written(self, source: str, value: Any) -> str:
        return str(value or "")

    def within(self, place: Place) -> Place | None:
        return None if place else ()


SECTIONS = {
    section.slug: section
    for section in (Wording, Data, Scheme, SchemeText, Variants, Marking, WholeText)
}


def section_at(place: Place) -> Section:
    """The page on which an error can be mended."""
    if place[:1] == ("schemes",):
        return Scheme(int(place[1]) - 1 if place[1:] and place[1].isdecimal() else 0)
    pages = (Wording(), Data(), Variants(), Marking())
    return next((page for page in pages if page.within(place) is not None), WholeText())
