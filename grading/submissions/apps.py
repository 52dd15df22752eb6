from django.apps import AppConfig


class SubmissionsConfig(AppConfig):
    name = "grading.submissions"

    def ready(self) -> None:
        from grading.courses.services import terms_changed
        from grading.submissions.grades import follow_terms

        terms_changed.connect(follow_terms)
