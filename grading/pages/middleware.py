from collections.abc import Callable, Iterable

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from grading.lti.models import Platform

Handler = Callable[[HttpRequest], HttpResponse]
_POLICY = "Content-Security-Policy"


def _framing(framers: Iterable[str] = ()) -> str:
    return "frame-ancestors " + (" ".join(sorted(framers)) or "'none'")


def content_security_policy(framers: Iterable[str] = (), targets: Iterable[str] = ()) -> str:
    """`framers` may show the page in a frame, and its forms may be sent to `targets`."""
    forms = " ".join(["form-action 'self'", *sorted(targets)])
    sources = "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'"
    return f"{sources}; {forms}; {_framing(framers)}"


def _let_platforms_frame(request: HttpRequest, response: HttpResponse) -> None:
    # Older browsers do not say where a page goes. After a failure the database may be gone.
    may_be_framed = request.headers.get("Sec-Fetch-Dest", "frame").endswith("frame")
    is_data = response.get("Content-Type", "").startswith("application/json")
    if may_be_framed and not is_data and response.status_code < 500:
        sites = [one.site_origins for one in Platform.objects.filter(is_active=True).only("sites")]
        response[_POLICY] = response[_POLICY].replace(_framing(), _framing(set().union(*sites)))
    if _framing() not in response[_POLICY]:
        del response["X-Frame-Options"]


def _let_cookies_into_frames(response: HttpResponse) -> None:
    """Partitioned: a frame gets only the cookies that were set inside that same site's pages.

    Browsers take such cookies over https alone. Forms are guarded by their tokens and origins.
    """
    if settings.PUBLIC_URL.startswith("https://"):
        for cookie in response.cookies.values():
            # Python knows the attribute only from 3.14.
            cookie.update({"secure": "1", "samesite": "None; Partitioned"})


def protective_headers(get_response: Handler) -> Handler:
    """No inline or foreign code runs, and a shared computer keeps no page after signing out."""

    def handle(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        response.headers.setdefault(_POLICY, content_security_policy())
        response.headers.setdefault("Cache-Control", "private, no-store")
        _let_platforms_frame(request, response)
        _let_cookies_into_frames(response)
        return response

    return handle
