import pytest

from grading.courses import services, tasks
from grading.courses.demo import prepare_demo
from grading.courses.issuing import Progress, progress_of
from grading.courses.models import Assignment, Sheet, Variant
from grading.jobs.queue import run_pending
from grading.submissions.grades import current_grades
from grading.submissions.models import Submission
from solver.errors import InputError
from tests.support.classroom import browser_of, hand_in, pdf_pages


def test_publishing_leaves_the_work_to_the_queue_and_shows_its_progress(room):
    assignment, client = room.draft(), browser_of(room.instructor)
    assert not Sheet.objects.exists()
    for _ in range(2):
        client.post(f"/assignments/{assignment.pk}/publish/")
    assert progress_of(assignment) == Progress(waiting=2)
    assert "<progress" in client.get(assignment.get_absolute_url()).text
    waiting = browser_of(room.ann.user).get(room.ann.sheets.get().get_absolute_url())
    assert "not ready yet" in waiting.text
    run_pending()
    done = client.get(f"/assignments/{assignment.pk}/progress/").text
    assert "print.pdf" in done
    assert "hx-get" not in done
    text = "".join(pdf_pages(client.get(f"/assignments/{assignment.pk}/print.pdf")))
    assert text.index("Ann Archer") < text.index("Bob Baker")


@pytest.mark.parametrize(
    ("error", "reason"),
    [(InputError("Choose at least one problem."), "Choose at least"), (OSError("disk"), "disk")],
)
def test_a_failing_variant_shows_why_holds_up_no_other_and_can_be_retried(
    room, monkeypatch, error, reason
):
    solve = tasks.solution_of

    def failing(revision, code):
        if code == "47":
            raise error
        return solve(revision, code)

    assignment, client = room.draft(), browser_of(room.instructor)
    services.publish(room.instructor, assignment)
    with monkeypatch.context() as patch:
        patch.setattr(tasks, "solution_of", failing)
        run_pending(raise_errors=False)
    page = client.get(assignment.get_absolute_url()).text
    assert "Ann Archer, variant 47" in page
    assert reason in page
    printed = f"/assignments/{assignment.pk}/print.pdf"
    assert "Ann Archer" not in "".join(pdf_pages(client.get(printed)))
    client.post(f"/assignments/{assignment.pk}/retry/")
    run_pending()
    assert "Ann Archer" in "".join(pdf_pages(client.get(printed)))


def test_students_with_the_same_digits_share_a_variant(room):
    room.publish()
    [twin] = room.enrol(("990047", "Cy Cole"))
    run_pending()
    assert room.sheet(twin).variant == room.sheet(room.ann).variant


def test_an_issued_key_and_sheet_outlast_a_version_that_solves_otherwise(room):
    room.publish()
    variant = Variant.objects.get(code="47")
    next(step for step in variant.key["steps"] if step["name"] == "X1")["value"] = 123.0
    variant.save()
    [twin] = room.enrol(("990047", "Cy Cole"))
    run_pending()
    assert "solves the variant differently" in room.sheet(twin).failure["en"]
    sheet, client = room.sheet(room.ann), browser_of(room.ann.user)
    assert "<figure" not in client.get(sheet.get_absolute_url()).text
    reply = client.get(f"/sheets/{sheet.pk}/sheet.pdf", headers={"Accept-Language": "uk"})
    assert reply.getvalue() == sheet.pdf.read()
    assert hand_in(sheet, {"X1": "123"}).markings.get().result["steps"]["X1"]["verdict"] == "right"


def test_a_file_begun_before_a_change_of_roster_is_not_offered(room, monkeypatch):
    assignment, to_pdf = room.publish(), tasks.to_pdf

    def interrupted(documents):
        pdf = to_pdf(documents)
        room.enrol(("7", "Cy Cole"))
        return pdf

    monkeypatch.setattr(tasks, "to_pdf", interrupted)
    assignment.print_files.all().delete()
    tasks.print_stack.function(assignment.pk, 1)
    assert not assignment.print_files.exists()


def test_any_variant_can_be_previewed_by_code_or_by_id_before_publishing(room):
    address, client = f"/parts/{room.draft().parts.get().pk}/", browser_of(room.instructor)
    assert client.get(address + "?variant=05").context["key"].variant == "05"
    assert client.get(address + "?variant=05&id=AB-1293").context["key"].variant == "93"
    assert "has no digit" in client.get(address + "?id=none").text
    assert "has no variant" in client.get(address + "?variant=555").text
    assert client.get(address + "555/sheet.pdf").status_code == 404


def test_an_assignment_can_be_deleted_until_it_has_work(room):
    unused, used, client = room.publish(), room.publish(), browser_of(room.instructor)
    hand_in(room.sheet(room.ann), {"n": "1"})
    for assignment in (unused, used):
        client.post(f"/assignments/{assignment.pk}/delete/")
    assert list(Assignment.objects.all()) == [used]


def test_the_demo_is_made_once_and_its_printed_sign_ins_work(db, client):
    lines = prepare_demo("http://testserver")
    count = Submission.objects.count()
    assert prepare_demo("http://testserver") == lines
    assert Submission.objects.count() == count
    grades = current_grades().values()
    assert max(grades) == 1
    assert 0 < min(grades) < 1
    *_, username, _, password = lines[0].split()
    page = client.post("/sign-in/", {"username": username, "password": password}, follow=True)
    assert "Structural Mechanics" in page.text
    assert "Frames by the force method" in client.post(lines[1].split()[1], follow=True).text
