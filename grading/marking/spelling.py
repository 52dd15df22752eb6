"""Undoing what keyboards, phones and word processors do to an answer."""

import re
import unicodedata

from solver.errors import InputError

MAX_LENGTH = 200

_SIGNS = str.maketrans(
    dict.fromkeys("−˗➖⁃─", "-")
    | dict.fromkeys("·∙⋅•×✕✖⨯∗⁎・･‧", "*")
    | dict.fromkeys("⁄∕÷➗", "/")
    | dict.fromkeys("’‘ʼ′´`", "'")
    | dict.fromkeys("”“„″«»", '"')
    | dict.fromkeys("º˚∘", "°")
    | {"ˆ": "^", "➕": "+", "‚": ",", "٫": ",", "№": "#", "\ufe0f": ""}
)
_RAISED = str.maketrans("⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "+-0123456789")
_LOOK_ALIKES = str.maketrans("АВЕІКМНОРСТХаеікморстхΚΜΝ", "ABEIKMHOPCTXaeikmopctxKMN")


def tidy(text: str) -> str:
    """The text with one spelling for each space, dash, sign and digit, and powers after `^`."""
    text = text.strip()
    if len(text) > MAX_LENGTH:
        raise InputError("An answer can have at most {limit} characters.", limit=MAX_LENGTH)
    if not text.isascii():
        text = "".join(map(_plain, unicodedata.normalize("NFC", text).translate(_SIGNS)))
        # A raised zero is the usual stand-in for the degree sign.
        text = re.sub(r"(?<=[\d ])(?<!\*10)(?<!\* 10)⁰(?![⁰¹²³⁴-⁹])", "°", text)
        text = re.sub(
            r"\^?([-⁺⁻]?[⁰¹²³⁴-⁹]+)", lambda power: f"^({power[1].translate(_RAISED)})", text
        )
        text = text.translate(_RAISED)
    return " ".join(text.replace("**", "^").replace("{", "(").replace("}", ")").split())


def _plain(sign: str) -> str:
    category = unicodedata.category(sign)
    if category == "Cf":  # Invisible: direction marks, joiners, a byte-order mark.
        return ""
    if category == "Cs":  # Half of a pair, which could not be quoted in a message.
        return "\ufffd"
    if category == "Pd":
        return "-"
    if category == "Nd":
        return str(unicodedata.decimal(sign))
    # Raised and lowered digits and fractions would lose their meaning as plain digits.
    if category == "No" or sign in "⁺⁻":
        return sign
    return unicodedata.normalize("NFKC", sign).translate(_SIGNS)


def shape(word: str) -> str:
    """The same for words that look alike in Latin and Cyrillic letters."""
    return word.translate(_LOOK_ALIKES)


def folded(word: str) -> str:
    """The same for words that look alike in capitals."""
    # The capital of μ looks like M, which is another prefix.
    return shape(word.replace("μ", "u").upper()).lower()
