"""How format 1 turns bytes into text: it guesses the form of Unicode, or else the code page."""

import codecs
import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from itertools import pairwise

from planner.domain import Message, Refusal, refused

_MARKS = ((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8-sig"))
_CODE_PAGES = ("cp1252", "mac_roman", "cp1250", "cp850", "cp1251")
_PUNCTUATION = "\xa0\u2013\u2014\u2018\u2019\u201c\u201d\u201e\u2026\u20ac\xb0\xa7\xb7"


def text_of(name: str, data: bytes, code_page: str) -> tuple[str, str]:
    """The text, and the code page if it was guessed."""
    encoding = _unicode_form(data)
    try:
        return data.decode(encoding or "utf-8"), ""
    except UnicodeDecodeError:
        if encoding:
            raise refused(name, "text.damaged", "the text is damaged or cut short. Save it again, as UTF-8.") from None
    guessed = "" if code_page else _likeliest_code_page(data)
    return data.decode(code_page or guessed, errors="replace"), guessed


def way_to_format_2(texts: Mapping[str, bytes], code_page: str) -> tuple[Message, ...]:
    """One warning, if the code page of any of these text files is guessed."""
    for name, data in texts.items():
        with suppress(Refusal):
            if guessed := text_of(name, data, code_page)[1]:
                template = (
                    "{file} is not UTF-8, and format 1 guesses its code page: {code_page}. To end the guessing, write "
                    "`format: 2` in rosterd.yaml, and save such files as UTF-8 or set encoding under reading."
                )
                return (Message("code-page-guessed", template, file=name, code_page=guessed),)
    return ()


def _unicode_form(data: bytes) -> str:
    if marked := next((encoding for mark, encoding in _MARKS if data.startswith(mark)), ""):
        return marked
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if abs(even - odd) > len(data[:400]) // 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return ""


def _likeliest_code_page(data: bytes) -> str:
    """Statistical detectors need more than the few accents in a staff list, so judge how the words would be spelt."""
    words = [word for word in re.findall(rb"[A-Za-z\x80-\xff]+", data[:200_000]) if not word.isascii()][:500]
    return min(_CODE_PAGES, key=lambda page: sum(_oddness(word.decode(page, errors="replace")) for word in words))


def _oddness(word: str) -> int:
    scripts = {unicodedata.name(letter, "?").split()[0] for letter in word if letter.isalpha()}
    return (
        sum(not letter.isalpha() and letter not in _PUNCTUATION for letter in word)
        + len(re.findall("(?<=[a-z])[\u201c\u201d\u201e\u2013\u2014\u2026](?=[a-z])", word))
        + any(a.islower() and b.isupper() and not (a + b).isascii() for a, b in pairwise(word))
        + any(b.isupper() and c.islower() and not b.isascii() for b, c in pairwise(word[1:]))
        + (len(scripts) > 1)
        + bool(re.search("[\xc0-\u017f]{4}", word))
    )
