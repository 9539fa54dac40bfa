"""A small model: the settings, the events that were told, and what they bar. It uses no product code."""

import json
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from itertools import combinations

from tests.daemon.usecases.sequences.outputs import DAY, HOUR, Duty, Outputs, Slot, Work, local, midnight, tick

PEOPLE, DUTIES = "ABCDEF", ("day", "night")
ABSENCES, BY_HAND = ("illness", "absence"), ("assign", "swap")
BARS = (*ABSENCES, "restrict")
FOREVER = 10**9


def overlap(one: range, other: range) -> bool:
    return max(one.start, other.start) < min(one.stop, other.stop)


def end_of(text: str) -> int:
    """A last day counts in full."""
    return tick(text) if "T" in text else midnight(date.fromisoformat(text) + DAY)


@dataclass
class Settings:
    repairs: str
    times: dict[str, str] = field(default_factory=lambda: {"day": "08:00-20:00", "night": "20:00-08:00"})
    needs: int = 2  # of the day duty
    rest: int = 11
    most: int = 4  # duties a week
    wishes: dict[tuple[str, str], str] = field(default_factory=dict)  # by person and date
    names: dict[str, list[str]] = field(default_factory=dict)  # all that each has had, if it was renamed

    def name(self, first: str) -> str:
        return self.names.get(first, [first])[-1]

    def first_name(self, name: str) -> str:
        known = {self.name(first): first for first in ("", *PEOPLE, *DUTIES)}
        assert name in known, f"{name} is nobody's name now"
        return known[name]

    def shape(self, slot: Slot) -> tuple[range, int]:
        """Its ticks and its seats."""
        start, end = self.times[slot.duty].split("-")
        ticks = range(tick(f"{slot.day}T{start}"), tick(f"{slot.day + DAY * (end <= start)}T{end}"))
        return ticks, self.needs if slot.duty == "day" else 1

    def files(self) -> dict[str, str]:
        formerly = {first: names[-2] for first, names in self.names.items()}
        duties = {
            self.name(duty): {"time": self.times[duty], "needs": self.needs if duty == "day" else 1}
            | ({"formerly": formerly[duty]} if duty in formerly else {})
            for duty in DUTIES
        }
        settings = {
            "name": "Ward", "timezone": "Europe/Berlin", "first_day": "2027-03-22", "rhythm": "1 week",
            "duties": duties,
            "rules": {
                "rest": {"kind": "rest", "level": "never", "hours": self.rest},
                "weekly": {"kind": "count", "level": "must", "per": "week", "most": self.most},
                "please-not": {"kind": "wishes", "level": "prefer", "wish": "avoid"},
                "fair": {"kind": "balance", "counter": "duties"},
            },
            "service": {"repairs": self.repairs, "repair_seconds": 2},
        }  # fmt: skip
        people = [f"{self.name(p)},Doctor {p * 3},{formerly.get(p, '')}\n" for p in PEOPLE]
        wishes = [f"{self.name(person)},{day},{wish}\n" for (person, day), wish in self.wishes.items()]
        return {
            "rosterd.yaml": json.dumps(settings, indent=2),
            "people.csv": "".join(["id,name,formerly\n", *people]),
            "wishes.csv": "".join(["person,date,wish\n", *wishes]),
        }


@dataclass
class Told:
    """An event that was accepted."""

    fields: dict[str, str]
    at: int
    before: Outputs
    in_force: bool = True
    covered_on: int = 0  # when an illness with no end was last carried on
    begun: set[Slot] = field(default_factory=set)  # the duties that it changed when they had begun

    def __getitem__(self, name: str) -> str:
        return self.fields.get(name, "")

    @property
    def slots(self) -> list[Slot]:
        pairs = [(self["date"], self["duty"]), (self["with_date"], self["with_duty"])]
        return [Slot(date.fromisoformat(day), duty) for day, duty in pairs if day]

    @property
    def gives(self) -> list[Duty]:
        takers = {"assign": [self["person"]], "swap": [self["with"], self["person"]]}.get(self["type"], [])
        return list(zip(self.slots, takers, strict=False))


@dataclass
class Model:
    settings: Settings
    told: dict[str, Told] = field(default_factory=dict)  # in order
    published: dict[Slot, set[str]] = field(default_factory=dict)
    ticks: dict[Slot, range] = field(default_factory=dict)
    needs: dict[Slot, list[int]] = field(default_factory=dict)  # all that it has had

    def standing(self, *kinds: str) -> list[Told]:
        return [one for one in self.told.values() if one.in_force and (not kinds or one["type"] in kinds)]

    def chain(self, event: Told) -> list[Told]:
        """What a cancel is about, through any cancels of cancels, down to the event that began it."""
        return [(target := self.told[event["event"]]), *self.chain(target)] if event["type"] == "cancel" else []

    def enter(self, event: Told) -> None:
        self.told[event["id"]], event.covered_on = event, event.at
        chain = self.chain(event)
        for depth, target in enumerate(chain):
            since = [*self.told][[*self.told].index([event, *chain][depth]["id"]) + 1 :]
            again = (one for one in map(self.told.get, since) if one.in_force and one["type"] == "cancel")
            target.in_force = bool(depth % 2) and not any(one["event"] == target["id"] for one in again)
            if depth % 2 and not target.in_force:  # it stays cancelled by another, so nothing beneath it changes
                break
        self.carry_on(event.at)

    def carry_on(self, now: int) -> None:
        for illness in self.without_end():
            illness.covered_on = now

    def publish(self, outputs: Outputs) -> None:
        for slot in outputs.seats.keys() - self.published.keys():
            self.published[slot] = {person for own, person in outputs.holders if own == slot}
            self.ticks[slot], needs = self.settings.shape(slot)
            self.needs[slot] = [needs]

    def redefine(self, now: int) -> None:
        """An edit applies to a duty that has begun neither by its old times nor by its new ones."""
        for slot, old in self.ticks.items():
            ticks, needs = self.settings.shape(slot)
            if now < min(old.start, ticks.start):
                self.ticks[slot] = ticks
                self.needs[slot].append(needs)

    def span(self, bar: Told) -> range:
        """The time of an absence or a restriction, as amends and returns have left it."""
        later = list(self.told.values())[list(self.told).index(bar["id"]) + 1 :]
        start, end, returns = bar["from"] or str(local(bar.at).date()), bar["to"], []
        end = end or (start[:10] if bar["type"] == "absence" else "")
        for one in (one for one in later if one.in_force):
            if one["type"] == "amend" and one["event"] == bar["id"]:
                start, end, returns = one["from"] or start, one["to"] or end, [] if one["to"] else returns
            elif one["type"] == "return" and (bar["type"], bar["person"]) == ("illness", one["person"]):
                returns.append(tick(one["from"]))
        ends = [end_of(end) if end else FOREVER, *(back for back in returns if back >= tick(start[:10]))]
        return range(tick(start), max(tick(start), min(ends)))

    def without_end(self) -> list[Told]:
        return [one for one in self.standing("illness") if self.span(one).stop == FOREVER]

    def covered(self, bar: Told) -> range:
        """An illness with no end is covered for three days ahead."""
        span = self.span(bar)
        if bar["type"] != "illness" or span.stop < FOREVER:
            return span
        return range(span.start, midnight(max(local(span.start).date(), local(bar.covered_on).date() + 3 * DAY) + DAY))

    def bars(self, duty: Duty) -> list[Told]:
        slot, person = duty
        own = (one for one in self.standing(*BARS) if one["person"] == person and one["duty"] in ("", slot.duty))
        return [one for one in own if overlap(self.span(one), self.ticks[slot])]

    def on_leave(self, duty: Duty, ticks) -> bool:
        return any(self.settings.wishes.get((duty[1], str(local(one).date()))) == "away" for one in ticks)

    def barred_work(self, work: Work, now: int) -> set[tuple[Duty, str]]:
        """Who has time to come while away, and through which event. A restriction stops nothing that has begun."""
        return {
            (duty, bar["id"])
            for bar in self.standing(*BARS)
            for covered in [self.covered(bar)]
            for duty, ticks in work.items()
            if duty[1] == bar["person"] and bar["duty"] in ("", duty[0].duty)
            if any(one >= now and one in covered for one in ticks) and (not bar["duty"] or min(ticks) > now)
        }

    def rest_lacking(self, work: Work) -> dict[tuple[Duty, Duty], int]:
        """For each two duties of a person that lie too close, by how many ticks."""
        own, found = defaultdict(list), {}
        for duty, ticks in sorted(work.items()):
            own[duty[1]].append((duty, min(ticks), max(ticks) + 1))
        for duties in own.values():
            for (one, start, end), (other, other_start, other_end) in combinations(duties, 2):
                if (lack := self.settings.rest * HOUR - max(other_start - end, start - other_end)) > 0:
                    found[one, other] = lack
        return found
