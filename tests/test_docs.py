import re
from pathlib import Path

ROOT = Path(__file__).parent.parent
LINK = re.compile(r'(?:\]\(|src=")(?!\w+:)([^)"#\s]*)(?:#([^)"\s]+))?[)"]')


def prose(page):
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.S | re.M)


def anchors(page):
    headings = re.findall(r"^#+ (.+)", prose(page), flags=re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_relative_link_and_picture_leads_somewhere():
    links = [
        (page, path, anchor)
        for page in [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]
        for path, anchor in LINK.findall(re.sub(r"`[^`\n]*`", "", prose(page)))
    ]
    broken = []
    for page, path, anchor in links:
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{page.relative_to(ROOT)}: {path}#{anchor}")
    assert links
    assert broken == []
