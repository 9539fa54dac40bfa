"""Among equally good rosters, a plan is one that spreads the duties evenly."""

import random
import threading
from collections import Counter
from dataclasses import replace

import pytest

from planner.domain import Account, Facts, Person, Roster, Stint
from planner.model import score
from planner.search import plan, planning
from planner.search.deadline import Deadline
from planner.search.local import compiled
from planner.search.spread import evened
from planner.search.task import PlanningTask
from tests.planner.departments import absence, held, needing, situation, with_roster
from tests.replanner.cases import changes, repaired

CEILING = {"ceiling": {"kind": "count", "most": 9}}
GRANTED = {"granted": {"kind": "wishes", "wish": "want", "reward": True}}


def ward(rules=None, people="ABCDE", days=10, duties=None, **more):
    return situation(CEILING | (rules or {}), people=people, days=days, duties=duties or needing(D=1), **more)


def counts(roster, duty=None):
    return Counter(a.person for a in roster.assignments if duty in (None, a.duty))


def planned(case, **options):
    return plan(case, seconds=600, **options).roster


def spread_out(case):
    """The case's own roster, after the tie-break alone."""
    task = PlanningTask(case)
    return task.problem.roster_of(evened(task.problem, task.adopted(case.roster), task.free, Deadline.after(600)))


@pytest.mark.parametrize("native", [True, False])
@pytest.mark.parametrize("method", ["auto", "cp-sat", "weeks-weeks"])
def test_maxima_alone_give_five_people_two_duties_each_at_no_cost(monkeypatch, native, method):
    if not native:
        monkeypatch.setattr(compiled, "available", lambda: False)
    found = plan(ward(), seconds=600, method=method)
    assert counts(found.roster) == dict.fromkeys("ABCDE", 2)
    assert (found.status, found.score.cost, found.bound, found.score.breaches) == ("optimal", 0, 0, ())


@pytest.mark.parametrize("stopped", [False, True])
def test_a_search_that_ends_without_a_proof_is_evened_too(monkeypatch, stopped):
    stop = threading.Event()
    monkeypatch.setattr(
        planning, "_improve", lambda *_: stopped and stop.set()
    )  # it gets no further than the last draft
    found = plan(ward(), seconds=600, warm=Roster(held(A="D" * 5, B="....." + "D" * 5)), stop=stop)
    assert (found.status, counts(found.roster)) == ("best found", dict.fromkeys("ABCDE", 2))


def test_an_even_draft_is_planned_again_as_it_is():
    draft = Roster(held(A="DD", B="..DD", C="....D..D", D=".....D..D", E="......D..D"))
    assert planned(ward(), warm=draft) == draft


def test_pins_stay_and_count():
    roster = planned(ward(people="ABCD", facts=Facts(pins=held(A="DDDD"))))
    assert held(A="DDDD") <= roster.assignments
    assert counts(roster) == {"A": 4, "B": 2, "C": 2, "D": 2}


def test_half_time_is_half_a_share():
    people = {"A": {"contract": "100"}, "B": {"contract": "100"}, "C": {"contract": "50"}}
    assert counts(planned(ward(people=people))) == {"A": 4, "B": 4, "C": 2}


def test_leave_for_half_the_period_is_half_a_share():
    assert counts(planned(ward(people="ABC", requests={"C": "44444"}))) == {"A": 4, "B": 4, "C": 2}


def test_what_those_at_their_limit_cannot_take_is_spread_among_the_others():
    limits = {f"P{n}": "1" if n < 10 else "60" for n in range(20)}
    people = {name: Person(name, name, (Stint({"limit": limit}),)) for name, limit in limits.items()}
    case = ward({"ceiling": {"kind": "count", "most": "limit"}}, people, days=60, P19="D" * 60)
    assert counts(spread_out(case)) == {name: 1 if limit == "1" else 5 for name, limit in limits.items()}


def test_each_duty_is_shared_among_those_who_may_take_it():
    people = {"A": {"duties": "D|N"}, "B": {"duties": "D|N"}, "C": {"duties": "D"}}
    roster = planned(ward(people=people, days=6, duties=needing(D=1, N=1)))
    assert (counts(roster, "D"), counts(roster, "N")) == ({"A": 2, "B": 2, "C": 2}, {"A": 3, "B": 3})


def test_nights_and_weekends_are_shared_where_the_totals_are_even_already():
    roster = spread_out(ward(people="AB", days=4, duties=needing(D=1, N=1), A="DDDD", B="NNNN"))
    assert counts(roster, "N") == counts(roster, "D") == {"A": 2, "B": 2}
    roster = spread_out(ward(people="AB", days=8, A="DDDD", B="....DDDD"))
    assert sorted(a.person for a in roster.assignments if a.day.weekday() > 4) == ["A", "B"]


def test_a_balance_of_the_nights_leaves_the_days_to_the_tie_break():
    fair, nights = {"fair": {"kind": "balance", "counter": "nights"}}, {"counters": {"nights": {"duties": "N"}}}
    roster = planned(ward(fair, duties=needing(D=1, N=1), settings={"fairness": nights}))
    assert counts(roster, "N") == counts(roster, "D") == dict.fromkeys("ABCDE", 2)


def test_wishes_come_first_and_the_rest_is_spread():
    assert counts(planned(ward(GRANTED, "ABCD", requests={"A": "1111"}))) == {"A": 4, "B": 2, "C": 2, "D": 2}


def test_days_that_two_ask_for_are_shared():
    case = ward(GRANTED, "AB", days=4, requests={"A": "1111", "B": "1111"}, A="DDDD")
    assert counts(spread_out(case)) == {"A": 2, "B": 2}


def test_duties_that_belong_together_are_handed_on_together():
    pairs = {"pairs": {"kind": "pattern", "forbid": [["free", "D", "free"]]}}
    case = ward(pairs, "AB", days=5, facts=Facts(pins=held(A="D...D")), A="DDDDD")
    roster = spread_out(case)  # any one duty would stand alone with B
    assert counts(roster)["B"] in (2, 3)
    assert score(replace(case, roster=roster)).clean


def test_a_mended_draft_shares_out_the_lost_duties_with_no_more_changes():
    case = ward(people="ABCD", days=12, A="DDD", B="...DDD", C="......DDD", D=".........DDD")
    draft, published = (repaired(case, absence("A", 0, 11), spread=spread) for spread in (True, False))
    assert len(changes(draft)) == len(changes(published)) == 3
    assert counts(draft.roster) == dict.fromkeys("BCD", 4)
    assert sorted(counts(published.roster).values()) == [3, 3, 6]


@pytest.mark.parametrize("seed", range(25))
def test_the_tie_break_makes_nothing_worse(seed):
    rng = random.Random(seed)
    rules = GRANTED | {
        "rest": {"kind": "pattern", "level": "never", "forbid": [["N", "any"]]},
        "spaced": {"kind": "pattern", "level": "prefer", "forbid": [["D", "D"]], "weight": 3},
        "busy": {"kind": "count", "least": 2, "most": 4},
        "weekly": {"kind": "count", "level": "prefer", "per": "week", "most": 2, "charge": "worst", "tier": 2},
        "spared": {"kind": "wishes", "wish": "avoid"},
        "fair": {"kind": "balance", "counter": "duties"},  # by the balances below, it pulls against an even spread
    }
    requests = {person: "".join(rng.choices(".134", (9, 2, 2, 1), k=9)) for person in "ABCDE"}
    case = ward(dict(rng.sample(sorted(rules.items()), 3)), days=9, duties=needing(D=1, N=1), requests=requests)
    case = replace(case, balances={Account("A", "duties", "D"): -2, Account("E", "duties", "D"): 2})
    rows = ({rng.choice("AAABBCDE"): "." * t + duty} for t in range(9) for duty in "DN")
    task, lopsided = PlanningTask(case), Roster(frozenset().union(*(held(**row) for row in rows)))
    case = replace(case, roster=task.problem.roster_of(task.adopted(lopsided)))
    before, after = score(case), score(with_roster(case, spread_out(case).assignments))
    assert all(after.rules[name].cost <= tally.cost for name, tally in before.rules.items())
    assert after.open == before.open
    assert after.wishes_granted >= before.wishes_granted
    assert len(after.undesired) <= len(before.undesired)
    was = {breach.place: breach.amount for breach in before.breaches}
    assert all(b.amount <= was.get(b.place, 0) for b in after.breaches if b.place.rule != "weekly")
