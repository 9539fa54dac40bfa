"""Which people and duties an edit renames. A `formerly` renames once, in the edit that adds it."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from planner.domain import Fault, Message, Person, Refusal, refused, words
from planner.domain.edits import Names, former_names
from planner.model import Department

Claims = Mapping[str, Sequence[str]]
"""Each name in use, with what its `formerly` says."""


def duty_claims(department: Department) -> Claims:
    return {duty.name: duty.formerly for duty in department.duties}


def people_claims(people: Iterable[Person]) -> Claims:
    return {p.id: [old for stint in p.stints for old in words(stint.columns.get("formerly", ""))] for p in people}


def new_names(old: Department, leavers: Collection[str], new: Department, today: date) -> Names:
    """`old` is in force, and has the `leavers` among its people. Refuses a `formerly` that cannot be followed."""
    known = former_names(old.lineage.renamings)
    dropped = {duty.name for duty in old.dropped_duties()}
    was, now = duty_claims(old), _spelt_as(duty_claims(new), {name: name for name in (*old.duty, *dropped)})
    duties = _Edit("rosterd.yaml", _spelt_as(was, {name: name for name in was}), dropped, known.duties, now)
    names = Names(_of_people(old, leavers, new, known.people).renames(today), duties.renames(today))
    for definitions in (*(one.definitions for one in old.lineage.superseded), old.definitions):
        called: dict[str, str] = {}
        for name in definitions.duty:
            if (other := called.setdefault(names.duty(name), name)) != name:
                raise duties.two_as_one(names.duty(name), other, name)
    return names


def _of_people(old: Department, leavers: Collection[str], new: Department, known: Mapping[str, str]) -> "_Edit":
    spellings = {p.name: p.id for p in old.people if p.id not in new.person} | {p.id: p.id for p in old.people}
    was = _spelt_as(people_claims(p for p in old.people if p.id not in leavers), spellings)
    now = _spelt_as(people_claims(new.people), spellings)

    def same_name(old_id: str, new_id: str) -> bool:
        return old_id in was and new_id in now and old.person[old_id].name == new.person[new_id].name

    # Two who swap their ids back leave `formerly` as it is, but their names show it.
    was = {p: [c for c in claims if same_name(p, p) or not same_name(c, p)] for p, claims in was.items()}
    edit = _Edit("people.csv", was, leavers, known, now)
    for before, after in edit.renames(date.min).items():
        if before != after and same_name(before, before) and same_name(before, after):
            raise edit.still_there(after, before)
    return edit


def _spelt_as(claims: Claims, spellings: Mapping[str, str]) -> Claims:
    """Case does not matter."""
    folded = {text.casefold(): name for text, name in spellings.items()}
    return {new: [spellings.get(old) or folded.get(old.casefold(), old) for old in claims[new]] for new in claims}


@dataclass(frozen=True)
class _Edit:
    """The names of the people, or of the duties, before and after an edit."""

    place: str
    was: Claims
    gone: Collection[str]  # removed by earlier edits, and still in old rosters
    known: Mapping[str, str]  # the names that earlier edits have replaced
    now: Claims

    def renames(self, today: date) -> dict[str, str]:
        """Whatever bore a new name in the past is set aside under another, so that the two are never mixed up."""
        claims = {new: self._fresh(new) for new in self.now}
        taken, found = {old for olds in claims.values() for old in olds}, dict[str, str]()
        for new, olds in claims.items():
            if stays := new in self.was and new not in taken:
                olds = [old for old in olds if self.known.get(old) != new]
            bearers = [*([new] if stays else []), *(old for old in olds if old in self.was)]
            if bearers[1:]:
                raise (
                    self.still_there(new, bearers[1]) if bearers[1] in self.now else self.two_as_one(new, *bearers[:2])
                )
            for old in olds:
                if (other := found.setdefault(old, new)) != new:
                    text = '"{one}" and "{other}" both have `formerly: {old}`. Keep it for one of them.'
                    raise refused(self.place, "formerly.twice", text, one=other, other=new, old=old)
        return {new: new if new in self.was else f"{new} (until {today})" for new in found.values()} | found

    def _fresh(self, new: str) -> list[str]:
        """Its claims that are news. Another may since have taken a name that it gave up long ago."""
        said = self.was.get(new, ())
        olds = [
            old for old in self.now[new] if old != new and old not in said and (old in self.was or old in self.gone)
        ]

        def given_up(old: str) -> bool:
            return any(old in self.was.get(other, ()) or self.known.get(old) == other for other in {*olds} - {old})

        return [old for old in dict.fromkeys(olds) if (old in self.was and old not in self.now) or not given_up(old)]

    def two_as_one(self, new: str, one: str, other: str) -> Refusal:
        text = '`formerly` would make "{new}" of both "{one}" and "{other}", which were in use side by side. Keep one.'
        return refused(self.place, "formerly.merged", text, new=new, one=one, other=other)

    def still_there(self, new: str, old: str) -> Refusal:
        text = '"{new}" has `formerly: {old}`, but "{old}" is still there. Remove or rename "{old}", or remove that.'
        return refused(self.place, "formerly.in-use", text, new=new, old=old)


def refuse_stale_tables(old: Department, names: Names, new: Department) -> None:
    """When a name passes to another, a row that was left as it is would pass with it.

    `old` is the department that was in force, with `names` put in.
    """
    known = former_names(old.lineage.renamings)
    people = {now: was for was, now in {**known.people, **names.people}.items() if was in new.person and was != now}
    duties = {now: was for was, now in {**known.duties, **names.duties}.items() if was in new.duty and was != now}
    singly = [(was, now, Names({now: was})) for now, was in people.items()]
    singly += [(was, now, Names(duties={now: was})) for now, was in duties.items()]
    faults = []
    for (table, before), (_, after) in zip(_rows(old), _rows(new), strict=True) if singly else ():
        lost, gained = before - after, after - before
        for was, now, back in singly:
            if any(back.of(row) != row and Names(people, duties).of(row) in gained for row in lost):
                text = '"{was}" stood for what is now called "{now}", and has passed to another. Write "{now}" there.'
                faults.append(Fault(table, Message("formerly.stale", text, was=was, now=now)))
    if faults:
        raise Refusal(*faults)


def _rows(department: Department) -> Iterator[tuple[str, set[object]]]:
    yield "balances.csv", {*department.corrections}
    yield "previous.csv", {*department.previous.assignments}
    yield "ideal.csv", {*department.ideal}
    yield "requests/ or wishes.csv", {(day, one) for day, requests in department.requests.items() for one in requests}
