"""One event, from its fields. Files, web forms and journals all come through here."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from typing import TYPE_CHECKING, TypeVar

from planner.refusal import way_out
from replanner.events import Event, EventType
from store.reading.date_forms import both_ends
from store.reading.dates import Dates, order_shown
from store.reading.event_words import ALL_FIELDS, FIELDS, ON_EVERY_EVENT, event_type
from store.reading.headings import columns_in
from store.reading.limits import Faults
from store.reading.names import Choices, PersonNames, duty_names
from store.reading.text import Unreadable, quoted, tidy
from store.reading.values import is_blank

if TYPE_CHECKING:
    from store.inputs import Inputs

T = TypeVar("T")
_DATE_FIELDS = ("from", "to", "date", "with_date")
_LONGEST = {"id": 200, "event": 200, "proposal": 200, "by": 200, "note": 10_000}
_LONGEST_ABSENCE_DAYS = 3660
_NO_END = re.compile(r"\?+|unknown|open|offen|unbekannt|(until )?further notice|(bis )?auf weiteres", re.IGNORECASE)


@dataclass(frozen=True)
class Told:
    """An event's fields as they were written. A field that is not text, such as a list, is None."""

    place: str
    fields: Mapping[str, str | None]
    places: Mapping[str, str] = field(default_factory=dict)  # of single fields, where they are known


def event_from(fields: Mapping[str, object], inputs: "Inputs", today: date, place: str = "") -> Event:
    """Empty fields count as left out."""
    return events_from([Told(place, {name: as_text(value) for name, value in fields.items()})], inputs, today)[0]


def as_text(value: object) -> str | None:
    if isinstance(value, date):
        return value.isoformat()
    return None if isinstance(value, dict | list | tuple) else "" if value is None else str(value)


def events_from(told: Iterable[Told], inputs: "Inputs", today: date, faults: Faults | None = None) -> list[Event]:
    """All of them, or a refusal with the faults of all."""
    faults = Faults() if faults is None else faults
    named = [_with_known_names(event, inputs, faults) for event in told]
    shown = order_shown(event.fields.get(name) or "" for event in named for name in _DATE_FIELDS)
    setting = inputs.reading.date_order
    dates = Dates("mixed" if shown and setting and shown != setting else shown or setting, today)
    reader = _EventReader(inputs, dates, faults)
    events = [event for fields in named if (event := reader.read(fields))]
    faults.refuse_if_any()
    return events


def _with_known_names(told: Told, inputs: "Inputs", faults: Faults) -> Told:
    fields: dict[str, str | None] = {}
    places = {}
    for name, (given, text) in zip(
        columns_in(list(told.fields), ALL_FIELDS, inputs.reading), told.fields.items(), strict=True
    ):
        place = told.places.get(given, told.place)
        if text is not None and is_blank(text := tidy(text)) and text not in inputs.department.person:
            continue
        if name == "event" and text and event_type(text) and "type" not in map(str.lower, told.fields):
            name = "type"
        if name not in ALL_FIELDS:
            faults.add(place, f"{quoted(given)} is not a field of an event. {way_out(given[:80], ALL_FIELDS)}")
        elif name in fields:
            faults.add(place, f'"{name}" is given twice. Keep one.')
        else:
            fields[name], places[name] = text, place
    return Told(told.place, fields, places)


class _EventReader:
    def __init__(self, inputs: "Inputs", dates: Dates, faults: Faults) -> None:
        self._department, self._dates, self._faults = inputs.department, dates, faults
        self._people, self._duties = PersonNames(self._department.people), duty_names(self._department)
        tags = sorted({tag for duty in self._department.duties for tag in duty.tags})
        self._tags = Choices([*self._department.duty, *tags, "any"], "a duty or a tag")

    def read(self, told: Told) -> Event | None:
        if not (kind := self._type(told)):
            return None
        told = _days_as_meant(told, kind)
        self._check_fields(told, kind)

        def value(name: str, read: Callable[[str], T]) -> T | None:
            return self._value(told, name, read)

        start, end = (
            value(name, lambda text: self._dates.moment(text, self._department.zone)) for name in ("from", "to")
        )
        event = Event(
            type=kind,
            person=value("person", self._people.find) or "",
            start=start,
            end=end,
            day=value("date", self._dates.day),
            duty=value("duty", self._duty_or_tag if kind == "restrict" else self._duties.find) or "",
            partner=value("with", self._people.find) or "",
            partner_day=value("with_date", self._dates.day),
            partner_duty=value("with_duty", self._duties.find) or "",
            event=value("event", str) or "",
            proposal=value("proposal", str) or "",
            id=value("id", str) or "",
            note=value("note", str) or "",
            by=value("by", str) or "",
            place=told.place,
        )
        self._check_sense(told, event)
        return event

    def _duty_or_tag(self, text: str) -> str:
        return (
            self._duties.get(text)
            or self._tags.get(text)
            or self._tags.get(text.removesuffix("s"))
            or self._tags.find(text)
        )

    def _type(self, told: Told) -> EventType | None:
        if "type" not in told.fields:
            self._faults.add(told.place, f'the event has no "type". Give one of {", ".join(FIELDS)}.')
        text = self._value(told, "type", str)
        if text and not event_type(text):
            self._faults.add(
                told.places["type"], f"{quoted(text)} is not a type of event. {way_out(text[:80], FIELDS)}"
            )
        return event_type(text or "")

    def _check_fields(self, told: Told, kind: EventType) -> None:
        """A receipt may be read by colleagues, so these messages do not repeat the type."""
        required, optional = FIELDS[kind]
        for name in required:
            if name not in told.fields:
                self._faults.add(told.place, f'"{name}" is missing. This type of event needs {", ".join(required)}.')
        for name in told.fields:
            if name not in (*ON_EVERY_EVENT, *required, *optional):
                takes = ", ".join(required + optional)
                self._faults.add(
                    told.places[name], f'"{name}" does not belong to this type of event, which takes {takes}.'
                )

    def _value(self, told: Told, name: str, read: Callable[[str], T]) -> T | None:
        if name not in told.fields:
            return None
        try:
            if (text := told.fields[name]) is None:
                raise Unreadable("a list or a group stands here. Give a single value, and an event for each person.")
            if len(text) > (longest := _LONGEST.get(name, 300)):
                raise Unreadable(f"it has {len(text):,} characters, and the limit is {longest:,}. Shorten it.")
            return read(text)
        except Unreadable as error:
            self._faults.add(", ".join(filter(None, (told.places[name], name))), str(error))
            return None

    def _check_sense(self, told: Told, event: Event) -> None:
        if event.partner and event.partner == event.person:
            self._faults.add(told.places["with"], f"{event.person} cannot swap with themselves. Name the colleague.")
        start = event.start if "from" in told.fields else self._dates.today
        if start is None or event.end is None:
            return
        opens = start if isinstance(start, datetime) else self._department.moment(start)
        closes = event.end if isinstance(event.end, datetime) else self._department.moment(event.end, 24 * 60)
        since = told.fields.get("from") or f"today, {start}"
        if closes <= opens:
            self._faults.add(
                told.places["to"], f'"to" ({told.fields["to"]}) is before "from" ({since}). Mend one of them.'
            )
        elif closes - opens > timedelta(days=_LONGEST_ABSENCE_DAYS):
            self._faults.add(
                told.places["to"], f'"to" ({told.fields["to"]}) is over ten years after {since}. Check the year.'
            )


def _days_as_meant(told: Told, kind: EventType) -> Told:
    """`date` on an absence can only mean `from`, which may hold both ends. An illness may say that it has no end."""
    fields, places = dict(told.fields), dict(told.places)
    if "from" in FIELDS[kind].optional and "date" in fields and "from" not in fields:
        fields["from"], places["from"] = fields.pop("date"), places["date"]
    if "to" in FIELDS[kind].optional and "to" not in fields and (ends := both_ends(fields.get("from") or "")):
        (fields["from"], fields["to"]), places["to"] = ends, places["from"]
    if kind == "illness" and _NO_END.fullmatch(fields.get("to") or ""):
        del fields["to"]
    return Told(told.place, fields, places)
