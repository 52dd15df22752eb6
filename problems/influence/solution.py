"""A problem on influence lines. A kind adds its structure, its drawing and its free bodies."""

from abc import abstractmethod
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from problems.drawing.canvas import Canvas
from problems.drawing.dimensions import draw_dimensions
from problems.drawing.scheme import Scheme as Drawing
from problems.drawing.view import View
from problems.given import used
from problems.influence.branches import Branch
from problems.influence.deck import Expression, Spread, TrolleySettings
from problems.influence.figures import Strip, trolley_figure
from problems.influence.study import Study
from problems.influence.working import InfluenceWorking
from problems.language import Language
from problems.plane.captions import Numbers, Symbolic
from problems.plane.scheme_file import PlaneScheme
from problems.solution import Solution
from problems.steps import Value
from problems.typeset.blocks import Block, Figures, Paragraph
from problems.typeset.formulas import formula_of
from problems.worked import numbered


class InfluenceProblem(Solution):
    Settings = TrolleySettings

    plane: PlaneScheme
    study: Study

    @abstractmethod
    def draw(self, scheme: Drawing, strip: Strip) -> float:
        """The structure with its letters. Returns the level at which the fixed loads stand."""

    @abstractmethod
    def rules(self, _: Language) -> list[str]:
        """The path of the force and the signs."""

    @abstractmethod
    def explain(
        self, _: Language, branches: Sequence[Branch], equation: Callable[[Branch], Block]
    ) -> Iterator[Block]:
        """Where the force stands and which body is taken, with each branch's `equation`."""

    def finish(self, largest: Sequence[str], smallest: Sequence[str]) -> None:
        """Call it once `plane` and `study` are set."""
        self.study.place_trolley(largest, smallest)
        self.steps = list(self.study.steps())
        self.balances = list(self.study.balances())
        file = self.plane.numeric_file(self.variant.given)
        self.structure = file | {"loads": file["loads"] + self.study.deck.spread_entries()}

    @property
    def _trolley(self) -> list[Expression]:
        return [value for _key, value in self.settings_as(TrolleySettings) if self.study.searches]

    @property
    def given(self) -> Mapping[str, float]:
        given = self.variant.given
        written = [*self._trolley, *(spread.written for spread in self.study.deck.spreads)]
        read = self.plane.used(given) | used(given, written)
        return {name: value for name, value in given.items() if name in read}

    def _view(self, width: float) -> View:
        return View(self.study.deck.structure, width, width * 0.42)

    def _scheme(self, texts: Numbers, of_spread: Callable[[Spread], str], width: float) -> Strip:
        deck, scheme = self.study.deck, Drawing(self._view(width))
        strip = Strip(texts.language, scheme.canvas, scheme.view, deck)
        level = self.draw(scheme, strip)
        strip.loads(level, lambda index, size: texts.load(index, "fy", size), of_spread)
        draw_dimensions(scheme, texts.dimension)
        return strip

    def task(self, _: Language) -> list[Block]:
        deck = self.study.deck

        def symbolic(written: Expression, unit: str) -> str:
            if not isinstance(written, str):
                return _.quantity(abs(written), unit)
            return f"${formula_of(_, written, self.problem.symbol_of, flat=True)}$"

        def of_spread(spread: Spread) -> str:
            # The arrows show the sense, so an upward load is labelled by its size.
            return symbolic(spread.written if spread.q > 0 else spread.q, "kN/m")

        texts = Symbolic(_, deck.structure, self.plane, self.problem, self.variant)
        figures = [self._scheme(texts, of_spread, 310).canvas.figure()]
        rules = self.rules(_)
        if deck.spreads:
            rules.append(
                _(
                    "$ω$ is a line's area under the spread load, with its sign (several loads are "
                    "numbered from the left). A symbol with no brackets is the value from the "
                    "fixed loads."
                )
                if len(deck.spreads) > 1
                else _(
                    "$ω$ is a line's area under the spread load, with its sign. A symbol with no "
                    "brackets is the value from the fixed loads."
                )
            )
        elif deck.forces:
            rules.append(_("A symbol with no brackets is the value from the fixed loads."))
        if self.study.searches:
            left, right, base = map(symbolic, self._trolley, ("kN", "kN", "m"))
            start = deck.track.nodes[0]
            figures.append(trolley_figure(left, right, base, start, _("The trolley")))
            rules.append(
                _(
                    "The trolley acts alone, does not turn round and keeps both wheels on the "
                    "track; $x$ runs from {start} to its left wheel. $max$ and $min$ take the "
                    "sign into account. If several places are equally bad, give any.",
                    start=f"${start}$",
                )
            )
        return [Figures(figures), *(Paragraph(rule, "note", "•") for rule in rules)]

    def working(self, _: Language) -> list[Block]:
        working = InfluenceWorking(_, self.study, self.steps)
        parts = [
            (_("Influence lines"), self._picture(_, working)),
            (_("Their equations and ordinates"), self._equations(_, working)),
            (_("Effect of the fixed loads"), working.fixed_loads()),
            (_("Check by statics"), working.check()),
            (_("The worst place for the trolley"), working.trolley(self._view(380))),
        ]
        return numbered(parts)

    def _picture(self, _: Language, working: InfluenceWorking) -> Iterator[Block]:
        deck = self.study.deck
        texts = Numbers(_, deck.structure)
        scheme = self._scheme(texts, lambda spread: _.quantity(abs(spread.q), "kN/m"), 380)
        strip = Strip(_, Canvas(), scheme.view, deck)
        strip.lines(line for line in self.study.lines.values() if not line.is_zero)
        # Two figures, so that a page can end between them; equal margins keep them in line.
        figures = [scheme.canvas.figure(), strip.canvas.figure()]
        left, right = min(f.bounds[0] for f in figures), max(f.bounds[2] for f in figures)
        for figure in figures:
            yield Figures(
                [replace(figure, bounds=(left, figure.bounds[1], right, figure.bounds[3]))]
            )
        yield working.table()

    def _equations(self, _: Language, working: InfluenceWorking) -> Iterator[Block]:
        yield Paragraph(
            _(
                "The unit force stands at a distance $x$ from {start}. Unknown forces are taken "
                "as positive, and so are counter-clockwise moments.",
                start=f"${self.study.deck.track.nodes[0]}$",
            )
        )
        for name, line in self.study.lines.items():
            yield from self.explain(_, self.study.branches[name], working.equation)
            yield from working.ordinates(line)

    def sketch(
        self, _: Language, entered: Mapping[str, Value], wrong: Collection[str] = ()
    ) -> list[Block]:
        lines = [
            line
            for line in self.study.lines.values()
            if any(knot.step in entered for knot in line.knots)
        ]
        if not lines:
            return []
        strip = Strip(_, Canvas(), self._view(280), self.study.deck)
        strip.sketch(lines, entered, wrong)
        return [Figures([strip.canvas.figure(_("Your influence lines"))])]
