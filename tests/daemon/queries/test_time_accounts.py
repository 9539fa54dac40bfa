"""Time accounts: the manual's worked month, and each rule of counting on a few days."""

import re
from datetime import date
from pathlib import Path

import pytest
import yaml

from daemon.exporting.time_accounts import TABLES, table
from daemon.queries.time_accounts.balances import time_accounts
from daemon.usecases import events, importing
from planner.domain import Refusal, month_of
from planner.domain.duties import CallOutRate, Pay
from planner.domain.policy import AccountSettings
from store.config import inputs
from tests.editing import edit, ledger, restart
from tests.ward import day, make_folder

MANUAL = (Path(__file__).parents[3] / "docs/time-accounts.md").read_text("utf-8")
APRIL, WEEK = date(2027, 4, 1), {"week": 40}
DAY = {"time": {"work": "08:00-16:00"}, "needs": "any"}
NIGHT = {"time": "20:00-08:00", "needs": "any"}
HOME = NIGHT | {"call": "home"}


def accounts(ward, month=1, **options):
    return time_accounts(ward.snapshot(), month_of(day(month)), **options)


def figures(ward, name="hours", month=1, person="A", **options):
    """By duty, or by the kind of a credit or a call-out, summed over its rates."""
    found = {}
    for line in accounts(ward, month, person=person, **options).lines:
        key = line.duty if line.kind in ("duty", "workplace") else line.kind
        found[key] = found.get(key, 0) + getattr(line, name)
    return found


def account(ward, name, month=1, **options):
    return {one.person: getattr(one, name) for one in accounts(ward, month, **options).accounts}


def publish(ward, *rows):
    """Each row is a duty, a person and their days."""
    text = "".join(f"{day(on)},{duty},{person}\n" for duty, person, days in rows for on in days)
    importing.import_roster(ward.workspace, "roster.csv", f"date,duty,person\n{text}".encode())
    return ward


def leave(person, *days):
    return {"wishes.csv": "person,date,wish\n" + "".join(f"{person},{day(on)},away\n" for on in days)}


@pytest.fixture
def month(new_ward):
    """A department that plans by the month, with 40 hours a week and no rules."""

    def make(people="AB", **settings):
        usual = {"rhythm": "1 month", "rules": {}, "duties": {"day": DAY, "night": NIGHT}, "time_accounts": WEEK}
        return new_ward(people, **usual | {"format": 2} | settings)

    return make


def test_the_worked_month_of_the_manual(month):
    def block(language):
        return re.search(rf"```{language}\n(.*?)```", MANUAL, re.DOTALL)[1]

    def printed(title):
        rows = MANUAL.partition(f"\n{title}\n\n")[2].partition("\n\n")[0].splitlines()
        return [[cell.strip() for cell in row.split("|")[1:-1]] for row in (rows[0], *rows[2:])]

    people = "id,name,contract,free_days\nAda,Ada,80,friday\nBen,Ben,100,\nCy,Cy,100,\n"
    tables = {"people.csv": people, "balances.csv": block("csv"), **leave("Ada", 8, 9, 10, 11)}
    rules = {"day-after": {"kind": "pattern", "level": "never", "forbid": [["first", "workplace"]]}}
    ward, march = month(tables=tables, rules=rules, **yaml.safe_load(block("yaml"))), {*range(1, 32)}
    theatre = {n for n in march if day(n).weekday() < 4} - {3, 8, 9, 10, 11, 29}
    own = ("theatre", "Ada", theatre), ("first", "Ada", [2, 31]), ("home", "Ada", [22])
    publish(ward, *own, ("first", "Ben", march - {2, 31}), ("home", "Cy", march - {22}))
    ward.at("2027-03-16T06:30").tell("illness", "Ada", last=17)
    ward.at("2027-03-23T08:00").tell("call-out", "Ada", on=22, duty="home", first="23:40", last="01:15")
    ward.at("2027-03-26T10:00").tell("assign", "Ada", on=27, duty="first", replaces="Ben")
    found = accounts(ward.at("2027-04-02T09:00"), person="Ada")
    for title, name in (
        ("Her hours:", "hours"),
        ("Her account:", "accounts"),
        ("The change to her duties:", "changes"),
    ):
        made = table(ward.snapshot(), found, name)
        assert [row[2:] for row in (made.headings, *made.as_text())] == printed(title)
    assert found.complete and not found.warnings
    assert figures(ward, month=APRIL, person="Ada") == {"first": 7.5}


def test_the_manual_has_every_setting_and_column():
    keys = {*Pay.model_fields, *CallOutRate.model_fields, *AccountSettings.model_fields}
    assert keys.union(*(layout.columns.split() for layout in TABLES.values())) <= {*re.findall(r"`(\w+)`", MANUAL)}


def test_the_night_when_the_clocks_go_back_is_an_hour_longer_and_is_split_at_the_months_end(month):
    calendar = {"calendar.csv": "from,kind\n2027-11-01,holiday\n"}
    ward = month(timezone="Europe/Berlin", first_day="2027-10-01", now="2027-10-01T06:00", tables=calendar)
    october, november = date(2027, 10, 30), date(2027, 11, 1)
    publish(ward, ("night", "A", [october, date(2027, 10, 31)]), ("day", "B", [date(2027, 11, 2)]))
    columns = ("count", "hours", "night", "sunday", "holiday")
    assert [figures(ward, name, october)["night"] for name in columns] == [2, 13 + 4, 8 + 1, 9 + 4, 0]
    assert [figures(ward, name, november)["night"] for name in columns] == [0, 8, 6, 0, 8]


def test_the_night_of_previous_csv_counts_where_it_runs_into_the_roster(month):
    duties = {"night": NIGHT | {"pay": {"day_after": 100, "counts": 50}}}
    ward = month(duties=duties, tables={"previous.csv": "date,duty,person\n2027-02-27,night,A\n2027-02-28,night,A\n"})
    publish(ward, ("night", "B", [1]))
    assert figures(ward, "to_account") == {"night": 4, "after call": 8} and figures(ward, month=0) == {}


def test_the_target_follows_dated_rows_free_days_and_holidays(month):
    people = (
        "id,name,contract,free_days,from,to,external\n"
        "A,A,100,,,2027-03-14,\nA,A,50,,2027-03-15,,\nB,B,60,monday|friday,,,\nC,C,,,2027-03-29,,\nD,D,100,,,,yes\n"
    )
    ward = publish(month(holidays="DE-RP", tables={"people.csv": people}), ("night", "D", [1]))
    assert account(ward, "target") == {"A": 10 * 8 + 11 * 4, "B": 14 * 8, "C": 2 * 8}
    assert figures(ward, "counted", person="D") == {"night": 12} and figures(ward, "to_account", person="D") == {
        "night": 0
    }


@pytest.mark.parametrize(("week", "column", "cell"), [(38.5, "contract", 0.8), ("hours", "hours", 30.8)])
def test_a_week_may_be_a_fraction_of_full_time_or_a_persons_own_hours(month, week, column, cell):
    ward = month(time_accounts={"week": week}, tables={"people.csv": f"id,name,{column}\nA,A,{cell}\n"})
    assert account(publish(ward, ("night", "A", [1])), "target") == {"A": 141.68}  # 23 days of 6.16 hours


def test_without_a_week_there_are_hours_and_no_balance(ward):
    assert figures(ward) == {"night": 48} and accounts(ward).accounts == ()


def test_a_day_is_credited_once_and_only_if_it_has_a_target(month):
    duties = {"night": NIGHT | {"pay": {"day_after": 100, "paid_out": True}}}
    ward = month(duties=duties, time_accounts=WEEK | {"illness": 80}, tables=leave("A", 2, 3, 4, 5, 6, 7))
    publish(ward, ("night", "A", [1, 9, 12]))
    ward.tell("illness", "A", first=4, last=6)
    ward.tell("illness", "A", first=5, last=7, id="again")
    ward.tell("absence", "A", first="2027-03-16 14:00", last="2027-03-16 16:00")
    assert figures(ward, "counted") == {"night": 36, "illness": 12.8, "leave": 16 + 2, "after call": 8}


def test_a_sick_call_at_work_credits_the_rest_of_the_day_and_splits_the_day_of_whoever_is_moved(month):
    place = {"time": {"2027-03-02": "07:30-16:00"}, "workplace": True, "pay": {"unpaid_break": "12:00-12:30"}}
    duties = {"theatre": place | {"needs": 1}, "clinic": place, "night": NIGHT}
    people = {"people.csv": "id,name,workplaces\nA,A,theatre\nB,B,theatre|clinic\n"}
    ward = publish(
        month(duties=duties, tables=people), ("theatre", "A", [2]), ("clinic", "B", [2]), ("night", "B", [9])
    )
    ward.at("2027-03-02T10:00").tell("illness", "A", first="2027-03-02 10:00", last=2)
    assert figures(ward) == {"theatre": 2.5, "illness": 5.5}
    assert figures(ward, person="B") == {"clinic": 2.5, "theatre": 5.5, "night": 12} and accounts(ward).changes == ()


def test_a_shared_seat_gives_each_their_stretch_and_the_break_falls_on_whoever_had_it(month):
    pay = {"unpaid_break": "02:00-02:45", "day_after": 100, "paid_out": True}
    ward = publish(month("ABC", duties={"night": NIGHT | {"pay": pay}}), ("night", "A", [1]), ("night", "C", [3]))
    ward.tell("swap", "A", on=1, partner="B", first="23:00")
    ward.at("2027-03-05T09:00").tell("illness", "C", first=3, last=3)
    assert [figures(ward, person=one) for one in "ABC"] == [
        {"night": 3},
        {"night": 8.25, "after call": 8},
        {"illness": 8},
    ]


def test_a_minute_in_two_places_counts_once_and_a_placement_not_at_all(month):
    ward_round, late = {"time": "08:00-16:00", "workplace": True}, {"time": "12:00-20:00", "needs": "any"}
    ward = month(duties={"ward": ward_round, "late": late, "float": {"time": "08:00-16:00", "placement": True}})
    publish(ward, ("ward", "A", [1]), ("late", "A", [1]), ("float", "A", [2]))
    assert figures(ward) == {"ward": 4, "late": 8}
    assert any("A is on record in two places for 240 minutes" in one for one in accounts(ward).warnings)


def test_hours_are_planned_until_they_are_worked_and_confirmed(new_ward):
    ward = new_ward("ABC").publish("AB" * 7)
    ward.at("2027-03-01T19:00").tell("illness", "A", last=1)
    assert figures(ward.at("2027-03-01T23:00"), "planned", person="C") == {"night": 12}
    ward.tell("confirm", "C", on=1)
    assert figures(ward, "planned", person="C") == {"night": 9} and not accounts(ward).complete


def test_a_call_out_is_rounded_once_and_lapses_with_its_duty(month):
    ward = month(duties={"night": HOME | {"pay": {"call_outs": {"round_up_minutes": 60}}}})
    publish(ward, ("night", "A", [31, APRIL])).at("2027-04-01T09:00")
    ward.tell("call-out", "A", on=31, first="23:30", last="00:40", id="bleed")
    assert [figures(ward, "hours", on)["call-out"] for on in (1, APRIL)] == [0.5, 0.67]
    assert [figures(ward, "counted", on) for on in (1, APRIL)] == [{"night": 0, "call-out": h} for h in (1.33, 0.67)]
    ward.tell("assign", "B", on=31, replaces="A")
    assert figures(ward) == {} and "70 minutes of call-out bleed do not count" in accounts(ward).warnings[0]


def test_the_balance_is_carried_on_with_corrections_and_with_what_is_put_right_later(month):
    rows = "date,person,counter,amount\n2026-12-31,A,time-account,200\n2027-04-30,A,Time Account,-2.5\n"
    ward = publish(month(tables={"balances.csv": rows}), ("day", "A", [1, 2, APRIL])).at("2027-04-02T09:00")
    assert account(ward, "balance")["A"] == account(ward, "brought_forward", APRIL)["A"] == 200 + 16 - 184
    ward.tell("assign", "A", on=3, duty="day")
    assert account(ward, "brought_forward", date(2027, 9, 1))["A"] == 40 + 8 - 176 - 2.5
    assert {counter for _, counter, _ in ledger(ward)} == {"duties"}


def test_no_edit_rewrites_a_worked_day_and_a_recount_shows_what_it_would_give(month):
    def paid(counts, level):
        return {"day": DAY, "night": NIGHT | {"pay": {"counts": counts, "level": level}}}

    people = "id,name,contract\nA,A,{}\nB,B,100\n"
    ward = month(duties=paid(60, "I"), rhythm="2 months", tables={"people.csv": people.format(100), **leave("A", 8)})
    publish(ward, ("night", "A", [2, 31, date(2027, 4, 5)]), ("day", "B", [1])).at("2027-04-01T07:00")
    before = accounts(ward)
    tables = {"people.csv": people.format(50), "calendar.csv": "from,kind\n2027-03-02,holiday\n", **leave("A", 9, 10)}
    edit(ward, tables, duties=paid(90, "III"), time_accounts={"week": 42, "leave": 50}, night="20:00-06:00")
    after = accounts(restart(ward))
    assert (after.lines, after.accounts) == (before.lines, before.accounts)
    assert "gives other figures for A, B" in after.warnings[0] and not before.warnings
    april = accounts(ward, APRIL, person="A")
    assert [(line.level, line.counted, line.night) for line in april.lines] == [("I", 4.8, 6), ("III", 10.8, 10)]
    assert april.accounts[0].target == 92.4  # 22 days of 4.2 hours
    assert figures(ward, "counted", recount=True) == {"night": 14.4, "leave": 4.2}


def test_a_rate_can_be_dated_ahead_and_goes_by_the_day_on_which_a_duty_starts(month):
    ward = month(duties={"night": NIGHT | {"pay": {"counts": {"from 2027-03-10": "75%", "all": 60}}}})
    publish(ward, ("night", "A", [9, 10]))
    assert [(line.percent, line.counted) for line in accounts(ward).lines] == [(60, 7.2), (75, 9)]


def test_renamed_and_dropped_duties_and_people_keep_their_month(month):
    ward = month(duties={"day": DAY | {"pay": {"level": "x"}}, "night": HOME})
    publish(ward, ("day", "A", [1]), ("night", "A", [2]), ("day", "B", [3])).at("2027-04-02T09:00")
    ward.tell("call-out", "A", on=2, first="22:00", last="23:00")
    balances = account(ward, "balance")
    edit(ward, {"people.csv": "id,name,formerly\nZ,Ada,A\n"}, duties={"home": HOME | {"formerly": "night"}})
    assert figures(ward, person="Z") == {"day": 8, "home": 12, "call-out": 1}
    assert (
        account(ward, "balance") == account(ward, "brought_forward", APRIL) == {"Z": balances["A"], "B": balances["B"]}
    )


def notice(ward):
    return [(one.day.day, one.person, one.cause, one.in_place_of, one.notice_hours) for one in accounts(ward).changes]


def test_notice_is_from_the_change_that_stands_to_the_start_of_what_was_given(new_ward):
    ward = new_ward("ABCD").publish("AB" * 7)
    ward.at("2027-03-01T18:30").tell("illness", "A", last=1)
    first = ward.holder(1)
    ward.at("2027-03-01T19:15").tell("decline", first, on=1)
    ward.tell("swap", "A", on=5, partner="C", first="23:15")
    ward.tell("swap", "A", on=9, partner="D")
    events.undo(ward.workspace)
    ward.at("2027-03-03T20:00").tell("assign", "C", on=2, replaces="B")
    ward.publish("D", first=7)
    edit(ward, duties={"night": {"time": {"2027-03-14": "19:00-08:00", "all": "20:00-08:00"}}})
    assert notice(ward) == [
        (1, ({*"CD"} - {first}).pop(), "repair", "A", 0.75),
        (2, "C", "assign", "B", -24),
        (5, "C", "swap", "A", 100),
        (7, "D", "import", "A", 96),
        (14, "B", "new hours", "", 263),
    ]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"pay": {"counts": 0.9}}, r"pay.counts: .*Give it in per cent"),
        ({"pay": {"counts": {"sundy": 90}}}, r'pay.counts: "sundy" is not a kind of day'),
        ({"pay": {"levle": "I"}}, 'Did you mean "level"'),
        ({"pay": {"unpaid_break": "12:30-12:00"}}, "no longer than 6 hours"),
        ({"pay": {"call_outs": {"counts": 50}}}, "only a duty from home has call-outs"),
        ({"pay": {"counts": 50}, "placement": True}, "a placement has no hours"),
        ({"time_accounts": {"week": 400}}, "up to 168"),
        ({"time_accounts": {"week": "hours"}}, 'time_accounts.week: people.csv has no column "hours"'),
        ({"time_accounts": {"days_off": "xmas"}}, '"xmas" is not a kind of day'),
    ],
)
def test_a_slip_in_the_settings_is_refused(tmp_path, settings, words):
    given = settings if "time_accounts" in settings else {"duties": {"day": DAY, "night": NIGHT | settings}}
    with pytest.raises(Refusal, match=words):
        inputs.load(inputs.snapshot(make_folder(tmp_path, **given)))


def test_an_edit_of_the_weekend_moves_only_the_target_of_the_days_to_come(month):
    ward = publish(month("A"), ("day", "A", [1]))
    assert account(ward, "target") == {"A": 23 * 8}
    edit(ward.at("2027-03-27T12:00"), weekend=["friday", "saturday"])  # after Friday the 26th, before Sunday the 28th
    assert account(ward, "target") == {"A": 24 * 8}
