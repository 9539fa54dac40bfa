"""Knows an event that is sent again after its details were erased, so that it does not come back."""

from datetime import datetime

from replanner.record import Event, EventRecord, RosterState, entered

_DATED = ("illness", "absence", "request", "return")
_CITING = ("amend", "cancel", "grant", "refuse")


def told_again(state: RosterState, event: Event, told_at: datetime) -> EventRecord | None:
    """The erased event that this one repeats, as far as its id, person and dates can still tell."""
    known = state.event(event.id) if event.id else None
    if known and not known.erased:
        return None
    if event.type in _CITING:
        target = state.event(event.event) if known else None
        return known if target and target.erased else None
    if event.type not in _DATED:
        return None
    new = entered(event, state.department, 0, told_at, 0)
    if known:
        own = state.event(known.event.event) or known  # a return or a request now corrects its absence
        is_near = new.start <= own.end and (new.open_ended or own.start <= new.end)
        return known if own.event.person == event.person and is_near else None
    if event.id or event.type == "return":
        return None
    earlier = (one for one in state.events(new.days(state.department), event.person) if one.erased and one.is_absence)
    return next((one for one in earlier if one.start == new.start and (new.open_ended or one.end == new.end)), None)
