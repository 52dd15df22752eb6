from django.urls import path

from grading.lti.views import course, entry, following, platforms

urlpatterns = [
    # An LMS keeps these addresses, so they never change.
    path("lti/jwks", platforms.key_set, name="lti-jwks"),
    path("lti/login", entry.begin, name="lti-login"),
    path("lti/launch", entry.receive, name="lti-launch"),
    path("lti/register/<slug:secret>", platforms.register, name="lti-register"),
    path("lti/launches/<int:pk>/", entry.enter, name="lti-enter"),
    path("lti/launches/<int:pk>/course/", following.link_course, name="lti-link"),
    path("lti/launches/<int:pk>/assignment/", following.pick, name="lti-pick"),
    path("lti/launches/<int:pk>/student/", following.identify, name="lti-identify"),
    path("lti/platforms/", platforms.overview, name="lti-platforms"),
    path("lti/platforms/new/", platforms.change, name="lti-new-platform"),
    path("lti/platforms/<int:pk>/", platforms.change, name="lti-platform"),
    path("lti/keys/", platforms.rotate, name="lti-rotate"),
    path("courses/<int:pk>/lms/", course.overview, name="lms"),
    path("courses/<int:pk>/lms/refresh/", course.refresh, name="lms-refresh"),
    path("courses/<int:pk>/lms/confirm/", course.confirm, name="lms-confirm"),
    path("courses/<int:pk>/lms/unlink/", course.unlink, name="lms-unlink"),
    path("students/<int:pk>/lms/", course.account, name="lms-account"),
    path("assignments/<int:pk>/lms/", course.grades, name="lms-grades"),
    path("assignments/<int:pk>/lms/send/", course.send_again, name="lms-send"),
    path("assignments/<int:pk>/lms/column/", course.make_column, name="lms-column"),
]
