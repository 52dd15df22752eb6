"""A scheme of a problem file: a structure file whose numbers are expressions in given values."""

from collections.abc import Mapping
from typing import Any, Literal

from problems.given import used
from problems.problem import Section
from solver.arithmetic import Arithmetic
from solver.expressions import evaluate
from solver.plane.model import Structure
from solver.plane.reading import KEYS, read_structure

# Keys whose values are names, not expressions.
_NAMES = {"from", "to", "hinges", "restrain", "node", "member"}
_NAMES |= {"support", "dof", "hinge", "cut", "force"}


class PlaneScheme(Section):
    """The solver checks what is inside these, for each variant."""

    nodes: dict[str, Any]
    members: dict[str, Any]
    supports: dict[str, Any] = {}
    loads: list[Any] = []
    redundants: list[Any] = []

    @property
    def file(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in KEYS if getattr(self, key)}

    def structure(self, given: Mapping[str, float]) -> Structure:
        return read_structure(self.file, Arithmetic(given))

    def used(self, given: Mapping[str, float]) -> dict[str, float]:
        """The given values that the scheme reads; call it once `structure` has accepted it."""
        supports = [support for support in self.supports.values() if not isinstance(support, str)]
        raws = *self.nodes.values(), *self.members.values(), supports, self.loads
        return used(given, raws, literal=_NAMES)

    def numeric_file(self, given: Mapping[str, float]) -> dict[str, Any]:
        """The scheme with its expressions worked out; call it once `structure` has accepted it."""

        def numeric(raw: Any) -> Any:
            if isinstance(raw, dict):
                return {
                    key: value if key in _NAMES else numeric(value) for key, value in raw.items()
                }
            if isinstance(raw, list):
                return [numeric(entry) for entry in raw]
            return evaluate(raw, given) + 0.0 if isinstance(raw, str) else raw

        return {
            "nodes": {name: numeric(point) for name, point in self.nodes.items()},
            "members": {name: numeric(member) for name, member in self.members.items()},
            "supports": {
                node: support if isinstance(support, str) else numeric(support)
                for node, support in self.supports.items()
            },
            "loads": numeric(self.loads),
            **({"redundants": numeric(self.redundants)} if self.redundants else {}),
        }


class PlaneSettings(Section):
    moments_on: Literal["compressed", "stretched"] = "compressed"
