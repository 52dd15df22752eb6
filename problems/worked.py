"""Steps written out as a worked solution shows them."""

from collections.abc import Iterable, Sequence

from problems.language import Language
from problems.steps import Step
from problems.typeset.blocks import Block, Heading, Paragraph
from problems.typeset.formulas import added, amount, formula_of
from problems.typeset.markup import escape


def formula(text: str) -> Paragraph:
    return Paragraph(f"${text}$", "formula")


def numbered(parts: Iterable[tuple[str, Iterable[Block]]]) -> list[Block]:
    """Parts under numbered headings. A part with nothing in it is left out."""
    blocks: list[Block] = []
    filled = [(title, content) for title, part in parts if (content := list(part))]
    for number, (title, content) in enumerate(filled, 1):
        blocks += [Heading(f"{number}. {title}"), *content]
    return blocks


def shown(_: Language, step: Step) -> str:
    """A step's value without its unit, as markup."""
    if step.type == "choice":
        return step.options[str(step.value)][_.code]
    return escape(_.section(step.value)) if isinstance(step.value, str) else _.number(step.value)


class Worked:
    def __init__(self, _: Language, steps: Sequence[Step]) -> None:
        self.language = _
        self.steps = {step.name: step for step in steps}

    def result(self, name: str) -> str:
        """A step's value and unit, inside a formula."""
        step = self.steps[name]
        if isinstance(step.value, str):
            return f"\\text{{{shown(self.language, step)}}}"
        return amount(self.language, step.value, step.unit)

    def line(self, name: str, *, symbols: bool = True) -> Paragraph:
        """`symbol = first route = the same with numbers = result`, with nothing said twice."""
        _, step = self.language, self.steps[name]
        chain = [step.symbol]
        if step.routes and symbols:
            chain.append(formula_of(_, step.routes[0], lambda other: self.steps[other].symbol))
        if step.routes:
            chain.append(formula_of(_, step.routes[0], lambda other: shown(_, self.steps[other])))
        chain = [link for link in dict.fromkeys(chain) if link != shown(_, step)]
        return formula(" = ".join([*chain, self.result(name)]))

    def vanishing(self, terms: Sequence[float]) -> str:
        return vanishing(self.language, terms)


def vanishing(_: Language, terms: Sequence[float]) -> str:
    """A check's sum with its true total. The printed terms are rounded, hence the sign ≈."""
    largest = max(map(abs, terms), default=0.0)
    kept = [_.number(term) for term in terms if abs(term) > 1e-9 * max(largest, 1e-3)]
    total = sum(terms) if abs(sum(terms)) > 1e-8 * max(largest, 1e-3) else 0.0
    return f"{added(kept)} ≈ {_.number(total)}" if kept else "0"
