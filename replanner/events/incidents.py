"""Which incident an answer or a choice by hand belongs to. An incident is named by the event that began it."""

from collections.abc import Container
from dataclasses import replace

from planner.domain import Assignment, Period
from replanner.record import EventRecord, RosterState
from replanner.record.trails import Trail

CALLS = ("illness", "absence", "restrict", "decline")  # after these, a substitute is looked for


def trails_of(state: RosterState, duty: Assignment) -> list[Trail]:
    """Those of the duty's seats that have changed, whoever has them."""
    return [trail for trail in state.trails(Period(duty.day, duty.day)) if trail.slot == duty[:2] and trail.steps]


def incident_of(state: RosterState, trail: Trail, kinds: Container[str] = CALLS) -> str:
    """The one that changed the seat last, if it is in force and began with an event of these kinds."""
    causes = (record for record in map(state.event, trail.steps[-1].events) if record)
    return next((one.id for one in causes if one.in_force and not one.incident and one.event.type in kinds), "")


def following(state: RosterState, record: EventRecord, seat: Assignment, kinds: Container[str] = CALLS) -> EventRecord:
    """The record as part of the incident that put this person on the duty or, with no person, left it open."""
    own = (one for one in trails_of(state, seat) if (seat.person in one.people if seat.person else not one.holder))
    return replace(record, incident=next(filter(None, (incident_of(state, trail, kinds) for trail in own)), ""))


def reworking(state: RosterState, record: EventRecord) -> RosterState:
    """With the incident's repair waiting to be worked out afresh, on all the days that it has changed."""
    if not (incident := record.incident and state.event(record.incident)) or not incident.in_force:
        return state
    days = {seat.change.day for seat in state.changes_by(incident) if seat.published}
    return state.disrupted(days=[Period(day, day) for day in sorted(days)], reworked=[incident.id])
