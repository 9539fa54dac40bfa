"""Properties of random small departments."""

from hypothesis import given, settings
from hypothesis import strategies as st

from planner.model import AssignmentMatrix, Problem, added_breaches, score
from tests.planner.boundaries import BOUNDARIES, counters
from tests.planner.departments import held, needing, scorer_costs, situation, solver_costs, with_roster

PEOPLE = {
    "A": {"senior": "yes", "team": "G", "rest": "2", "contract": "100", "fixed": "", "floats": "", "home": "W"},
    "B": {"senior": "no", "team": "G", "rest": "3", "contract": "50", "fixed": "", "floats": ""},
    "C": {"senior": "no", "team": "G", "rest": "", "contract": "", "fixed": "N:1", "floats": "G"},
}
PEOPLE = {person: {"couple": "1", "home": ""} | columns for person, columns in PEOPLE.items()}
DUTIES = needing(D="any", L="any", N="any") | {
    "A": {"time": "08:00-12:00", "needs": {"monday": 3, "all": "any"}},
    "P": {"time": "13:00-17:30", "needs": {"weekend": 3, "all": "any"}},
    "float:{team}": {"time": "08:00-16:00", "placement": True, "listed_in": "floats"},
    "W": {"time": {"weekday": "16:30-18:00"}, "workplace": True, "needs": 1, "wanted": 2},
    "X": {"time": {"weekday": "16:30-18:00"}, "workplace": True},
}
COUNTERS = counters(duties={}, all={"fixed": "fixed"}, days={"duties": "A"}, nights={"duties": "P"})
DAYS = 9


REWARDS = [{"kind": "pattern", "level": "prefer", "want": [want]} for want in (["free", "free"], ["no N", "*", "no D"])]


@st.composite
def rules(draw):
    if draw(st.integers(0, 19)) == 19:
        return draw(st.sampled_from(REWARDS))
    rule = draw(st.sampled_from(BOUNDARIES)).rule
    if rule["kind"] == "balance" or draw(st.integers(0, 3)) == 0:
        return rule
    return rule | {
        "level": draw(st.sampled_from(["must", "prefer"])),
        "charge": draw(st.sampled_from(["per-unit", "once", "worst", "squared"])),
        "weight": draw(st.sampled_from([0.5, 1, 7])),
        "tier": draw(st.integers(1, 2)),
    }


SOME_RULES = st.lists(rules(), min_size=1, max_size=4)


def rows(letters):
    return st.fixed_dictionaries(
        dict.fromkeys(PEOPLE, st.lists(st.sampled_from(letters), min_size=DAYS, max_size=DAYS))
    )


@st.composite
def situations(draw, chosen):
    requests, roster = draw(rows("....135N4")), draw(rows([*"..DLNAP", "D+W", "X", "D+N", "A+P"]))
    for person, marks in requests.items():  # a duty during leave would make most rosters impossible, and so alike
        roster[person] = ["." if "4" in marks[t : t + 2] else duty for t, duty in enumerate(roster[person])]
    return situation(
        {f"rule-{n}": rule for n, rule in enumerate(draw(chosen))},
        people=PEOPLE,
        duties=DUTIES,
        days=DAYS,
        requests=requests,
        settings=COUNTERS,
        tables={"teams": {"G": {"out": "1"}}, "ideal": held(A="DD", B=".N")},
        **roster,
    )


@settings(max_examples=80, derandomize=True, deadline=None)
@given(situations(SOME_RULES))
def test_the_scorer_and_the_integer_program_agree(case):
    assert solver_costs(case) == scorer_costs(case)


NEVER = [b.rule for b in BOUNDARIES if b.situation(b.kept).department.rules[-1].level == "never"]


@settings(max_examples=25, derandomize=True, deadline=None)
@given(situations(st.lists(st.sampled_from(NEVER), min_size=3, max_size=6)), st.randoms())
def test_taking_people_off_duties_never_adds_a_never_breach(case, random):
    fewer = with_roster(case, [one for one in sorted(case.roster.assignments) if random.random() < 0.7])
    assert not [breach for breach in added_breaches(case, fewer) if breach.level == "never"]
    assert not [breach for breach in score(with_roster(case, [])).breaches if breach.level == "never"]


@settings(max_examples=25, derandomize=True, deadline=None)
@given(situations(SOME_RULES), st.integers(0, 2), st.integers(0, DAYS - 1), st.sampled_from("DLNAP"))
def test_the_terms_that_a_change_touches_carry_its_whole_cost(case, person, t, duty):
    problem = Problem(case)
    before, after = AssignmentMatrix(problem.held), AssignmentMatrix(problem.held)
    after.flip(person, problem.table.cell(case.span.days[t], duty))

    def change(terms):
        pairs = zip(before.cost(terms), after.cost(terms), strict=True)
        return {tier: new - old for (tier, old), (_, new) in pairs if new != old}

    assert change(problem.touching(before.differences(after))) == change(problem.all_terms())
