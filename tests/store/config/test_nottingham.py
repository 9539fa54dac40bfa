from datetime import date
from pathlib import Path

import pytest

from planner.domain import CoverRow, Refusal, Request
from store.config.inputs import load
from store.config.nottingham import convert
from tests.planner.samples import template_files

SAMPLE = (Path(__file__).parents[1] / "sample-ward.txt").read_text()


def converted(text=SAMPLE):
    return convert("sample-ward.txt", text.encode())


def test_the_template_is_the_sample_instance_converted():
    assert converted() == template_files("nottingham")


def test_contracts_cover_and_requests_are_carried_over():
    department = load(converted(SAMPLE.replace("\n", "\r\n"))).department
    columns = department.person["D"].stints[0].columns
    assert str(department.periods[0]) == "2024-01-01 to 2024-01-14"
    assert (columns["duties"], columns["max_hours"], columns["max_l_shifts"]) == ("E|L", "80", "4")
    assert columns["max_weekends"] == ""  # two of two cannot bind
    assert CoverRow("E", "2024-01-02", 2, 2, 100, 1) in department.cover
    assert set(department.requests[date(2024, 1, 1)]) == {
        Request("A", "want", "E", 2),
        Request("D", "away"),
        Request("E", "avoid", "L", 2),
    }


def test_minutes_that_are_no_round_hours_and_a_minus_zero_are_read():
    department = load(converted(SAMPLE.replace("E,480", "E,470").replace("0,N,1,", "0,N,-0,"))).department
    assert department.duty["E"].setting.hours * 60 == pytest.approx(470)


@pytest.mark.parametrize(
    ("good", "bad", "message"),
    [
        ("SECTION_COVER", "SECTION_COVRE", 'Did you mean "COVER"?'),
        ("\n14\n", "\n401\n", "from 1 to 400"),
        ("L,480,E", "L,480,X", '"X" is not in SECTION_SHIFTS'),
        ("L,480,E", "L,long,E", '"long" will not do for minutes'),
        ("B,E=14", "A,E=14", "used twice"),
        ("2400,1440,3", "1400,1440,3", "above most minutes"),
        ("G,12,13", "G,12,14", "from 0 to 13"),
        ("D,8,L,3", "Z,8,L,3", '"Z" is not in SECTION_STAFF'),
        ("D,8,L,3", "D,8,L", "this line has 3 fields"),
        ("\n1,L,1,100,1", "\n0,L,1,100,2", "given twice"),
    ],
)
def test_a_bad_line_is_refused_by_its_number(good, bad, message):
    line = SAMPLE[: SAMPLE.index(good) + 1].count("\n") + 1
    with pytest.raises(Refusal) as refused:
        converted(SAMPLE.replace(good, bad, 1))
    assert refused.value.faults[0].place == f"sample-ward.txt, line {line}"
    assert message in refused.value.faults[0].message


@pytest.mark.parametrize("text", ["", "id,name\nA,Ada\n", SAMPLE.partition("SECTION_COVER")[0]])
def test_what_is_no_whole_instance_is_refused(text):
    with pytest.raises(Refusal, match="SECTION_"):
        converted(text)


def test_the_folder_is_in_format_2_whatever_the_code_page_of_the_comments():
    made = convert("sample-ward.txt", ("# Müller\n" + SAMPLE).encode("cp850"))
    assert made == convert("sample-ward.txt", SAMPLE.encode())
    assert load(made).reading.format == 2
