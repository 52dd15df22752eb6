"""`epura serve` with one more address, /bare, whose view only inserts a row."""

import sys
from unittest.mock import patch

from grading.cli import _service, main

_serve = _service.serve


def _serve_with_bare_view(*arguments):
    from django.contrib.auth.decorators import login_not_required
    from django.db import connection, models
    from django.http import HttpResponse
    from django.urls import path
    from django.views.decorators.csrf import csrf_exempt

    from grading.site.urls import urlpatterns

    class Row(models.Model):  # noqa: DJ008
        text = models.TextField()

        class Meta:
            app_label = "bare"

    @login_not_required
    @csrf_exempt
    def bare(request):
        Row.objects.create(text=request.body.decode())
        return HttpResponse(status=201)

    with connection.schema_editor() as editor:
        editor.create_model(Row)
    urlpatterns.insert(0, path("bare", bare))
    _serve(*arguments)


if __name__ == "__main__":
    with patch.object(_service, "serve", _serve_with_bare_view):
        sys.exit(main())
