"""What a row's status or half day says, and which other columns could change its meaning."""

import re
from collections.abc import Iterable
from typing import Literal

from planner.domain import Message
from store.reading.text import Unreadable, excerpt, fold, key
from store.reading.values import date_parts
from store.reading.values.dates import split_clock

Status = Literal["approved", "pending", "void"]
_WITHDRAWN = "cancelled canceled withdrawn deleted revoked storniert zuruckgezogen abgesagt geloscht widerrufen"
_STATUS_WORDS: dict[Status, str] = {
    "approved": "approved granted confirmed accepted authorised authorized booked taken published final yes "
    "genehmigt bewilligt bestatigt freigegeben genommen ja",
    "pending": "pending requested submitted open waiting awaitingapproval pendingapproval inreview tentative "
    "provisional beantragt offen ausstehend eingereicht inprufung inbearbeitung vorlaufig",
    "void": f"rejected refused declined denied notapproved abgelehnt nichtgenehmigt {_WITHDRAWN}",
}
_STATUSES = {word: status for status, words in _STATUS_WORDS.items() for word in words.split()}
ILLNESS_WORDS = (
    "ill sick sickness sickleave sickcall sicknote sickday offsick calledinsick unwell krank krankheit krankmeldung "
    "malade maladie"
)
HALVES = {
    **dict.fromkeys(("am", "morning", "vm", "vorm", "vormittag", "vormittags"), "AM"),
    **dict.fromkeys(("pm", "afternoon", "nm", "nachm", "nachmittag", "nachmittags"), "PM"),
}
_OTHER_SIGNS = re.compile(r"halfday|halbertag|halbtags|inactive|inaktiv|left|resigned|terminated|ausgeschieden")
_ABOUT_THE_RECORD = re.compile(
    r"reported|received|created|timestamp|submitted|modified|updated|erstellt|erfasst|birth|geburt|\bby\b|approver"
    r"|(request|approval|decision|application).?date|antragsdatum"
    r"|(requested|approved|applied|beantragt|genehmigt) (on|am)"
)
_DECISIVE = re.compile(
    r"status|approv|genehm|cancel|storn|reject|abgelehnt|delet|half|halb|duration|dauer|uhrzeit"
    r"|\b(state|ends?|ende|until|bis|last day|from|to|days|tage|hours|stunden|(from|to|start|end)?time)\b"
)
_STINT = re.compile(
    r"\b(ends?|until|to|bis|last|leav\w+|exit|expir\w+|from|since|starts?|join\w+)\b|ende\b|tritt|beginn"
)
_HOURS = re.compile(r"\d\d?[:.]\d\d ?[-\u2013] ?\d\d?[:.]\d\d")


def read_status(text: str) -> Status:
    if key(text) not in _STATUSES:
        words = (
            '"{text}" is not a status. Use approved, pending, rejected or cancelled, '
            "or say which it means under reading.values in rosterd.yaml."
        )
        raise Unreadable(Message("status.unknown", words, text=excerpt(text)))
    return _STATUSES[key(text)]


def is_status(text: str) -> bool:
    return key(text) in _STATUSES


def is_withdrawn(text: str) -> bool:
    """Whether a status says that the row was taken back, rather than turned down."""
    return key(text) in _WITHDRAWN.split()


def qualifies(text: str) -> bool:
    """Whether it says that a row does not hold, or not yet, or only for half a day."""
    word = key(text)
    return _STATUSES.get(word, "approved") != "approved" or word in HALVES or bool(_OTHER_SIGNS.fullmatch(word))


def could_change_a_row(heading: str, texts: Iterable[str]) -> bool:
    """For a column that no reader knows."""
    heading = fold(heading).replace("_", " ")
    if _ABOUT_THE_RECORD.search(heading):
        return any(map(qualifies, texts))
    return bool(_DECISIVE.search(heading)) or any(qualifies(text) or _says_when(text) for text in texts)


def could_end_a_stint(heading: str, texts: Iterable[str]) -> bool:
    """The same for a table such as people.csv, which is free to have any column for the rules."""
    heading = fold(heading).replace("_", " ")
    if heading in ("active", "aktiv"):
        return any(key(text) in ("no", "nein", "false", "0") for text in texts)
    if _STINT.search(heading):
        return any(map(_says_when, texts))
    return any(qualifies(text) and key(text) not in HALVES for text in texts)


def _says_when(text: str) -> bool:
    if re.fullmatch(r"\d+([.,]\d+)?", text):  # a staff number or an amount, however much like a date
        return False
    day, clock = split_clock(text)
    return bool(((parts := date_parts(text)) and parts.month) or (clock and not day) or _HOURS.match(text))


def not_understood(heading: str) -> Message:
    words = (
        '"{text}" is not a field here, and its column could change what a row means. Under reading.columns in '
        "rosterd.yaml, say which column it is, or set it to ignore."
    )
    return Message("table.not-understood", words, text=excerpt(heading))
