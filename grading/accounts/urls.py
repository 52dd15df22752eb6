from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LogoutView
from django.urls import path

from grading.accounts import views

urlpatterns = [
    path("sign-in/", views.sign_in, name="sign-in"),
    path("sign-out/", login_not_required(LogoutView.as_view()), name="sign-out"),
    path("s/<slug:code>/", views.personal_link, name="personal-link"),
    path("setup/<slug:token>/", views.setup, name="setup"),
    path("password/", views.change_password, name="change-password"),
    path("password/<int:pk>/<slug:token>/", views.choose_password, name="choose-password"),
    path("instructors/", views.instructors, name="instructors"),
    path("instructors/<int:pk>/link/", views.password_link, name="password-link"),
]
