"""Leave: its one record, requests and their answers, quotas, and the check."""

import json

import pytest

from daemon.cli.app import run
from daemon.queries import leave as queries
from daemon.usecases import events, files, leave
from planner.domain import DAY, Period, Refusal
from tests.ward import NAMES, day, event

PEOPLE = "id,name,grade,days,free_days\n" + "".join(
    f"{p},{NAMES[p]},{'consultant' if p in 'AB' else 'resident'},{10 if p == 'A' else ''},{'friday' * (p == 'C')}\n"
    for p in "ABCD"
)
TERMS = {
    "kinds": {"annual": {"days_a_year": "days"}, "congress": {"label": "Congress", "days_a_year": 2}},
    "away_at_once": {"consultants": {"people": {"grade": "consultant"}, "most": 1}},
}
YEAR = Period(day(-58), day(306))


@pytest.fixture
def ward(new_ward):
    return new_ward(tables={"people.csv": PEOPLE}, leave=TERMS, format=2).publish()


def states(ward, person=""):
    return [(one.person, one.kind, one.state) for one in queries.of_person(ward.snapshot(), person, YEAR)]


def days(ward, person, kind="annual"):
    [line] = queries.overview(ward.snapshot(), 2027, person)
    return next((one.granted, one.asked, one.left) for one in line.allowances if one.kind == kind)


def check(ward, person, first, last, kind="annual", seconds=600):
    moment = ward.snapshot().department.moment
    times = moment(day(first)), moment(day(last) + DAY)
    return queries.check(ward.snapshot(), ward.workspace.solver, person, *times, kind, seconds=seconds)


def test_a_request_binds_nothing_until_it_is_granted_and_an_undo_lets_it_wait_again(ward):
    ward.tell("request", "A", first=5, id="r")
    assert (ward.holder(5), states(ward), days(ward, "A")) == ("A", [("A", "annual", "asked")], (0, 1, 10))
    assert ward.tell("grant", event="r").changes and ward.holder(5) != "A"
    assert (states(ward), days(ward, "A")) == ([("A", "annual", "granted")], (1, 0, 9))
    assert ward.tell("grant", event="r").status == ward.tell("request", "A", first=5).status == "unchanged"
    events.undo(ward.workspace)
    assert (ward.holder(5), states(ward)) == ("A", [("A", "annual", "asked")])
    told = [(one.person, one.subject) for one in ward.outbox() if "leave" in one.subject]
    assert told == [
        ("", "Someone asks for leave"),
        ("A", "Your leave is granted"),
        ("A", "Your leave is no longer granted"),
    ]


def test_what_was_refused_can_be_asked_for_again_or_granted_after_all(ward):
    ward.tell("request", "A", first=22, last=23, id="r")
    ward.tell("refuse", event="r")
    assert states(ward) == [("A", "annual", "refused")] and ward.tell("refuse", event="r").status == "unchanged"
    [again] = ward.tell("request", "A", first=22, last=23).events
    ward.tell("cancel", event=again)
    ward.tell("grant", event="r", id="g")
    assert sorted(state for *_, state in states(ward)) == ["granted", "withdrawn"]
    assert ward.tell("grant", event="r", id="g").status == "unchanged"


def test_granted_leave_cannot_be_refused_or_half_withdrawn(ward):
    ward.send(event("request", "A", first=5, id="r"), event("grant", event="r", id="g"))
    for kind in ("refuse", "cancel"):
        with pytest.raises(Refusal, match="cancel event g first"):
            ward.tell(kind, event="r")
    leave.withdraw(ward.workspace, "g", author="")
    assert (ward.holder(5), states(ward)) == ("A", [("A", "annual", "withdrawn")])
    for target, fault in (("r", "has been withdrawn"), ("g", "is no request for leave")):
        with pytest.raises(Refusal, match=fault):
            ward.tell("grant", event=target)


def test_a_grid_a_file_and_the_page_make_one_record_in_which_a_day_counts_once(ward):
    files.apply_file(ward.workspace, "grid.csv", b"date,A\n2027-03-22,4\n2027-03-23,4\n")
    ward.tell("vacation", "A", first=23, last=24)
    leave.record(ward.workspace, "A", day(22), day(22), "congress", author="")
    ward.tell("absence", "A", first=25)
    assert sorted(kind for _, kind, _ in states(ward)) == ["", "annual", "annual", "congress"]
    assert (days(ward, "A"), days(ward, "A", "congress")) == ((2, 0, 8), (1, 0, 1))


def test_weekends_and_regular_free_days_use_no_leave(ward):
    ward.send(event("leave", "A", first=22, last=28), event("leave", "C", first=22, last=28))
    assert (days(ward, "A"), days(ward, "C")) == ((5, 0, 5), (4, 0, None))


def test_a_half_day_counts_half_and_bars_only_what_runs_into_it(ward):
    ward.tell("leave", "A", first=5, half="morning")
    assert (ward.holder(5), days(ward, "A")) == ("A", (0.5, 0, 9.5))
    assert not ward.tell("leave", "B", first=5, half="afternoon").warnings
    ward.tell("leave", "A", first=9, half="PM")
    assert (ward.holder(9) != "A", days(ward, "A")) == (True, (1, 0, 9))


@pytest.mark.parametrize(
    ("fields", "fault"),
    [
        ({"half": "evening"}, '"evening" is no half of a day'),
        ({"half": "am", "last": 6}, "a half day is of one day"),
        ({"leave_kind": "congres"}, 'Did you mean "congress"'),
    ],
)
def test_a_bad_field_of_leave_is_refused(ward, fields, fault):
    with pytest.raises(Refusal, match=fault):
        ward.tell("leave", "A", first=5, **fields)


def test_the_kind_is_corrected_by_an_amend_and_goes_back_with_its_cancel(ward):
    ward.tell("leave", "A", first=22, id="l")
    ward.tell("amend", event="l", leave_kind="Congress", id="k")
    assert states(ward) == [("A", "congress", "granted")]
    ward.tell("cancel", event="k")
    assert states(ward) == [("A", "annual", "granted")]


def test_leave_for_everyone_in_a_period_with_no_roster_is_warned_of(ward):
    receipt = ward.send(*(event("leave", person, first=22, last=26) for person in "ABCD"))
    assert "With this leave, too few are left." in receipt.text and "at most 1 may be away at once" in receipt.text
    assert ward.outbox()[-1].subject == "Some leave needs a look" and "nnual" not in receipt.text


def test_so_is_leave_in_a_grid(ward):
    receipt = files.apply_file(ward.workspace, "grid.csv", b"date,A,B,C,D\n2027-03-22,4,4,4,4\n")
    assert "too few are left" in receipt.text and "over a limit" in receipt.text


def test_the_check_says_yes_with_the_changes_and_mentions_what_waits(ward):
    ward.tell("request", "B", first=5)
    before, found = ward.snapshot().version, check(ward, "A", 5, 5)
    assert (found.verdict, found.days_needed, found.days_left) == ("yes", 1, 10)
    assert [one.person for one in found.waiting] == ["B"] and ward.snapshot().version == before
    assert found.changes == ward.tell("leave", "A", first=5).changes != ()


def test_the_check_says_no_for_a_limit_with_the_nearest_dates(ward):
    ward.tell("leave", "B", first=22, last=24)
    found = check(ward, "A", 23, 24)
    assert (found.verdict, found.days) == ("no", (day(23), day(24)))
    assert found.nearest == ((day(20), day(21)), (day(25), day(26))) and "Ben Sample" in found.quota[0]
    assert check(ward, "C", 23, 24).verdict == "yes"


def test_the_check_says_no_for_too_many_days(ward):
    found = check(ward, "A", 22, 24, "congress")
    assert (found.verdict, found.quota) == ("no", ("It needs 3 days in 2027. Days left: 2.",))


def test_with_no_time_the_check_does_not_guess(ward):
    assert check(ward, "A", 22, 24, seconds=0).verdict == "unknown"


@pytest.mark.parametrize(("person", "status", "verdict"), [("C", 0, "yes"), ("A", 1, "no")])
def test_the_command_gives_the_verdict_and_its_status(ward, capsys, monkeypatch, person, status, verdict):
    monkeypatch.setenv("ROSTERD_NOW", "2027-03-01T06:00")
    ward.tell("leave", "B", first=22)
    words = ["leave", "check", str(ward.folder), "--person", person, "--from", "2027-03-22", "--to", "2027-03-23"]
    assert run([*words, "--json"], 0) == status
    answer = json.loads(capsys.readouterr().out)
    assert (answer["command"], answer["verdict"], answer["from"]) == ("leave check", verdict, "2027-03-22")
    assert run([*words, "--half", "am"], 0) == run([*words[:-1], "2027-03-21"], 0) == 2


def test_only_a_clear_yes_grants_itself(new_ward):
    ward = new_ward(tables={"people.csv": PEOPLE}, leave=TERMS | {"auto_grant": True}).publish()
    asked = {"clear": ("A", 22), "duty": ("A", 5), "rival-1": ("C", 24), "rival-2": ("D", 24)}
    for name, (person, number) in asked.items():
        ward.tell("request", person, first=number, id=name)
    assert leave.grant_those_that_are_clear(ward.workspace) == "1"
    ward.tell("request", "B", first=22, id="limit")
    assert not leave.grant_if_clear(ward.workspace, "limit")
    assert [one.event for one in queries.waiting(ward.snapshot())] == ["duty", "rival-1", "rival-2", "limit"]


def test_nothing_grants_itself_unless_the_department_says_so(ward):
    ward.tell("request", "A", first=22, id="r")
    assert not leave.grant_if_clear(ward.workspace, "r")


def test_a_limit_that_names_no_column_is_refused(new_ward):
    with pytest.raises(Refusal, match=r"leave\.away_at_once\.x\.people"):
        new_ward(leave={"away_at_once": {"x": {"people": {"grde": "a"}, "most": 1}}})


def test_leave_that_overlaps_granted_leave_changes_the_kind_of_none_of_its_days(ward):
    ward.tell("absence", "A", first=16, last=17, leave_kind="congress")
    for first, last, needed in (15, 18, 2), (17, 19, 1):
        used, found = days(ward, "A")[0], check(ward, "A", first, last)
        ward.tell("grant", event=ward.tell("request", "A", first=first, last=last).events[0])
        assert found.days_needed == needed == days(ward, "A")[0] - used and days(ward, "A", "congress") == (2, 0, 0)


def test_days_of_a_grid_that_a_request_gives_another_kind_count_against_that_kind(ward):
    files.apply_file(ward.workspace, "grid.csv", b"date,A\n2027-03-22,4\n2027-03-23,4\n")
    found = check(ward, "A", 22, 24, "congress")
    assert (found.verdict, found.days_needed, check(ward, "A", 22, 24).days_needed) == ("no", 3, 1)


def test_a_kind_with_no_number_of_days_does_not_grant_itself(new_ward):
    ward = new_ward(leave={"auto_grant": True}, format=2).publish()
    kinds = {"parental": 20, "annual": 30}
    asked = [leave.ask(ward.workspace, "A", day(n), day(n + 3), kind, author="A") for kind, n in kinds.items()]
    assert [leave.grant_if_clear(ward.workspace, one.request) for one in asked] == [False, True]


def test_a_half_day_is_one_day_in_a_notice(ward):
    ward.tell("request", "A", first=22, half="morning")
    assert "2027-03-22 until 12:00" in ward.outbox()[-1].body or "22 Mar until 12:00" in ward.outbox()[-1].body
