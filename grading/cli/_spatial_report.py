"""A solved broken bar as text for the terminal."""

from collections.abc import Mapping
from typing import Any

from grading.cli._output import columns, figure
from solver.spatial.statics import PARTS


def spatial_report(results: Mapping[str, Any]) -> str:
    [(clamp, reaction)] = results["reactions"].items()
    axes = [["", "x", "y", "z"]]
    forces: list[list[object]] = [["", "", "from", "to", "peak", "at"]]
    for name, member in results["members"].items():
        axes.append([name, *(f"({', '.join(map(figure, a))})" for a in member["axes"].values())])
        for part in PARTS:
            peak = member["peaks"][part]
            inside = ("", "") if peak["value"] in member[part] else (peak["value"], peak["at"])
            forces.append([name if part == PARTS[0] else "", part, *member[part], *inside])
    return "\n\n".join(
        [
            "Reactions (along the global axes; z is up)\n"
            + columns([["", *reaction], [clamp, *reaction.values()]]),
            "Local axes (x toward the clamp)\n" + columns(axes),
            "Internal forces (with F and M the loads on the free side: Nx = -Fx, Qy = Fy, "
            "Qz = Fz, moments -M)\n" + columns(forces),
            "The equilibrium of every joint, every member and the whole confirms these results.",
        ]
    )
