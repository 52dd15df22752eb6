"""For worker processes that run the tests' own tasks."""

from grading.site.settings import *  # noqa: F403

INSTALLED_APPS = ["grading.jobs", "tests.grading.jobs.sample"]
