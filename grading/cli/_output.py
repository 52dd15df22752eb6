"""What several commands print alike."""

import json
from collections.abc import Sequence


def print_json(data: object) -> None:
    print(json.dumps(data, ensure_ascii=False, indent=2, allow_nan=False))


def figure(value: object) -> str:
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def columns(rows: Sequence[Sequence[object]], indent: str = "  ") -> str:
    """Rows aligned in columns; those that hold numbers are aligned to the right."""
    laid_out = []
    for column in zip(*rows, strict=True):
        cells = [figure(cell) for cell in column]
        pad = str.rjust if any(isinstance(cell, float) for cell in column) else str.ljust
        laid_out.append([pad(cell, max(map(len, cells))) for cell in cells])
    return "\n".join(indent + "  ".join(row).rstrip() for row in zip(*laid_out, strict=True))
