"""An author at the editor's pages, posting each form as a browser would."""

import re
from html import unescape
from html.parser import HTMLParser

from django.urls import reverse

from grading.authoring import drafts
from grading.authoring.models import OwnProblem
from grading.jobs.queue import run_pending
from problems.files import parse_tables
from tests.support.classroom import browser_of

PROPPED = """
format = 1
kind = "force-method"
title = "A propped cantilever"

[given]
F = { unit = "kN" }
l = { unit = "m" }

[tables.main]
columns = ["F", "l"]
rows = [[32, 4], [48, 3]]

[[schemes]]
nodes = { A = [0, 0], B = ["l", 0] }
members = { AB = { from = "A", to = "B" } }
supports = { A = "fixed", B = "roller" }
loads = [{ member = "AB", at = "l/2", fy = "-F" }]
redundants = [{ support = "B", dof = "y" }]
"""


class _Inputs(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.values, self.open = {}, None
        self.feed(page[page.index('<form id="editor"') :])

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        if tag in ("select", "textarea"):
            self.open = tag, found["name"]
            self.values[found["name"]] = [""] if tag == "textarea" else []
        elif tag == "option" and self.open:
            if "selected" in found or not self.values[self.open[1]]:
                self.values[self.open[1]] = [found.get("value", "0")]
        elif tag == "input" and "name" in found and found.get("type") != "file":
            is_sent = found.get("type") != "checkbox" or "checked" in found
            if is_sent:
                self.values.setdefault(found["name"], []).append(found.get("value", "on"))

    def handle_data(self, text):
        if self.open and self.open[0] == "textarea":
            self.values[self.open[1]] = [text.removeprefix("\n").replace("\n", "\r\n")]

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self.open = None


class Tab:
    def __init__(self, client, address):
        self.client, self.page = client, client.get(address, follow=True)
        self.address = self.page.request["PATH_INFO"]
        self.inputs = _Inputs(self.page.text).values

    def type(self, changes=()):
        """Saves as typing does, and gives the text of the right-hand side."""
        for name, text in dict(changes).items():
            assert f"f.{name}" in self.inputs, name
            self.inputs[f"f.{name}"] = text
        reply = self.client.post(self.address, self.inputs, headers={"HX-Request": "true"})
        self.inputs["seen"] = re.search(r'id="seen" value="(\w+)"', reply.text)[1]
        self.marked = re.findall(r'data-fault="([^"]*)"', reply.text)
        return words_of(reply)

    def press(self, action="", **more):
        return self.client.post(self.address, self.inputs | {"action": action} | more, follow=True)


def words_of(reply):
    return " ".join(unescape(re.sub(r"<[^>]*>", "", reply.text)).split())


class Desk:
    def __init__(self, author, source=PROPPED):
        self.client = browser_of(author)
        self.pk = drafts.create(author, source).pk

    @property
    def problem(self):
        return OwnProblem.objects.get(pk=self.pk)

    @property
    def source(self):
        return drafts.current(self.problem).source

    @property
    def file(self):
        return parse_tables(self.source)

    def open(self, page, *scheme):
        return Tab(self.client, reverse(f"edit-{page}", args=[self.pk, *scheme]))

    def publish(self, **pressed):
        address = reverse("publish-problem", args=[self.pk])
        self.client.post(address, pressed)
        run_pending()
        return self.client.get(address)
