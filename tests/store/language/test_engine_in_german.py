"""What the planner says of rules, breaches, reasons, shortages and shares reads as German all the way down."""

import re
from dataclasses import replace
from datetime import date

import pytest

from planner.analysis.consistency import faults
from planner.analysis.shortages import shortages
from planner.domain import Account, Facts, Message, Period, Slot, way_out, within
from planner.fairness.ledger import statement
from planner.model import score
from planner.model.scoring import warnings
from planner.reasons import reasons
from planner.search import plan
from replanner.substitutes.obstacles import verdicts
from store.database.packing import packed, unpacked
from store.language import Wording
from tests.planner.boundaries import BOUNDARIES, count, counters
from tests.planner.departments import absence, day, held, needing, situation
from tests.planner.reasons.test_reasons import PLANTED
from tests.store.language.extraction import catalogue, has_words

TRANSLATED = {
    form
    for package in ("planner", "replanner")
    for one in catalogue("de", package)
    for form in (one.id if one.pluralizable else [one.id])
}
NIGHT = {"N": needing(N=1)["N"] | {"label": "Nacht"}}
TUESDAY = Wording("de").day(day(1))


def own_words(department):
    """What the department has named itself."""
    rows = [stint.columns for person in department.people for stint in person.stints]
    return {
        *(word for person in department.people for word in (person.id, person.name)),
        *(word for duty in department.duties for word in (duty.name, *duty.tags)),
        *(word for row in (*rows, *department.teams.values()) for cell in row.items() for word in cell),
        *(rule.name for rule in department.rules),
        *department.policy.fairness.counters,
    }


def english_in(text, department):
    if not isinstance(text, Message):
        return [text]
    left, own = [], own_words(department) | {"M", "N"}
    for message in within(text):
        left += [message.template] if has_words(message.template) and message.template not in TRANSLATED else []
        for value in message.params["parts"] if message.code == "joined" else message.params.values():
            assert isinstance(value, str | int | float | date | Period)
            if type(value) is str and value.strip('"') not in own and not re.fullmatch(r"[\d.:]*", value):
                left.append(value)
    return left


def assert_german(texts, case):
    words = Wording("de", case.department)
    assert texts
    for text in texts:
        assert english_in(text, case.department) == [], text
        assert words(unpacked(packed(text))[0]) == words(text)


def german(text, case):
    return Wording("de", case.department)(text)


@pytest.mark.parametrize("boundary", BOUNDARIES, ids=lambda boundary: boundary.fact)
def test_rules_and_breaches_hold_no_english(boundary):
    case = boundary.situation(boundary.broken)
    texts = [*(rule.clause() for rule in case.department.rules), *(one.text for one in score(case).breaches)]
    assert_german([*texts, *shortages(case)], case)


@pytest.mark.parametrize("planted", PLANTED, ids=lambda planted: planted.name)
def test_reasons_and_shortages_hold_no_english(planted):
    case = situation(**planted.department)
    (reason,) = reasons(replace(case, roster=plan(case, seconds=30, method="cp-sat").roster), seconds=60)
    assert_german([reason.text, reason.remedy, *shortages(case)], case)


def test_a_breach_has_the_labels_of_its_duty_and_its_rule():
    rule = {"kind": "spare", "duties": "N", "days": "tuesday", "label": "Dienstags frei"}
    case = situation({"it": rule}, duties=NIGHT, A="NNNNNNN")
    (breach,) = score(case).breaches
    assert german(breach.text, case) == (
        f"Ada, {TUESDAY}: hat Nacht am {TUESDAY}, aber die Regel lautet: "
        "Niemand hat an Dienstagen einen Dienst (Nacht) (Dienstags frei)."
    )


@pytest.mark.parametrize(
    ("rule", "clause"),
    [
        (
            {"kind": "rest", "hours": 10.5, "after": "N"},
            "Nach einem Dienst (Nacht) haben alle 10,5 Stunden Ruhezeit bis zum nächsten Dienst",
        ),
        (
            count(measure="hours", per="any 7 days", most=48, people={"years": "<3"}),
            "Alle haben in jeder Spanne von 7 Tagen höchstens 48 Stunden im Dienst; "
            "das betrifft Personen mit „years“ unter 3",
        ),
    ],
)
def test_a_rule_is_read_back(rule, clause):
    case = situation({"it": rule}, duties=NIGHT, people={"A": {"years": "9"}})
    assert german(case.department.rules[-1].clause(), case) == clause


def test_a_reason_and_its_remedy():
    duties = {"N": NIGHT["N"] | {"needs": {"tuesday": 1}}} | needing(D="any")
    case = situation(duties=duties, people={"A": {"duties": "D"}})
    (reason,) = reasons(case, seconds=60)
    assert german(reason.text, case) == (
        f"Der Dienst Nacht am {TUESDAY} kann nicht besetzt werden: niemand darf Nacht übernehmen."
    )
    assert german(reason.remedy, case).startswith(f"Ada für Nacht zulassen; dann Ada für Nacht am {TUESDAY} einteilen.")


@pytest.mark.parametrize(
    ("people", "said"),
    [
        ("AB", "2 Personen, und nur Ben kann das übernehmen"),
        ("ABC", "3 Personen, und nur Ben und Cy können das übernehmen"),
    ],
)
def test_a_shortage_agrees_with_the_number_of_people(people, said):
    case = situation(duties=needing(D=len(people)), people=people, requests={"A": ".4"})
    assert [german(text, case) for text in shortages(case)] == [f"{TUESDAY}: D braucht {said}; Ada ist abwesend."]


def test_a_share_is_explained_by_its_part_and_what_that_rests_on():
    people = {"A": {"contract": "50"}, "B": {"contract": "100"}}
    case = situation(duties=NIGHT, people=people, settings=counters(all={"weight": "contract"}), A="NN", B="..NNNNN")
    working = statement(case).lines[Account("A", "all", "N")].working
    assert working == (
        "33.3% of the 7 duties to be shared. That percentage rests on 7 of 7 days present and the contract (50), "
        "compared with everyone else who shares them."
    )
    assert german(working, case) == (
        "33,3% von allem, was zu verteilen war (7 Dienste). Der Prozentsatz ergibt sich im Vergleich mit allen "
        "anderen Beteiligten aus der Anwesenheit an 7 von 7 Tagen und dem Stellenanteil (50)."
    )


def test_the_ledger_and_the_warnings_hold_no_english():
    named = counters(split={"split_by_duties": True}, hours={"measure": "hours"}, wishes={"measure": "wishes"})
    case = situation(
        duties=NIGHT,
        settings=named | {"requests": {"void_above": 0.5}},
        facts=Facts((absence("A", 0, 0, ill=True, planned_from=day(6)),), lost_to_illness=held(A="N")),
        requests={"A": ".1N3", "C": "333333"},
        A="...N",
        B="NN..N",
        C="..N..NN",
    )
    ledger = statement(case)
    assert len(ledger.refused) == 4
    texts = [*(line.working for line in ledger.lines.values()), *(wish.text for wish in ledger.refused)]
    assert_german([*texts, *warnings(case)], case)


def test_every_rule_in_a_verdict_is_named_by_its_parameter():
    case = situation({"it": {"kind": "spare", "level": "never"}}, duties=NIGHT, people="A")
    (verdict,) = verdicts(case, Slot(day(1), "N"))
    assert_german([verdict.text], case)
    assert "it" in {message.params.get("rule") for message in within(verdict.text)}


def test_a_fault_in_a_table_comes_with_its_way_out():
    department = situation(duties=NIGHT, people="A").department
    (person,) = department.people
    person = replace(person, stints=(replace(person.stints[0], columns={"duties": "X"}),))
    (fault,) = faults(replace(department, people=(person,)))
    assert Wording("de")(fault.message).startswith("„X“ ist weder ein Dienst noch ein Schlagwort. Möglich sind: N")
    assert Wording("de")(way_out("nigth", ["night"])) == "Meinten Sie „night“?"
