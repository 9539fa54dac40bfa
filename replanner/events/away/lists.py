"""Makes the record follow a list of leave that is sent again and again: each row becomes the events still lacking.

A list takes back only what a list has entered. What was decided in rosterd stays, and is named.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime

from planner.domain import Message, refused
from replanner.events.away.erased import told_again
from replanner.leave.records import answer_to, kind_of
from replanner.record import Event, EventRecord, RosterState, entered, who
from replanner.record.describing import during, told
from replanner.record.event_records import says_the_same

Step = Event | tuple[str, str]  # an event to enter, or for the receipt an event's id and a sentence
_Dates = tuple[date | datetime, date | datetime | None]
_RANKS = {"approved": 2, "unstated": 2, "pending": 1}


@dataclass(frozen=True)
class _Entry:
    """What is in force for one row: an absence, a request with its answer if it has one, or both."""

    absence: EventRecord | None
    request: EventRecord | None = None
    refusal: EventRecord | None = None

    @property
    def records(self) -> list[EventRecord]:
        return [one for one in (self.absence, self.request) if one]

    @property
    def main(self) -> EventRecord:
        return self.records[0]

    @property
    def list_id(self) -> str:
        return next(filter(None, (one.event.list_id for one in self.records)), "")


class LeaveList:
    """The rows of one file. Each is judged beside the others, so that their order does not matter."""

    def __init__(self, events: Sequence[Event]) -> None:
        self._rows = defaultdict[str, list[Event]](list)
        for row in events:
            self._rows[row.person] += [row] if row.listed else []

    def steps(self, state: RosterState, row: Event, told_at: datetime) -> list[Step]:
        if not row.listed or (not row.is_void and told_again(state, row, told_at)):
            return [row]
        record = entered(row, state.department, 0, told_at, 0)
        self._check_id(row)
        entries = _entries(state, row)
        own = self._own_entry(state, record, entries)
        is_outranked = self._is_outranked(state, record)
        if is_outranked and not (own and _has_id_of(own, row)):
            words = "{row}: another row has these dates too, and counts instead of this one."
            return [("", Message("no-effect", words, row=_in_words(state, record)))]
        if row.is_void:
            twins = [] if is_outranked else [one for one in _on_its_dates(state, record, entries) if one != own]
            steps = [step for one in filter(None, [own, *twins]) for step in _taken_back(row, one)]
        else:
            steps = [*(_asked if row.type == "request" else _granted)(state, record, own)]
        steps += _retyped(state, row)
        if row.is_void or row.type == "request":
            gone = {step.event for step in steps if isinstance(step, Event) and step.type in ("cancel", "refuse")}
            steps += _still_in_force(state, record, [one for one in entries if one.main.id not in gone])
        if steps or not row.is_void:
            return steps or [replace(row, id="")]  # a request that is known, as entering it will say
        words = "{row}: the list does not have this as approved. It is not in force, so nothing changes."
        return [("", Message("no-effect", words, row=_in_words(state, record)))]

    def _check_id(self, row: Event) -> None:
        if row.list_id and any(
            other.list_id == row.list_id and (other.listed != row.listed or not says_the_same(other, row))
            for other in self._rows[row.person]
        ):
            words = (
                'the id "{id}" stands in several rows that differ. Keep the one that holds, '
                "or set the column to ignore under reading.columns in rosterd.yaml."
            )
            raise refused(row.place, "list.id-twice", words, id=row.list_id)

    def _is_outranked(self, state: RosterState, row: EventRecord) -> bool:
        """Leave that was turned down, and asked for again, stands in a list twice."""
        return any(
            _RANKS.get(other.listed, 0) > _RANKS.get(row.event.listed, 0)
            and (other.type == "illness") == (row.event.type == "illness")
            and _dates(state, replace(row, event=other)) == _dates(state, row)
            for other in self._rows[row.event.person]
        )

    def _own_entry(self, state: RosterState, record: EventRecord, entries: list[_Entry]) -> _Entry | None:
        """By the id, by the dates, or else as the one that a list has entered, and this row has redated."""
        row = record.event
        for entry in entries:  # a bare id may be a staff number or a row's, so it needs days in common too
            if _has_id_of(entry, row) and (row.list_id or _overlap(entry.main, record)):
                return entry
        if same := _on_its_dates(state, record, entries):
            return max(same, key=lambda one: (bool(one.absence), not one.refusal))
        if row.listed not in ("approved", "pending") or row.type == "illness":
            return None
        listed = {_dates(state, replace(record, event=other)) for other in self._rows[row.person]}
        moved = [
            one
            for one in entries
            if _may_be(state, one, row)
            and _is_of_its_kind(state, one, row)
            and one.main.event.listed in ("approved", "pending")
            and _could_be_redated(one.main, record)
            and listed.isdisjoint(_stated(state, one))
            and not (one.absence and row.type == "request")  # it may ask for more days
            and (one.main.start > state.now or one.main.start == record.start)  # an export may cut off the past
        ]
        return moved[0] if len(moved) == 1 else None


def _entries(state: RosterState, row: Event) -> list[_Entry]:
    records = [one for one in state.events_of(row.person) if not one.erased]
    if row.type == "illness":
        return [_Entry(one) for one in records if one.event.type == "illness"]
    found = [_Entry(one) for one in records if one.event.type == "absence" and not one.event.request]
    for request in (one for one in records if one.event.type == "request"):
        answer = answer_to(state, request)
        found.append(_Entry(answer, request) if answer and answer.is_absence else _Entry(None, request, answer))
    return found


def _has_id_of(entry: _Entry, row: Event) -> bool:
    return bool(row.id) and row.id in (entry.list_id, *(one.id for one in entry.records))


def _on_its_dates(state: RosterState, row: EventRecord, entries: list[_Entry]) -> list[_Entry]:
    return [one for one in entries if _dates(state, row) in _stated(state, one) and _may_be(state, one, row.event)]


def _may_be(state: RosterState, entry: _Entry, row: Event) -> bool:
    """Unless it is another request's, or of another kind. Only approved leave can have changed its kind."""
    if row.list_id and entry.list_id:
        return False
    is_corrected = row.listed == "approved" and entry.main.event.listed == "approved"
    return is_corrected or _is_of_its_kind(state, entry, row)


def _is_of_its_kind(state: RosterState, entry: _Entry, row: Event) -> bool:
    return row.kind == entry.main.event.kind or len({row.kind, kind_of(state, entry.main)} - {""}) < 2


def _could_be_redated(old: EventRecord, new: EventRecord) -> bool:
    """One end is as it was, or half of it stays. Leave that only touches it is another."""
    common = min(old.end, new.end) - max(old.start, new.start)
    return old.start == new.start or old.end == new.end or 2 * common >= old.end - old.start


def _overlap(one: EventRecord, other: EventRecord) -> bool:
    return one.start < other.end and other.start < one.end


def _dates(state: RosterState, record: EventRecord) -> _Dates:
    """With what was left out filled in. Only an illness has no end."""
    event, day_at = record.corrected, state.department.day_at
    start = event.start or day_at(record.told_at)
    first = day_at(start) if isinstance(start, datetime) else start
    return start, event.end or (None if event.type == "illness" else first)


def _as_listed(state: RosterState, record: EventRecord) -> EventRecord:
    """Without the corrections that were made by hand."""
    event = record.event
    for one in state.of_incident(record.id):
        if one.in_force and one.event.type == "amend" and one.event.listed:
            event = replace(event, start=one.event.start, end=one.event.end, kind=one.event.kind or event.kind)
    return replace(record, event=event, amended=None)


def _stated(state: RosterState, entry: _Entry) -> set[_Dates]:
    """The dates by which a row says nothing new."""
    return {_dates(state, entry.main), _dates(state, _as_listed(state, entry.main))}


def _about(row: Event, record: EventRecord) -> Event:
    return Event("cancel", event=record.id, by=row.by, place=row.place, listed=row.listed)


def _with_free_id(state: RosterState, row: Event) -> Event:
    """An id is given to one event only. A later event of the same row gets another, and remembers the row's."""
    return replace(row, id="", list_id=row.id) if state.event(row.id) else row


def _afresh(state: RosterState, row: Event) -> Event:
    """For a row of which nothing is in force."""
    known = state.event(row.id) if row.id else None
    if not known or not known.event.listed or known.event.person != row.person:
        return row
    is_refused = row.listed == "unstated" and not row.list_id  # as any event is, whose id says something else
    return row if is_refused or (not known.in_force and says_the_same(known.event, row)) else _with_free_id(state, row)


def _granted(state: RosterState, record: EventRecord, own: _Entry | None) -> Iterator[Step]:
    row, (start, end) = record.event, _dates(state, record)
    if own is None:
        yield _afresh(state, row)
        return
    is_same = (start, end) in _stated(state, own)
    if not own.absence:
        if is_same and row.kind in ("", own.main.event.kind):
            grant = replace(_about(row, own.main), type="grant", id=row.id, note=row.note, list_id=row.list_id)
            yield _with_free_id(state, grant)
        else:
            yield _with_free_id(state, replace(row, request=own.main.id))
        return
    kind, listed_kind = kind_of(state, own.absence), _as_listed(state, own.absence).event.kind
    is_same_kind = row.kind in ("", kind, listed_kind)
    if row.list_id and not row.kind and kind == listed_kind != "":
        words = 'The list no longer gives event {id} a known kind, and it still counts as "{kind}". If not, amend it.'
        yield "", Message("no-effect", words, id=own.absence.id, kind=kind)
    if is_same and is_same_kind:
        if row.listed == "unstated" and row.id and not state.event(row.id):  # kept, so that its id can cancel it
            yield row
        else:
            words = "{event}: this is already known as event {id}, so nothing changes."
            yield (
                own.absence.id,
                Message("no-effect", words, event=told(state.department, own.absence), id=own.absence.id),
            )
    elif not any(one.event.listed for one in own.records) or (row.listed == "unstated" and not row.list_id):
        yield row
    else:
        words = "The list changes event {id}, which said: {event}."
        yield "", Message("entered", words, id=own.absence.id, event=told(state.department, own.absence))
        if not is_same_kind:
            yield "", Message("entered", 'Its kind is now "{kind}".', kind=row.kind)
        yield replace(_about(row, own.absence), type="amend", start=start, end=end, kind=row.kind)


def _asked(state: RosterState, record: EventRecord, own: _Entry | None) -> Iterator[Step]:
    row = record.event
    if own is None:
        yield _afresh(state, row)
        return
    if own.absence:
        if not own.absence.event.listed:
            return
        yield from _cancelled(row, own.absence)
    if own.request and _dates(state, own.request) == _dates(state, record):
        refusal = answer_to(state.with_event(*_out_of_force(own)), own.request)
        if refusal and refusal.event.listed:
            yield _about(row, refusal)
        elif refusal:
            words = "{event} by event {id}, although the list has it as pending."
            yield "", Message("no-effect", words, event=told(state.department, refusal), id=refusal.id)
        return
    if own.request:
        yield _about(row, own.request)
    yield _with_free_id(state, row)


def _retyped(state: RosterState, row: Event) -> Iterator[Step]:
    """A request's id goes with the row, so leave that has become an illness is over, and the other way round."""
    other = replace(row, type="absence" if row.type == "illness" else "illness", listed="cancelled")
    for entry in _entries(state, other) if row.list_id else ():
        if entry.list_id == row.list_id and (
            gone := [one for one in _taken_back(other, entry) if isinstance(one, Event)]
        ):
            words = "The row of event {id} has another type now, so that event no longer holds."
            yield "", Message("entered", words, id=entry.main.id)
            yield from gone


def _out_of_force(entry: _Entry) -> list[EventRecord]:
    """Its grant, as it will be once it is cancelled: a refusal that it outranked then holds again."""
    return [replace(entry.absence, cancelled_by=entry.absence.id)] if entry.absence else []


def _taken_back(row: Event, own: _Entry) -> Iterator[Step]:
    if own.absence and not own.absence.event.listed:
        return
    if own.absence:
        yield from _cancelled(row, own.absence)
    if own.request and not own.refusal and row.listed != "unapproved":
        yield replace(_about(row, own.request), type="refuse" if row.listed == "rejected" else "cancel")


def _cancelled(row: Event, absence: EventRecord) -> Iterator[Step]:
    yield "", Message("entered", "The list no longer has event {id} as approved, and so cancels it.", id=absence.id)
    yield _about(row, absence)


def _still_in_force(state: RosterState, row: EventRecord, entries: list[_Entry]) -> Iterator[Step]:
    for entry in (one for one in entries if _overlap(one.main, row) and not one.refusal):
        if entry.absence or row.event.is_void:
            words = (
                "{row}: the list does not have this as approved, but event {id} stays in force: {event}. "
                "If that is wrong, cancel it."
            )
            said = {"row": _in_words(state, row), "event": told(state.department, entry.main)}
            yield "", Message("no-effect", words, id=entry.main.id, **said)


def _in_words(state: RosterState, row: EventRecord) -> Message:
    department = state.department
    return Message(
        "list.row", "{person} {during}", person=who(department, row.event.person), during=during(department, row)
    )
