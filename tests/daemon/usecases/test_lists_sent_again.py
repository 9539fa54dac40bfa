"""The record follows a list of leave that a personnel system exports again and again."""

import random

import pytest

from daemon.usecases import events, files
from daemon.usecases.files import InboxFile
from planner.domain import Period, Refusal
from replanner.leave.records import on_record
from tests.ward import day


def listed(*rows, ids=""):
    """A row is a person, the first and last day, a status and perhaps an id."""
    lines = [f"{one},leave,{day(a)},{day(b)},{','.join(rest[: 1 + bool(ids)])}" for one, a, b, *rest in rows]
    return "\n".join([f"Name,Type,From,To,Status{',' * bool(ids)}{ids}", *lines]).encode()


def send(ward, *rows, ids=""):
    """And once more, which must change nothing."""
    receipt = files.apply_file(ward.workspace, "list.csv", listed(*rows, ids=ids))
    version = ward.snapshot().version
    assert files.apply_file(ward.workspace, "list.csv", listed(*rows, ids=ids)).status == "unchanged"
    assert ward.snapshot().version == version
    return receipt


def leave(ward, *states):
    found = on_record(ward.snapshot(), Period(day(1), day(31)))
    return sorted((one.person, one.first.day, one.last.day, one.state) for one in found if one.state in states)


def standing(ward):
    return leave(ward, "granted", "asked")


@pytest.mark.parametrize("ids", ["", "ID", "Request ID"])
def test_the_roster_follows_each_change_of_status(ward, ids):
    for status, state in (("pending", "asked"), ("approved", "granted"), ("pending", "asked"), ("approved", "granted")):
        send(ward, ("A", 5, 5, status, "R1"), ids=ids)
        assert standing(ward) == [("A", 5, 5, state)]
        assert (ward.holder(5) == "A") == (state == "asked")
    (granted,) = (one.id for one in ward.snapshot().events_of("A") if one.is_absence)
    receipt = send(ward, ("A", 5, 5, "rejected", "R1"), ids=ids)
    assert f"no longer has event {granted} as approved, and so cancels it" in receipt.text
    assert leave(ward, "granted", "asked", "refused") == [("A", 5, 5, "refused")]
    assert ward.holder(5) == "A"
    events.undo(ward.workspace)
    assert standing(ward) == [("A", 5, 5, "granted")]


@pytest.mark.parametrize(("status", "state"), [("rejected", "refused"), ("cancelled", "withdrawn")])
def test_a_request_that_waits_is_answered(ward, status, state):
    ward.tell("request", "A", first=20, last=21)
    assert "stays in force" not in send(ward, ("A", 20, 21, status)).text
    assert leave(ward, "asked", state) == [("A", 20, 21, state)]


@pytest.mark.parametrize("ids", ["", "ID", "Request ID"])
def test_after_any_lists_the_record_says_what_the_last_one_does(ward, ids):
    chance, states = random.Random(0), {"approved": "granted", "pending": "asked"}
    for _ in range(12):
        rows = [
            (
                person,
                first,
                first + chance.randrange(2) * bool(ids),
                chance.choice([*states, "rejected", "cancelled"]),
                f"R{n}",
            )
            for n, (person, first) in enumerate([("A", 20), ("A", 25), ("B", 20)])
        ]
        send(ward, *chance.sample(rows, 3), ids=ids)
        assert standing(ward) == [(*row[:3], states[row[3]]) for row in rows if row[3] in states]


@pytest.mark.parametrize(("ids", "first", "last"), [("", 20, 21), ("ID", 21, 24), ("Request ID", 27, 28)])
def test_new_dates_correct_the_leave(ward, ids, first, last):
    (event,) = send(ward, ("A", 20, 23, "approved", "R1"), ids=ids).events
    assert f"The list changes event {event}" in send(ward, ("A", first, last, "approved", "R1"), ids=ids).text
    assert standing(ward) == [("A", first, last, "granted")]


@pytest.mark.parametrize("ids", ["", "ID"])
def test_leave_on_other_days_is_another_leave(ward, ids):
    send(ward, ("A", 20, 21, "approved", "4711"), ids=ids)
    send(ward, ("A", 27, 28, "approved", "4711"), ids=ids)
    assert standing(ward) == [("A", 20, 21, "granted"), ("A", 27, 28, "granted")]


@pytest.mark.parametrize("status", ["pending", "rejected", "cancelled"])
def test_leave_that_was_granted_by_hand_stays_and_is_named(ward, status):
    (asked,) = send(ward, ("A", 20, 21, "pending")).events
    (granted,) = ward.tell("grant", event=asked).events
    assert f"event {granted} stays in force" in send(ward, ("A", 20, 21, status)).text
    assert standing(ward) == [("A", 20, 21, "granted")]


def test_a_refusal_and_a_correction_by_hand_outlast_the_same_list(ward):
    rows = ("A", 20, 21, "pending"), ("B", 20, 23, "approved")
    asked, granted = send(ward, *rows).events
    ward.tell("refuse", event=asked)
    ward.tell("amend", event=granted, last=21)
    assert send(ward, *rows).status == "unchanged"
    assert standing(ward) == [("B", 20, 21, "granted")]


@pytest.mark.parametrize("ids", ["", "Request ID"])
def test_leave_that_was_cancelled_and_booked_again_holds(ward, ids):
    send(ward, ("A", 20, 21, "approved", "R1"), ids=ids)
    send(ward, ("A", 20, 21, "approved", "R2"), ("A", 20, 21, "cancelled", "R1"), ids=ids)
    assert standing(ward) == [("A", 20, 21, "granted")]


def test_one_id_with_two_statuses_is_refused(ward):
    with pytest.raises(Refusal, match="several rows that differ"):
        send(ward, ("A", 20, 21, "approved", "R1"), ("A", 20, 21, "cancelled", "R1"), ids="Request ID")


def test_a_sick_note_is_extended_by_its_id_and_cancels_no_leave(ward):
    send(ward, ("A", 20, 22, "approved"))
    for last, status, expected in ((21, "", [21]), (22, "", [22]), (22, "cancelled", [])):
        text = f"Request ID,Name,Type,From,To,Status\nS1,A,sick,{day(20)},{day(last)},{status}"
        files.apply_file(ward.workspace, "list.csv", text.encode())
        told = ward.snapshot().events_of("A")
        assert [one.corrected.end.day for one in told if one.event.type == "illness"] == expected
    assert standing(ward) == [("A", 20, 22, "granted")]


def test_lists_that_wait_in_the_inbox_are_followed_in_turn_and_can_be_undone(ward):
    waiting = [InboxFile("list.csv", listed(("A", 5, 5, status)), status) for status in ("approved", "cancelled")]
    first, second = files.apply_files(ward.workspace, waiting)
    assert f"event {first.events[0]} as approved, and so cancels it" in second.text
    assert ward.holder(5) == "A"
    events.undo(ward.workspace)
    assert standing(ward) == [("A", 5, 5, "granted")]


def test_a_receipt_that_is_kept_shows_the_headings_that_give_no_reason(ward):
    text = f"Name,Kostenstelle,Type,From,Surgery planned\nA,4711,leave,{day(20)},knee"
    (receipt,) = files.apply_files(ward.workspace, [InboxFile("list.csv", text.encode(), "1")])
    assert 'B1:B2 ("Kostenstelle"), E1:E2 ("...")' in receipt.text


def typed(ward, kind, first, last, status="approved", request=""):
    data = f"Name,Type,From,To,Status{',Request ID' * bool(request)}\nA,{kind},{day(first)},{day(last)},{status}"
    data = (data + f",{request}" * bool(request)).encode()
    receipt = files.apply_file(ward.workspace, "list.csv", data)
    assert files.apply_file(ward.workspace, "list.csv", data).status == "unchanged"
    return receipt


@pytest.mark.parametrize(("kind", "first"), [("Study leave", 21), ("Study leave", 24), ("Annual leave", 24)])
def test_leave_of_another_kind_or_that_only_touches_it_corrects_none(ward, kind, first):
    typed(ward, "Annual leave", 20, 24)
    typed(ward, kind, first, 25)
    assert standing(ward) == [("A", 20, 24, "granted"), ("A", first, 25, "granted")]


def test_a_request_id_takes_its_row_from_leave_to_illness_and_back(ward):
    for kind, status, expected in (
        ("Annual leave", "approved", ["absence"]),
        ("Sick leave", "approved", ["illness"]),
        ("Annual leave", "approved", ["absence"]),
        ("Sick leave", "cancelled", []),
    ):
        assert "no longer has" not in typed(ward, kind, 5, 5, status, "R1").text
        assert [one.event.type for one in ward.snapshot().events_of("A") if one.is_absence] == expected
        assert (ward.holder(5) == "A") == (not expected)


def test_the_receipt_says_what_became_of_a_kind(ward):
    typed(ward, "Annual leave", 20, 21, request="R1")
    assert 'Its kind is now "study"' in typed(ward, "Study leave", 20, 21, request="R1").text
    assert 'still counts as "study"' in typed(ward, "Compassionate leave", 20, 21, request="R1").text


def test_a_request_that_is_approved_with_other_dates_is_granted(ward):
    typed(ward, "Annual leave", 20, 21, "pending", "R1")
    typed(ward, "Annual leave", 20, 22, "approved", "R1")
    assert leave(ward, "granted", "asked", "withdrawn") == [("A", 20, 22, "granted")]
    assert "Your leave is granted" in [notice.subject for notice in ward.outbox()]
