"""One formula problem as its file writes it."""

import keyword
from typing import Annotated, Literal

from pydantic import AfterValidator, Field, model_validator

from problems.language import Text
from problems.section import Section, Wording
from problems.typeset.pictures import read_picture
from solver.errors import InputError
from solver.expressions import CONSTANTS, parse

# The least count of numbers for each shape. Lines and polygons may have more points.
_NUMBERS = {"line": 4, "polygon": 6, "circle": 3, "label": 2}
_NUMBERS |= {"arrow": 4, "dimension": 4, "ground": 4, "couple": 3}


def _expression(text: str) -> str:
    parse(text)
    return text


def _name(name: str) -> str:
    if not name.isidentifier() or keyword.iskeyword(name) or name in (*CONSTANTS, "answer", "id"):
        raise InputError("“{name}” cannot be the name of a quantity.", name=name)
    return name


def _image(address: str) -> str:
    if address:
        read_picture(address)
    return address


Expression = Annotated[str, AfterValidator(_expression)]


class FormulaStep(Section):
    name: Annotated[str, Field(max_length=40), AfterValidator(_name)]
    label: Wording
    formula: Expression
    unit: str = ""
    symbol: str = ""
    note: Wording = Text()  # For the worked solution alone.
    also: Annotated[list[Expression], Field(max_length=10)] = []
    weight: Annotated[float, Field(ge=0, le=1000)] = 1.0
    asked: bool = True
    like: str = ""
    type: Literal["number", "count", "choice", "section"] = "number"
    options: dict[str, Wording] = {}
    table: str = ""


class Check(Section):
    left: Expression
    right: Expression
    label: Wording = Text()


class Stroke(Section):
    shape: Literal["line", "polygon", "circle", "label", "arrow", "dimension", "ground", "couple"]
    at: Annotated[list[Annotated[float, Field(ge=-1000, le=1000)]], Field(max_length=200)]
    text: Annotated[str, Field(max_length=100)] = ""
    style: Literal["plain", "thin", "axis", "solid", "blank", "marked"] = "plain"

    @model_validator(mode="after")
    def _complete(self) -> "Stroke":
        least = _NUMBERS[self.shape]
        longer = (
            self.shape in ("line", "polygon") and len(self.at) > least and len(self.at) % 2 == 0
        )
        if len(self.at) != least and not longer:
            raise InputError("A list of {size} numbers is needed here.", size=least)
        if least == 4 and self.at[:2] == self.at[2:4]:
            raise InputError("The two ends must be different points.")
        return self


class FormulaScheme(Section):
    statement: Wording = Text()
    steps: Annotated[list[FormulaStep], Field(min_length=1, max_length=100)]
    checks: Annotated[list[Check], Field(max_length=20)] = []
    requires: Annotated[list[Expression], Field(max_length=20)] = []
    figure: Annotated[list[Stroke], Field(max_length=300)] = []
    image: Annotated[str, AfterValidator(_image)] = ""
