"""The base of every model that checks a part of a problem file."""

from typing import Annotated

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict

from problems.language import Text
from solver.errors import InputError

MAX_WORDING = 20_000


def _short_enough(text: Text) -> Text:
    if max(len(text.en), len(text.uk), len(text.ru)) > MAX_WORDING:
        raise InputError("A text can have at most {limit} characters.", limit=MAX_WORDING)
    return text


Wording = Annotated[
    Text,
    # A file may give plain text where it has only one language.
    BeforeValidator(lambda raw: {"en": raw} if isinstance(raw, str) else raw),
    AfterValidator(_short_enough),
]


class Section(BaseModel):
    """Unknown keys are errors, since they are nearly always typos."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)
