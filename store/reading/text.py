"""Text in the forms in which it is compared and shown."""

import re
import unicodedata
from functools import lru_cache

from planner.domain import Message

_INVISIBLE = re.compile(
    "\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff\ud800-\udfff]"
)
_PLAIN_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "æ": "ae", "œ": "oe", "\u0131": "i"})
_NARROW = {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}


class Unreadable(ValueError):
    """One value cannot be read. Whoever knows its place turns this into a fault."""

    @property
    def message(self) -> str:
        """With its data, which `str` would drop."""
        return self.args[0] if self.args and isinstance(self.args[0], Message) else str(self)


def tidy(text: str) -> str:
    """Without invisible characters and surplus spaces. Line breaks stay, since they part the names in a cell."""
    if text.isascii() and text.isprintable():
        return " ".join(text.split())
    lines = unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).splitlines()
    return "\n".join(" ".join(line.split()) for line in lines if line.strip())


def narrowed(text: str) -> str:
    """With full-width letters, digits and signs as the ordinary ones."""
    return text.translate(_NARROW)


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


def excerpt(text: str) -> str:
    """A value as a message shows it, between its template's quotation marks. It holds none, so its end is clear."""
    line = " ".join(text[:200].replace('"', "'").split())
    return line if len(line) <= 60 else f"{line[:57]}..."


def quoted(text: str) -> str:
    return f'"{excerpt(text)}"'


def with_params(text: str, /, **params: object) -> str:
    """The same message about other values. Plain text stays as it is."""
    return type(text)(text.code, text.template, **text.params | params) if isinstance(text, Message) else text
