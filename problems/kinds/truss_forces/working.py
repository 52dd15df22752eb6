"""The truss's figure and worked solution."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from problems.drawing.canvas import DIAGRAM, GREY, LOAD
from problems.drawing.dimensions import draw_dimensions
from problems.drawing.loads import draw_loads
from problems.drawing.scheme import Scheme
from problems.drawing.view import View
from problems.joints_and_sections.figures import body_figure, joint_figure, mark_bars
from problems.joints_and_sections.planning import Plan
from problems.joints_and_sections.truss import Truss
from problems.joints_and_sections.writing import arms, method, written
from problems.language import Language
from problems.plane.captions import Numbers
from problems.plane.sums import Sum, point_of, reaction_actions
from problems.steps import Step
from problems.typeset.blocks import Block, Figures, Paragraph
from problems.typeset.shapes import Figure, Pen
from problems.worked import Worked, formula, numbered


def truss_figure(truss: Truss, texts: Numbers) -> Figure:
    scheme = Scheme(View(truss.structure, 360, 185))
    mark_bars(scheme, truss, truss.asked)
    draw_loads(scheme.frame(), truss.structure.loads, texts.load)
    scheme.letters()
    draw_dimensions(scheme, texts.dimension)
    return scheme.canvas.figure()


class TrussWorking:
    def __init__(
        self,
        _: Language,
        truss: Truss,
        plan: Plan,
        forces: Mapping[str, float],
        steps: Sequence[Step],
    ) -> None:
        self.language, self.truss, self.plan, self.forces = _, truss, plan, forces
        self.worked = Worked(_, steps)
        self.view = View(truss.structure, 320, 150)
        names = [step.name for step in steps]
        self.first, self.later = names[: names.index("n0")], names[names.index("n0") + 1 :]

    def blocks(self) -> list[Block]:
        _ = self.language
        parts = [
            (_("The truss"), self._count()),
            (_("Reactions"), self._reactions()),
            (_("Zero bars"), self._zero_bars()),
            (_("Bar forces"), self._bars()),
            (_("Forces in all bars"), self._all_bars()),
        ]
        return numbered(parts)

    def _count(self) -> Iterator[Block]:
        _, structure = self.language, self.truss.structure
        yield Figures([truss_figure(self.truss, Numbers(_, structure))])
        joints, bars = len(structure.nodes), len(structure.members)
        yield Paragraph(
            _(
                "Joints: {joints}; bars: {bars}; support links: {links}. Each joint gives two "
                "equations, so there are as many equations as unknowns. Cut bars are taken as "
                "stretched, and counter-clockwise moments as positive.",
                joints=joints,
                bars=bars,
                links=len(self.truss.links) - bars,
            )
        )

    def _zero_bars(self) -> Iterator[Block]:
        _, truss = self.language, self.truss
        if self.plan.zero:
            yield Paragraph(
                _(
                    "If all the other forces at a joint lie on one line, a bar that leaves that "
                    "line carries nothing. A zero bar, once found, is left out at its other joint:"
                )
            )
            figures, found = [], set[str]()
            for name, equation in self.plan.zero.items():
                canvas = joint_figure(_, truss, equation, self.plan.loads, without=found)
                figure = canvas.figure(f"${truss.links[name].symbol} = 0$")
                # A joint with one bar left is narrower than its caption.
                left, bottom, right, top = figure.bounds
                figures.append(
                    replace(figure, bounds=(min(left, -35), bottom, max(right, 35), top))
                )
                found.add(name)
            yield Figures(figures)
        if late := [b for b in truss.bars if not self.forces[b] and b not in self.plan.zero]:
            bars = ", ".join(map(truss.title, late))
            yield Paragraph(
                _("The equations below show that these carry nothing: {bars}.", bars=bars)
            )
        yield formula(f"n_0 = {self.worked.result('n0')}")

    def _equation(self, name: str, *, drawn: bool) -> Iterator[Block]:
        _, truss, equation = self.language, self.truss, self.plan.found[name]
        yield method(_, truss, equation)
        if drawn:
            yield Figures([body_figure(_, truss, self.view, equation, self.plan.loads)])
        yield from arms(_, truss, [equation])
        yield formula(written(_, truss.structure, truss.links, equation))
        yield self.worked.line(name, symbols=False)

    def _reactions(self) -> Iterator[Block]:
        _, structure = self.language, self.truss.structure
        shown = set()
        for name in self.first:
            nodes = self.plan.found[name].body.nodes
            yield from self._equation(name, drawn=nodes not in shown)
            shown.add(nodes)
        # A sum that gave a reaction would vanish whatever the slip in it.
        used = [self.plan.found[name].sum for name in self.first]
        sums = {"F_y": Sum(1j)} | {
            f"M_{{{node}}}": Sum(point=point_of(structure, node)) for node in structure.nodes
        }
        forces = [(self.forces[name], a) for name, a in reaction_actions(structure).items()]
        for name, total in sums.items():
            if all(a.axis != total.axis or abs(a.point - total.point) > 1e-7 for a in used):
                terms = [size * total.of(action) for size, action in (*forces, *self.plan.loads)]
                yield Paragraph(_("Check with a sum that has not been used:"))
                yield formula(f"Σ{name} = {self.worked.vanishing(terms)}")
                return

    def _bars(self) -> Iterator[Block]:
        _ = self.language
        for name in self.later:
            if name in self.plan.found:
                yield from self._equation(name, drawn=True)
                if force := self.forces[name]:
                    state = _("The bar is stretched.") if force > 0 else _("The bar is compressed.")
                    yield Paragraph(state)

    def _all_bars(self) -> Iterator[Block]:
        _, truss = self.language, self.truss
        scheme = Scheme(View(truss.structure, 440, 240))
        for name, joints in truss.bars.items():
            force = self.forces[name]
            start, end = (scheme.view.nodes[joint] for joint in joints)
            colour = DIAGRAM if force > 0 else LOAD if force else GREY
            pen = Pen(1.3, colour) if force else Pen(0.7, colour, dash=(3.0, 2.0))
            scheme.canvas.line(start, end, pen=pen, avoid=2)
            side = (end - start) * (1j if (end - start).real > 0 else -1j)
            middle = (start + end) / 2
            scheme.canvas.label(_.number(force), middle, side, size=7.5, colour=colour, gap=1)
        scheme.hinges()
        scheme.supports()
        scheme.letters(size=8)
        caption = _("Bar forces in kN, for checking any joint; compression is negative")
        yield Figures([scheme.canvas.figure(caption)])
