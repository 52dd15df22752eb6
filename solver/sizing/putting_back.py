"""The second route for a size: stresses from coordinates and inertia, then principal stresses."""

import math

from solver.sizing.shapes import Round, Shape, Theory


def largest_stress(
    shape: Shape, size: float, theory: Theory, axial: float, torque: float, my: float, mz: float
) -> float:
    if isinstance(shape, Round):
        radius = size / 2
        area, inertia_y = math.pi * radius**2, math.pi * radius**4 / 4
        inertia_z, angle = inertia_y, math.atan2(my, -mz)
        shear = torque * radius / (inertia_y + inertia_z)
        points = [(radius * math.cos(angle), radius * math.sin(angle), shear)]
    else:
        long = shape.ratio * size
        shear = torque / (shape.alpha * long * size**2)
        width, depth = (size, long) if shape.upright else (long, size)
        side, top = (shear, shape.gamma * shear) if shape.upright else (shape.gamma * shear, shear)
        area, inertia_y, inertia_z = width * depth, width * depth**3 / 12, depth * width**3 / 12
        y, z = width / 2, depth / 2
        points = [(y, z, 0.0), (-y, z, 0.0), (y, 0.0, side), (0.0, z, top)]
    largest = 0.0
    for y, z, shear in points:
        bending = my * z / inertia_y - mz * y / inertia_z
        # The point or the one opposite, whichever adds to the axial stress.
        centre = (abs(axial) / area + abs(bending)) / 2
        first, third = centre + math.hypot(centre, shear), centre - math.hypot(centre, shear)
        largest = max(
            largest,
            first - third if theory == "III" else math.sqrt(first**2 - first * third + third**2),
        )
    return largest
