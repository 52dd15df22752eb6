"""The export, read back by the grammar of Moodle's importer (question/type/multianswer)."""

import base64
import html
import re
from xml.etree import ElementTree

import pytest

from grading.cli import main
from grading.moodle.cloze import moodle_xml
from problems.files import bundled_names, load_problem, parse_problem
from problems.kinds import solve
from problems.language import Language

# An alternative ends at ~, # or } unless a backslash or an ampersand stands before it.
ENDS = r"(?<![\\&])(?<!&amp;)"
FIELD = re.compile(rf"\{{(\d*):([A-Z_]+):(.+?){ENDS}\}}", re.DOTALL)
NUMBER = r"-?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?"


def fields(question):
    """Each field's weight with a value and tolerance, or with its options and the right ones."""
    text = question.findtext("questiontext/text")
    assert not set("{}") & set(FIELD.sub("", text))
    for weight, kind, body in FIELD.findall(text):
        assert int(weight) >= 1
        assert not re.search(ENDS + "#", body)
        if kind == "NUMERICAL":
            yield int(weight), *map(float, re.fullmatch(f"=({NUMBER}):({NUMBER})", body).groups())
            continue
        assert kind == "MULTICHOICE"
        options = re.split(ENDS + "~", body)
        shown = [html.unescape(html.unescape(option.removeprefix("="))) for option in options]
        right = [text for text, option in zip(shown, options, strict=True) if option[0] == "="]
        assert len(options) >= 2 and right
        yield int(weight), shown, right


def questions(document):
    category, *found = ElementTree.fromstring(document)
    assert category.get("type") == "category"
    assert {question.get("type") for question in found} == {"cloze"}
    return found


def test_the_frame_gives_a_question_a_variant_with_figures_answers_and_weights(tmp_path):
    out = tmp_path / "frame.xml"
    assert main(["export", "force-method-frame", "--format", "moodle-xml", "--out", str(out)]) == 0
    problem, found = load_problem("force-method-frame"), questions(out.read_bytes())
    assert len(found) == 100
    for variant, question in zip(problem.all_variants(), found, strict=True):
        assert question.findtext("name/text").endswith(f"Variant {variant.code}")
        *numbers, beam = zip(solve(problem, variant).key.asked, fields(question), strict=True)
        for step, (weight, value, tolerance) in numbers:
            assert (weight, value) == (
                2 * step.weight,
                pytest.approx(step.value, rel=1e-7, abs=1e-9),
            )
            assert tolerance == 0 if step.name == "n" else tolerance >= 0.0199 * abs(value)
        assert beam[1][2] == [beam[0].value]
        files = {file.get("name"): file.text for file in question.iter("file")}
        assert re.findall(
            r"@@PLUGINFILE@@/([\w.]+)", question.findtext("questiontext/text")
        ) == list(files)
        assert [ElementTree.fromstring(base64.b64decode(f)).tag[-3:] for f in files.values()] == [
            "svg"
        ] * 2


@pytest.mark.parametrize("name", bundled_names())
def test_every_library_problem_exports_in_moodles_grammar(name):
    problem = load_problem(name)
    variants = [problem.variant_at(0, scheme) for scheme in range(10)]
    for variant, question in zip(
        variants, questions(moodle_xml(problem, variants, Language("uk"))), strict=True
    ):
        assert len(list(fields(question))) == sum(
            bool(s.weight) for s in solve(problem, variant).key.asked
        )


def test_an_instructors_text_cannot_break_a_field():
    problem = parse_problem(
        """
        format = 1
        kind = "formula"
        title = "A/B"
        statement = "Not a field: {1:NUMERICAL:=5} <script>"
        [[schemes]]
        [[schemes.steps]]
        name = "k"
        label = "Which?"
        type = "choice"
        formula = "'b'"
        options = { a = "=1 ~ #2}", b = '%50% <b> & \\' }
        """
    )
    document = moodle_xml(problem, problem.all_variants(), Language())
    assert b"$course$/top/A//B" in document
    [question] = questions(document)
    assert "<script>" not in question.findtext("questiontext/text")
    assert list(fields(question)) == [(1, ["=1 ~ #2}", "%50% <b> & \\"], ["%50% <b> & \\"])]
