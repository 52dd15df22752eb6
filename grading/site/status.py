"""The administrator's view of background jobs and the disk."""

import shutil
from datetime import timedelta

from django.conf import settings
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.db.models import Count, Min, Q
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from grading.accounts.models import SignedInRequest
from grading.jobs.models import Job, State
from grading.jobs.queue import retry
from grading.jobs.registry import TASKS
from grading.site.logs import without_secrets

_LONG_WAIT = timedelta(minutes=5)
_LITTLE_ROOM = 2**30
_FAILURES_SHOWN = 50


def status(request: SignedInRequest) -> HttpResponse:
    if not request.user.is_admin:
        raise PermissionDenied
    failed = Job.objects.filter(state=State.FAILED).order_by("-finished_at")
    if request.method == "POST":
        for task, key in list(failed.filter(task__in=list(TASKS)).values_list("task", "key")):
            retry(task, key=key)
        messages.success(request, _("The failed jobs are back in the queue."))
        return redirect("status")
    now = timezone.now()
    due = Q(state=State.WAITING, run_at__lte=now)
    queue = Job.objects.aggregate(
        waiting=Count("pk", filter=due),
        oldest=Min("run_at", filter=due),
        running=Count("pk", filter=Q(state=State.RUNNING)),
        paused=Count("pk", filter=Q(state=State.WAITING, run_at__gt=now)),
        failed=Count("pk", filter=Q(state=State.FAILED)),
    )
    age = now - (queue["oldest"] or now)
    minutes, seconds = divmod(int(age.total_seconds()), 60)
    files = settings.MEDIA_ROOT
    free = shutil.disk_usage(files if files.exists() else settings.DATA_DIR).free
    context = {
        "queue": queue,
        "minutes": minutes,
        "seconds": seconds,
        "is_late": age > _LONG_WAIT,
        "failures": [(job, without_secrets(_(job.reason))) for job in failed[:_FAILURES_SHOWN]],
        "free": free,
        "is_nearly_full": free < _LITTLE_ROOM,
        "database": connection.display_name,
        "has_redis": bool(settings.REDIS_URL),
        "zone": settings.TIME_ZONE,
    }
    return render(request, "site/status.html", context)
