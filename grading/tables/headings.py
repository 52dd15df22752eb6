"""What people, Moodle and Canvas call the columns that describe a student."""

import re
from functools import lru_cache
from typing import Literal

Role = Literal[
    "id", "name", "last_name", "first_name", "middle_name", "group", "email", "number", "ignore"
]

LATIN_TO_CYRILLIC = str.maketrans("aceiopxykmhtb", "асеіорхукмнтв")
_NUMBER = "(№|n|no|nr|number|номер|ном)"
_WHOSE = "(студента|студентов|студентів|здобувача(вищої)?(освіти)?|обучающегося|слухача|слушателя)?"
# Over headings in lower case, without spaces or punctuation. Where several columns have one role,
# the one that fits the earlier pattern gets it.
_PATTERNS: tuple[tuple[Role, str], ...] = (
    ("id", "sisuserid"),
    (
        "id",
        f"{_NUMBER}?(залік|залик|зач[её]т)[а-яії]*(кн|к[аиі]).*|{_NUMBER}?за[лч]кн.*|{_NUMBER}(зк|залік.*)",
    ),
    ("id", f"student(id|card)?{_NUMBER}|studentid|idnumber|recordbook{_NUMBER}?|matric.*"),
    ("id", f"(індивідуальний|индивидуальный|ідентифікаційний|идентификационный)номер{_WHOSE}"),
    ("id", f"{_NUMBER}?(студ[а-яь]*(квит|билет).*|студентського|студенческого)|залікова|зк"),
    ("id", f"(шифр|ідентифікатор|идентификатор|id|ід|ид|код|номер)(?!$){_WHOSE}|шифр"),
    ("id", "id|ід|ид|ідентифікатор|идентификатор|код|sid"),
    ("name", "(піб|піп|фио|прізвище(та|і)?(імя|ініціали)|фамилияи?(имя|инициалы)|пібстуд).*"),
    ("name", "(students?|full)name|name(and)?surname|surname(and)?(first)?name"),
    ("name", "firstname(lastname|surname)|lastnamefirstname|імя(та|і)?прізвище|имяи?фамилия"),
    ("name", "повнеімя|полноеимя|names?|students?|студент(и|ы)?|здобувач.*|обучающийся"),
    ("last_name", f"lastname|surname|familyname|(прізвище|фамилия){_WHOSE}"),
    ("first_name", f"firstname|givennames?|forename|(імя|имя){_WHOSE}"),
    ("middle_name", "middlename|patronymic|побатькові|отчество"),
    ("group", "groups?(name)?|sections?|class|(академ.*|навчальна|учебная)?групп?[аиы]"),
    ("group", f"({_NUMBER}|шифр|код|назва)групп?[иы]"),
    ("email", "e?mail(address)?|.*(пошта|почта|пошти|почты)|(електронна|ел)адреса|(е|э|і|и)мейл"),
    ("number", f"{_NUMBER}(зп|пп)?|зп|пп|row|#"),
    ("ignore", "username|login|sisloginid|імявходу|імякористувача|логін|логин|integrationid"),
    ("ignore", "(mobile)?phone.*|.*телефон.*|тел|date.*|дата.*|рік.*|год.*|year|курс|course"),
    ("ignore", "variant|варіант|вариант|score|grade|оцінка|оценка|бал+|підпис|подпись|signature"),
    ("ignore", "notes?|comments?|примітк[аи]|примечани[ея]|institution|department|rootaccount"),
)
_CAPTION = re.compile(
    r"(#(?!\d|[A-Z/0]+[!?]|N/A)|(список|групп?а|підгрупа|подгруппа|всього|усього|разом|всего|итого|декан|староста|куратор"
    r"|викладач|преподаватель|list|roster|group|total|students|exported|generated)\b)",
    re.IGNORECASE,
)


@lru_cache(maxsize=1024)
def _recognised(heading: str) -> tuple[Role, int] | None:
    folded = re.sub(r"\(.*?\)|[^\w№#]|[_ʼ]", "", heading[:100].casefold()).replace("º", "o")
    if any(map(str.isdigit, folded)):
        return None
    # Ukrainian is often typed with a Latin i, and other look-alikes creep in.
    spellings = [folded] if folded.isascii() else [folded, folded.translate(LATIN_TO_CYRILLIC)]
    for rank, (role, pattern) in enumerate(_PATTERNS):
        if any(re.fullmatch(pattern, spelling) for spelling in spellings):
            return role, rank
    return None


def role_of(heading: str) -> Role | None:
    found = _recognised(heading)
    return found[0] if found else None


def names_student(heading: str) -> bool:
    """Whether it is the heading of an ID or a name. A title may say "Group" or "Date" too."""
    return role_of(heading) in ("id", "name", "last_name", "first_name")


def roles_of(headings: list[str]) -> list[Role | None]:
    """Each role goes to the column whose heading says it most surely; None is an unknown one."""
    found = [_recognised(heading) for heading in headings]
    roles: list[Role | None] = [None] * len(headings)
    for _, column, role in sorted((f[1], column, f[0]) for column, f in enumerate(found) if f):
        roles[column] = "ignore" if role in roles else role
    return roles


def is_caption(text: str) -> bool:
    """Whether a line begins as a title, a total or a signature does."""
    return bool(_CAPTION.match(text))


def lists_groups(heading: str) -> bool:
    """Whether it is an LMS's heading, under which an empty cell means no group."""
    return heading.casefold() in ("groups", "групи", "группы", "section")


def names_variant(heading: str) -> bool:
    return bool(re.fullmatch(r"(№ ?)?(variant|варіант[ау]?|варианта?)", heading.casefold()))
