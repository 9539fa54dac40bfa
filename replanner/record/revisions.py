"""A department's tables over time: what an edit concerns, and how things stood on each day."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, fields, replace
from datetime import date

from planner.domain import DAY, Assignment, Message, Period, Person, Stint, joined
from planner.model import Department
from replanner.record.change_set import ProposedRepair
from replanner.record.state import RosterState


@dataclass(frozen=True)
class ProposedEdit(ProposedRepair):
    """An edit that does not count until the scheduler approves it, since it would lose these duties or people."""

    duties: tuple[str, ...] = ()
    people: tuple[str, ...] = ()
    in_folder: bool = True  # False once it counts, or the files say something else

    def closed(self) -> "ProposedEdit":
        return replace(self, in_folder=False, state="outdated" if self.state == "waiting" else self.state)

    @property
    def text(self) -> str:
        """What it is, and what the scheduler can do about it."""
        kept = Message("edit.kept", "The last good settings and tables stay in force.")
        words = "Proposal {n} waits for `approve` or `reject`."
        if self.state == "rejected":
            words = "Proposal {n} was rejected: put the files back as they were, or cancel that answer."
        return joined([self.cause, kept, Message(f"edit.{self.state}", words, n=self.number)], " ")


def coming_seats(state: RosterState, duties: Collection[str]) -> list[Assignment]:
    """Those of these duties that are published, and have not begun."""
    rosters = (state.roster(one.period) for one in state.periods(state.ahead, published=True))
    held = (seat for roster in rosters for seat in roster.assignments if seat.duty in duties)
    return sorted(seat for seat in held if not state.has_started(seat.day, seat.duty))


def days_concerned(old: Department, new: Department, today: date) -> list[Period]:
    """The days, from today on, for which the two differ in something that a rule can see."""
    unseen = ("policy", "requests", "marked_days", "people", "periods", "lineage", "former_duties", "called")
    alike = all(getattr(old, f.name) == getattr(new, f.name) for f in fields(Department) if f.name not in unseen)
    in_order = replace(old.definitions, marked_days=new.marked_days).same_as(new.definitions)
    if not (alike and in_order) or _settings(old) != _settings(new) or _rows(old) != _rows(new):
        return [Period(today, date(9000, 1, 1))]
    days = {d for d in {*old.requests, *new.requests} if set(old.requests.get(d, ())) != set(new.requests.get(d, ()))}
    marked = {d for d in {*old.marked_days, *new.marked_days} if old.marked_days.get(d) != new.marked_days.get(d)}
    days |= marked | {day - DAY for day in marked}  # an eve
    return [Period(day, day) for day in sorted(days) if day >= today]


def _settings(department: Department) -> tuple[object, ...]:
    """Without what no rule sees: former names, labels, the language, and the terms of leave."""
    policy, unnamed = department.policy, {"formerly": (), "label": ""}
    duties = {duty.name: (duty.setting.model_copy(update=unnamed), duty.columns) for duty in department.duties}
    rules = {name: rule.model_copy(update={"label": ""}) for name, rule in policy.rules.items()}
    return policy.model_copy(update={"duties": {}, "rules": rules, "language": "", "leave": None}), duties


def _rows(department: Department) -> list[tuple[str, list[Stint], bool]]:
    def seen(stint: Stint) -> Stint:
        return replace(stint, columns={name: cell for name, cell in stint.columns.items() if name != "formerly"})

    return [(person.id, [*map(seen, person.stints)], person.external) for person in department.people]


def _clipped(person: Person | None, first: date, last: date) -> tuple[Stint, ...]:
    stints = (replace(s, first=max(s.first, first), last=min(s.last, last)) for s in (person.stints if person else ()))
    return tuple(stint for stint in stints if stint.first <= stint.last)


def left_before(person: Person, day: date) -> Person:
    return replace(person, stints=_clipped(person, date.min, day - DAY))


def with_leavers(department: Department, leavers: Iterable[Person]) -> Department:
    gone = tuple(person for person in leavers if person.id not in department.person)
    return replace(department, people=department.people + gone) if gone else department


def spliced(earlier: Department, later: Department, day: date) -> Department:
    """People, requests and calendar as `earlier` has them before the day, and as `later` has them from it on."""
    people = []
    for person in {**earlier.person, **later.person}.values():
        old, new = earlier.person.get(person.id), later.person.get(person.id)
        if not (old and new and old.stints == new.stints):
            person = replace(person, stints=_clipped(old, date.min, day - DAY) + _clipped(new, day, date.max))
        people.append(person)
    return replace(
        later,
        people=tuple(people),
        requests={d: v for part in (earlier, later) for d, v in part.requests.items() if (d >= day) == (part is later)},
        marked_days={
            d: v for part in (earlier, later) for d, v in part.marked_days.items() if (d >= day) == (part is later)
        },
    )
