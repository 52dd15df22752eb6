from django.urls import path

from grading.courses.views import assignments, courses, downloads, students

urlpatterns = [
    path("courses/new/", courses.create, name="new-course"),
    path("courses/<int:pk>/", courses.overview, name="course"),
    path("courses/<int:pk>/settings/", courses.change, name="course-settings"),
    path("courses/<int:pk>/students/", students.roster, name="students"),
    path("courses/<int:pk>/students/add/", students.add, name="add-students"),
    path("courses/<int:pk>/students/import/", students.confirm, name="import-students"),
    path("courses/<int:pk>/slips/", students.slips, name="slips"),
    path("courses/<int:pk>/assignments/new/", assignments.create, name="new-assignment"),
    path("students/<int:pk>/", students.change, name="student"),
    path("students/<int:pk>/reset/", students.reset_code, name="reset-code"),
    path("assignments/<int:pk>/rules/", assignments.change, name="rules"),
    path("assignments/<int:pk>/publish/", assignments.publish, name="publish"),
    path("assignments/<int:pk>/delete/", assignments.delete, name="delete-assignment"),
    path("assignments/<int:pk>/progress/", assignments.progress, name="progress"),
    path("assignments/<int:pk>/retry/", assignments.retry, name="retry"),
    path("assignments/<int:pk>/print.pdf", downloads.print_file, name="print-file"),
    path("parts/<int:pk>/", assignments.preview, name="preview"),
    path("parts/<int:pk>/<slug:code>/sheet.pdf", downloads.preview, name="preview-sheet"),
    path(
        "parts/<int:pk>/<slug:code>/solution.pdf",
        downloads.preview,
        {"worked": True},
        name="preview-solution",
    ),
    path("sheets/<int:pk>/sheet.pdf", downloads.sheet, name="sheet-pdf"),
    path("sheets/<int:pk>/solution.pdf", downloads.solution, name="solution-pdf"),
    path("sheets/<int:pk>/reissue/", assignments.reissue, name="reissue"),
]
