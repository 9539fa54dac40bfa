"""Bytes to text: by the byte-order mark, else as UTF-8, else in the department's code page. Nothing is guessed."""

import codecs
import logging
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress

from planner.domain import Fault, Message, Refusal, joined, refused
from store._compat import format_1
from store.reading.formats.workbooks import is_workbook
from store.reading.settings import ReadingSettings

_DEFAULT_CODE_PAGE = "cp1252"
_WAY_OUT = "it as UTF-8, or set encoding under reading in rosterd.yaml."
_ASSUMED = "{file} is not UTF-8, so code page {code_page} was assumed. If its accents are wrong, save " + _WAY_OUT

logging.getLogger("bs4.dammit").setLevel(logging.ERROR)  # it warns of an empty file


def read_text(name: str, data: bytes, reading: ReadingSettings) -> str:
    """The text of a file, with plain line ends."""
    decode = format_1.text_of if reading.format == 1 else _text_of
    text = decode(name, data, reading.encoding)[0].rstrip("\x00\x1a")
    if re.search("[\x00-\x08]", text) or re.match(r"\s*(%PDF|\{\\rtf|<(\?xml|!doctype|html))", text, re.IGNORECASE):
        words = "this is neither plain text nor a workbook. Save it as CSV, xlsx, JSON or YAML."
        raise refused(name, "text.other-format", words)
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff")
    return re.sub(r"(?m)^```\w*$", "", text) if "```" in text else text  # pasted from a chat


def _text_of(name: str, data: bytes, code_page: str) -> tuple[str, str]:
    """The text, and the code page if it was assumed."""
    from bs4.dammit import UnicodeDammit

    page = codecs.lookup(code_page or _DEFAULT_CODE_PAGE).name
    # Latin-1 takes any bytes, so the library never goes on to guess. What gets that far is refused.
    read = UnicodeDammit(data, user_encodings=["utf-8", page, "latin-1"])
    marked, used = read.detector.sniffed_encoding, read.original_encoding
    if marked and used != marked:
        raise refused(name, "text.damaged", "the text is damaged or cut short. Save it again, as UTF-8.")
    if not marked and b"\0" in data.rstrip(b"\0"):
        words = "it has zero bytes: it is no text, or UTF-16 without a mark. Save it as UTF-8."
        raise refused(name, "text.zero-bytes", words)
    if used == "latin-1":
        tried = "UTF-8" if page == "utf-8" else joined(["UTF-8", page], " or ")
        raise refused(name, "text.other-encoding", "this is not text in {tried}. Save " + _WAY_OUT, tried=tried)
    return read.unicode_markup or "", page if used == page and not code_page else ""


def code_page_notes(name: str, data: bytes, reading: ReadingSettings) -> tuple[Message, ...]:
    """What to tell the sender of a file if its code page is assumed. One that cannot be decoded gets no note."""
    with suppress(Refusal):
        if reading.format > 1 and not is_workbook(data) and (page := _text_of(name, data, reading.encoding)[1]):
            return (Message("code-page-assumed", _ASSUMED, file=name, code_page=page),)
    return ()


@contextmanager
def naming_code_pages(files: Mapping[str, bytes], reading: ReadingSettings) -> Iterator[None]:
    """A refusal of these files also says which code pages were assumed, since a misread name may be its cause."""
    try:
        yield
    except Refusal as refusal:
        notes = (Fault("", note) for name, data in files.items() for note in code_page_notes(name, data, reading))
        raise Refusal(*refusal.faults, *notes) from None


def code_page_warnings(files: Mapping[str, bytes], reading: ReadingSettings) -> tuple[Message, ...]:
    """The same for a department's files. In format 1, the way to format 2 if a code page is guessed."""
    if reading.format == 1:
        return format_1.way_to_format_2({n: d for n, d in files.items() if not is_workbook(d)}, reading.encoding)
    return tuple(note for name, data in files.items() for note in code_page_notes(name, data, reading))
