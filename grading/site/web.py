"""Settings that are the same in every installation: apps, pages and languages."""

from importlib.resources import files

import django_stubs_ext

# Lets classes such as `ModelForm[Course]` be written with the type that mypy wants.
django_stubs_ext.monkeypatch()

INSTALLED_APPS = [
    # Before Django's own apps, so that their wording wins where both translate a phrase.
    "grading.pages",
    "grading.accounts",
    "grading.courses",
    "grading.submissions",
    "grading.gradebook",
    "grading.authoring",
    "grading.lti",
    "grading.api",
    "grading.jobs",
    "grading.site",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django_htmx",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "grading.pages.middleware.protective_headers",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "grading.site.server.refuse_lost_bodies",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "grading.accounts.rate.RateLimit",
]
ROOT_URLCONF = "grading.site.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": ["django.templatetags.i18n", "grading.pages.filters"],
        },
    }
]
# The problem editor sends a field for every cell of a scheme's tables.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000
# As many as one task takes. Each photo costs a second or two, whether it is kept or not.
DATA_UPLOAD_MAX_NUMBER_FILES = 30
FORM_RENDERER = "grading.pages.forms.Renderer"

AUTH_USER_MODEL = "accounts.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign-in"
PASSWORD_RESET_TIMEOUT = 7 * 24 * 3600
# A term, so that a student needs the paper slip once on each device.
SESSION_COOKIE_AGE = 150 * 24 * 3600

STATIC_URL = "/static/"
STATICFILES_DIRS = [("sheet", str(files("problems") / "typeset" / "fonts"))]
# Static files are served from where they were installed, so there is no step to collect them.
WHITENOISE_USE_FINDERS = True

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("uk", "Українська"), ("ru", "Русский")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
