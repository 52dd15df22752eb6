import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image

from grading.authoring import drafts
from grading.authoring.labels import label_of
from grading.authoring.toml_text import document
from problems.files import bundled_names, bundled_source, parse_problem, parse_tables
from problems.kinds import kind_named, kind_names, solve
from tests.grading.authoring.desk import PROPPED, Desk, words_of


def key_of(desk, row=0):
    problem = parse_problem(drafts.whole(desk.problem, desk.source))
    return solve(problem, problem.variant_at(row, 0)).key


@pytest.mark.parametrize("name", bundled_names())
def test_every_library_problem_survives_its_forms_with_each_input_retyped(room, name):
    """With nothing to compare the inputs against, the scheme must be rebuilt from them alone."""
    file = parse_tables(bundled_source(name))
    source = document(file | {"schemes": file["schemes"][-1:]})
    desk = Desk(room.instructor, source)
    for page in ("wording", "data", "variants", "marking"):
        tab = desk.open(page)
        tab.type()
        assert tab.marked == []
    assert desk.source == source

    tab = desk.open("scheme", 0)
    tab.inputs["was"] = "{}"
    tab.type()
    assert tab.marked == []
    rebuilt, original = parse_problem(desk.source), parse_problem(source)
    variant = original.variant_at(0, 0)
    assert solve(rebuilt, variant).key == solve(original, variant).key


@pytest.mark.parametrize("kind", kind_names())
def test_every_convention_has_a_label(kind):
    keys = kind_named(kind).Settings.model_fields
    unlabelled = [key for key in keys if label_of(("settings", key)) == key]
    assert not unlabelled, "Word them in grading/authoring/labels.py."


def test_a_load_is_moved_by_an_expression_with_a_decimal_comma(desk):
    shown = desk.open("scheme", 0).type({"loads.0.at": "0,25*l"})
    assert desk.file["schemes"][0]["loads"] == [{"member": "AB", "at": "0.25*l", "fy": "-F"}]
    # F·a²(3l − a)/(2l³), with F = 32, l = 4 and a = 1.
    assert key_of(desk).values["X1"] == pytest.approx(2.75)
    assert "The degree of static indeterminacy is 1" in shown


def test_rows_are_added_removed_and_named_after_their_ends(desk):
    tab = desk.open("scheme", 0)
    tab.type({"nodes.new0": "C", "nodes.new0.0": "l+1", "nodes.new0.1": "0"})
    tab.type({"members.new0.from": "B", "members.new0.to": "C"})
    tab.type({"loads": ["new0"], "loads.new0.member": "BC", "loads.new0.qy": "0; -1,5"})
    scheme = desk.file["schemes"][0]
    assert scheme["nodes"]["C"] == ["l+1", 0]
    assert scheme["members"]["BC"] == {"from": "B", "to": "C"}
    assert scheme["loads"] == [{"member": "BC", "qy": [0, -1.5]}]


def test_a_scheme_that_its_kind_refuses_is_still_drawn_and_judged(desk):
    tab = desk.open("scheme", 0)
    shown = tab.type({"supports.0.restrain": '["x", "y"]', "redundants": ["new0"]})
    assert desk.file["schemes"][0]["supports"] == {"A": "pin", "B": "roller"}
    assert "Stable and statically determinate" in shown
    assert "must be 1 to 6 times indeterminate" in shown
    assert "M, kN·m" in shown
    assert tab.type({"supports.0.restrain": '["y"]'}).count("The structure is unstable") == 1


@pytest.mark.parametrize(
    ("page", "changes", "element", "message"),
    [
        (
            "scheme",
            {"loads.0.fy": "-P"},
            "f.loads.0.fy",
            "Scheme 0 › Loads 1 › Fy: Unknown quantity",
        ),
        ("scheme", {"members.0.to": "Z"}, "f.members.0-row", "Members › AB: Unknown node “Z”"),
        ("scheme", {"loads.0.at": ""}, "f.loads.0.at", "From its start: This must be filled in"),
        ("scheme", {"nodes.new0": "A", "nodes.new0.0": "1"}, "f.nodes.new0", "kept as “A?”"),
        ("data", {"tables.0.value": "F l\n1 2\n3 x"}, "f.tables.0.value", "row 1 › column 2"),
        ("data", {"tables.0.value": "1 2"}, "f.tables.0.value", "Put the names"),
        ("marking", {"marking.tolerance": "lots"}, "f.marking.tolerance", "not “lots”"),
        ("marking", {"steps.0.weights": "-1"}, "f.steps.0.weights", "must be ≥ 0"),
        ("variants", {"variants.row": "0"}, "f.variants.row", "must be ≥ 1"),
        ("wording", {"title.en": ""}, "f.title.en", "Title: This must be filled in"),
        ("scheme-text", {"value": "nodes = [\nA"}, "f.value", "line 2"),
        ("text", {"value": "format = 1\nkind = oops"}, "f.value", "line 2"),
    ],
)
def test_a_fault_points_to_its_field_and_what_was_typed_is_kept(
    desk, page, changes, element, message
):
    place = (page, 0) if "scheme" in page else (page,)
    tab = desk.open(*place)
    assert message in tab.type(changes)
    assert element in tab.marked
    kept = {" ".join(values[-1].split()) for values in desk.open(*place).inputs.values() if values}
    assert " ".join([*changes.values()][-1].split()) in kept
    for other in ("wording", "data", "variants", "marking"):
        assert desk.open(other).page.status_code == 200
    assert "The draft has a fault" in desk.publish().text or page == "scheme"
    assert desk.problem.published is None


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('columns = ["F", "l"]', "columns = 1"),
        ("nodes =", "table = [1]\nnodes ="),
        ("[[schemes]]", "[x]"),
    ],
)
def test_every_page_opens_and_saves_on_a_misshapen_file(room, old, new):
    desk = Desk(room.instructor, PROPPED.replace(old, new))
    desk.open("data").type({"given.0.symbol": "P"})
    assert desk.file["given"]["F"]["symbol"] == "P"
    for page in (("wording",), ("scheme", 0), ("variants",), ("marking",), ("text",)):
        assert desk.open(*page).page.status_code == 200


def test_a_truss_is_drawn_and_judged_before_its_bars_to_find_are_named(room):
    truss = """nodes = { A = [0, 0], B = [4, 0], C = [4, 3], D = [0, 3] }
    supports = { A = "pin", B = "roller" }
    loads = [{ node = "D", fx = 8 }]"""
    head = 'format = 1\nkind = "truss-forces"\ntitle = "T"\n[[schemes]]\n'
    tab = Desk(room.instructor, head + truss).open("scheme", 0)
    assert "The structure is unstable" in tab.type({"bars": "A-B-C-D-A"})
    shown = tab.type({"bars": "A-B-C-D-A; A-C"})
    assert "Stable and statically determinate" in shown
    assert "N, kN" in shown
    assert tab.marked == ["f.find"]


def test_keys_that_no_form_shows_are_kept(room):
    source = PROPPED.replace('fy = "-F"', 'fy = "-F", later = 1') + "extra = { a = [1] }\n"
    desk = Desk(room.instructor, "future = true\n" + source)
    desk.open("scheme", 0).type({"loads.0.fy": "-2*F"})
    scheme = desk.file["schemes"][0]
    assert scheme["loads"] == [{"member": "AB", "at": "l/2", "fy": "-2*F", "later": 1}]
    assert (scheme["extra"], desk.file["future"]) == ({"a": [1]}, True)


def test_a_pasted_column_becomes_a_given_quantity_and_a_changed_unit_is_pointed_out(desk):
    shown = desk.open("data").type({"tables.0.value": "F, Н\tl, м\tq, кН/м\r\n2,5\t3\t4\r\n"})
    assert desk.file["tables"] == {"main": {"columns": ["F", "l", "q"], "rows": [[2.5, 3, 4]]}}
    assert desk.file["given"]["q"] == {"unit": "kN/m"}
    assert "The heading gives F in N, but its unit here is “kN”" in shown


def test_ranges_and_the_variant_rule_are_set_by_forms(desk):
    typed = {"given.new0": "k", "given.new0.range.0": "1", "given.new0.range.1": "2,5"}
    desk.open("data").type(typed | {"given.new0.step": "0,5"})
    rule = {"variants.row": "3, 1", "variants.distinct": "on"}
    desk.open("variants").type(
        rule | {"variants.columns.new0": "l", "variants.columns.new0.value": "4"}
    )
    assert desk.file["given"]["k"] == {"range": [1, 2.5], "step": 0.5}
    assert desk.file["variants"] == {"row": [3, 1], "distinct": True, "columns": {"l": [4]}}


def test_marking_is_set_step_by_step_and_a_named_step_outranks_a_pattern(desk):
    tab = desk.open("marking")
    rows = {values[0]: name[2:] for name, values in tab.inputs.items() if name.count(".") == 2}
    tab.type(
        {
            "marking.tolerance": "1,5",
            "settings.moments_on": '"stretched"',
            "settings.overstress": "5 %",
            f"{rows['n']}.asked": "off",
            f"{rows['M_max']}.weights": "7",
            f"{rows['X1']}.tolerances": "5",
            "steps.new0": "M_*",
            "steps.new0.weights": "0,5",
        }
    )
    key = key_of(desk)
    steps = {step.name: step for step in key.steps}
    assert (key.tolerance, steps["X1"].tolerance, steps["n"].asked) == (0.015, 0.05, False)
    assert (steps["M_max"].weight, steps["M_A"].weight) == (7, 0.5)
    assert desk.file["settings"] == {"moments_on": "stretched", "overstress": 0.05}


def test_wording_is_previewed_in_the_chosen_language(desk):
    tab = desk.open("wording")
    tab.inputs["words"] = "uk"
    assert "Знайдіть X1." in tab.type({"title.uk": "Балка", "statement.uk": "Знайдіть $X_1$."})
    assert desk.file["title"] == {"en": "A propped cantilever", "uk": "Балка"}


def test_two_tabs_on_different_pages_both_count(desk):
    wording, scheme = desk.open("wording"), desk.open("scheme", 0)
    for size in ("2", "3"):
        wording.type({"title.en": f"Title {size}"})
        scheme.type({"loads.0.fy": f"-{size}*F"})
    assert desk.file["title"] == {"en": "Title 3"}
    assert desk.file["schemes"][0]["loads"][0]["fy"] == "-3*F"


def test_of_two_tabs_on_one_page_neither_loses_its_work(desk):
    first, second, idle = (desk.open("wording") for _ in range(3))
    first.type({"title.en": "First"})
    assert "another tab" not in idle.type()
    for title in ("Sec", "Second"):
        assert "changed in another tab" in second.type({"title.en": title})
    assert "changed in another tab" in idle.type({"title.en": "Third"})
    assert desk.file["title"] == {"en": "First"}
    second.press("insist")
    assert desk.file["title"] == {"en": "Second"}
    earlier = desk.problem.drafts.get(source__contains="First")
    desk.client.post(reverse("draft-history", args=[desk.pk]), {"draft": earlier.pk})
    assert desk.file["title"] == {"en": "First"}
    assert desk.problem.drafts.filter(source__contains="Third").exists()


def test_a_form_is_kept_while_another_tab_has_broken_the_text(desk):
    form = desk.open("wording")
    desk.open("text").type({"value": "format = ["})
    assert "kept in the history" in form.type({"title.en": "Mine"})
    assert desk.source == "format = ["
    assert desk.problem.drafts.filter(source__contains="Mine").exists()


def test_typing_and_undoing_it_leaves_the_first_value(desk):
    tab = desk.open("scheme", 0)
    tab.type({"loads.0.fy": "-2*F"})
    tab.type({"loads.0.fy": "-F"})
    assert desk.file == parse_tables(PROPPED)


def test_schemes_are_rearranged_but_not_from_a_stale_page(desk):
    def forces():
        return [scheme and scheme["loads"][0]["fy"] for scheme in desk.file["schemes"]]

    desk.open("scheme", 0).press("duplicate")
    stale = desk.open("scheme", 0)
    desk.open("scheme", 1).press("earlier", **{"f.loads.0.fy": "F"})
    assert "Look again" in words_of(stale.press("delete"))
    assert "This scheme is empty" in words_of(desk.open("scheme", 0).press("add"))
    assert forces() == ["F", "-F", {}]
    desk.open("scheme", 1).press("delete")
    assert forces() == ["F", {}]


def test_a_formula_problem_is_written_with_a_figure(room, desk):
    reply = desk.client.post(reverse("new-problem"), {"title": "Rod", "like": "formula-problems"})
    desk.pk = room.instructor.problems.first().pk
    assert reply.url == reverse("edit-scheme", args=[desk.pk, 0])
    desk.open("data").type({"tables.new0.value": "F, kN  d, mm\n31,4159265 20"})
    step = {"name": "sigma", "label.en": "Stress", "formula": "1000*F/(0,25*pi*d^2)", "unit": "МПа"}
    tab = desk.open("scheme", 0)
    tab.type({f"steps.new0.{key}": text for key, text in step.items()})
    refused = tab.press(picture=SimpleUploadedFile("a.png", b"not an image"))
    assert "must be a PNG or JPEG" in refused.text
    image = io.BytesIO()
    Image.new("RGB", (40, 30), "red").save(image, "PNG")
    page = desk.open("scheme", 0).press(picture=SimpleUploadedFile("a.png", image.getvalue()))
    assert "data:image/png;base64," in page.text
    assert "img-src 'self' data:" in page["Content-Security-Policy"]

    desk.open("scheme", 0).type({"statement.en": "Find the stress."})
    [stress] = key_of(desk).asked
    assert (stress.value, stress.unit) == (pytest.approx(100), "MPa")
    desk.publish()
    assert "base64" not in desk.source
    assert desk.problem.published.problem.schemes[0]["image"].startswith("data:image/png")
    desk.open("scheme", 0).press("remove-picture")
    assert "image" not in desk.file["schemes"][0]
