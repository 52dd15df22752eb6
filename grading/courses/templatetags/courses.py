"""Pieces of a course for other apps' pages."""

from typing import Any

from django import template

from grading.courses import access, variants
from grading.courses.models import Part, Sheet

register = template.Library()
register.filter(access.leads)

_VARIANTS_NAMED = 8


@register.inclusion_tag("courses/shared_variants.html", takes_context=True)
def shared_variants(context: template.Context, part: Part) -> dict[str, Any]:
    lines, problem = variants.allotment(part), part.revision.problem
    shared = list(variants.sharing(lines).items())
    return {
        "part": part,
        "can_change": context["can_change"],
        "shared": shared[:_VARIANTS_NAMED],
        "further": len(shared[_VARIANTS_NAMED:]),
        "rule": problem.variants,
        "count": problem.variant_count,
        "has_run_out": len({line.code for line in lines}) >= problem.variant_count,
        "has_groups": len({line.student.group for line in lines}) > 1,
    }


@register.inclusion_tag("courses/sibling_sheets.html")
def sibling_sheets(sheet: Sheet) -> dict[str, Any]:
    sheets = sheet.student.sheets.filter(part__assignment=sheet.part.assignment_id)
    return {"sheet": sheet, "sheets": sheets.select_related("part__revision")}
