from django.urls import path

from grading.site.health import healthz

urlpatterns = [
    path("healthz", healthz),
]
