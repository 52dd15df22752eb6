"""A bar of two equal angles: its checks, the rule of acceptance and the iteration on φ."""

import csv
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from problems.rolled import DATA, sections
from solver.errors import InputError

TABLE = "equal_angles"
FIRST_PHI = 0.5
_SETTLED = 0.05
# Keeps a section that fits exactly from being lost to floating point.
_SLACK = 1 + 1e-9


@cache
def phi_table(steel: str) -> Mapping[float, float]:
    with (DATA / "buckling_phi.csv").open(encoding="utf-8", newline="") as file:
        return {float(r["slenderness"]): float(r[steel]) for r in csv.DictReader(file) if r[steel]}


def phi(steel: str, slenderness: float) -> float:
    """Interpolated linearly, as a student does."""
    table = phi_table(steel)
    if not 0 <= slenderness <= max(table):
        raise InputError("The table of φ ends at a slenderness of {last}.", last=max(table))
    return float(np.interp(slenderness, list(table), list(table.values())))


def area(name: str) -> float:
    """Of one angle, cm^2."""
    return sections(TABLE)[name]["A_cm2"]


def radius(name: str) -> float:
    """The pair's least radius of gyration, cm, which is one angle's about the axis along a leg."""
    return sections(TABLE)[name]["ix_cm"]


@cache
def by_area() -> list[str]:
    return sorted(sections(TABLE), key=area)


class Trial(NamedTuple):
    assumed: float
    needed: float  # The area of one angle.
    name: str
    found: float


@dataclass(frozen=True)
class Demand:
    """What a bar must meet. A stretched one has no `steel`, since it does not buckle."""

    force: float  # By size, kN.
    length: float  # cm
    stress: float  # The largest accepted, MPa.
    limit: float  # Of slenderness.
    steel: str = ""

    def slenderness(self, name: str) -> float:
        return self.length / radius(name)

    def phi(self, name: str) -> float:
        return phi(self.steel, self.slenderness(name)) if self.steel else 1.0

    def stress_in(self, name: str) -> float:
        return 10 * self.force / (self.phi(name) * 2 * area(name))

    def stiff(self, name: str) -> bool:
        return self.slenderness(name) <= self.limit * _SLACK

    def passes(self, name: str) -> bool:
        return self.stiff(name) and self.stress_in(name) <= self.stress * _SLACK

    def lightest(self) -> str:
        for name in by_area():
            if self.passes(name):
                return name
        raise InputError(
            "No pair of equal angles can carry {force} kN over {length} m.",
            force=float(f"{self.force:.4g}"),
            length=float(f"{self.length / 100:.4g}"),
        )

    def accepts(self, name: str, margin: float) -> bool:
        return self.passes(name) and area(name) <= (1 + margin) * area(self.lightest()) * _SLACK

    def trials(self, resistance: float) -> Iterator[Trial]:
        """Each takes the lightest angle of enough area that is not too slender."""
        assumed = FIRST_PHI
        tried: list[str] = []
        while True:
            needed = 10 * self.force / (assumed * resistance) / 2
            fitting = (name for name in by_area() if area(name) >= needed and self.stiff(name))
            name = next(fitting, by_area()[-1])
            yield Trial(assumed, needed, name, found := self.phi(name))
            if abs(found - assumed) <= _SETTLED * assumed or name in tried:
                return
            tried.append(name)
            assumed = (assumed + found) / 2
