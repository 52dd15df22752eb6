from django.test import Client

from grading.courses import rosters
from grading.courses.models import Course
from grading.courses.personal_data import erase_student
from grading.jobs.queue import run_pending
from grading.lti.models import Delivery, Launch, Learner
from tests.grading.lti.conftest import answer, place, user_of
from tests.support.classroom import Classroom, hand_in
from tests.support.lms import Refusal


def active(room):
    return sorted(room.course.students.filter(is_active=True).values_list("name", "identifier"))


def lms_page(school):
    return school.teacher.get(school.link.get_absolute_url())


def hiding_numbers(new_school, **options):
    school = new_school(**options)
    school.lms.shows_numbers = False
    school.link_course()
    return school


def test_the_roster_is_read_page_by_page_and_joined_by_locked_numbers(new_school, room, kind):
    school = new_school(kind)
    for count in range(110):
        school.lms.enrol(f"s{count}", f"Student {count}", f"25{count:04}")
    school.link_course()
    assert len(active(room)) == 112
    assert Learner.objects.get(sub="a").student == room.ann
    assert Learner.objects.get(sub="s109").student.identifier == "250109"
    assert sum(call.path == "/members" for call in school.lms.calls) == 3


def test_those_who_leave_keep_their_work_and_may_return(school, room, later):
    room.publish()
    submission = hand_in(room.sheet(room.ann), {"X1": "1"})
    ann = school.lms.people.pop("a")
    later(hours=1, seconds=1)
    assert active(room) == [("Bob Baker", "240112")]
    school.lms.people["a"] = ann
    later(hours=1, seconds=1)
    assert school.launch("a").client.get(submission.get_absolute_url()).status_code == 200


def test_a_list_that_is_broken_or_empty_changes_nothing(school, room, later):
    def drop_second_page(call):
        if "From" in call.query:
            raise Refusal(500, "<p>Oops</p>")

    school.lms.page_size, school.lms.interfere = 1, drop_second_page
    later(hours=2)
    assert "HTTP 500" in lms_page(school).text
    school.lms.people.clear()
    later(hours=2)
    assert "empty list" in lms_page(school).text
    assert len(active(room)) == 2


def test_the_instructors_removal_of_a_student_stands(school, room, later):
    room.ann.is_active = False
    rosters.change_student(room.instructor, room.ann)
    later(hours=2)
    assert "not on this course" in school.launch("a").text


def test_an_instructor_who_leaves_the_lms_loses_the_course(school, room, later):
    del school.lms.people["t"]
    later(days=2)
    assert [post.user for post in room.course.staff.all()] == [room.instructor]


def test_a_hidden_number_is_typed_once_and_chooses_the_variant(new_school, room, kind):
    school = hiding_numbers(new_school, kind=kind)
    school.lms.enrol("c", "Cleo Cole")
    room.publish()
    school.add_activity()
    asked = school.launch("c", 0)
    assert "at least one digit" in answer(asked, number="none").text
    page = answer(asked, number=" 250133 ")
    cleo = Learner.objects.get(sub="c").student
    assert (place(page), room.sheet(cleo).variant.code) == (
        room.sheet(cleo).get_absolute_url(),
        "33",
    )
    assert 'name="answer-X1"' in page.text
    answer(asked, number="250199")
    assert place(school.launch("c", 0)) == place(page)
    assert Learner.objects.get(sub="c").student.identifier == "250133"


def test_a_typed_number_opens_nobodys_work_until_the_instructor_confirms(new_school, room):
    school = hiding_numbers(new_school)
    room.publish()
    work = hand_in(room.sheet(room.ann), {"X1": "1"}).get_absolute_url()
    for sub in "ab":
        page = answer(school.launch(sub, claims={"email": "ann@example.edu"}), number="240147")
        assert "already on the course" in page.text
        assert page.client.get(work).status_code == 404
    matches = {one.sub: f"{one.pk}-{room.ann.pk}" for one in Learner.objects.all()}
    confirm = f"/courses/{room.course.pk}/lms/confirm/"
    both = school.teacher.post(confirm, {"match": [*matches.values()]}, follow=True)
    assert "already joined" in both.text
    assert not Learner.objects.filter(student=room.ann).exists()
    school.teacher.post(confirm, {"match": matches["a"]})
    assert school.launch("a").client.get(work).status_code == 200
    assert school.launch("b").client.get(work).status_code == 404
    assert "another LMS account has" in lms_page(school).text
    assert room.course.students.filter(name="Ann Archer").count() == 1


def test_a_students_own_code_joins_them_and_no_other_does(new_school, room):
    school = hiding_numbers(new_school)
    page = school.launch("a")
    assert "not valid" in answer(page, code="1" * 16).text
    assert "cannot be used" in answer(page, code=Classroom("colleague").ann.user.code).text
    assert user_of(answer(page, code=room.ann.user.code)) == room.ann.user
    assert "cannot be used" in answer(school.launch("b"), code=room.ann.user.code).text


def test_a_number_that_students_can_edit_is_only_a_claim(new_school, room):
    school = new_school(locks_numbers=False)
    school.lms.enrol("c", "Cleo Cole", "250133")
    school.link_course()
    assert user_of(school.launch("a")) != room.ann.user
    assert len(lms_page(school).context["accounts"].matches) == 2
    assert ("Cleo Cole", "250133") in active(room)


def test_even_a_locked_number_takes_no_account_that_is_joined(school, room):
    school.lms.enrol("twin", "Ann Again", "240147")
    assert user_of(school.launch("twin")) != room.ann.user
    school.lms.people["b"]["number"] = "240147"
    assert user_of(school.launch("b")) == room.bob.user
    assert "another ID for this student" in lms_page(school).text


def test_a_number_that_the_lms_tells_later_is_used(new_school, room, later):
    school = hiding_numbers(new_school)
    school.lms.shows_numbers = True
    later(hours=2)
    assert active(room) == [("Ann Archer", "240147"), ("Bob Baker", "240112")]


def test_a_new_lms_account_gets_the_old_ones_work_from_the_instructor(school, room, later):
    school.lms.people["a2"] = school.lms.people.pop("a")
    later(hours=2)
    assert user_of(school.launch("a2")) != room.ann.user
    match = f"{Learner.objects.get(sub='a2').pk}-{room.ann.pk}"
    school.teacher.post(f"/courses/{room.course.pk}/lms/confirm/", {"match": match})
    assert user_of(school.launch("a2")) == room.ann.user
    assert ("Ann Archer", "240147") in active(room)


def test_a_wrong_join_is_undone_with_its_session_and_its_grades(school, room):
    room.publish()
    school.add_activity()
    browser = school.launch("a", 0).client
    work = hand_in(room.sheet(room.ann), {"X1": "1"}).get_absolute_url()
    run_pending()
    assert school.lms.grade("a") == 0
    school.teacher.post(f"/students/{room.ann.pk}/lms/", {"student": ""})
    run_pending()
    assert browser.get(work)["Location"].startswith("/sign-in/")
    assert school.lms.grade("a") is None
    assert Client().post(room.ann.user.link, follow=True).client.get(work).status_code == 200


def test_disconnecting_keeps_the_students_and_ends_the_lms_instructors_rights(school, room):
    school.teacher.post(f"/courses/{room.course.pk}/lms/unlink/")
    assert school.teacher.get(room.course.get_absolute_url()).status_code == 404
    assert len(active(room)) == 2
    assert "Set up Epura" in school.launch("t").text


def test_an_archived_course_keeps_its_list_as_it_was(school, room, later):
    Course.objects.update(is_archived=True)
    school.lms.enrol("c", "Cleo Cole", "250133")
    del school.lms.people["b"]
    later(hours=2)
    assert "not on this course" in school.launch("c").text
    assert user_of(school.launch("a")) == room.ann.user
    assert active(room) == [("Ann Archer", "240147"), ("Bob Baker", "240112")]


def test_erasing_a_student_leaves_nothing_of_their_lms_account(school, room):
    room.publish()
    school.add_activity()
    school.launch("a", 0)
    hand_in(room.sheet(room.ann), {"X1": "1"})
    del school.lms.people["a"]
    erase_student(room.instructor, room.ann)
    run_pending()
    assert "Archer" not in str([*Launch.objects.values(), *Learner.objects.values()])
    assert (Delivery.objects.count(), school.lms.cells) == (0, {})


def test_a_course_made_in_the_lms_is_not_left_without_an_instructor(new_school, room):
    school = new_school()
    for has_assignments in (False, True):
        browser = answer(school.launch("t"), title="New", language="en", time_zone="UTC").client
        run_pending()
        course = school.link.course
        if has_assignments:
            course.assignments.create(title="Frames")
        page = browser.post(f"/courses/{course.pk}/lms/unlink/", follow=True)
        assert ("Nobody could open" in page.text) == has_assignments
        assert Course.objects.filter(title="New").exists() == has_assignments
