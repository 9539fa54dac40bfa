"""The fields that only leave has: its kind, and which half of a day it is."""

from datetime import date, datetime

from planner.domain import DAY, Message, way_out
from planner.model import Department
from replanner.leave.records import midday
from store.reading.text import Unreadable, key

_KINDS = {
    "annual": "leave onleave annualleave vacation holiday pto urlaub erholungsurlaub conge",
    "study": "studyleave conference training fortbildung",
    "parental": "parentalleave elternzeit",
}
_BY_WORD = {word: kind for kind, words in _KINDS.items() for word in words.split()}
_MORNING, _AFTERNOON = ("morning", "am", "vormittag", "vormittags"), ("afternoon", "pm", "nachmittag", "nachmittags")


def kind_in_type(text: str) -> str:
    """What `type: vacation` says, beyond that it is an absence."""
    return _BY_WORD.get(key(text), "")


def leave_kind(department: Department, text: str) -> str:
    kinds = department.policy.leave.kinds
    known = _BY_WORD | {key(word): kind for kind, one in kinds.items() for word in (one.label or kind, kind)}
    if key(text) not in known:
        words = '"{value}" is not a kind of leave. {way_out}'
        raise Unreadable(Message("leave.unknown-kind", words, value=text[:80], way_out=way_out(text[:80], kinds)))
    return known[key(text)]


def half_day(department: Department, first: date, last: date, text: str) -> tuple[datetime, datetime]:
    if key(text) not in (*_MORNING, *_AFTERNOON):
        words = '"{value}" is no half of a day. Use morning or afternoon.'
        raise Unreadable(Message("leave.unknown-half", words, value=text[:80]))
    if first != last or isinstance(first, datetime):
        words = "a half day is of one day, and has no times. Give longer leave its times in `from` and `to`."
        raise Unreadable(Message("leave.long-half", words))
    noon = midday(department, first)
    return (department.moment(first), noon) if key(text) in _MORNING else (noon, department.moment(first + DAY))
