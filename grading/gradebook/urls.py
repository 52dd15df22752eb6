from django.urls import path

from grading.gradebook.views import answers, insight, regrades, table, work

_STUDENT = "assignments/<int:pk>/students/<int:student_pk>/"
_ANSWER = "submissions/<int:pk>/answers/<str:step>/"

urlpatterns = [
    path("courses/<int:pk>/grades/", table.gradebook, name="gradebook"),
    path("courses/<int:pk>/grades/export/", table.export_page, name="export"),
    path("courses/<int:pk>/grades.<str:ending>", table.grades_file, name="grades-file"),
    path("assignments/<int:pk>/answers.<str:ending>", table.answers_file, name="answers-file"),
    path("students/<int:pk>/work/", work.record, name="record"),
    path(_STUDENT, work.student_work, name="student-work"),
    path(_STUDENT + "grade/", work.override_grade, name="override-grade"),
    path(_ANSWER, answers.mark_answer, name="mark-answer"),
    path(_ANSWER + "review/", answers.ask_review, name="ask-review"),
    path("courses/<int:pk>/reviews/", answers.reviews, name="reviews"),
    path("parts/<int:pk>/regrade/", regrades.new_regrade, name="new-regrade"),
    path("regrades/<int:pk>/", regrades.regrade_page, name="regrade"),
    path("assignments/<int:pk>/history/", regrades.history_page, name="history"),
    path("assignments/<int:pk>/insight/", insight.insight, name="insight"),
]
