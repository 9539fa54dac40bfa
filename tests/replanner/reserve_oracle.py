"""Tiny random departments with reserves, and their best repairs by enumeration, apart from the engine."""

import random
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import product

from planner.domain import Facts
from tests.planner.departments import TIMES, absence, situation
from tests.replanner.cases import at

SHAPES = [("ABCD", "DLR", 2), ("ABCDE", "DRS", 2), ("ABCD", "DR", 3), ("ABCD", "DDR", 2), ("ABCDE", "DRR", 2)]


@dataclass
class Ward:
    """D and L are duties, R and S reserves. A letter that comes twice in `seats` has two seats."""

    people: str
    seats: str
    days: int
    qualified: dict[str, str]
    reserves: dict[str, dict]
    most_duties: int
    published: frozenset = frozenset()
    away: frozenset = frozenset()
    running: bool = False  # the first day's reserves have begun, and its duties have not

    @staticmethod
    def drawn(seed):
        chance = random.Random(seed)
        people, seats, days = chance.choice(SHAPES)
        qualified = {p: "".join(duty for duty in "DLRS" if chance.random() < 0.85) or "D" for p in people}
        backed = ["D", "any", "any"] if "L" in seats else ["D"]
        reserves = {
            name: {"backs_up": chance.choice(backed), "order": chance.randint(1, 2), "refill": chance.random() < 0.6}
            for name in sorted(set(seats) & set("RS"))
        }
        ward = Ward(people, seats, days, qualified, reserves, chance.randint(1, 3))
        rosters = [roster for roster in ward._rosters() if not ward.never(roster)]
        fullest = max(map(len, rosters)) - (chance.random() < 0.2)
        ward.published = chance.choice([roster for roster in rosters if len(roster) == fullest])
        on_duty = sorted((p, t) for t, duty, p in ward.published if duty in "DL" or chance.random() < 0.3)
        ward.away = frozenset(chance.sample(on_duty, min(len(on_duty), chance.randint(1, 3))))
        ward.running = chance.random() < 0.4 and not any(
            (0, r, p) in ward.published for p, _ in ward.away for r in "RS"
        )
        return ward

    @property
    def now(self):
        return at(0, 7.5) if self.running else at(-3)

    def situation(self):
        duties = {duty: {"time": TIMES.get(duty, "07:00-24:00"), "needs": n} for duty, n in Counter(self.seats).items()}
        rules = {
            "one-a-day": {"kind": "one-at-a-time"},
            "most": {"kind": "count", "level": "never", "duties": "on-site", "most": self.most_duties},
            "not-twice": {"kind": "pattern", "forbid": [["D", "D"]]},
            "reserve-runs": {"kind": "run", "duties": "home", "most": 1},
        }
        rows = {
            p: [next((duty for duty in self.seats if (t, duty, p) in self.published), ".") for t in range(self.days)]
            for p in self.people
        }
        return situation(
            rules,
            people={p: {"duties": "|".join(d for d in own if d in duties)} for p, own in self.qualified.items()},
            days=self.days,
            duties={
                name: duty | ({"call": "home"} | self.reserves[name] if name in "RS" else {})
                for name, duty in duties.items()
            },
            facts=Facts(tuple(absence(p, t, t) for p, t in sorted(self.away))),
            **rows,
        )

    def never(self, roster):
        counts = Counter(p for _, duty, p in roster if duty in "DL")
        return any(count > self.most_duties for count in counts.values())

    def must(self, roster):
        twice = Counter(("D", p, t) for t, duty, p in roster if duty == "D" and (t + 1, "D", p) in roster)
        standing_by = {(p, t) for t, duty, p in roster if duty in "RS"}
        return twice + Counter(("run", p, t) for p, t in standing_by if (p, t + 1) in standing_by)

    def _rosters(self):
        def crews(t):
            able = [
                [p for p in self.people if duty in self.qualified[p] and (p, t) not in self.away] for duty in self.seats
            ]
            for crew in product(*(["", *people] for people in able)):
                if len(set(crew) - {""}) == len(crew) - crew.count(""):
                    yield frozenset((t, duty, p) for duty, p in zip(self.seats, crew, strict=True) if p)

        days = [sorted(set(crews(t)), key=sorted) for t in range(self.days)]
        return [frozenset().union(*chosen) for chosen in product(*days)]

    @cached_property
    def vacated(self):
        return frozenset((t, duty, p) for t, duty, p in self.published if (p, t) not in self.away)

    def lacking(self, roster):
        needs = Counter((t, duty) for t in range(self.days) for duty in self.seats)
        return needs - Counter(seat[:2] for seat in roster)

    @cached_property
    def call_ins(self):
        """The reserve that each would leave, by the seat that they could be called in for."""
        return {
            (t, duty, p): (t, reserve, p)
            for t, duty in self.lacking(self.vacated)
            for reserve, p in product(self.reserves, self.people)
            if (t, reserve, p) in self.vacated and duty in "DL" and self.reserves[reserve]["backs_up"] in (duty, "any")
            if duty in self.qualified[p] and not self.never({*self.vacated, (t, duty, p)})
        }

    def repairs(self):
        begun = {seat for seat in self.vacated if seat[0] == 0 and seat[1] in "RS"} if self.running else set()
        may_be_left = {reserve[:2] for reserve in self.call_ins.values()}

        def leaves_the_begun_alone(roster):
            left = {reserve for duty, reserve in self.call_ins.items() if duty in roster}
            new = {seat[:2] for seat in roster - self.vacated if self.running and seat[0] == 0 and seat[1] in "RS"}
            return begun <= roster | left and new <= may_be_left

        return {roster for roster in self._rosters() if not self.never(roster) and leaves_the_begun_alone(roster)}

    def grade(self, roster):
        """Open duties; reserves passed over; open reserves; added breaches; changes; drops."""
        made = {duty: reserve for duty, reserve in self.call_ins.items() if duty in roster}
        not_refilled = {reserve for reserve in made.values() if not self.reserves[reserve[1]]["refill"]}
        lacking = self.lacking(roster | not_refilled)
        passed_over = 0
        for slot, seats in self.lacking(self.vacated).items():
            orders = {duty: self.reserves[r]["order"] for duty, (_, r, _) in self.call_ins.items() if duty[:2] == slot}
            best, called = sorted(orders.values())[:seats], [order for duty, order in orders.items() if duty in made]
            passed_over += sum(100 - order for order in best) - sum(100 - order for order in called)
        return (
            sum(n for (_, duty), n in lacking.items() if duty in "DL"),
            passed_over,
            sum(n for (_, duty), n in lacking.items() if duty in "RS"),
            (self.must(roster - made.keys() | {*made.values()}) - self.must(self.vacated)).total(),
            len(roster - self.vacated),
            len(self.vacated - roster),
        )
