"""The problem's settings and schemes, and the two bars that a variant asks for."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

from pydantic import Field

from problems.joints_and_sections.truss import TrussScheme
from problems.kinds.member_selection.angles import Demand
from problems.problem import Section

# The limits of slenderness, stretched and compressed.
LIMITS = {"chord": (150.0, 120.0), "web": (200.0, 150.0)}


class SelectionSettings(Section):
    steel: Literal["St3", "15KhSND_10G2S", "10KhSND"] = "St3"
    resistance: Annotated[float, Field(gt=0)] = 210.0  # MPa
    overstress: Annotated[float, Field(ge=0, le=0.2)] = 0.0
    margin: Annotated[float, Field(ge=0, le=10)] = 0.2


class BarEntry(Section):
    bar: str
    role: Literal["chord", "web"]
    m: Annotated[float, Field(gt=0, le=1)] = 1.0


class SelectionScheme(Section):
    nodes: dict[str, Any]
    bars: list[str]
    supports: dict[str, Any]
    loads: list[Any]
    stretched: BarEntry
    compressed: BarEntry

    def truss(self) -> TrussScheme:
        """Unchecked: `Truss` checks it, and `find` is looked up under this scheme's own keys."""
        shared = {key: getattr(self, key) for key in ("nodes", "bars", "supports", "loads")}
        return TrussScheme.model_construct(**shared, find=[])


@dataclass(frozen=True)
class Bar:
    index: str  # "t" in tension and "c" in compression.
    link: str  # The name of its force's step.
    title: str
    entry: BarEntry
    resistance: float  # m·R, MPa
    demand: Demand
    section: str  # The lightest that passes.
