"""Numbers and users' expressions as formula markup."""

import ast
from collections.abc import Callable, Iterable, Mapping

from problems.language import Language
from problems.typeset.markup import escape
from solver.expressions import parse

_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lamda mu nu xi omicron pi rho "
    "varsigma sigma tau upsilon phi chi psi omega"
)
_GREEK = {name: chr(ord("α") + offset) for offset, name in enumerate(_GREEK_NAMES.split())}


def symbol(name: str) -> str:
    """A name such as `F1`, `sigma_x` or `t_left` as it is printed."""
    base, _, index = name.partition("_")
    if not index and (stem := base.rstrip("0123456789")):
        base, index = stem, base[len(stem) :]
    base = _GREEK.get(base, base)
    return f"{base}_{{{index.replace('_', ',')}}}" if index else base


def named(name: str) -> str:
    """A node's or a member's name, which may hold any signs, inside a formula."""
    return name if name.isalnum() else f"\\text{{{escape(name)}}}"


def factor(_: Language, value: float) -> str:
    """A number that follows an operator: in brackets if it is negative."""
    return f"({_.number(value)})" if value < 0 else _.number(value)


def amount(_: Language, value: float, unit: str) -> str:
    """A number with its unit, inside a formula."""
    return f"\\text{{{_.quantity(value, unit)}}}"


def added(terms: Iterable[str]) -> str:
    """Terms joined into a sum, with a leading minus turned into the operator."""
    return " + ".join(terms).replace("+ −", "− ").replace("+ -", "− ") or "0"


def combination(_: Language, shares: Mapping[str, float]) -> str:
    """Symbols times their numbers, added up; the number of "" stands alone. Zeros are left out."""
    numbers = {name: _.number(share) for name, share in shares.items() if share}
    return added(
        (number[:-1] if name and number in ("1", "−1") else number) + name
        for name, number in numbers.items()
    )


def formula_of(
    _: Language, expression: str, name: Callable[[str], str] = symbol, *, flat: bool = False
) -> str:
    """An expression as a formula. `name` may put numbers in place of the symbols.

    A `flat` one has a slash for division, as labels on a figure do.
    """

    def wrapped(node: ast.expr, *loose: type[ast.AST]) -> str:
        text = spell(node)
        is_loose = isinstance(node, ast.BinOp) and isinstance(node.op, loose)
        return f"({text})" if is_loose or text.startswith("−") else text

    def leading(node: ast.expr) -> str:
        product = isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult | ast.Div)
        bare = product or isinstance(node, ast.UnaryOp)
        return spell(node) if bare else wrapped(node, ast.Add, ast.Sub)

    def spell(node: ast.expr) -> str:
        match node:
            case ast.Constant(value=int(number) | float(number)):
                return _.number(number, 6 if len(f"{number:.12g}") < 8 else 4)
            case ast.Name(id="pi"):
                return "π"
            case ast.Name():
                return f"{{{text}}}" if (text := name(node.id)).isalpha() else text
            case ast.UnaryOp(op=ast.USub()):
                return "−" + wrapped(node.operand, ast.Add, ast.Sub)
            case ast.UnaryOp(op=ast.UAdd()):
                return spell(node.operand)
            case ast.BinOp(op=ast.Add()):
                return f"{spell(node.left)} + {wrapped(node.right)}"
            case ast.BinOp(op=ast.Sub()):
                return f"{spell(node.left)} − {wrapped(node.right, ast.Add, ast.Sub)}"
            case ast.BinOp(op=ast.Mult()):
                left, right = leading(node.left), wrapped(node.right, ast.Add, ast.Sub)
                touching = right.lstrip("{")[0].isalpha() and not (flat and "/" in left)
                return (
                    left
                    + ("" if touching and not isinstance(node.right, ast.Call) else "·")
                    + right
                )
            case ast.BinOp(op=ast.Div()) if flat:
                below = wrapped(node.right, ast.Add, ast.Sub, ast.Mult, ast.Div)
                return f"{leading(node.left)}/{below}"
            case ast.BinOp(op=ast.Div()):
                return f"\\frac{{{spell(node.left)}}}{{{spell(node.right)}}}"
            case ast.BinOp(op=ast.Pow()):
                return f"{wrapped(node.left, ast.operator)}^{{{spell(node.right)}}}"
            case ast.Call(func=ast.Name(id="sqrt"), args=[inner]):
                return f"\\sqrt{{{spell(inner)}}}"
            case ast.Call(func=ast.Name(id="abs"), args=[inner]):
                return f"|{spell(inner)}|"
            case ast.Call(func=ast.Name(id=function)):
                separator = ", " if _.code == "en" else "; "
                return f"\\text{{{function}}}({separator.join(map(spell, node.args))})"
        return f"\\text{{{escape(ast.unparse(node))}}}"

    return spell(parse(expression))
