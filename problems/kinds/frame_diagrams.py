"""A determinate frame: reactions, N, Q and M, and the equilibrium of its joints."""

from collections.abc import Collection, Iterator, Mapping

from problems.drawing import symbols
from problems.drawing.canvas import DIAGRAM, LOAD, MEMBER
from problems.drawing.scheme import Scheme
from problems.drawing.view import View
from problems.force_diagrams.solution import Determinate
from problems.force_diagrams.working import Working
from problems.language import Language, phrase
from problems.plane import ordinates
from problems.plane.captions import Numbers, Symbolic
from problems.plane.figures import diagram_caption, diagram_figure, scheme_figure
from problems.plane.rules import moment_side, section_rule, sign_rules
from problems.problem import Problem, Variant
from problems.steps import Balance, Value
from problems.typeset.blocks import Block, Figures, Paragraph
from problems.typeset.shapes import Figure
from problems.worked import numbered

_STUB = 40.0


class FrameDiagrams(Determinate):
    def __init__(self, problem: Problem, variant: Variant) -> None:
        super().__init__(problem, variant)
        self.joints = [node for node in self.model.nodes if self._is_corner(node)]
        self.balances = [*self.balances, *self._joint_balances()]

    def _is_corner(self, node: str) -> bool:
        ways = [self.bodies.along(member) for member, _end in self.bodies.ends_at(node)]
        return any(abs((way / ways[0]).imag) > 1e-9 for way in ways)

    def _joint_balances(self) -> Iterator[Balance]:
        asked = {step.name for step in self.steps if step.asked}
        for node in self.joints:
            complaints = (
                phrase("The horizontal forces on joint {node} do not balance.", node=node),
                phrase("The vertical forces on joint {node} do not balance.", node=node),
                phrase("The moments on joint {node} do not balance.", node=node),
            )
            for equation, complaint in zip(self.bodies.of_joint(node), complaints, strict=True):
                if equation.shares and equation.shares.keys() <= asked:
                    yield Balance(tuple(equation.written()), complaint)

    def task(self, _: Language) -> list[Block]:
        texts = Symbolic(_, self.model, self.scheme, self.problem, self.variant)
        figure = scheme_figure(View(self.model, 220, 110), texts, fibres=True)
        rules = [
            *sign_rules(_, self.settings),
            section_rule(_, self.model),
            _(
                "$M_{{max}}$ is the largest value of $|M|$, so it is positive; "
                "it may lie inside a span."
            ),
        ]
        if any(member.cos and member.sin for member in self.model.members.values()):
            rules.append(_("A spread load is given per metre of its member's own length."))
        return [Figures([figure]), *(Paragraph(rule, "note", "•") for rule in rules)]

    def working(self, _: Language) -> list[Block]:
        working, view = Working(_, self), View(self.model, 150, 110)
        figures = [
            scheme_figure(view, Numbers(_, self.model), _("The frame"), fibres=True),
            working.free_body(view),
        ]
        large = View(self.model, 175, 130)
        diagrams = [
            diagram_figure(large, _, force, self.state, self.settings, diagram_caption(_, force))
            for force in self.forces
        ]
        return numbered(
            [
                (_("Reactions"), [Figures(figures), *working.reactions()]),
                (_("Forces at the sections"), working.sections()),
                (_("The largest moment"), working.largest_moment()),
                (_("Diagrams"), [Paragraph(moment_side(_, self.settings)), Figures(diagrams)]),
                (_("Equilibrium of the joints"), self._joints(_, working, view)),
            ]
        )

    def _joints(self, _: Language, working: Working, view: View) -> Iterator[Block]:
        if not self.joints:
            return
        yield Paragraph(
            _(
                "Cut each joint out, and apply the forces from the diagrams as they really act, "
                "in kN and kN·m."
            )
        )
        yield Figures([self._joint_figure(_, node, view) for node in self.joints])
        for node in self.joints:
            yield Paragraph(_("Joint {node}", node=f"${node}$") + ":")
            for equation in self.bodies.of_joint(node):
                if equation.shares:
                    yield working.check(equation)
                elif any(equation.values):
                    values = working.worked.vanishing(equation.values)
                    yield Paragraph(f"${equation.symbol} = {values}$", "formula")

    def _joint_figure(self, _: Language, node: str, view: View) -> Figure:
        scheme, taken = Scheme(view), []
        canvas = scheme.canvas
        for end in self.bodies.ends_at(node):
            out = self.bodies.along(end[0]) * (-1 if end[1] else 1)
            taken.append(out)
            cut = out * _STUB
            canvas.line(0, cut, pen=MEMBER, avoid=2)
            for action in self.bodies.section(end):
                if not action.value:
                    continue
                sense, text = 1 if action.value > 0 else -1, _.number(abs(action.value))
                way = action.way * sense
                if action.turn:
                    symbols.couple(
                        canvas, cut, out, action.turn * sense, DIAGRAM, radius=17, sweep=95
                    )
                    anchor, toward = cut + out * (13 + 12j), out * (0.6 + 1j)
                elif abs((way / out).real) > 0.5:
                    middle = cut + out * 34
                    symbols.arrow(canvas, middle - way * 12, middle + way * 12, DIAGRAM, 1, 6)
                    anchor, toward = middle + out * 12, out
                else:
                    middle = cut + out * 4
                    symbols.arrow(canvas, middle - way * 11, middle + way * 11, DIAGRAM, 1, 6)
                    anchor, toward = middle - out * 11j, out * (-0.6 - 1j)
                canvas.label(text, anchor, toward, size=8.5, colour=DIAGRAM, gap=1.5)
        if node not in self.model.turning_nodes:
            symbols.hinge(canvas, 0)
        for action in self.bodies.outside(node):
            sense, text = 1 if action.value > 0 else -1, _.number(abs(action.value))
            if action.value and action.turn:
                scheme.couple(0, action.turn * sense, text, taken, LOAD)
            elif action.value:
                scheme.force(0, action.way * sense, text, taken)
        return canvas.figure(_("Joint {node}", node=f"${node}$"))

    def sketch(
        self, _: Language, entered: Mapping[str, Value], wrong: Collection[str] = ()
    ) -> list[Block]:
        return ordinates.sketch(_, self.state.loading, self.settings, entered, wrong, self.forces)


KIND = FrameDiagrams
