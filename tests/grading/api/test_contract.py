"""released.txt lists what version 1 has promised. Add lines to it, and never change one."""

import re
from pathlib import Path

from grading.api.errors import CODES
from grading.api.v1 import document
from tests.support.processes import ROOT

RELEASED = Path(__file__).with_name("released.txt")


def kinds(schema):
    if "$ref" in schema:
        return [schema["$ref"].rpartition("/")[2]]
    if "anyOf" in schema:
        return [kind for one in schema["anyOf"] for kind in kinds(one)]
    if inner := schema.get("items") or schema.get("additionalProperties"):
        return [f"{schema['type']}({kind})" for kind in kinds(inner)]
    return schema.get("enum") or [schema.get("format", schema["type"])]


def field(name, schema, is_required):
    default = f" = {schema['default']!r}" if "default" in schema and not is_required else ""
    return f"{name}{'!' if is_required else ''}: {' | '.join(kinds(schema))}{default}"


def promises():
    for code, (status, _) in CODES.items():
        yield f"error {code}: {status}"
    for path, methods in document()["paths"].items():
        for method, operation in methods.items():
            name = operation["operationId"]
            yield f"{name}: {method.upper()} {path}"
            for one in operation["parameters"]:
                if one["in"] != "path":
                    yield field(f"{name} {one['in']} {one['name']}", one["schema"], one["required"])
            bodies = {"body": operation.get("requestBody", {}), **operation["responses"]}
            for label, body in bodies.items():
                for content in body.get("content", {}).values() if "XX" not in label else ():
                    yield field(f"{name} {label}", content["schema"], False)
    for name, schema in document()["components"]["schemas"].items():
        for key, details in schema["properties"].items():
            yield field(f"{name}.{key}", details, key in schema.get("required", ()))


def test_version_one_is_what_was_released():
    assert sorted(promises()) == RELEASED.read_text(encoding="utf-8").splitlines()


def test_the_manual_has_every_address_and_error():
    manual = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    for path in document()["paths"]:
        assert f"`{re.sub(r'{.*?_id}', '{id}', path.removeprefix('/api/v1'))}`" in manual
    for code, (status, _) in CODES.items():
        assert f"| {status} | `{code}` |" in manual


def test_the_document_and_its_page_need_no_sign_in_and_nothing_from_elsewhere(client, db):
    served = client.get("/api/v1/openapi.json").json()
    assert served["openapi"] == "3.1.0"
    page = client.get("/api/v1", follow=True)
    assert "default-src 'self'" in page["Content-Security-Policy"]
    assert not re.search(r'<style|<script(?![^>]* src=)|\sstyle=|="(https?:)?//', page.text)
    operations = {
        o["operationId"] for methods in served["paths"].values() for o in methods.values()
    }
    anchors = set(re.findall(r' id="(\w+)"', page.text))
    assert anchors >= operations | served["components"]["schemas"].keys()
    assert anchors >= set(re.findall(r'href="#(\w+)"', page.text))
