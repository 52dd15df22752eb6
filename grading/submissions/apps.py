from django.apps import AppConfig
from django.db.models.signals import post_delete


class SubmissionsConfig(AppConfig):
    name = "grading.submissions"

    def ready(self) -> None:
        from grading.courses.services import terms_changed
        from grading.submissions.attachments import discard_file
        from grading.submissions.grades import follow_terms

        terms_changed.connect(follow_terms)
        post_delete.connect(discard_file, self.get_model("Attachment"))
