"""Roster files, laid over the record period by period."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from daemon.results import PeriodReport
from daemon.state import Snapshot
from planner.domain import DAY, Fault, Handover, Message, Period, Refusal, Roster, refused
from planner.domain.seats import handover_chains
from planner.model import Department
from planner.rules import PersonalRule
from store.reading.rosters import ReadRoster, read_roster

File = tuple[str, bytes]
"""A name, and what it holds."""


@dataclass(frozen=True)
class Layers:
    """What some files say. The duties and the workplaces may each come in a file of their own, or not at all."""

    department: Department
    duties: ReadRoster | None
    workplaces: ReadRoster | None
    periods: tuple[Period, ...]  # that have rows
    notes: tuple[str, ...]

    def over(self, old: Roster, period: Period) -> Roster:
        """Days, and a layer, that the files do not reach stay as they are."""
        duties, places = _parted(self.department, old)
        if self.duties:
            duties = laid_over(duties, self.duties.roster.within(period), period, self.duties.span)
        if self.workplaces:
            listed = _with_past_of(places.within(self.workplaces.span), self.workplaces.roster.within(period))
            places = laid_over(places, listed, period, self.workplaces.span)
        return Roster.joined([duties, places])

    def unsaid(self, roster: Roster) -> Roster:
        """Its layer of which the files say nothing, if there is one."""
        duties, places = _parted(self.department, roster)
        return duties if not self.duties else places if not self.workplaces else Roster()


def read_layers(snapshot: Snapshot, files: Sequence[File]) -> Layers:
    layers: dict[str, tuple[str, ReadRoster]] = {}
    periods, notes = set[Period](), list[str]()
    for name, data in files:
        read = read_roster(name, data, snapshot.inputs)
        named = {one.duty for one in read.roster.assignments} | read.unheld
        for is_workplace in sorted({*map(snapshot.department.is_workplace, named)} or {False}):
            layer = "workplaces" if is_workplace else "duties"
            if layer in layers:
                way_out = "Give one file with the duties and one with the workplaces, or import them one by one."
                raise Refusal(Fault(name, f"it holds {layer}, and so does {layers[layer][0]}. {way_out}"))
            layers[layer] = name, replace(read, roster=_parted(snapshot.department, read.roster)[is_workplace])
        periods |= by_period(snapshot, name, read).keys()
        notes += read.notes
    found = {layer: read for layer, (_, read) in layers.items()}
    return Layers(snapshot.department, found.get("duties"), found.get("workplaces"), (*sorted(periods),), (*notes,))


def _parted(department: Department, roster: Roster) -> tuple[Roster, Roster]:
    """The duties with the floats, and the workplaces."""

    def only(workplaces: bool) -> Roster:
        return Roster(
            frozenset(one for one in roster.assignments if department.is_workplace(one.duty, one.day) == workplaces),
            frozenset(one for one in roster.missed if department.is_workplace(one.duty, one.day) == workplaces),
            frozenset(one for one in roster.handovers if department.is_workplace(one.duty, one.day) == workplaces),
        )

    return only(False), only(True)


def has_workplaces(department: Department, roster: Roster) -> bool:
    return any(department.is_workplace(one.duty, one.day) for one in roster.assignments)


def as_far_as_filled(department: Department, report: PeriodReport) -> PeriodReport:
    """A roster with no workplaces at all is not told of each one that it lacks."""
    if not department.workplaces or has_workplaces(department, report.roster):
        return report
    unplaced = {rule.name for rule in department.rules if rule.SHORTFALL and isinstance(rule, PersonalRule)}
    own = (
        b for b in report.score.breaches if b.place.rule not in unplaced and not department.is_workplace(b.place.about)
    )
    warning = Message("report.no-workplaces", "It has no workplaces, so only its duties were checked.")
    return replace(report, score=replace(report.score, breaches=tuple(own)), warnings=(*report.warnings, warning))


def _with_past_of(old: Roster, new: Roster) -> Roster:
    """A table of workplaces has only those who are there to the end. What else is on record of its seats stays."""
    said = {(h.day, h.duty, person) for h in new.handovers for person in (h.person, h.successor)}
    kept: set[Handover] = set()
    for chain in handover_chains(old):
        day, duty, last = chain[0].day, chain[0].duty, chain[-1].successor
        others = {(day, duty, h.person) for h in chain if h.person != last}
        ends_alike = not last or ((day, duty, last) in new.assignments | old.missed and (day, duty, last) not in said)
        kept |= set(chain) if ends_alike and others.isdisjoint(new.assignments | said) else set()
    unlisted = old.missed - new.assignments
    return Roster(new.assignments | unlisted, new.missed | unlisted, new.handovers | kept)


def by_period(snapshot: Snapshot, name: str, read: ReadRoster) -> dict[Period, Roster]:
    """The file's roster for each period that it has rows for."""
    days = sorted({duty.day for duty in read.roster.assignments} or {read.span.first})
    periods: list[Period] = []
    for day in days:
        if periods and day in periods[-1]:
            continue
        if (period := snapshot.period_on(day)) is None:
            words = "{day} is in no period. Add one to periods.csv, or put days before the first in previous.csv."
            raise refused(name, "import.no-period", words, day=day)
        periods.append(period)
    return {period: read.roster.within(period) for period in periods}


def laid_over(old: Roster, new: Roster, period: Period, span: Period) -> Roster:
    """The days that the file does not reach stay as they are."""
    outside = Period(period.first, span.first - DAY), Period(span.last + DAY, period.last)
    return Roster.joined([_with_gaps_of(old, new), *map(old.within, outside)])


def _with_gaps_of(old: Roster, new: Roster) -> Roster:
    """A file cannot say that a successor came later, so a seat that it shows unchanged keeps its gaps."""
    known = {replace(handover, since=None): handover for handover in old.handovers}
    there = new.assignments | {(h.day, h.duty, h.person) for h in new.handovers}
    late = {h for h in old.handovers if not h.person and (h.day, h.duty, h.successor) in there}
    return replace(new, handovers=frozenset({known.get(handover, handover) for handover in new.handovers} | late))
