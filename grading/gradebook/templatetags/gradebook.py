from django import template

from grading.courses.models import Course
from grading.gradebook.models import Review
from grading.pages.wording import language

register = template.Library()


@register.filter
def waiting_reviews(course: Course) -> int:
    return Review.objects.filter(
        submission__sheet__student__course=course, answered_at=None
    ).count()


@register.filter
def number(value: float) -> str:
    return language().number(value)


@register.filter
def exact_percent(share: float) -> str:
    """For a tolerance, which may be finer than a tenth of a per cent."""
    return number(100 * share) + "%"
