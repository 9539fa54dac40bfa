"""Knows an event that is sent again after its details were erased, so that it does not come back."""

from datetime import datetime

from replanner.record import Event, EventRecord, RosterState, entered

_DATED = ("illness", "absence", "request", "return")
_CITING = ("amend", "cancel", "grant", "refuse")


def told_again(state: RosterState, event: Event, told_at: datetime) -> EventRecord | None:
    """The erased event that this one repeats, as far as its id, person and dates can still tell.

    In doubt it is none: a conflict is looked into, whereas news that is taken for a repeat is lost.
    """
    known = state.event(event.id) if event.id else None
    if known and not known.erased:
        return None
    if event.type in _CITING:
        return known if known and _cites_the_same(state, known, event) else None
    if event.type not in _DATED:
        return None
    new = entered(event, state.department, 0, told_at, 0)
    if known and _has_its_dates(state, known, new):
        return known
    # A row's id stays with its first event, which may be the request, and a later one has its dates.
    if (event.id and not event.listed) or event.type == "return":
        return None
    earlier = (one for one in state.events(new.days(state.department), event.person) if one.erased and one.is_absence)
    return next((one for one in earlier if one.start == new.start and (new.open_ended or one.end == new.end)), None)


def _cites_the_same(state: RosterState, known: EventRecord, event: Event) -> bool:
    if not (target := state.event(event.event)) or not target.erased:
        return False
    if event.type in ("grant", "refuse"):  # it and its request may both have become corrections of one absence
        return known.event.request == target.id or target.event.event in (known.id, known.event.event or known.id)
    if (known.event.type, known.event.event) != (event.type, target.id):
        return False
    dates = [(said, kept) for said, kept in ((event.start, target.event.start), (event.end, target.event.end)) if said]
    if not known.in_force or any(one.number > known.number for one in _corrections(state, target)):
        days = (state.department.day_at(said) if isinstance(said, datetime) else said for said, _ in dates)
        return all(day < state.today for day in days)
    return all(said == kept for said, kept in dates)


def _has_its_dates(state: RosterState, known: EventRecord, new: EventRecord) -> bool:
    """An absence keeps only the dates that it came to have. So if it was corrected, one end may be another past one."""
    own = state.event(known.event.event) or known  # a return or a request now corrects its absence
    if own.event.person != new.event.person or known.is_absence != new.is_absence:
        return False
    if new.event.type == "return":
        return own.start <= new.end and new.start <= own.end
    is_corrected = bool(_corrections(state, own))
    if new.open_ended:
        return new.start == own.start and (is_corrected or not own.in_force)
    same = (new.start == own.start, new.end == own.end)
    return all(same) or (is_corrected and any(same) and new.end <= state.now)


def _corrections(state: RosterState, absence: EventRecord) -> list[EventRecord]:
    return [one for one in state.of_incident(absence.id) if one.event.type == "amend" and one.in_force]
