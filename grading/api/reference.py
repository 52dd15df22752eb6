"""The OpenAPI document, laid out for the reference page."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.utils.html import escape, format_html, format_html_join
from django.utils.safestring import SafeString, mark_safe

Json = dict[str, Any]

_BOUNDS = (
    ("minimum", "maximum", ""),
    ("minLength", "maxLength", " characters"),
    ("minItems", "maxItems", " items"),
)


def prose(text: str) -> list[SafeString]:
    """Paragraphs. Backquotes are the only markup that the document uses."""
    return [
        mark_safe(
            "".join(
                f"<code>{piece}</code>" if place % 2 else piece
                for place, piece in enumerate(escape(paragraph).split("`"))
            )
        )
        for paragraph in text.split("\n\n")
        if paragraph
    ]


def _type(schema: Json) -> str:
    if "$ref" in schema:
        return format_html('<a href="#{0}">{0}</a>', schema["$ref"].rpartition("/")[2])
    if "anyOf" in schema:
        return format_html_join(" or ", "{}", ((_type(one),) for one in schema["anyOf"]))
    if "enum" in schema:
        return format_html_join(" | ", "<code>{}</code>", ((one,) for one in schema["enum"]))
    if schema["type"] == "array":
        return format_html("list of {}", _type(schema["items"]))
    if schema["type"] == "object":
        return format_html("map of name to {}", _type(schema["additionalProperties"]))
    name = {"date-time": "time", "binary": "PDF"}.get(schema.get("format", ""), schema["type"])
    for least, most, unit in _BOUNDS:
        if schema.get(most, 10**9) < 10**9:
            return f"{name}, {schema.get(least, 0)} to {schema[most]}{unit}"
    return str(name)


def _field(name: str, schema: Json, *, is_required: bool, is_sent: bool) -> Json:
    default = schema.get("default") if is_sent else None
    return {
        "name": name,
        "type": _type(schema),
        "is_required": is_required and is_sent,
        "default": "" if default is None else str(default).lower(),
        "description": prose(schema.get("description", "")),
    }


def _body(holder: Json) -> str:
    return "".join(_type(content["schema"]) for content in holder.get("content", {}).values())


def groups(document: Json) -> dict[str, list[Json]]:
    found = defaultdict(list)
    for path, methods in document["paths"].items():
        for method, operation in methods.items():
            parameters = [
                _field(p["name"], p["schema"], is_required=p["required"], is_sent=True)
                | {"place": p["in"]}
                for p in operation["parameters"]
                if p["in"] != "path"
            ]
            replies = operation["responses"].items()
            found[operation["tags"][0]].append(
                {
                    "id": operation["operationId"],
                    "method": method.upper(),
                    "segments": path.split("/"),
                    "summary": operation["summary"],
                    "description": prose(operation.get("description", "")),
                    "fields": parameters,
                    "body": mark_safe(_body(operation.get("requestBody", {}))),
                    "replies": [(s, mark_safe(_body(r))) for s, r in replies if s.isdigit()],
                }
            )
    return dict(found)


def objects(document: Json) -> Iterator[Json]:
    for name, schema in sorted(document["components"]["schemas"].items()):
        is_sent = schema.get("additionalProperties") is False
        required = schema.get("required", ())
        yield {
            "name": name,
            "description": prose(schema.get("description", "")),
            "fields": [
                _field(field, details, is_required=field in required, is_sent=is_sent)
                for field, details in schema["properties"].items()
            ],
        }
