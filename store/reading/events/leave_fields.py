"""The fields that only leave has: its kind, and which half of a day it is."""

import difflib
import re
from datetime import date, datetime

from planner.domain import DAY, Message, way_out
from planner.model import Department
from replanner.leave.records import midday
from store.reading.events.vocabulary import event_type
from store.reading.tables.meaning import HALVES, qualifies
from store.reading.text import Unreadable, fold, key

_KINDS = {
    "annual": "leave onleave annualleave vacation holiday pto urlaub erholungsurlaub jahresurlaub resturlaub conge",
    "study": "studyleave conference training fortbildung",
    "parental": "parentalleave maternity maternityleave paternity paternityleave elternzeit mutterschutz",
}
_BY_WORD = {word: kind for kind, words in _KINDS.items() for word in words.split()}
_OTHER_LEAVE = re.compile(r"((?:[a-z]+[ -]){1,2})leave|([a-z]+(?:e[rs] )?)urlaub")
_NO_KIND = {"no", "not", "from", "end", "half", "halber", "kein", "after", "ex"}


def kind_in_type(text: str) -> str:
    """What `type: vacation` says, beyond that it is an absence."""
    return _BY_WORD.get(key(text), "")


def _kinds_by_word(department: Department) -> dict[str, str]:
    kinds = department.policy.leave.kinds.items()
    return _BY_WORD | {key(word): kind for kind, one in kinds for word in (f"{kind} leave", one.label or kind, kind)}


def leave_named(department: Department, text: str) -> str | None:
    """The kind that a type such as `Study` names. Empty for leave of no listed kind, and None if it is no leave."""
    known = _kinds_by_word(department)
    if key(text) in known:
        return known[key(text)]
    found = _OTHER_LEAVE.fullmatch(fold(text))
    if not found or difflib.get_close_matches(key(text), [*known, "sickleave"], cutoff=0.87):  # a slip is not a kind
        return None
    words = re.findall("[a-z]+", found[1] or found[2])
    is_more = any(qualifies(w) or w in _NO_KIND or event_type(w) not in (None, "absence") for w in words)
    return None if is_more else ""


def leave_kind(department: Department, text: str) -> str:
    kinds, known = department.policy.leave.kinds, _kinds_by_word(department)
    if key(text) not in known:
        words = '"{value}" is not a kind of leave. {way_out}'
        raise Unreadable(Message("leave.unknown-kind", words, value=text[:80], way_out=way_out(text[:80], kinds)))
    return known[key(text)]


def half_day(department: Department, first: date, last: date, text: str) -> tuple[datetime, datetime]:
    if key(text) not in HALVES:
        words = '"{value}" is no half of a day. Use morning or afternoon.'
        raise Unreadable(Message("leave.unknown-half", words, value=text[:80]))
    if first != last or isinstance(first, datetime):
        words = "a half day is of one day, and has no times. Give longer leave its times in `from` and `to`."
        raise Unreadable(Message("leave.long-half", words))
    noon = midday(department, first)
    return (department.moment(first), noon) if HALVES[key(text)] == "AM" else (noon, department.moment(first + DAY))
