from django.contrib.auth.decorators import login_not_required
from django.urls import include, path
from django.views.i18n import set_language

from grading.site.health import healthz
from grading.site.status import status

urlpatterns = [
    path("healthz", healthz),
    path("status/", status, name="status"),
    path("language/", login_not_required(set_language), name="language"),
    path("", include("grading.accounts.urls")),
    path("", include("grading.api.urls")),
    path("", include("grading.courses.urls")),
    path("", include("grading.submissions.urls")),
    path("", include("grading.authoring.urls")),
    path("", include("grading.gradebook.urls")),
    path("", include("grading.lti.urls")),
]
