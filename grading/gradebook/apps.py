from typing import TYPE_CHECKING, Any

from django.apps import AppConfig

if TYPE_CHECKING:
    from grading.courses.models import Student


class GradebookConfig(AppConfig):
    name = "grading.gradebook"

    def ready(self) -> None:
        from grading.courses.personal_data import erasing

        erasing.connect(self.forget_moves)

    def forget_moves(self, student: "Student", **_: Any) -> None:
        """A regrade lists the scores that it moved, by students' keys."""
        regrades = self.get_model("Regrade")._default_manager
        for pk, moves in regrades.filter(part__assignment__course=student.course_id).values_list(
            "pk", "moves"
        ):
            regrades.filter(pk=pk).update(moves=[move for move in moves if move[0] != student.pk])
