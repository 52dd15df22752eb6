"""Who gets which variant of a problem: the rule, choices by hand, and making all differ."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from grading.accounts.models import SignedInRequest
from grading.courses import access, issuing, variants
from grading.courses.assignment_forms import VariantChoiceForm, VariantRuleForm
from grading.pages.http import refusal_as_message


def allotment(request: SignedInRequest, pk: int) -> HttpResponse:
    part = access.part_for(request.user, pk, change=request.method == "POST")
    form = VariantRuleForm(request.POST or None, part.revision.problem)
    if form.is_valid():
        with refusal_as_message(request):
            variants.set_rule(request.user, part, form.rule)
            messages.success(request, _("The changes are saved."))
            return redirect("allotment", pk)
        part.refresh_from_db()
    lines = variants.allotment(part)
    context = {
        "part": part,
        "assignment": part.assignment,
        "can_change": access.can_change(request.user, part.assignment.course),
        "lines": lines,
        "shared": variants.sharing(lines),
        "form": form,
        "choice_form": VariantChoiceForm(None, part, request.GET.get("student")),
    }
    return render(request, "courses/allotment.html", context)


@require_POST
def choose(request: SignedInRequest, pk: int) -> HttpResponse:
    part = access.part_for(request.user, pk, change=True)
    form = VariantChoiceForm(request.POST, part)
    if not form.is_valid():
        messages.error(request, _("Choose a student, and type the code of a variant."))
        return redirect("allotment", pk)
    with refusal_as_message(request):
        student, code = form.cleaned_data["student"], form.cleaned_data["code"]
        issuing.choose_variant(request.user, part, student, code or None)
        if part.assignment.published_at:
            messages.success(request, _("The variant is changed. Give the student the new sheet."))
        else:
            messages.success(request, _("The changes are saved."))
    return redirect("allotment", pk)


@require_POST
def make_distinct(request: SignedInRequest, pk: int) -> HttpResponse:
    part = access.part_for(request.user, pk)
    with refusal_as_message(request):
        if moved := issuing.make_distinct(request.user, part):
            note = _("These students have new variants and need their new sheets: {names}.")
            names = ", ".join(student.name for student in moved)
            messages.success(request, note.format(names=names))
        else:
            messages.success(request, _("A student whose variant is taken now gets a free one."))
    return redirect(part.assignment)
