"""The base of every model that checks a part of a problem file."""

from typing import Annotated

from pydantic import BaseModel, BeforeValidator, ConfigDict

from problems.language import Text

# A file may give plain text where it has only one language.
Wording = Annotated[Text, BeforeValidator(lambda raw: {"en": raw} if isinstance(raw, str) else raw)]


class Section(BaseModel):
    """Unknown keys are errors, since they are nearly always typos."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)
