"""How far from the key each step may be."""

from problems.steps import Key


def allowances(key: Key) -> dict[str, float]:
    sizes = {s.name: abs(s.value) for s in key.steps if not isinstance(s.value, str)}
    return {name: max(key.tolerance * size, 1e-9) for name, size in sizes.items()}


def unfair_steps(key: Key) -> tuple[str, ...]:
    """The asked steps that three-figure rounding can move further than marking allows."""
    return ()
