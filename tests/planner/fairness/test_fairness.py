"""Shares and the ledger."""

from collections import Counter
from dataclasses import replace
from datetime import UTC, date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.domain import Account, Correction, Facts, Handover, Person, Roster, Stint
from planner.fairness.ledger import balances, statement
from planner.model import Problem
from planner.search import plan
from tests.planner.boundaries import counters
from tests.planner.departments import absence, day, held, needing, situation

DAILY = needing(D=1)


def shares(case, counter="duties"):
    problem = Problem(case)
    aims = problem.shares.aims(counter, case.periods[0], remember=True)
    return {problem.staff.people[p].id: round(aim, 2) for p, aim in aims.items()}


def closing(*cases, counter="duties"):
    totals = Counter()
    after = date.fromordinal(cases[-1].span.last.toordinal() + 1)
    for account, amount in balances(cases[-1].department, list(map(statement, cases)), after).items():
        totals[account.person] += amount * (account.counter == counter)
    return {person: round(amount, 2) for person, amount in totals.items()}


def planned_in_turn(cases):
    statements, rosters = [], []
    for case in cases:
        case = replace(case, balances=balances(case.department, statements, case.span.first))
        rosters.append(plan(case, seconds=30, method="cp-sat").roster)
        statements.append(statement(replace(case, roster=rosters[-1])))
    return rosters


def test_leave_and_half_time_lower_a_share_and_please_not_does_not():
    people = {"A": {"contract": "100"}, "B": {"contract": "100"}, "C": {"contract": "50"}, "D": {"contract": ""}}
    requests, by_contract = {"A": "4" * 10, "B": "3" * 10}, counters(duties={"weight": "contract"})
    case = situation(people=people, duties=DAILY, days=20, requests=requests, settings=by_contract)
    assert shares(case) == {"A": 3.33, "B": 6.67, "C": 3.33, "D": 6.67}


def test_a_joiner_shares_from_their_first_day_and_a_locum_not_at_all():
    people = {"A": {}, "B": Person("B", "Ben", (Stint(first=day(3)),)), "C": Person("C", "Cy", external=True)}
    assert shares(situation(people=people, duties=DAILY, days=6, C="DDD")) == {"A": 2, "B": 1}


def test_a_duty_is_shared_only_among_those_who_may_take_it():
    people = {"A": {"duties": "D|N"}, "B": {"duties": "D"}}
    assert shares(situation(people=people, duties=needing(D=1, N=1), days=4)) == {"A": 6, "B": 2}


def test_the_ledger_corrects_a_target_by_no_more_than_the_limit():
    owed = {Account("A", "duties", "D"): 5, Account("B", "duties", "D"): -1}
    assert shares(replace(situation(people="AB", duties=DAILY, days=8), balances=owed)) == {"A": 2, "B": 5}


def test_five_people_and_ten_duties_have_two_each():
    rules = {"at-most": {"kind": "count", "most": 5}, "fair": {"kind": "balance", "counter": "duties"}}
    (roster,) = planned_in_turn([situation(rules, people="ABCDE", duties=DAILY, days=10)])
    assert Counter(one.person for one in roster.assignments) == dict.fromkeys("ABCDE", 2)


def test_the_leftover_saturday_moves_round():
    rules, saturdays = {"fair": {"kind": "balance", "counter": "duties"}}, needing(D={"saturday": 2})
    periods = [situation(rules, people="ABCDEFG", duties=saturdays, first=day(28 * n), days=28) for n in range(3)]
    most = [Counter(one.person for one in roster.assignments).most_common(1)[0] for roster in planned_in_turn(periods)]
    assert [count for _, count in most] == [2, 2, 2]
    assert len({person for person, _ in most}) == 3


def test_whoever_worked_christmas_eve_is_spared_the_next():
    rules = {"fair": {"kind": "balance", "counter": "eve", "weight": 50}, "asked": {"kind": "wishes", "wish": "want"}}
    named = {"named_days": {"christmas-eve": "12-24"}, **counters(eve={"days": "christmas-eve"})}
    years = [
        situation(
            rules, people="ABC", duties=DAILY, first=date(year, 12, 24), days=1, requests={"A": "1"}, settings=named
        )
        for year in (2027, 2028, 2029)
    ]
    worked = [one.person for roster in planned_in_turn(years) for one in roster.assignments]
    assert worked[0] == "A"
    assert sorted(worked) == ["A", "B", "C"]


def test_a_holiday_on_a_saturday_counts_once():
    both = counters(duties={"days": "weekend", "also": [{"days": "holiday"}]})
    case = situation(duties=DAILY, settings=both, tables={"marked_days": {day(5): frozenset({"holiday"})}}, A=".....D")
    assert statement(case).lines[Account("A", "duties", "D")].count == 1


def test_nobody_owes_for_being_ill_and_the_substitute_is_credited():
    facts = Facts((absence("A", 0, 0, ill=True, planned_from=day(6)),), lost_to_illness=held(A="D"))
    case = situation(duties=DAILY, days=6, facts=facts, A="...D", B="DD..D", C="..D..D")
    assert closing(case) == {"A": 0, "B": 0.5, "C": -0.5}
    assert not any("ill" in line.working for line in statement(case).lines.values())


def test_a_duty_handed_over_is_credited_in_parts():
    handover = Handover(day(0), "D", datetime(2027, 3, 1, 10, tzinfo=UTC), "A", "B")
    case = replace(
        situation(people="AB", duties=DAILY, days=1), roster=Roster(held(B="D"), handovers=frozenset({handover}))
    )
    assert [line.count for line in statement(case).lines.values()] == [0.25, 0.75]


@pytest.mark.parametrize(("look_back", "ahead"), [("all", 5), (1, 1), (0, 0)])
def test_the_ledger_forgets_periods_and_opening_balances_beyond_its_look_back(look_back, ahead):
    keys = {"settings": {"fairness": {"look_back": look_back}}, "people": "AB", "duties": DAILY, "days": 2}
    tables = {"corrections": (Correction(day(0), "A", "duties", 3),)}
    cases = [situation(first=day(first), tables=tables, A="DD", **keys) for first in (0, 2)]
    assert closing(*cases).get("A", 0) == ahead


def test_refused_wishes_are_listed():
    case = situation(people="AB", duties=DAILY, days=2, requests={"A": "3", "B": "D"}, A="DD")
    assert [(wish.person, wish.text) for wish in statement(case).refused] == [
        ("A", "asked to be spared, and got D"),
        ("B", "asked for D, and did not get it"),
    ]


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.text("ABC.", min_size=8, max_size=8), st.text(".4", max_size=7), st.sets(st.integers(0, 7)))
def test_the_balances_of_a_period_add_up_to_nothing(holders, leave, lost):
    rows = {person: ["D" if holder == person else "." for holder in holders] for person in "ABC"}
    ill = held(A=["D" if t in lost and holders[t] != "A" else "." for t in range(8)])
    case = situation(duties=DAILY, days=8, requests={"B": leave}, facts=Facts(lost_to_illness=ill), **rows)
    assert sum(line.count - line.share for line in statement(case).lines.values()) == pytest.approx(0)
