"""`leave check` against trying every roster of a week, be that published, drafted or not yet planned."""

import random
from functools import cache
from itertools import combinations, product

import pytest

from daemon.queries import leave
from daemon.usecases import importing
from planner.domain import DAY
from tests.ward import day

FIRST = 8  # the Monday of the week in question. It is Monday 1 March, and the duty runs from Monday to Thursday.


class Case:
    def __init__(self, seed):
        chance = random.Random(seed)
        self.seats = chance.choice([1, 2])
        self.people = "ABCDE"[: 3 + self.seats]
        self.seniors = set(self.people[:3] if self.seats == 2 else ())
        self.most = chance.choice([2, 3] if self.seats == 2 else [1, 2])
        self.rests = self.seats == 1 or chance.random() < 0.3
        self.away = {(chance.choice(self.people), FIRST + chance.randrange(4)) for _ in range(chance.randrange(6))}
        self.person, first = chance.choice(self.people), FIRST + chance.randrange(4)
        self.days = range(first, first + chance.randrange(1, 4))
        self.chance = chance

    def settings(self):
        rules = {"most": {"kind": "count", "per": "week", "most": self.most}}
        rules |= {"rest": {"kind": "pattern", "level": "never", "forbid": [["any", "any"]]}} if self.rests else {}
        rules |= {"senior": {"kind": "skill", "people": {"grade": "senior"}, "least": 1}} if self.seniors else {}
        duty = {"time": {"monday or tuesday or wednesday or thursday": "08:00-16:00"}, "needs": self.seats}
        rows = "".join(f"{p},Dr {p},{'senior' if p in self.seniors else 'junior'}\n" for p in self.people)
        tables = {"people.csv": f"id,name,grade\n{rows}"}
        return {
            "rules": rules,
            "duties": {"day": duty},
            "tables": tables,
            "rhythm": "1 week",
            "first_day": str(day(FIRST)),
        }

    def faults(self, roster):
        """Open seats, and then breaches of the `must` rules."""
        over = sum(max(0, sum(p in team for team in roster) - self.most) for p in self.people)
        unskilled = sum(not self.seniors & set(team) for team in roster) if self.seniors else 0
        return sum(self.seats - len(team) for team in roster), over + unskilled

    def rosters(self, away, monday=FIRST, seats=None):
        """With `seats`, only those that fill so many."""
        present = ([p for p in self.people if (p, monday + n) not in away] for n in range(4))
        teams = [[team for size in range(self.seats + 1) for team in combinations(own, size)] for own in present]
        for roster in product(*teams):
            if seats not in (None, sum(map(len, roster))):
                continue
            if not (self.rests and any(set(roster[n]) & set(roster[n + 1]) for n in range(3))):
                yield roster

    @cache  # noqa: B019
    def best(self, away, monday):
        for seats in range(4 * self.seats, -1, -1):
            best = None
            for faults in map(self.faults, self.rosters(away, monday, seats)):
                if not (best := min(best or faults, faults))[1]:
                    break
            if best:
                return best
        raise AssertionError("an empty roster is always possible")

    def works(self, days):
        more = {(self.person, n) for n in days}
        for monday in {n - (n - 1) % 7 for n in days if n >= FIRST}:
            old, new = (
                frozenset(one for one in away if 0 <= one[1] - monday < 4) for away in (self.away, self.away | more)
            )
            if self.best(new, monday) != self.best(old, monday):
                return False
        return True

    def nearest(self):
        moved = (
            [range(self.days.start + sign * n, self.days.stop + sign * n) for n in range(1, 29)] for sign in (-1, 1)
        )
        found = (next((days for days in side if days.start > 1 and self.works(days)), None) for side in moved)
        return [(day(days[0]), day(days[-1])) for days in found if days]


def case_for(stage, seed):
    """A roster that is there already has no fault, as a week that is not planned may have. Every other one is a no."""
    cases = (Case(f"{stage} {seed} {n}") for n in range(1000))
    sound = (one for one in cases if stage == "unplanned" or one.best(frozenset(one.away), FIRST) == (0, 0))
    return next(one for one in sound if one.works(one.days) == bool(seed % 2))


@pytest.mark.parametrize("seed", range(14))
@pytest.mark.parametrize("stage", ["published", "draft", "unplanned"])
def test_the_verdict_and_the_nearest_dates_are_those_of_enumeration(new_ward, stage, seed):
    case = case_for(stage, seed)
    ward = new_ward(**case.settings())
    for person, number in sorted(case.away):
        ward.tell("absence", person, first=number)
    if stage != "unplanned":
        roster = case.chance.choice([one for one in case.rosters(case.away) if case.faults(one) == (0, 0)])
        rows = "".join(f"{day(FIRST + n)},day,{p}\n" for n, team in enumerate(roster) for p in team)
        importing.import_roster(ward.workspace, "r.csv", f"date,duty,person\n{rows}".encode(), draft=stage == "draft")
        if stage == "draft":  # an import pins what it brings
            ward.send(*({"type": "cancel", "event": one.id} for one in ward.history()[0].events))
    snapshot = ward.snapshot()
    start, end = snapshot.department.moment(day(case.days[0])), snapshot.department.moment(day(case.days[-1]) + DAY)
    found = leave.check(snapshot, ward.workspace.solver, case.person, start, end, seconds=1800)
    assert found.verdict == ("yes" if case.works(case.days) else "no"), found.text
    assert list(found.nearest) == (case.nearest() if found.verdict == "no" else [])
    assert found.verdict == "yes" or found.duties or found.breaches
    if found.verdict == "yes" and stage != "unplanned":
        (asked,) = ward.tell("request", case.person, first=case.days[0], last=case.days[-1]).events
        assert ward.tell("grant", event=asked).changes == found.changes
        held = ward.snapshot().roster(ward.snapshot().periods()[0].period).assignments
        assert case.faults([[one.person for one in held if one.day == day(FIRST + n)] for n in range(4)]) == (0, 0)


def test_a_senior_on_leave_is_replaced_by_seniors_although_one_junior_could_take_it_all(new_ward):
    case = Case("two seats")
    case.seats, case.people, case.seniors, case.most, case.rests = 2, "ABCDE", set("ABC"), 3, False
    ward = new_ward(**case.settings())
    ward.tell("absence", "A", first=9), ward.tell("absence", "C", first=8)
    rows = "".join(f"{day(FIRST + n)},day,{p}\n" for n, team in enumerate(["BD", "BD", "BE", "AD"]) for p in team)
    importing.import_roster(ward.workspace, "r.csv", f"date,duty,person\n{rows}".encode())
    (asked,) = ward.tell("request", "B", first=8, last=9).events
    assert [change.after for change in ward.tell("grant", event=asked).changes] == ["A", "C"]
