"""What a draft gives for one variant: as much as can be shown, and the first fault."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from grading.authoring.checking import unfairness
from grading.authoring.faults import Fault, fault_of
from grading.authoring.guard import foreseen
from grading.authoring.sections import Section, schemes_in
from grading.marking import unfair_steps
from grading.pages.wording import language
from problems.drawing.view import View
from problems.files import check_scheme, parse_tables, read_outline
from problems.joints_and_sections.truss import TrussScheme
from problems.kinds import kind_named, solve
from problems.language import Language
from problems.plane.captions import Symbolic
from problems.plane.figures import diagram_caption, diagram_figure, scheme_figure
from problems.plane.scheme_file import PlaneScheme, PlaneSettings
from problems.problem import Problem, Variant
from problems.sheets import page_blocks, paragraphs
from problems.steps import Key, Step
from problems.typeset.blocks import Block, Figures, Heading, Table
from problems.typeset.html import to_html
from problems.typeset.markup import escape
from solver.errors import InputError, UnstableError, located
from solver.plane.analysis import analyse
from solver.plane.reading import KEYS


@dataclass
class Preview:
    problem: Problem | None = None
    variant: Variant | None = None
    fault: Fault | None = None
    is_blank: bool = False  # The scheme has nothing in it yet.
    task: SafeString | None = None
    key: Key | None = None
    unfair: tuple[str, ...] = ()
    # On a scheme's page. A plane one is drawn even if its kind of problem refuses it.
    drawing: list[Block] = field(default_factory=list)
    verdict: str = ""
    is_stable: bool = False

    @property
    def figures(self) -> SafeString:
        return mark_safe(to_html(self.drawing))

    @property
    def given(self) -> list[tuple[str, str]]:
        if not (self.problem and self.variant):
            return []
        units = {name: given.unit for name, given in self.problem.given.items()}
        return [(n, language().quantity(v, units[n], 10)) for n, v in self.variant.given.items()]

    @property
    def tables(self) -> SafeString:
        """The tables of data as they were read."""
        words, blocks = language(), list[Block]()
        for table in self.problem.tables.values() if self.problem else ():
            rows = [
                [str(number), *(words.number(value, 10) for value in row)]
                for number, row in enumerate(table.rows)
            ]
            blocks.append(Table([[_("Row of data"), *map(escape, table.columns)], *rows]))
        return mark_safe(to_html(blocks))

    @property
    def cautions(self) -> list[str]:
        return [unfairness(self.unfair)] if self.unfair else []

    @property
    def rule(self) -> str:
        if not self.problem:
            return ""
        counts = len(self.rows), len(self.problem.schemes)
        return " ".join(self.problem.variants.wording(language(), *counts))

    @property
    def rows(self) -> range:
        if not (self.problem and self.variant):
            return range(0)
        return range(len(self.problem.table_of(self.variant.scheme).rows))

    @property
    def shares(self) -> list[tuple[Step, float, float]]:
        """Each asked step with its share of the score and its tolerance."""
        if not self.key:
            return []
        total = sum(step.weight for step in self.key.asked)
        return [(s, s.weight / total, s.tolerance or self.key.tolerance) for s in self.key.asked]


def preview_of(source: str, section: Section, scheme: int, row: int, words: Language) -> Preview:
    preview = Preview()
    try:
        with foreseen():
            _fill(preview, parse_tables(source), section, scheme, row, words)
    except InputError as error:
        preview.fault = None if preview.is_blank else fault_of(error)
    return preview


def _is_sound(scheme: Any) -> bool:
    return isinstance(scheme, dict) and isinstance(scheme.get("table", ""), str)


def _fill(
    preview: Preview, file: dict[str, Any], section: Section, index: int, row: int, words: Language
) -> None:
    schemes = schemes_in(file)
    index = max(0, min(index, len(schemes) - 1))
    if section.slug != "text":
        # A fault in another scheme must not hide this one.
        file = file | {
            "schemes": [s if at == index or _is_sound(s) else {} for at, s in enumerate(schemes)]
        }
        if schemes and isinstance(text := schemes[index], str):
            with located(f"schemes #{index + 1}"):
                parse_tables(text)
    problem = preview.problem = read_outline(file)
    heading = Heading(problem.title[words.code])
    preview.task = mark_safe(to_html([heading, *paragraphs(problem.statement[words.code])]))
    if _is_sound(problem.schemes[index]):
        row = min(row, len(problem.table_of(index).rows) - 1)
        preview.variant = problem.variant_at(row, index)
    preview.is_blank = not problem.schemes[index] and section.slug != "text"
    model, is_of_scheme = kind_named(problem.kind).Scheme, section.slug.startswith("scheme")
    is_truss = "bars" in model.model_fields
    if preview.variant and is_of_scheme and (is_truss or issubclass(model, PlaneScheme)):
        written = _as_plane(problem.schemes[index]) if is_truss else problem.schemes[index]
        _draw_plane(preview, written, problem, preview.variant, words)
    for other in range(len(schemes)) if section.slug == "text" else [index]:
        check_scheme(problem, other)
    solution = solve(problem, problem.variant_at(row, index))
    is_wordy = "statement" in model.model_fields
    if is_of_scheme and not is_wordy and (is_truss or not preview.verdict):
        # The kind's own figures say more: which bars are asked, or loads out of the plane.
        preview.drawing = [block for block in solution.task(words) if isinstance(block, Figures)]
    preview.key, preview.unfair = solution.key, unfair_steps(solution.key)
    preview.task = mark_safe(to_html([heading, *page_blocks(solution, words)]))


def _as_plane(truss: dict[str, Any]) -> dict[str, Any]:
    """Before the bars to find are named, too."""
    parts = {key: truss[key] for key in ("nodes", "bars", "supports", "loads") if key in truss}
    with suppress(ValueError):
        return TrussScheme.model_validate({"supports": {}, **parts, "find": [""]}).plane().file
    return {}


def _draw_plane(
    preview: Preview, written: dict[str, Any], problem: Problem, variant: Variant, words: Language
) -> None:
    """While a load or a support is half typed, the scheme is drawn without its table."""
    for count in range(len(KEYS), 1, -1):
        with suppress(ValueError):
            scheme = PlaneScheme(**{key: written[key] for key in KEYS[:count] if key in written})
            structure = scheme.structure(variant.given)
            break
    else:
        return
    with suppress(InputError), foreseen():
        texts = Symbolic(words, structure, scheme, problem, variant)
        preview.drawing = [Figures([scheme_figure(View(structure, 230, 140), texts)])]
        if "loads" not in KEYS[:count]:
            return
        try:
            # A badly chosen primary system says nothing of the structure itself.
            solved = analyse(replace(structure, redundants=None))
        except UnstableError as error:
            preview.verdict = fault_of(error).message
            return
        preview.is_stable = True
        preview.verdict = (
            _("Stable. The degree of static indeterminacy is %(degree)s.")
            % {"degree": solved.indeterminacy}
            if solved.indeterminacy
            else _("Stable and statically determinate.")
        )
        side = problem.settings.get("moments_on", PlaneSettings().moments_on)
        view, settings = View(structure, 120, 90), PlaneSettings(moments_on=side)
        forces = "N" if all(member.bar for member in structure.members.values()) else "MQN"
        diagrams = [
            diagram_figure(
                view, words, force, solved.final, settings, diagram_caption(words, force)
            )
            for force in forces
        ]
        preview.drawing += [Figures(diagrams)] * bool(structure.loads or solved.final.force_scale)
