"""`epura worker` with the tests' own tasks."""

import os

import django

from grading.cli.worker import run_workers

if __name__ == "__main__":
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.grading.jobs.sample.settings"
    django.setup()
    run_workers()
