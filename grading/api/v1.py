"""Version 1, put together, and the OpenAPI document that describes it."""

import json
import re
from functools import cache
from typing import Any

from ninja import NinjaAPI
from ninja.operation import Operation

from grading.api.errors import Error
from grading.api.gate import BearerToken
from grading.api.routes import assignments, courses, sheets, students, submissions


class _Api(NinjaAPI):
    def get_openapi_operation_id(self, operation: Operation) -> str:
        return operation.view_func.__name__

    def set_default_exception_handlers(self) -> None:
        """None: every failure goes on to `gate.guarded`."""


api = _Api(
    title="Epura API",
    version="1",
    description=(
        "Send a token from the API tab of a course as `Authorization: Bearer TOKEN`. Bodies are "
        "JSON, and times carry their offset. A list comes in pages: follow `next` until it is "
        "null.\n\nVersion 1 only grows. Expect new operations, new fields and new values in "
        "replies; nothing is renamed or taken away."
    ),
    auth=BearerToken(),
    openapi_url=None,
    urls_namespace="api",
)
for _module in (courses, students, assignments, sheets, submissions):
    api.add_router("", _module.router)


@cache
def document() -> dict[str, Any]:
    text = json.dumps(api.get_openapi_schema(path_prefix="api/v1/"))
    text = re.sub(r"Page[_\[](\w+)[_\]]", r"\1Page", text)
    found: dict[str, Any] = json.loads(text)
    error = Error.model_json_schema(ref_template="#/components/schemas/{model}")
    # ninja also lists the classes that it has spread into parameters.
    used = {n: s for n, s in found["components"]["schemas"].items() if f'/schemas/{n}"' in text}
    found["components"]["schemas"] = {**used, **error.pop("$defs"), "Error": error}
    failure = {
        "description": "Error",
        "content": {"application/json": {"schema": {"$ref": "#/components/schemas/Error"}}},
    }
    for methods in found["paths"].values():
        for operation in methods.values():
            operation["summary"] = operation["summary"].capitalize().replace("pdf", "PDF")
            operation["responses"] |= {"4XX": failure, "5XX": failure}
            for parameter in operation["parameters"]:
                # A query has no way to say null, so only the other choice is offered.
                schema = parameter["schema"]
                schema |= schema.pop("anyOf", [{}])[0]
    return found
