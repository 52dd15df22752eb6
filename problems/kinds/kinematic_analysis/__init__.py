"""Kinematic analysis: the count of a system's freedoms, and whether it can really move."""

from collections.abc import Iterator, Mapping
from itertools import combinations

from problems.kinds.kinematic_analysis.explanation import Explanation
from problems.kinds.kinematic_analysis.figures import motion_figure, system_figure, true_view
from problems.kinds.kinematic_analysis.formation import Formation
from problems.language import Language, phrase
from problems.plane.captions import Numbers, Symbolic
from problems.plane.scheme_file import PlaneScheme
from problems.problem import Problem, Variant
from problems.solution import Solution
from problems.steps import Step
from problems.typeset.blocks import Block, Figures, Paragraph, Table
from problems.typeset.formulas import added, named
from problems.worked import Worked, formula, numbered, shown
from solver.errors import InputError
from solver.plane.discs import Discs, discs_of
from solver.plane.mobility import mobility
from solver.plane.model import Member, Structure


class KinematicAnalysis(Solution):
    Scheme = PlaneScheme

    def __init__(self, problem: Problem, variant: Variant) -> None:
        super().__init__(problem, variant)
        self.scheme = self.scheme_as(PlaneScheme)
        self.system = self.scheme.structure(variant.given)
        self.discs = discs_of(self.system)
        _require_countable(self.system, self.discs)
        self.found = mobility(self.system)
        if self.discs.freedom > 0 and self.found.verdict != "changeable":
            raise InputError(
                "The system lacks links, yet is drawn so taut that it can only start to move. "
                "The books' rules give it two verdicts, so change its dimensions."
            )
        self.steps = list(self._steps())

    @property
    def given(self) -> Mapping[str, float]:
        return self.scheme.used(self.variant.given)

    def _steps(self) -> Iterator[Step]:
        group, discs, verdict = phrase("The count"), self.discs, self.found.verdict
        counts = {"D": discs.count, "H": sum(discs.hinges.values()), "C0": discs.links}
        for name, symbol, label in (
            ("D", "D", phrase("Discs")),
            ("H", "H", phrase("Simple hinges")),
            ("C0", "C_0", phrase("Support links")),
        ):
            yield Step(name, symbol, label, group, float(counts[name]), type="count")
        label, freedom = phrase("Degree of freedom"), float(discs.freedom)
        yield Step("W", "W", label, group, freedom, type="count", routes=("3*D - 2*H - C0",))
        # One miscount may honestly lead to W > 0. Invented counts must not earn the verdict.
        nearly_right = " or ".join(
            f"({a} == {counts[a]} and {b} == {counts[b]})" for a, b in combinations(counts, 2)
        )
        yield Step(
            "verdict",
            "?",
            phrase("The system is"),
            phrase("Conclusion"),
            verdict,
            weight=4,
            type="choice",
            routes=(f"'changeable' if W > 0 and ({nearly_right}) else '{verdict}'",),
            options={
                "stable": phrase("geometrically stable"),
                "changeable": phrase("changeable"),
                "instantaneous": phrase("instantaneously changeable"),
            },
        )

    def task(self, _: Language) -> list[Block]:
        texts = Symbolic(_, self.system, self.scheme, self.problem, self.variant)
        rules = [
            _(
                "Circles are hinges; bars that meet without one are joined rigidly, and bars that "
                "only cross are not joined. A circle beside a bar does not cut that bar."
            ),
            _(
                "Count as a disc every rigid piece, straight, bent or branched, and so every bar "
                "between two hinges. Do not count the ground or the short rods of the supports."
            ),
            _(
                "A hinge that joins $k$ discs counts as $k - 1$ simple ones, on a support too. "
                "A hinge that only joins a disc to its support is not counted."
            ),
            _("A roller is one support link, a pin two and a clamp three. $W = 3D - 2H - C_0$."),
            _(
                "A system is changeable if some part can move through a finite distance with no "
                "strain, and instantaneously changeable if only through an infinitely small one."
            ),
        ]
        if any(len({"x", "y"} & {*s.held}) == 1 for s in self.system.supports.values()):
            rules.append(_("A roller lets its node slide along a straight line, across its rod."))
        # On paper, a hinge beside a rigid joint is easily taken for one in it.
        partial = [
            _(
                "Hinged to the rigid joint {node}: {members}.",
                node=f"${named(node)}$",
                members=hinged,
            )
            for node in self.system.nodes
            if (hinged := _hinged_beside(self.system, node))
        ]
        rules[0] = " ".join([rules[0], *partial])
        figure = system_figure(true_view(self.system, 300, 150), texts)
        return [Figures([figure]), *(Paragraph(rule, "note", "•") for rule in rules)]

    def working(self, _: Language) -> list[Block]:
        formation = Formation(self.system, self.discs, self.found.motion)
        analysis = Explanation(_, self.system, formation).blocks(self.found, self.discs.freedom)
        verdict = [Paragraph(_("The system is {verdict}.", verdict=shown(_, self.steps[-1])))]
        figures = []
        if self.found.motion:
            caption = (
                _("A displaced position")
                if self.found.verdict == "changeable"
                else _("The infinitely small motion, enlarged")
            )
            view = true_view(self.system, 280, 135)
            figures.append(Figures([motion_figure(view, self.found, formation, caption)]))
        return numbered(
            [
                (_("The count"), self._count(_)),
                (_("How the system is put together"), [*analysis, *figures]),
                (_("Conclusion"), verdict),
            ]
        )

    def _count(self, _: Language) -> Iterator[Block]:
        system, discs = self.system, self.discs
        view = true_view(system, 300, 150)
        yield Figures([system_figure(view, Numbers(_, system), discs, _("The discs, numbered"))])
        yield formula(f"D = {discs.count}")
        if discs.hinges:
            rows = [[_("Hinge"), _("Discs that it joins"), _("Simple hinges")]]
            for node, count in discs.hinges.items():
                joined = ", ".join(str(disc + 1) for disc in discs.at_node[node])
                rows.append([f"${named(node)}$", joined, str(count)])
            yield Table(rows)
        yield formula(_summed("H", [*discs.hinges.values()]))
        nodes = ", ".join(f"${named(node)}$" for node in system.supports)
        yield Paragraph(_("The links of the supports {nodes}:", nodes=nodes))
        yield formula(_summed("C_0", [len(support.held) for support in system.supports.values()]))
        yield Worked(_, self.steps).line("W")
        if discs.freedom > 0:
            yield Paragraph(_("$W > 0$: there are too few links, however they are placed."))
        else:
            yield Paragraph(_("$W ≤ 0$: there are enough links, but they may be badly placed."))


def _summed(symbol: str, terms: list[int]) -> str:
    return " = ".join(dict.fromkeys([symbol, added(map(str, terms)), str(sum(terms))]))


def _ends_at(system: Structure, node: str) -> list[tuple[Member, bool]]:
    """The members that meet at a node, each with whether it is hinged there."""
    return [
        (member, hinged)
        for member in system.members.values()
        for end, hinged in zip((member.start, member.end), member.hinges, strict=True)
        if end == node
    ]


def _hinged_beside(system: Structure, node: str) -> str:
    ends = _ends_at(system, node)
    letters = [f"${named(m.start)}{named(m.end)}$" for m, hinged in ends if hinged]
    return ", ".join(letters) if len(ends) - len(letters) > 1 else ""


def _require_countable(system: Structure, discs: Discs) -> None:
    """The sheet's rules of counting must give one answer, and it must be the true count."""
    if (
        system.loads
        or system.redundants
        or any(s.spring or s.move for s in system.supports.values())
    ):
        raise InputError("Kinematic analysis takes no loads, redundants, springs or settlement.")
    if not system.supports:
        raise InputError("The system needs supports. Put a free one on a pin and a roller.")
    for node, meeting in discs.at_node.items():
        if not meeting:
            raise InputError("No member reaches node {node}.", node=node)
        held = system.supports[node].held if node in system.supports else ()
        if "rot" in held and node not in discs.turning_with:
            raise InputError("All members are hinged at {node}: use a pin, not a clamp.", node=node)
        ends = [hinged for _member, hinged in _ends_at(system, node)]
        if sum(ends) + (not all(ends)) != len(meeting):
            raise InputError(
                "The hinge at {node} joins a disc to itself, so it cannot be counted. Remove it, "
                "or split the disc with another hinge.",
                node=node,
            )


KIND = KinematicAnalysis
