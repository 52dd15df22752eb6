from django.urls import path

from grading.authoring.sections import SECTIONS, Scheme
from grading.authoring.views import editing, library, releases

urlpatterns = [
    path("problems/", library.shelves, name="library"),
    path("problems/new/", library.new, name="new-problem"),
    path("problems/import/", library.upload, name="import-problem"),
    path("problems/<slug:name>/", library.page, name="problem"),
    path("problems/<slug:name>/copy/", library.copy, name="copy-problem"),
    path("problems/<slug:name>/file.toml", library.as_file, name="problem-file"),
    path("problems/<slug:name>/moodle/", library.export, name="moodle-export"),
    path("problems/<slug:name>/moodle.xml", library.exported, name="moodle-file"),
    path("problems/<slug:name>/<code>/sheet.pdf", library.pdf, name="problem-sheet"),
    path(
        "problems/<slug:name>/<code>/solution.pdf",
        library.pdf,
        {"worked": True},
        name="problem-solution",
    ),
    path("drafts/<int:pk>/publish/", releases.page, name="publish-problem"),
    path("drafts/<int:pk>/sharing/", releases.share, name="share-problem"),
    path("drafts/<int:pk>/history/", releases.history, name="draft-history"),
    path("drafts/<int:pk>/draft.toml", releases.as_file, name="draft-file"),
    *(
        path(
            f"drafts/<int:pk>/{slug}/" + "<int:index>/" * issubclass(section, Scheme),
            editing.page,
            {"slug": slug},
            name=f"edit-{slug}",
        )
        for slug, section in SECTIONS.items()
    ),
]
