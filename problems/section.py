"""The base of every model that checks a part of a problem file."""

from pydantic import BaseModel, ConfigDict


class Section(BaseModel):
    """Unknown keys are errors, since they are nearly always typos."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)
