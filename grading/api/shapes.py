"""The pieces of which requests and replies are made."""

import re
from datetime import UTC, datetime
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, AwareDatetime, BaseModel, BeforeValidator, ConfigDict, Field

from problems.language import LANGUAGES, Text
from problems.typeset.markup import plain

_RFC_3339 = re.compile(r"2\d{3}-\d\d-\d\dT\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[-+]\d\d:\d\d)")


def _read_moment(value: object) -> datetime:
    if isinstance(value, datetime):  # In a reply.
        return value
    if not (isinstance(value, str) and _RFC_3339.fullmatch(value.upper())):
        raise ValueError("write a time with its offset, such as 2030-05-20T23:59:00+03:00")
    return datetime.fromisoformat(value.upper()).astimezone(UTC)


Moment = Annotated[AwareDatetime, BeforeValidator(_read_moment)]
Line = Annotated[str, Field(pattern=r"^[^\x00-\x1f]*$"), AfterValidator(str.strip)]
LanguageCode = Literal["en", "uk", "ru"]
PDF = {
    "responses": {
        200: {"content": {"application/pdf": {"schema": {"type": "string", "format": "binary"}}}}
    }
}


class Input(BaseModel):
    """A mistyped name or a number in quotes is refused, never ignored or guessed at."""

    model_config = ConfigDict(extra="forbid", strict=True)


def _hide_defaults(schema: dict[str, Any]) -> None:
    for field in schema["properties"].values():
        field.pop("default", None)


class Change(Input):
    """The body of a PATCH. What it leaves out stays, so no default may be published."""

    model_config = ConfigDict(json_schema_extra=_hide_defaults)

    def apply(self, target: object) -> None:
        for name, value in self.model_dump(exclude_unset=True).items():
            setattr(target, name, value)


class Output(BaseModel):
    model_config = ConfigDict(
        from_attributes=True, json_schema_serialization_defaults_required=True
    )


class Wording(Output):
    """Plain text in each language."""

    en: str
    uk: str
    ru: str

    @classmethod
    def of(cls, text: Text) -> "Wording":
        return cls(**{code: plain(text[code]) for code in LANGUAGES})
