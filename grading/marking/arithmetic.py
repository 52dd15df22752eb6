"""The number in an answer: digits in any usual grouping, powers of ten, fractions, roots and π."""

import math
import re
import unicodedata
from collections.abc import Callable

from solver.errors import InputError

MAX_DEPTH = 10
MAX_EXPONENT = 60

_ROOTS: dict[str, Callable[[float], float]] = {"√": math.sqrt, "∛": math.cbrt}
_FRACTIONS = "¼-¾⅐-⅞"
_WORDS = [
    (re.compile(pattern, re.IGNORECASE), sign)
    for pattern, sign in {
        r"\\?sqrt|корінь(?: з)?|корень(?: из)?": "√",
        r"cbrt|(?<![\d)])\^\(3\)√": "∛",
        r"(?<![^\W\d])\\?(?:pi|пи|пі)(?:\(\))?(?![^\W\d])": "π",
        r"\\cdot|\\times|(?<=[\d)π]) ?[xх] ?(?=10 ?\^|[(√π])|(?<=\d) (?=10 ?\^)": "*",
        r"(?<=[\d.,]) ?[eе] ?([-+]?) ?(?=\d)": r"e\1",
        r"(\d[.,]\d+)\.(?=10\^)": r"\1*",
        r"^(?:minus|мінус|минус)": "-",
        r"(?<=[\d) ]):": "/",
    }.items()
]
_LEADING = re.compile(rf"(?:[-+*/^()√∛π\d.,' {_FRACTIONS}]|(?<=[\d.,])e(?=[-+]?\d))*")
_TOKEN = re.compile(r"[.,]?\d(?:\d|[.,' ](?=\d))*(?:[.,]?e[-+]?\d+)?|\S")
_DATE = re.compile(r"\d{4}([-/.])\d\d?\1\d\d?\b.*|\d\d?([-/.])\d\d?\2(?:\d\d|\d{4})")
# A power of ten that lost its raised type when pasted, or whose sign of product is a point.
_FLATTENED = re.compile(r"(?:^-?|\* ?)10 ?- ?\d+(?![\d.,√π*/])|\d\.10\^")


def _digits(point: str, gaps: str) -> re.Pattern[str]:
    whole = rf"\d*|[1-9]\d{{0,2}}(?P<gap>[{gaps}])\d{{3}}(?:(?P=gap)\d{{3}})*"
    return re.compile(rf"(?P<whole>{whole})(?:[{point}](?P<part>\d+|(?:\d{{3}} )+\d{{1,3}}))?")


_WITH_POINT, _WITH_COMMA = _digits(".", " ,'"), _digits(",", " .'")


def split_number(text: str) -> tuple[str, str]:
    """Tidy text as its arithmetic and what follows, which should be a unit."""
    if _DATE.fullmatch(text):
        raise InputError("This looks like a date. Type the number again.")
    for pattern, sign in _WORDS:
        text = pattern.sub(sign, text)
    number = match[0] if (match := _LEADING.match(text)) else ""
    if number != text:
        # The unit may open with a bracket or as 1/m does, or be joined on by a comma or a product.
        number = re.sub(r"[ ,.*]*\(?(?:(?<=[ (*])1 ?/|/)? ?\(?$", "", number)
    return number, text[len(number) :].lstrip(" ,.*")


def read_number(text: str, language: str) -> float:
    """The value of the arithmetic that `split_number` found."""
    if _FLATTENED.search(text):
        raise InputError("The power of ten is unclear. Write it as in 5*10^-3 or 5e-3.")
    try:
        value = _Parser(text, language).whole()
    except InputError:
        raise
    except ZeroDivisionError:
        raise InputError("This divides by zero.") from None
    except OverflowError:
        raise InputError("This number is too large or too small.") from None
    except ValueError:
        raise InputError("A negative number has no such root.") from None
    return value


def _bounded(value: float) -> float:
    if value and not 10.0**-MAX_EXPONENT <= abs(value) <= 10.0**MAX_EXPONENT:
        raise OverflowError
    return value


def _literal(token: str, language: str) -> float:
    digits, _, exponent = token.partition("e")
    digits = digits.rstrip(".,")
    with_point, with_comma = _WITH_POINT.fullmatch(digits), _WITH_COMMA.fullmatch(digits)
    if with_point and with_comma and "," in digits:
        if language == "en":
            raise InputError(
                "“{text}” can be read in two ways. Write {decimal} or {whole}.",
                text=digits,
                decimal=digits.replace(",", "."),
                whole=digits.replace(",", ""),
            )
        with_point = None
    if not (match := with_point or with_comma):
        raise InputError(
            "“{text}” is not one number. Check its spaces, commas and points.", text=digits
        )
    if abs(int(exponent or 0)) > MAX_EXPONENT:
        raise OverflowError
    whole, part = (re.sub(r"\D", "", match[name] or "0") for name in ("whole", "part"))
    return _bounded(float(f"{whole}.{part}e{exponent or 0}"))


class _Parser:
    """Recursive descent. It refuses whatever two readers could take differently."""

    def __init__(self, text: str, language: str) -> None:
        self.text = text
        self.language = language
        self.tokens = ["", *reversed(_TOKEN.findall(text))]
        self.depth = 0

    def whole(self) -> float:
        value = self._sum()
        if self.tokens[-1]:
            raise self._unreadable()
        return value

    def _take(self, *signs: str) -> str:
        return self.tokens.pop() if self.tokens[-1] in signs else ""

    def _unreadable(self) -> InputError:
        return InputError("Cannot read “{text}” as one number.", text=self.text)

    def _sum(self) -> float:
        value = self._sign() * self._product()
        while sign := self._take("+", "-"):
            value += self._product() * (-1 if sign == "-" else 1)
        return _bounded(value)

    def _sign(self) -> int:
        return -1 if self._take("+", "-") == "-" else 1

    def _product(self) -> float:
        value, operator = self._power(), ""
        while True:
            if self.tokens[-1] in ("√", "∛", "π", "("):
                # 1/2π has two readings, and 0,1(6) may be a repeating decimal.
                if operator == "/" or (self.tokens[-1] == "(" and self.tokens[-3:-2] == [")"]):
                    raise InputError(
                        "“{text}” can be read in two ways. Add brackets or a * sign.",
                        text=self.text,
                    )
                value *= self._power()
            elif operator := self._take("*", "/"):
                factor = self._sign() * self._power()
                value = value * factor if operator == "*" else value / factor
            else:
                return value
            _bounded(value)

    def _power(self) -> float:
        base = self._atom()
        if not self._take("^"):
            return base
        exponent = self._sign() * self._atom()
        if abs(exponent) > MAX_EXPONENT:
            raise OverflowError
        value = math.pow(base, exponent)
        if base and not value:
            raise OverflowError
        return _bounded(value)

    def _atom(self) -> float:
        token = self.tokens.pop() if self.tokens[-1] else ""
        if token == "π":
            return math.pi
        if token == "(" or token in _ROOTS:
            return self._nested(token)
        if token[-1:].isdecimal():
            value = _literal(token, self.language)
            return value + (self._fraction() if token.isdecimal() else 0)
        if re.fullmatch(f"[{_FRACTIONS}]", token):
            return unicodedata.numeric(token)
        raise self._unreadable()

    def _fraction(self) -> float:
        """The ½ of 1½, which unlike 1 1/2 has one reading."""
        following = re.fullmatch(f"[{_FRACTIONS}]", self.tokens[-1])
        return unicodedata.numeric(self.tokens.pop()) if following else 0

    def _nested(self, opening: str) -> float:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise InputError("Brackets and roots can be at most {limit} deep.", limit=MAX_DEPTH)
        if opening == "(":
            value = self._sum()
            if not self._take(")"):
                raise self._unreadable()
        else:
            value = _ROOTS[opening](self._atom())
        self.depth -= 1
        return value
