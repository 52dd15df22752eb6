"""One member under its own loads, as a simply supported beam. End moments are added to this."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from solver.piecewise import SAME_PLACE, Diagram, Number, Piece, stations
from solver.plane.model import Heat, Load, Member, Misfit, PointLoad, SpreadLoad


@dataclass(frozen=True)
class SimpleBeam:
    """The end values are those at the nodes, outside any load that stands at the very end."""

    N: Diagram  # With no force at the start node.
    M: Diagram
    start_shear: Number
    end_shear: Number
    end_axial: Number
    stretch: Number  # The free elongation from heat and misfit.
    curvature: Number  # The free curvature from heat, positive as M is.


def simple_beam(member: Member, loads: Sequence[Load]) -> SimpleBeam:
    length = member.length
    zero = 0 * length

    def along_and_across(x: Number, y: Number) -> tuple[Number, Number]:
        return x * member.cos + y * member.sin, y * member.cos - x * member.sin

    points = sorted((p for p in loads if isinstance(p, PointLoad)), key=lambda p: -float(p.at))
    spreads = [load for load in loads if isinstance(load, SpreadLoad)]
    cuts = [point.at for point in points] + [end for load in spreads for end in load.span]
    axial = shear = moment = zero
    axial_pieces, moment_pieces = [], []

    def pass_points(position: Number) -> None:
        nonlocal axial, shear, moment
        while points and float(points[-1].at - position) <= 2 * SAME_PLACE * float(length):
            point = points.pop()
            along, across = along_and_across(point.fx, point.fy)
            axial, shear, moment = axial - along, shear + across, moment - point.m

    for start, end in pairwise(stations(length, cuts)):
        pass_points(start)
        p = p_slope = w = w_slope = zero
        for load in spreads:
            a, b = load.span
            if float(a) < float(start + end) / 2 < float(b):
                (p_a, w_a), (p_b, w_b) = map(along_and_across, load.qx, load.qy)
                dp, dw = (p_b - p_a) / (b - a), (w_b - w_a) / (b - a)
                p, p_slope = p + p_a + dp * (start - a), p_slope + dp
                w, w_slope = w + w_a + dw * (start - a), w_slope + dw
        axial_pieces.append(Piece(start, end, [axial, -p, -p_slope / 2] if spreads else [axial]))
        bends = [w / 2, w_slope / 6] if spreads else []
        moment_pieces.append(Piece(start, end, [moment, shear, *bends]))
        axial, moment = axial_pieces[-1](end), moment_pieces[-1](end)
        shear = moment_pieces[-1].derivative()(end)
    pass_points(length)

    stretch = curvature = zero
    for imposed in loads:
        if isinstance(imposed, Heat):
            stretch += imposed.alpha * (imposed.t_left + imposed.t_right) / 2 * length
            curvature += imposed.alpha * (imposed.t_right - imposed.t_left) / imposed.depth
        elif isinstance(imposed, Misfit):
            stretch += imposed.excess
    return SimpleBeam(
        N=Diagram(axial_pieces),
        M=Diagram(moment_pieces) + Diagram.line(length, zero, -moment),
        start_shear=-moment / length,
        end_shear=shear - moment / length,
        end_axial=axial,
        stretch=stretch,
        curvature=curvature,
    )
