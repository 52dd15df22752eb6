"""Answers that are names: a rolled section, or one of a step's options."""

import re
from collections.abc import Mapping

from grading.marking.spelling import MAX_LENGTH, folded, tidy
from problems import rolled
from problems.language import LANGUAGES, Language, Text
from problems.typeset.markup import plain
from solver.errors import InputError

_ANGLES = r"(?:(?:un)?equal )?angles?|кутник\w*|кут[ио]к\w*|угол[ок]\w*|[l∟∠└⌊]"
_SHAPES = {
    "i_beams": r"(?:[iі][- ]?)?beam|дв[оу]тавр\w*(?: балка)?|балка|[iі⌶工]",
    "channels": r"channel|швелл?ер\w*|[\[cсu⊏]",
    "equal_angles": _ANGLES,
    "unequal_angles": _ANGLES,
}
_STANDARD = re.compile(r"[ ,(]*(?:по |за )?(?:gost|гост|дсту|dstu)[-\d :.]*\)?$")
_NUMBER_SIGN = r"(?:(?:#|n[o°r]?|number|номер)\.? ?)?"
_SIZE = r"\d+(?:[.,]\d+)?"
_PAIR = re.compile(rf"^2 ?(?:[*xх] ?)?(?=(?:{_ANGLES}))|^2 ?[*xх] ?(?=\d+ ?[*xх])")


def read_section(text: str, table: str) -> str:
    """The name under which a table lists the section that tidy text names."""
    names = rolled.sections(table)
    name = _PAIR.sub("", _STANDARD.sub("", text.lower()))
    shape = f"(?:(?:{_SHAPES[table]})[- ]?)?"
    match = re.fullmatch(
        rf"{shape}{_NUMBER_SIGN}({_SIZE}(?: ?[*xх] ?{_SIZE})*)[- ]?([aа]?)у? ?(?:mm|мм)?{shape}",
        name,
    )
    if not match:
        raise InputError(
            "Type the section's name as the table gives it, such as {example}.",
            example=next(iter(names)),
        )
    sizes = [f"{float(size.replace(',', '.')):g}" for size in re.findall(_SIZE, match[1])]
    if len(sizes) == 3 and sizes[0] == sizes[1]:
        del sizes[0]
    name = "x".join(sizes) + ("a" if match[2] else "")
    if name not in names:
        raise InputError("The table has no section “{name}”.", name=name)
    return name


def section_shown(name: str, _: Language) -> str:
    return _.section(name) if "x" in name else _("No. {name}", name=_.section(name))


def read_choice(text: str, options: Mapping[str, Text], language: str) -> str:
    """The option that tidy text names, by its key or by its wording in any language."""
    if text in options:
        return text

    def bare(wording: str) -> str:
        return folded(re.sub(r"[ _\"'.]", "", wording.lower().replace("ё", "е")))

    # The reader's own language goes first, since a word may mean another option in another.
    for code in (language, None, *LANGUAGES):
        wordings = {name: option[code] if code else name for name, option in options.items()}
        fitting = [
            n
            for n, wording in wordings.items()
            if bare(tidy(plain(wording)[:MAX_LENGTH])) == bare(text)
        ]
        if len(fitting) == 1:
            return fitting[0]
    raise InputError(
        "Choose one of: {options}.",
        options="; ".join(plain(option[language]) for option in options.values()),
    )
