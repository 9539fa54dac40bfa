"""The types of event, the fields that each takes, and the everyday words for them."""

from typing import NamedTuple

from replanner.record import EventType
from store.reading.tables.meaning import ILLNESS_WORDS
from store.reading.text import key


class Fields(NamedTuple):
    """The fields that one type of event takes."""

    required: tuple[str, ...]
    optional: tuple[str, ...] = ()


_SEAT = ("date", "duty", "person")
_LEAVE = ("from", "to", "leave_kind", "half")
FIELDS: dict[EventType, Fields] = {
    "illness": Fields(("person",), ("from", "to")),
    "absence": Fields(("person",), _LEAVE),
    "return": Fields(("person",), ("from",)),
    "restrict": Fields(("person", "duty"), ("from", "to")),
    "amend": Fields(("event",), ("from", "to", "leave_kind")),
    "cancel": Fields(("event",)),
    "swap": Fields((*_SEAT, "with"), ("with_date", "with_duty", "from", "to")),
    "assign": Fields(_SEAT, ("replaces", "from", "to")),
    "confirm": Fields(_SEAT),
    "decline": Fields(_SEAT),
    "call-out": Fields((*_SEAT, "from", "to")),
    "approve": Fields(("proposal",)),
    "reject": Fields(("proposal",)),
    "request": Fields(("person",), _LEAVE),
    "grant": Fields(("event",)),
    "refuse": Fields(("event",)),
}
ON_EVERY_EVENT = ("type", "id", "note", "by")
ALL_FIELDS = (*ON_EVERY_EVENT, *dict.fromkeys(name for fields in FIELDS.values() for names in fields for name in names))

_EVERYDAY: dict[EventType, str] = {
    "illness": ILLNESS_WORDS,
    "absence": "absent away leave onleave annualleave vacation holiday off dayoff timeoff unavailable conference "
    "training pto studyleave parentalleave maternityleave paternityleave "
    "elternzeit mutterschutz urlaub abwesend abwesenheit fortbildung conge",
    "return": "returned returns back backatwork recovered fit gesund zuruck ruckkehr gesundmeldung",
    "restrict": "restriction restricted",
    "amend": "amended amendment correct correction korrektur",
    "cancel": "cancelled canceled cancellation withdraw storno",
    "swap": "swapped swaps trade exchange switch tausch diensttausch",
    "assign": "assigned assignment pin",
    "confirm": "confirmed confirms confirmation accept accepted zusage",
    "decline": "declined declines absage",
    "call-out": "callout calledout einsatz inanspruchnahme",
    "approve": "approved approval",
    "reject": "rejected rejection",
    "request": "leaverequest urlaubsantrag",
    "grant": "granted",
    "refuse": "refused refusal",
}
_TYPES = {word: kind for kind, words in _EVERYDAY.items() for word in (kind, *words.split())}


def event_type(text: str) -> EventType | None:
    return _TYPES.get(key(text))
