import pytest

from solver.errors import InputError
from solver.expressions import evaluate
from tests.solver.support import CASES, beam, solved

SIMPLE = {"A": "pin", "B": "roller"}
HEAT = {"member": "AB", "alpha": 1e-5, "t_left": 9, "t_right": 9}


def loaded(**load):
    return beam(SIMPLE, [load])


def with_redundants(*redundants):
    return {**CASES["force-method-once"]["structure"], "redundants": list(redundants)}


@pytest.mark.parametrize(
    ("file", "message"),
    [
        ([], "A table of keys and values is needed here."),
        ({"nodes": {}}, "The key “members” is missing."),
        ({**beam(SIMPLE), "suports": {}}, "Unknown key “suports”. Did you mean “supports”?"),
        (beam(SIMPLE, length=0), "members: AB: The member has zero length"),
        (beam(SIMPLE, length=float("nan")), "nodes: B: The number must be finite"),
        (beam(SIMPLE, length=10**400), "nodes: B: The number must be finite"),
        (beam(SIMPLE, length=True), "nodes: B: A number is needed here"),
        (beam(SIMPLE, length="1,5"), "nodes: B: Cannot read “1,5”"),
        (beam(SIMPLE, to="b"), "members: AB: Unknown node “b”. Did you mean “B”?"),
        (beam(SIMPLE, Ei=2), "members: AB: Unknown key “Ei”. Did you mean “EI”?"),
        (beam(SIMPLE, EI=-2), "EI must be greater than zero."),
        (beam(SIMPLE, EA=0), "EA must be greater than zero."),
        (beam(SIMPLE, rigid=True, EI=2), "A rigid member cannot have EI or EA."),
        (beam(SIMPLE, hinges="to"), "hinges: A list in square brackets"),
        (beam(SIMPLE, bar="yes"), "bar: This must be true or false."),
        (beam({"A": "fixd"}), "Did you mean “fixed”?"),
        (beam({"A": {"restrain": []}}), "supports: A: The support holds nothing"),
        (beam({"A": {"restrain": ["y"], "move": {"x": 1}}}), "does not hold “x”"),
        (beam({}), "unstable"),
        (loaded(member="AB", at=7, fy=1), "loads #1: at: 7.0 is outside member AB"),
        (loaded(member="AB", qy=1, span=[-1, 2]), "span: -1.0 is outside member AB"),
        (loaded(member="AB", qy=1, span=[3, 2]), "The span must end after it starts."),
        (loaded(member="BA", qy=1), "Unknown member “BA”. Did you mean “AB”?"),
        (loaded(member="AB", fy=1), "The key “at” is missing."),
        (loaded(member="AB", qy=1, fy=2), "“fy” does not go with “qy”"),
        (loaded(node="A", qy=1), "“qy” does not go with “node”"),
        (loaded(node="A", fy=float("inf")), "loads #1: fy: The number must be finite"),
        (loaded(**HEAT | {"t_left": 0}), "The key “depth” is missing."),
        (beam({"A": "pin", "B": "pin"}, [HEAT]), "forces infinite, because AB cannot deform"),
        (beam(SIMPLE, [{"node": "B", "m": 1}], bar=True), "unstable: the hinge B turns freely"),
        (beam(SIMPLE, [{"node": "B"}] * 2001), "loads: There are 2001 entries; the limit is 2000."),
        (with_redundants({"support": "A", "dof": "rot"}), "does not hold “rot”"),
        (with_redundants({"hinge": "AB", "at": 0}), "The primary system is unstable"),
        (with_redundants(*[{"support": "A", "dof": "x"}] * 2), "indeterminacy is 1"),
    ],
)
def test_bad_input_is_refused_with_its_place_and_cause(file, message):
    with pytest.raises(InputError) as refusal:
        solved(file)
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "value"),
    [("l/2", 3), ("−l·2^2", -24), ("sqrt(l + 3)*sin(30)", 1.5), ("1 if 2 < l <= 6 else 0", 1)],
)
def test_expressions(text, value):
    assert evaluate(text, {"l": 6.0}) == pytest.approx(value)


@pytest.mark.parametrize(
    "text",
    [
        *("l.real", "l[0]", "open('x')", "[1]", "lambda: 1", "'a' * 9", "max(1, key=2)", "1 # 2"),
        *("9^9^9", "1e999", "1/0", "sqrt(-1)", "(-8)^0.5", "", "\0", "-" * 500 + "1", "1+" * 3000),
    ],
)
def test_expressions_allow_only_finite_arithmetic(text):
    with pytest.raises(InputError):
        evaluate(text, {"l": 6.0})
