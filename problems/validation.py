"""Pydantic's findings as errors that an instructor can read, in any of our languages."""

import re
from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from solver.errors import InputError

_UNKNOWN = ("extra_forbidden", "unexpected_keyword_argument")


def explained(error: ValidationError, model: type[BaseModel]) -> InputError:
    # A mistyped key is also reported as a missing one, and the typo is the better clue.
    finding = min(error.errors(), key=lambda finding: finding["type"] not in _UNKNOWN)
    place: list[str] = []
    for part in finding["loc"]:
        if isinstance(part, int) and place:
            place[-1] += f" #{part + 1}"
        else:
            place.append(str(part))
    if finding["type"] in _UNKNOWN:
        key = place.pop()
        found = InputError("Unknown key “{key}”.", key=key).suggest(key, _keys(model, set()))
    elif finding["type"] == "missing":
        found = InputError("The key “{key}” is missing.", key=place.pop())
    else:
        found = _wrong_value(finding)
    found.place = tuple(place)
    return found


def _wrong_value(finding: ErrorDetails) -> InputError:
    value, context = str(finding["input"])[:40], finding.get("ctx", {})
    match finding["type"].partition("_")[0]:
        case "float" | "finite":
            return InputError("A number is needed here, not “{value}”.", value=value)
        case "int":
            return InputError("A whole number is needed here, not “{value}”.", value=value)
        case "string":
            return InputError("Text in quotation marks is needed here.")
        case "list" | "tuple":
            return InputError("A list in square brackets is needed here.")
        case "dict" | "model" | "dataclass":
            return InputError("A table of keys and values is needed here.")
        case "bool":
            return InputError("This must be true or false.")
        case "literal" if value in re.split(", | or ", context["expected"]):
            return InputError("Write {value} as a number, without quotation marks.", value=value)
        case "literal":
            choices = context["expected"].replace(" or ", ", ").replace("'", "")
            return InputError("“{word}” is not one of: {choices}.", word=value, choices=choices)
        case "greater" | "less":
            [(relation, limit)] = context.items()
            sign = {"gt": ">", "ge": "≥", "lt": "<", "le": "≤"}[relation]
            return InputError("The value must be {sign} {limit}.", sign=sign, limit=limit)
        case "too":
            sign = "≥" if "min_length" in context else "≤"
            limit = context.get("min_length", context.get("max_length"))
            return InputError(
                "The number of entries must be {sign} {limit}.", sign=sign, limit=limit
            )
    cause = context.get("error")
    return (
        cause if isinstance(cause, InputError) else InputError("{reason}.", reason=finding["msg"])
    )


def _keys(annotation: Any, seen: set[type]) -> Iterator[str]:
    """Every key that a model, or one inside it, knows."""
    inner = list(get_args(annotation))
    if isinstance(annotation, type) and annotation not in seen:
        seen.add(annotation)
        if issubclass(annotation, BaseModel):
            yield from (field.alias or name for name, field in annotation.model_fields.items())
            inner += [field.annotation for field in annotation.model_fields.values()]
        elif is_dataclass(annotation):
            yield from (field.name for field in fields(annotation))
    for part in inner:
        yield from _keys(part, seen)
