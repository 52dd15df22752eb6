from django.urls import path

from grading.submissions.views import files, paper, staff, student

urlpatterns = [
    path("", student.home, name="home"),
    path("sheets/<int:pk>/", student.sheet_page, name="sheet"),
    path("sheets/<int:pk>/draft/", student.draft, name="draft"),
    path("submissions/<int:pk>/", student.submission_page, name="submission"),
    path("submissions/<int:pk>/solution.pdf", files.solution, name="submission-solution"),
    path("sheets/<int:pk>/answers.xlsx", files.answer_file, {"form": "xlsx"}, name="answers-xlsx"),
    path("sheets/<int:pk>/answers.csv", files.answer_file, {"form": "csv"}, name="answers-csv"),
    path("sheets/<int:pk>/upload/", files.upload_answers, name="upload-answers"),
    path("sheets/<int:pk>/handwritten/", files.handwritten, name="handwritten"),
    path("attachments/<int:pk>/", files.attachment, name="attachment"),
    path("attachments/<int:pk>/remove/", files.remove_attachment, name="remove-attachment"),
    path("parts/<int:pk>/paper/", paper.upload, name="paper"),
    path("parts/<int:pk>/paper/table.xlsx", paper.blank_table, name="paper-table"),
    path("parts/<int:pk>/paper/record/", paper.confirm, name="record-paper"),
    path("assignments/<int:pk>/", staff.assignment_page, name="assignment"),
]
