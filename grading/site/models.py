from django.db import models


class Installation(models.Model):
    """One row, written at the first start: whether this database is a demo or in real use."""

    is_demo = models.BooleanField()

    def __str__(self) -> str:
        return "demo" if self.is_demo else "in real use"
