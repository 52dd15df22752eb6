from django.urls import path

from grading.submissions.views import staff, student

urlpatterns = [
    path("", student.home, name="home"),
    path("sheets/<int:pk>/", student.sheet_page, name="sheet"),
    path("sheets/<int:pk>/draft/", student.draft, name="draft"),
    path("submissions/<int:pk>/", student.submission_page, name="submission"),
    path("courses/<int:pk>/grades/", staff.gradebook, name="gradebook"),
    path("assignments/<int:pk>/", staff.assignment_page, name="assignment"),
    path(
        "assignments/<int:pk>/students/<int:student_pk>/", staff.student_work, name="student-work"
    ),
]
