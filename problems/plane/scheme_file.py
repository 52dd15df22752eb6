"""A scheme of a problem file: a structure file whose numbers are expressions in given values."""

from collections.abc import Iterator, Mapping
from typing import Any, Literal

from problems.problem import Section
from solver.arithmetic import Arithmetic
from solver.expressions import evaluate, names_in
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

        def names(raw: Any) -> Iterator[str]:
            if isinstance(raw, dict):
                raw = [value for key, value in raw.items() if key not in _NAMES]
            if isinstance(raw, list):
                for entry in raw:
                    yield from names(entry)
            elif isinstance(raw, str):
                yield from names_in(raw)

        supports = [support for support in self.supports.values() if not isinstance(support, str)]
        read = set(names([*self.nodes.values(), *self.members.values(), *supports, *self.loads]))
        return {name: value for name, value in given.items() if name in read}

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
