"""Numbers, ticks and lists as people and spreadsheets write them."""

import re
from decimal import Decimal

from planner.domain import Message
from store.reading.text import Unreadable, excerpt, fold

_YES = {"yes", "true", "ja", "wahr", "oui", "vrai"}
_NO = {"no", "false", "nein", "falsch", "non", "faux"}
_PLAIN = re.compile(r"0|[1-9][0-9]{0,14}")
_NUMBER = re.compile(r"[-+]?(\d{1,15}([.,]\d{0,20})?|[.,]\d{1,20})([eE][-+]\d\d?)?")
_GROUPED = re.compile(r"[-+]?\d{1,3}(?P<mark>[ ,.'])\d{3}(?:(?P=mark)\d{3}){0,3}(?:(?!(?P=mark))[.,]\d+)?")
_NOTHING = {"", "-", "--", "\u2013", "\u2014", "n/a", "null", "nan", "\\n"}


def is_blank(text: str) -> bool:
    """Empty, or one of the signs that people put for nothing."""
    return text.lower() in _NOTHING or text == "NA"


def is_number(text: str) -> bool:
    return bool(_NUMBER.fullmatch(text.replace("\u2212", "-")))


def is_figure(text: str) -> bool:
    """Anything that a total may be: `-3.25`, `+96:30`, `80%` or `12 h`."""
    return is_number(re.sub(r"(:\d\d)? ?[%h]?$", "", text.lstrip("\u00b1")))


def plain_number(text: str) -> str:
    """`16,0` and `16.00` as `16`, `0,50` as `0.5`, and anything that is no number as it is."""
    if _PLAIN.fullmatch(text):
        return text
    figure = text.replace("\u2212", "-")
    if re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", figure):
        readings = {"whole": figure.replace(",", ""), "fraction": figure.replace(",", ".")}
        words = '"{text}" could be {whole} or {fraction}. Write the one that is meant.'
        raise Unreadable(Message("number.ambiguous", words, text=excerpt(text), **readings))
    if not _NUMBER.fullmatch(figure):
        if not (grouped := _GROUPED.fullmatch(figure)):
            return text
        figure = figure.replace(grouped["mark"], "")
    return f"{Decimal(figure.replace(',', '.')).normalize() + 0:f}"


def read_number(text: str) -> float:
    figure = plain_number(text)
    if not is_number(figure) or abs(float(figure)) > 1_000_000:
        words = '"{text}" is not a usable number. Write it as 2 or 1.5, up to a million.'
        raise Unreadable(Message("number.none", words, text=excerpt(text)))
    return float(figure)


def read_weight(text: str) -> float:
    if (weight := read_number(text)) < 0:
        raise Unreadable(Message("number.negative", '"{text}" is below zero. Use 0 or more.', text=excerpt(text)))
    return weight


def read_count(text: str) -> int:
    if not (count := read_weight(text)).is_integer():
        words = '"{text}" is not a whole number. Use 0, 1, 2 and so on.'
        raise Unreadable(Message("number.not-whole", words, text=excerpt(text)))
    return int(count)


def read_tick(text: str) -> bool:
    word = fold(plain_number(text))
    if word not in {*_YES, "y", "j", "x", "1", *_NO, "n", "0"}:
        words = '"{text}" is neither yes nor no. Write yes, or leave it empty.'
        raise Unreadable(Message("cell.no-tick", words, text=excerpt(text)))
    return word in {*_YES, "y", "j", "x", "1"}


def plain_value(text: str) -> str:
    """A cell of a column that only the rules understand, spelt so that they can compare it."""
    word = fold(text)
    if word in _YES | _NO:
        return "yes" if word in _YES else "no"
    if is_blank(text):
        return ""
    if re.fullmatch(r"0\d+", text):  # a code, not a number
        return text
    if text.endswith("%") and is_number(figure := text[:-1].strip()):
        return plain_number(figure)
    return "|".join(parts(text, "|\n")) if re.search("[|\n]", text) else plain_number(text)


def parts(text: str, separators: str = "|\n;,") -> list[str]:
    return [part.strip() for part in re.split(f"[{re.escape(separators)}]", text) if part.strip()]
