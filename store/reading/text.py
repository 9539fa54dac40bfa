"""Bytes to text, and text to the forms in which it is compared."""

import codecs
import re
import unicodedata
from functools import lru_cache
from itertools import pairwise

from planner.refusal import Fault, Refusal

_MARKS = ((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8-sig"))
_CODE_PAGES = ("cp1252", "mac_roman", "cp1250", "cp850", "cp1251")
_INVISIBLE = re.compile(
    "\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\ud800-\udfff]"
)
_PUNCTUATION = "\xa0\u2013\u2014\u2018\u2019\u201c\u201d\u201e\u2026\u20ac\xb0\xa7\xb7"
_PLAIN_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "æ": "ae", "œ": "oe", "\u0131": "i"})


class Unreadable(ValueError):
    """One value cannot be read. Whoever knows its place turns this into a fault."""


def decode(name: str, data: bytes, code_page: str = "") -> str:
    """The text of a file in any usual encoding, with plain line ends."""
    encoding = _unicode_form(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise Refusal(Fault(name, "the text is damaged or cut short. Save it again, as UTF-8.")) from None
        text = data.decode(code_page or _likeliest_code_page(data), errors="replace")
    text = text.rstrip("\x00\x1a")
    if re.search("[\x00-\x08]", text) or re.match(r"\s*(%PDF|\{\\rtf|<(\?xml|!doctype|html))", text, re.IGNORECASE):
        raise Refusal(Fault(name, "this is neither plain text nor a workbook. Save it as CSV, xlsx, JSON or YAML."))
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff")
    return re.sub(r"(?m)^```\w*$", "", text) if "```" in text else text  # pasted from a chat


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


def tidy(text: str) -> str:
    """Without invisible characters and surplus spaces. Line breaks stay, since they part the names in a cell."""
    if text.isascii() and text.isprintable():
        return " ".join(text.split())
    lines = unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).splitlines()
    return "\n".join(" ".join(line.split()) for line in lines if line.strip())


def fold(text: str) -> str:
    """In lower case and without accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold().translate(_PLAIN_LETTERS))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """Letters and digits only, so that `With date`, `with_date` and `withDate` are the same."""
    return re.sub(r"[\W_]+", "", fold(text))


def quoted(text: str) -> str:
    """A value as a message shows it."""
    line = " ".join(text[:200].split())
    return f'"{line}"' if len(line) <= 60 else f'"{line[:57]}..."'
