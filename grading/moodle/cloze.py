"""One Cloze question for each variant, in Moodle's XML format."""

import base64
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import groupby
from math import lcm
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from grading.marking.tolerances import tolerances_of
from grading.moodle import portable
from problems.functions import compute
from problems.kinds import solve
from problems.language import Language
from problems.problem import Problem, Variant
from problems.rolled import sections
from problems.sheets import page_blocks
from problems.solution import Solution
from problems.steps import Key, Step
from problems.typeset.markup import plain
from solver.errors import InputError, located


def moodle_xml(problem: Problem, variants: Iterable[Variant], _: Language) -> bytes:
    quiz, title = Element("quiz"), plain(problem.title[_.code])
    category = SubElement(SubElement(quiz, "question", type="category"), "category")
    # A single slash would start a subcategory.
    SubElement(category, "text").text = "$course$/top/" + title.replace("/", "//")
    for variant in variants:
        name = _("Variant {code}", code=variant.code)
        with located(name):
            quiz.append(_question(solve(problem, variant), f"{title}. {name}", _))
    indent(quiz)
    document: bytes = tostring(quiz, encoding="UTF-8", xml_declaration=True)
    return document


def _question(solution: Solution, name: str, _: Language) -> Element:
    question = Element("question", type="cloze")
    SubElement(SubElement(question, "name"), "text").text = name
    body = SubElement(question, "questiontext", format="html")
    task, files = portable.page(page_blocks(solution, _))
    SubElement(body, "text").text = "\n".join([task, *_form(solution.key, _)])
    for file, content in files.items():
        embedded = SubElement(body, "file", name=file, path="/", encoding="base64")
        embedded.text = base64.b64encode(content.encode()).decode()
    return question


def _form(key: Key, _: Language) -> Iterator[str]:
    # Moodle cannot give a field no weight, so such steps are left out.
    steps = [step for step in key.asked if step.weight]
    weights = _whole_weights(steps)
    for group, members in groupby(steps, key=lambda step: step.group):
        yield f"<h5>{portable.inline(group[_.code])}</h5>"
        yield portable.table(
            (
                portable.inline(step.label[_.code]),
                portable.inline(f"${step.symbol}$"),
                f"{{{weights[step.name]}:{_field(step, key, _)}}} "
                + portable.inline(_.unit(step.unit)),
            )
            for step in members
        )


def _whole_weights(steps: Sequence[Step]) -> Mapping[str, int]:
    """Moodle's weights are whole numbers, so all are multiplied alike."""
    shares = {step.name: Fraction(step.weight).limit_denominator(20) for step in steps}
    times = lcm(*(share.denominator for share in shares.values()))
    return {name: max(1, int(share * times)) for name, share in shares.items()}


def _field(step: Step, key: Key, _: Language) -> str:
    if step.type == "count":
        return f"NUMERICAL:={round(float(step.value))}:0"
    if not isinstance(step.value, str):
        # With no earlier answers to follow, the whole effect of rounding must be allowed for.
        tolerances = tolerances_of(key)
        value = 0.0 if tolerances.is_zero(step) else step.value
        return f"NUMERICAL:={value:.8g}:{max(tolerances.floor(step), tolerances.reach(step)):.4g}"
    options = (
        {name: plain(text[_.code]) for name, text in step.options.items()}
        if step.type == "choice"
        else {name: _.section(name) for name in sections(step.table)}
    )
    alternatives = (
        "=" * _is_right(name, step, key) + _quoted(text) for name, text in options.items()
    )
    return "MULTICHOICE:" + "~".join(alternatives)


def _is_right(answer: str, step: Step, key: Key) -> bool:
    try:
        return answer == step.value or bool(
            step.accepts and compute(step.accepts, key.values | {"answer": answer})
        )
    except InputError:
        return False


def _quoted(option: str) -> str:
    """Moodle decodes entities in an option once, and then shows it as HTML."""
    as_html = option.replace("&", "&amp;amp;").replace("<", "&amp;lt;").replace(">", "&amp;gt;")
    return re.sub(r"[{}~#=%\\]", lambda sign: f"&#{ord(sign[0])};", as_html)
