"""The same sections by finite elements. Their circles are polygons of equal area."""

import pytest
from sectionproperties.analysis import Section
from sectionproperties.pre import Geometry, library
from shapely import Polygon

from solver.sections.parts import circle, polygon, quarter_circle, rectangle, semicircle
from solver.sections.section import CrossSection

ZED = [(0, 0), (7, 0), (7, 9), (12, 10), (12, 11), (5, 11), (5, 2), (0, 1)]


def disc(diameter, y, z):
    area = circle(diameter).moments.area
    return library.circular_section_by_area(area, 96).shift_section(y, z)


def box(width, height):
    return library.rectangular_section(d=height, b=width)


CASES = {
    "zed": lambda: ([polygon([complex(*p) for p in ZED])], Geometry(Polygon(ZED))),
    "bored and notched": lambda: (
        [rectangle(9, 6), circle(3).placed(6 + 3.5j).cut(), quarter_circle(2).cut()],
        box(9, 6) - disc(3, 6, 3.5) - disc(4, 0, 0),
    ),
    "rounded and turned": lambda: (
        [part.placed(0, 25) for part in (rectangle(8, 5), semicircle(4).placed(3 + 5j))],
        (box(8, 5) | disc(4, 3, 5)).rotate_section(25, (0, 0)),
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_properties_and_stresses_agree(name):
    parts, geometry = CASES[name]()
    mine = CrossSection(dict(zip("abc", parts, strict=False)))
    theirs = Section(geometry.create_mesh(mesh_sizes=0, coarse=True))
    theirs.calculate_geometric_properties()
    own = mine.moments

    def close(values):
        return pytest.approx(values, rel=1e-3)

    assert own.area == close(theirs.get_area())
    assert (own.centroid.real, own.centroid.imag) == close(theirs.get_c())
    assert (own.Iy, own.Iz, own.Iyz) == close(theirs.get_ic())
    assert own.principal == close(theirs.get_ip())
    assert own.angle % 180 == close(theirs.get_phi() % 180)
    for angle, moduli in ((0, theirs.get_z()), (own.angle, theirs.get_zp())):
        least = min(moduli[:2]), min(moduli[2:])
        assert (mine.modulus(angle), mine.modulus(angle + 90)) == close(least)
    # Their moments are vectors, so one about the upright axis compresses the right side.
    field = theirs.calculate_stress(n=50, mxx=120, myy=-70).get_stress()[0]["sig_zz"]
    stress = mine.stress(50, 120, 70)
    found = [stress(complex(*node)) for node in theirs.mesh["vertices"]]
    assert found == pytest.approx(field, abs=1e-3 * max(abs(field)))
    assert [stress(p) for p in mine.extremes(stress)] == close([max(field), min(field)])
