from django.apps import AppConfig
from django.db.models.signals import post_save


class LtiConfig(AppConfig):
    name = "grading.lti"

    def ready(self) -> None:
        from grading.courses.personal_data import erasing
        from grading.courses.services import terms_changed
        from grading.lti import deliveries, launches
        from grading.submissions.grades import grades_changed

        erasing.connect(launches.forget_student)
        grades_changed.connect(deliveries.follow_grades)
        terms_changed.connect(deliveries.follow_terms)
        post_save.connect(deliveries.follow_attempt, "submissions.Submission")
