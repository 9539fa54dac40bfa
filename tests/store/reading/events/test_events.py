import json
from dataclasses import replace
from datetime import UTC, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.domain import Refusal
from replanner.record import Event
from store.reading.events import event_from
from store.reading.formats import is_temporary
from store.reading.inbox_files import read_inbox_file
from tests.store.reading.samples import TODAY, as_bytes, as_xlsx, every_way_of_saving, march, refusal, ward

WARD = ward()
ILL = Event("illness", "P1", march(10), march(13))
SEAT = {"date": "2027-03-10", "duty": "night", "person": "P1"}


def read(data, name="event.txt"):
    return read_inbox_file(name, as_bytes(data), WARD, TODAY)


@every_way_of_saving
def test_rows_however_they_are_saved(save):
    rows = [
        ["type", "person", "from", "to", "date", "duty"],
        ["Sick", "Müller, Anna", march(10), march(13), "", ""],
        ["assign", "José García", "", "", march(20), "Day"],
    ]
    assert read(save(rows), "events.csv") == [ILL, Event("assign", "P2", day=march(20), duty="Day")]


@pytest.mark.parametrize(
    "data",
    [
        '{"type": "illness", "person": "P1", "from": "2027-03-10", "to": "2027-03-13", "note": null}',
        '{"events": [{"Type": "sick leave", "Name": "Anni", "startDate": "2027-03-10", "End": "2027-03-13"},]}',
        "type: illness\nperson: P1\nfrom: 2027-03-10\nto: 2027-03-13\n",
        "- {type: krank, person: Müller, from: 10.3.2027, until: 13.3.2027}",
        "Type:sick\n\nPerson =\tP1\n\nFrom: 10/03/2027\n\nTo: 13/03/2027",
        "Sick call\nHello,\ntype: illness, person: P1, from: 2027-03-10; to: 2027-03-13\nThanks!",
        "Date reported,Staff ID,Type,From,To\n2027-03-09,P1,sick,2027-03-10,2027-03-13",
        "Anni is sick 10-13 March",
        "Dear Eva,\ntype: sick\nperson: P1\ndate: 10.3.-13.3.\nThanks, Tom",
        "Dr. Müller is off sick from 10 March to 13 March.",
        "type,illness\nperson,P1\nfrom,2027-03-10\nto,2027-03-13 00:00:00",
    ],
)
def test_one_illness_however_it_is_typed(data):
    assert read(data) == [ILL]


def test_an_illness_may_say_that_its_end_is_not_known():
    assert read("type: sick\nperson: P1\nto: until further notice") == [Event("illness", "P1")]
    assert "not a date" in refusal(read, "type: leave\nperson: P1\nto: until further notice")


def test_a_time_in_a_column_of_its_own_is_not_passed_over():
    assert '"time" is not a field' in refusal(read, "type,person,from,time\nsick,P1,2027-03-10,14:00", "a.csv")


def test_typed_events_are_parted_by_an_empty_line():
    typed = "type: illness\nperson: P1\nnote: rang at: six\n\nfrom: tomorrow\ntype: leave\nperson: P2"
    assert read(typed) == [Event("illness", "P1", note="rang at: six"), Event("absence", "P2", march(10))]


@pytest.mark.parametrize(
    ("fields", "event"),
    [
        ({"type": "absence", "person": "P1", "to": ""}, Event("absence", "P1")),
        ({"type": "back", "person": "P1", "date": march(12)}, Event("return", "P1", march(12))),
        ({"type": "restrict", "person": "P1", "duty": "Nights"}, Event("restrict", "P1", duty="nights")),
        ({"type": "cancel", "event": 12, "id": "a", "by": "Eva"}, Event("cancel", event="12", id="a", by="Eva")),
        ({"type": "approve", "proposal": 3}, Event("approve", proposal="3")),
        ({"type": "reject", "proposal": 3}, Event("reject", proposal="3")),
        *(({"type": t, **SEAT}, Event(t, "P1", day=march(10), duty="Night")) for t in ("assign", "confirm", "decline")),
        (
            {"type": "swap", **SEAT, "with": "Weber", "with_date": "2027-03-12", "with_duty": "Day"},
            Event("swap", "P1", day=march(10), duty="Night", partner="P3", partner_day=march(12), partner_duty="Day"),
        ),
    ],
)
def test_every_type_of_event(fields, event):
    assert event_from(fields, WARD, TODAY, "form") == event


def test_a_time_in_a_workbook_is_local():
    rows = [["type", "person", "from", "to"], ["illness", "P1", datetime(2027, 3, 10, 14), march(13)]]
    assert read(as_xlsx(rows)) == [replace(ILL, start=datetime(2027, 3, 10, 13, tzinfo=UTC))]


def test_yaml_does_not_turn_ids_into_numbers_or_truths():
    assert read("type: cancel\nevent: 010\nid: no") == [Event("cancel", event="010", id="no")]


def test_all_faults_come_together_with_their_lines():
    message = refusal(read, "- type: ilness\n- type: absence\n  person: Webr\n  too: 2027-03-12\n  duty: Day", "a.yaml")
    assert 'a.yaml, line 1: "ilness" is not a type of event. Did you mean "illness"?' in message
    assert 'a.yaml, line 3, person: "Webr" is not a known person' in message
    assert 'a.yaml, line 4: "too" is not a field of an event. Did you mean "to"?' in message
    assert 'a.yaml, line 5: "duty" does not belong' in message


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("a.json", " ", "empty"),
        ("a.json", "[]", "no event"),
        ("a.json", '{"type": "illness", "person": "P1"', "not valid JSON"),
        ("a.json", '{"type": "illness", "person": "P1", "person": "P2"}', '"person" is given twice'),
        ("a.json", '{"type": "illness", "person": ["P1", "P2"]}', "single value"),
        ("a.json", '{"person": "P1"}', 'no "type"'),
        ("a.json", "[" * 100_000, "nested"),
        ("a.yaml", "a: &a [1, 2]\nb: [*a, *a]", "alias"),
        ("a.yaml", "type: illness\nperson: P1\nfrom: 2027-02-30", "not a day of the calendar"),
        ("a.yaml", "type: illness\nperson: P1\nfrom: 2027-03-12\nto: 2027-03-11", "is before"),
        ("a.yaml", "type: illness\nperson: P1\nto: 2027-03-08", "is before"),
        ("a.yaml", "type: illness\nperson: P1\nfrom: 03/04/2027", "ambiguous"),
        ("a.yaml", "type: swap\ndate: 2027-03-10\nduty: Day\nperson: P1", '"with" is missing'),
        ("a.csv", "type,person,Rückkehr\nillness,P1,2027-03-12", "not a field"),
        ("a.csv", "type,person\nillness,P1\n\nTom Weber is sick as well", "may be meant as an event"),
        ("a.csv", "date,duty,person\n2027-03-10,Day,P1", "rosterd import"),
        ("a.csv", "type,person,days\nillness,P1,3", "not a field"),
        ("a.txt", "type: illness\nperson: P1\n\nuntil Friday\nThanks", "neither an event"),
        ("a.txt", "P1 is not sick", "not a known person"),
        ("a.txt", "Hello", "neither an event nor a request grid"),
        ("a.png", b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "neither plain text nor a workbook"),
        ("a.json", b" " * (10 * 2**20 + 1), "10 MB"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_malformed_file_is_refused_with_its_cause(name, data, cause):
    assert cause in refusal(read, data, name)


@pytest.mark.parametrize(
    "write",
    [
        lambda count: json.dumps([{"type": "illness", "person": "P1"}] * count),
        lambda count: "- {type: illness, person: P1}\n" * count,
        lambda count: "type,person\n" + "illness,P1\n" * count,
        lambda count: "P1 is sick\n" * count,
    ],
)
def test_a_thousand_events_are_the_most(write):
    assert len(read(write(1000))) == 1000
    assert "1,000 events" in refusal(read, write(1001))


def test_a_refusal_does_not_repeat_the_note():
    assert "fever" not in refusal(read, "type,person,note\nillness,P1,flu, fever", "a.csv")


def test_lock_files_and_unfinished_files_are_temporary():
    assert all(map(is_temporary, ["~$sick.xlsx", ".~lock.sick.ods#", "sick.json.part", "3A7F1000", "Thumbs.db"]))
    assert not any(map(is_temporary, ["sick.xlsx", "20270310", "tmp.json"]))


_PIECES = ["type", "illness", "person", "P1", "date", "2027-03-10", "1.", "4", "März", *'\n\n,,;: "{}[]-#*(\t|']


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(st.sampled_from(_PIECES), max_size=25).map("".join) | st.binary(max_size=30))
def test_anything_is_either_read_or_refused_with_a_reason(data):
    try:
        assert read(data)
    except Refusal as refused:
        assert refused.faults
