"""Tiny random departments, and their best repairs by enumeration. Its rules are written out apart from the engine's."""

import random
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, product

from planner.domain import CoverRow, Facts
from planner.model import Situation
from tests.planner.departments import MONDAY, absence, day, held, needing, situation

Seat = tuple[int, str, str]  # day, duty, person
DUTIES = ("D", "L")


def seats_of(assignments) -> frozenset[Seat]:
    return frozenset(((when - MONDAY).days, duty, person) for when, duty, person in assignments)


@dataclass
class Ward:
    """The clock stands at 06:00 on day `today`, which may lie before the roster."""

    days: int
    qualified: dict[str, str]
    seniors: set[str]
    needs: dict[str, tuple[int, int]]
    most_duties: int
    priced: bool
    senior_on: str
    published: frozenset[Seat]
    away: set[tuple[str, int]]
    pins: frozenset[Seat]
    today: int

    @staticmethod
    def drawn(seed: int) -> "Ward":
        chance = random.Random(seed)
        people, days = chance.choice([("ABC", 4), ("ABCD", 3), ("ABCD", 3)])
        qualified = {p: chance.choice(["DL", "DL", "DL", "D", "L"]) for p in people}
        needs = {"D": chance.choice([(1, 1), (1, 1), (1, 2), (2, 2)]), "L": chance.choice([(1, 1), (1, 1), (0, 1)])}
        seniors, most, today = set(chance.sample(people, 2)), chance.randint(2, 4), chance.choice([-5, -1, 0, 1])
        away = {(chance.choice(people), chance.randrange(max(today, 0), days)) for _ in range(chance.randint(1, 3))}
        priced, senior_on, empty = chance.random() < 0.25, chance.choice("DL"), frozenset()
        ward = Ward(days, qualified, seniors, needs, most, priced, senior_on, empty, away, empty, today)
        ward.published = ward._random_roster(chance)
        if chance.random() < 0.35:
            pin = chance.randrange(max(today, 0), days), chance.choice(DUTIES), chance.choice(people)
            ward.pins = frozenset([pin] if pin[1] in qualified[pin[2]] and (pin[2], pin[0]) not in away else [])
        return ward

    def _random_roster(self, chance: random.Random) -> frozenset[Seat]:
        """Mostly within the `never` rules, and mostly full."""
        seats: set[Seat] = set()
        for t, duty in product(range(self.days), DUTIES):
            able = [p for p, duties in self.qualified.items() if duty in duties and (t, "D", p) not in seats]
            for _ in range(chance.randint(*self.needs[duty])):
                chance.shuffle(able)
                before = self.never(seats)
                fit = [p for p in able if (t, duty, p) not in seats and not self.never({*seats, (t, duty, p)}) - before]
                seats |= {(t, duty, p) for p in (able if chance.random() < 0.1 else fit)[:1]}
        return frozenset(seats)

    def situation(self) -> Situation:
        rules = {
            "cover": {"kind": "cover", "level": "prefer" if self.priced else "cover"},
            "full": {"kind": "capacity", "duties": "D", "most": self.needs["D"][1]},
            "late-full": {"kind": "capacity", "duties": "L", "most": self.needs["L"][1]},
            "one-a-day": {"kind": "one-at-a-time"},
            "rest": {"kind": "pattern", "level": "never", "forbid": [["L", "D"]]},
            "most": {"kind": "count", "level": "never", "most": self.most_duties},
            "two-lates": {"kind": "pattern", "forbid": [["L", "L"]]},
            "senior": {"kind": "skill", "duties": self.senior_on, "people": {"grade": "senior"}, "least": 1},
            "spread": {"kind": "count", "yield": True, "most": 1},
        }
        people = {
            p: {"duties": "|".join(duties), "grade": "senior" if p in self.seniors else "junior"}
            for p, duties in self.qualified.items()
        }
        rows = {p: ["+".join(d for d in DUTIES if (t, d, p) in self.published) or "." for t in range(self.days)]
                for p in people}  # fmt: skip
        pins = frozenset().union(*(held(day(t), **{p: duty}) for t, duty, p in self.pins))
        return situation(
            rules,
            people=people,
            days=self.days,
            duties=needing(D="any", L="any"),
            tables={"cover": tuple(CoverRow(duty, "all", *self.needs[duty]) for duty in DUTIES)},
            facts=Facts(tuple(absence(p, t, t) for p, t in sorted(self.away)), pins=pins),
            **rows,
        )

    def never(self, seats) -> Counter:
        """By place. Qualifications, absences and full duties are kept by never being tried."""
        rest = Counter((p, t) for t, duty, p in seats if duty == "L" and (t + 1, "D", p) in seats)
        return rest + Counter({p: n - self.most_duties for p, n in Counter(p for _, _, p in seats).items()})

    def must(self, seats) -> Counter:
        lates = Counter((p, t) for t, duty, p in seats if duty == "L" and (t + 1, "L", p) in seats)
        days = range(self.days) if self.needs[self.senior_on][0] else ()
        return lates + Counter(t for t in days if not any((t, self.senior_on, p) in seats for p in self.seniors))

    @property
    def vacated(self) -> frozenset[Seat]:
        return frozenset((t, duty, p) for t, duty, p in self.published if (p, t) not in self.away)

    def repairs(self) -> Iterator[frozenset[Seat]]:
        """All that keep the past and the pins, and add no `never` breach."""
        inherited = self.never(self.vacated)
        rosters = [frozenset(seat for seat in self.vacated if seat[0] < self.today)]
        for t in range(max(self.today, 0), self.days):
            longer = (roster | seats for seats in self._days(t) for roster in rosters)
            rosters = [roster for roster in list(longer) if not self.never(roster) - inherited]
        return iter(rosters)

    def _days(self, t: int) -> Iterator[frozenset[Seat]]:
        def crews(duty: str) -> list[tuple[str, ...]]:
            able = [p for p, duties in self.qualified.items() if duty in duties and (p, t) not in self.away]
            return [crew for size in range(self.needs[duty][1] + 1) for crew in combinations(able, size)]

        for early, late in product(*map(crews, DUTIES)):
            seats = frozenset([*((t, "D", p) for p in early), *((t, "L", p) for p in late)])
            if not set(early) & set(late) and all(pin in seats for pin in self.pins if pin[0] == t):
                yield seats

    def grader(self):
        """Open duties and added breaches in the order that applies; changes; drops; people; short notice."""
        vacated, before = self.vacated, Counter(seat[:2] for seat in self.published)
        inherited = self.must(vacated)
        owed = Counter({(t, duty): self.needs[duty][0] for t in range(self.days) for duty in DUTIES})
        owed = owed & before if self.priced else owed

        def grade(seats: frozenset[Seat]) -> tuple[int, ...]:
            faults = (owed - Counter(seat[:2] for seat in seats)).total(), (self.must(seats) - inherited).total()
            moved = seats ^ vacated
            return (
                *(faults[::-1] if self.priced else faults),
                len(seats - vacated - self.pins),
                len(vacated - seats),
                len({p for _, _, p in moved}),
                sum(t < self.today + 2 for t, _, _ in moved),
            )

        return grade
