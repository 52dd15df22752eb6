from typing import NoReturn

from django.http import HttpRequest
from django.urls import URLPattern, path, re_path

from grading.api import views
from grading.api.errors import ApiError
from grading.api.gate import guarded
from grading.api.v1 import api


def _unknown(request: HttpRequest) -> NoReturn:
    raise ApiError("not_found", "There is no such address. /api/v1/ lists them all.")


_operations = [
    path(f"api/v1/{route.pattern}", guarded(route.callback))
    for route in api.urls[0]
    if isinstance(route, URLPattern) and route.name != "api-root"
]

urlpatterns = [
    path("courses/<int:pk>/tokens/", views.course_tokens, name="api-tokens"),
    path("courses/<int:pk>/tokens/<int:token_pk>/revoke/", views.revoke_token, name="revoke-token"),
    path("api/v1/", views.reference_page, name="api-reference"),
    path("api/v1/openapi.json", guarded(views.openapi), name="openapi"),
    *_operations,
    re_path(r"^api/(?!v1\Z)", guarded(_unknown)),
]
