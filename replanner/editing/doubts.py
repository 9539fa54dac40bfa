"""Edits that do not count until they are approved: dropping a duty with coming seats, and what looks like a rename."""

from collections.abc import Callable, Iterator
from datetime import date
from typing import NamedTuple

from planner.domain import Assignment, Message, Period, Person, joined
from planner.domain.edits import Names
from planner.model import Department
from replanner.record import RosterState, who
from replanner.record.revisions import ProposedEdit, coming_seats

_ALL_DAYS = Period(date(1900, 1, 1), date(9000, 1, 1))


class Doubts(NamedTuple):
    """The duties and the people that an edit would lose, each with what the scheduler is told."""

    duties: dict[str, str]
    people: dict[str, str]

    def are_in(self, proposal: ProposedEdit) -> bool:
        return ({*self.duties}, {*self.people}) == ({*proposal.duties}, {*proposal.people})

    @property
    def text(self) -> str:
        head = Message("edit.held", "An edit does not count until it is approved.")
        return joined([head, *self.duties.values(), *self.people.values()], " ")


def doubts(before: RosterState, names: Names, new: Department, asked: ProposedEdit | None) -> Doubts:
    """`names` are what the edit renames. What was `asked` about stays in doubt, even once its seats are over."""
    old = before.department
    duties = dict(_duties(before, names, new, asked.duties if asked else ()))
    people: dict[str, str] = {}
    for person in old.people:
        twin = _twin(person, old, names, new)
        if twin and ((asked and person.id in asked.people) or _is_on_record(before, person.id)):
            text = (
                "{old} seems to have become {new}. If so, put {id} into the column `formerly` of that row in "
                "people.csv. Approved as it is, {new} is someone else, without those duties, absences and balances."
            )
            people[person.id] = Message("edit.same-person", text, old=who(old, person.id), new=twin.id, id=person.id)
    return Doubts(duties, people)


def _duties(before: RosterState, names: Names, new: Department, asked: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    old = before.department
    kept = {names.duty(name) for name in old.duty}
    for duty in (duty for duty in old.duties if names.duty(duty.name) not in new.duty):
        name, seats = duty.name, len(coming_seats(before, [duty.name]))
        twins = [one.name for one in new.duties if one.name not in kept and one.setting.time == duty.setting.time]
        if not (seats or name in asked or (twins and _is_in_use(before, name))):
            continue
        # Not a `duty` parameter: the scheduler is to write the name, so its label must not stand in for it.
        if twins:
            text = 'The duty "{old}" seems to have become "{new}". If so, give that one `formerly: {old}`.'
        else:
            text = 'The duty "{old}" is gone. If it has a new name, give that one `formerly: {old}`.'
        lost = "Approved as it is, {old} is dropped, and its coming seats go ({count})."
        said = Message("edit.same-duty" if twins else "edit.duty-gone", text, old=name, new=", ".join(twins))
        yield name, joined([said, Message("edit.drops", lost, old=name, count=seats)], " ")


def _is_in_use(state: RosterState, duty: str) -> bool:
    return _is_rostered(state, lambda seat: seat.duty == duty) or any(
        record.event.duty == duty for record in state.events(state.ahead)
    )


def _is_on_record(state: RosterState, person: str) -> bool:
    return _is_rostered(state, lambda seat: seat.person == person) or bool(state.events(_ALL_DAYS, person))


def _is_rostered(state: RosterState, test: Callable[[Assignment], bool]) -> bool:
    return any(any(map(test, state.roster(one.period).assignments)) for one in reversed(state.periods(published=True)))


def _twin(person: Person, old: Department, names: Names, new: Department) -> Person | None:
    """Whoever has newly got the person's name or address, while their own id has lost it."""
    if _alike(person, new.person.get(names.person(person.id))):
        return None
    earlier = {names.person(other.id): other for other in old.people}
    return next((one for one in new.people if _alike(person, one) and not _alike(person, earlier.get(one.id))), None)


def _alike(one: Person, other: Person | None) -> bool:
    if other is None:
        return False
    same_name = sorted(one.name.casefold().split()) == sorted(other.name.casefold().split())
    return same_name or (bool(one.email) and one.email.casefold() == other.email.casefold())
