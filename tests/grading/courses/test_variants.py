import pytest
import tomlkit

from grading.courses import issuing, rosters, services, tasks, variants
from grading.courses.models import Assignment, Revision
from grading.gradebook.regrading import regrade
from grading.jobs.queue import run_pending
from problems.files import bundled_source
from solver.errors import InputError
from tests.support.classroom import PROBLEM, browser_of, hand_in, pdf_pages, right_answers


def codes(part):
    part.refresh_from_db()
    return {line.student.name.split()[0]: line.code for line in variants.allotment(part)}


def draft_of(room, change):
    document = tomlkit.parse(bundled_source(PROBLEM))
    change(document)
    revision = Revision(name="changed", source=tomlkit.dumps(document))
    assignment = Assignment(course=room.course, title="Changed")
    return services.create_assignment(room.instructor, assignment, [revision]).parts.get()


def set_rule(room, part, **fields):
    fields = {"by": "digits", "row": "2", "scheme": "1", **fields}
    return browser_of(room.instructor).post(f"/parts/{part.pk}/variants/", fields, follow=True).text


def test_a_rule_from_the_form_is_a_new_revision_and_is_fixed_by_publishing(room):
    part = room.draft().parts.get()
    first = part.revision
    set_rule(room, part, row="1", scheme="3")
    assert codes(part) == {"Ann": "71", "Bob": "21"}
    set_rule(room, part, by="modulo")
    assert codes(part) == {"Ann": "74", "Bob": "21"}
    assert "List places from 1 to 20" in set_rule(room, part, row="0, x")
    set_rule(room, part, **{"column-F": "5"})
    assert codes(part) == {"Ann": "4.4-7", "Bob": "1.4-2"}
    assert "4.4-7/sheet.pdf" in browser_of(room.instructor).get(f"/parts/{part.pk}/?id=240147").text
    first.refresh_from_db()
    assert (first.source, part.revision.origin) == (bundled_source(PROBLEM), first)
    services.publish(room.instructor, part.assignment)
    assert "The rule is fixed" in set_rule(room, part, by="list")
    assert [sheet.variant.code for sheet in part.sheets.all()] == ["4.4-7", "1.4-2"]


def test_groups_that_share_list_numbers_are_named_until_all_are_made_different(room):
    room.enrol(("999", "Cy Cole"), group="B")
    part, client = room.draft().parts.get(), browser_of(room.instructor)
    page = set_rule(room, part, by="list")
    assert codes(part) == {"Ann": "00", "Bob": "11", "Cy": "00"}
    assert "different groups’ lists" in page
    assert "Ann Archer (A); Cy Cole (B)" in client.get(part.assignment.get_absolute_url()).text
    page = client.post(f"/parts/{part.pk}/variants/distinct/", follow=True).text
    assert "Students share" not in page
    assert len(set(codes(part).values())) == 3


def test_making_all_different_spares_begun_work_and_holds_for_late_joiners(room):
    [cy] = room.enrol(("990047", "Cy Cole"))
    part, client = room.publish().parts.get(), browser_of(room.instructor)
    hand_in(room.sheet(cy), {"n": "1"})
    page = client.post(f"/parts/{part.pk}/variants/distinct/", follow=True).text
    assert "need their new sheets: Ann Archer." in page
    assert "ID corrected" not in page
    room.enrol(("880012", "Di Dale"), ("770012", "Ed Eel"))
    found = codes(part)
    assert (found["Bob"], found["Cy"], len(set(found.values()))) == ("12", "47", 5)
    run_pending()
    sheet = client.get(f"/sheets/{room.sheet(room.ann).pk}/sheet.pdf")
    assert f"Variant {found['Ann']}" in pdf_pages(sheet)[0]


def test_a_regrade_by_another_revision_keeps_the_assignments_rule(room):
    part = room.publish().parts.get()
    issuing.make_distinct(room.instructor, part)
    proposal = regrade(room.instructor, part, services.library_revision(PROBLEM))
    assert proposal.revision.problem.variants.distinct


def test_when_variants_run_out_that_is_said_and_each_group_still_differs(room):
    def shrink(document):
        del document["schemes"][2:]
        for table in document["tables"].values():
            del table["rows"][1:]
        document["variants"]["distinct"] = True

    room.enrol(("10", "Cy Cole"), ("20", "Di Dale"), group="B")
    part = draft_of(room, shrink)
    assert codes(part) == {"Ann": "01", "Bob": "00", "Cy": "00", "Di": "01"}
    page = browser_of(room.instructor).get(part.assignment.get_absolute_url()).text
    assert "All its variants (2) are in use" in page
    assert "Make them all different" not in page


def test_the_term_changes_what_ranges_draw_but_not_what_was_issued(room):
    part = draft_of(room, lambda document: document["given"].update(extra={"range": [1, 9]}))
    room.course.term = "2030-1"
    services.change_course(room.instructor, room.course)
    services.publish(room.instructor, part.assignment)
    issued = codes(part)
    assert issued["Ann"] == part.revision.problem.variant_for("240147", term="2030-1").code
    room.course.term = "2030-2"
    services.change_course(room.instructor, room.course)
    later = draft_of(room, lambda document: document["given"].update(extra={"range": [1, 9]}))
    assert codes(part) == issued != codes(later)
    assert variants.code_by_corrected_id(room.ann.sheets.get()) is None


def test_publishing_names_failing_variants_and_a_choice_by_hand_gets_past_them(room):
    def spoil(document):
        for scheme in document["schemes"][7:8]:
            scheme["supports"] = {}

    part, client = draft_of(room, spoil), browser_of(room.instructor)
    with pytest.raises(InputError, match=r"cannot be issued\. 47 \(Ann Archer\): "):
        services.publish(room.instructor, part.assignment)
    assert not part.sheets.exists()
    for code, reply in [("57", "57 (Ann Archer)"), ("5x", "has no variant"), ("05", "are saved")]:
        fields = {"student": room.ann.pk, "code": code}
        assert reply in client.post(f"/parts/{part.pk}/variants/choose/", fields, follow=True).text
    services.publish(room.instructor, part.assignment)
    assert [sheet.variant.code for sheet in part.sheets.all()] == ["05", "12"]


def test_a_choice_by_hand_outlasts_a_corrected_id_and_never_replaces_submitted_work(room):
    part = room.publish().parts.get()
    issuing.choose_variant(room.instructor, part, room.ann, "12")
    rosters.set_identifier(room.instructor, room.ann, "240155")
    assert variants.code_by_corrected_id(room.sheet(room.ann)) is None
    hand_in(room.sheet(room.bob), {"n": "1"})
    assert issuing.make_distinct(room.instructor, part) == []
    with pytest.raises(InputError, match="has submitted"):
        issuing.choose_variant(room.instructor, part, room.bob, "33")
    issuing.choose_variant(room.instructor, part, room.ann, None)
    assert codes(part) == {"Ann": "55", "Bob": "12"}
    assert not part.chosen.exists()


def test_problems_are_picked_and_weighed_in_the_forms_and_new_weights_move_grades(room):
    client = browser_of(room.instructor)
    address = f"/courses/{room.course.pk}/assignments/new/"
    form = client.get(address).context["form"]
    fields = {name: value for name, value in form.initial.items() if value}
    fields |= {"late_days": 0}
    assert "at least one problem" in client.post(address, fields).text
    client.post(address, fields | {"problems": ["truss-forces", PROBLEM], f"weight-{PROBLEM}": 3})
    room.assignment = Assignment.objects.get()
    truss, frame = room.assignment.parts.all()
    address = f"/assignments/{room.assignment.pk}/rules/"
    client.post(address, fields | {f"remove-{truss.pk}": "on", "problems": "formula-problems"})
    assert list(room.assignment.parts.values_list("position", "revision__name", "weight")) == [
        (1, PROBLEM, 3),
        (2, "formula-problems", 1),
    ]
    services.publish(room.instructor, room.assignment)
    run_pending()
    sheet, phone = room.sheet(room.ann), browser_of(room.ann.user)
    hand_in(sheet, right_answers(sheet))
    assert room.grade(room.ann) == 0.75
    assert "75% of the grade" in phone.get("/").text
    assert room.sheet(room.ann, 2).get_absolute_url() in phone.get(sheet.get_absolute_url()).text
    assert "cannot be added or" in client.post(address, fields | {f"remove-{frame.pk}": "on"}).text
    client.post(address, fields | {f"share-{frame.pk}": "0.25"})
    assert room.grade(room.ann) == 0.2


def test_a_large_course_is_printed_in_parts_that_keep_groups_whole(room, monkeypatch):
    monkeypatch.setattr(tasks, "SHEETS_IN_A_FILE", 3)
    room.enrol(*[(f"{n}47", f"Big{n} Group") for n in range(4)], group="B")
    room.enrol(("912", "Cy Cole"), group="C")
    assignment, client = room.publish(), browser_of(room.instructor)
    stacks = list(assignment.print_files.values_list("groups", "size"))
    assert stacks == [("A", 2), ("B", 3), ("B … C", 2)]
    address = f"/assignments/{assignment.pk}/print-3.pdf"
    assert address in client.get(assignment.get_absolute_url()).text
    text = "".join(pdf_pages(client.get(address)))
    assert ["Big2" in text, "Big3" in text, "Cy Cole" in text] == [False, True, True]
