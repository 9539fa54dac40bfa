import pytest

from store.reading.values import find_duty, find_person
from tests.store.reading.samples import PEOPLE, refusal, ward


@pytest.mark.parametrize(
    "text",
    [
        *("P1", "p1", "Anna Müller", "ANNA  MULLER", "Anna Mueller", "Müller, Anna", "Prof. Dr. med. Anna Müller"),
        *("Dr. Müller", "A. Müller", "Müller*", "Anni", "Anna Müller (P1)", "Anna Mu\u0308ller"),
    ],
)
def test_ways_to_name_one_person(text):
    assert find_person(text, ward().department) == "P1"


def test_a_shared_surname_is_refused_with_both_people():
    message = refusal(find_person, "Weber", ward(people_csv=PEOPLE + "P4,Eva Weber,\n").department)
    assert "Tom Weber (P3) or Eva Weber (P4)" in message


@pytest.mark.parametrize("text", ["Tom Webber", "Webr"])
def test_a_near_miss_is_only_suggested(text):
    assert "Did you mean Tom Weber (P3)?" in refusal(find_person, text, ward().department)


@pytest.mark.parametrize("text", ["Eva Weber", "Nat Weber", "Tom Weber (P1)", "T.", "Dr."])
def test_a_stranger_is_not_taken_for_a_colleague(text):
    assert "not a known person" in refusal(find_person, text, ward().department)


def test_an_id_that_lost_its_zeros_in_a_spreadsheet_is_found():
    assert find_person("7", ward(people_csv="id,name\n007,Ann\n070,Bob\n").department) == "007"


def test_a_duty_may_be_typed_in_any_case():
    assert find_duty(" NIGHT", ward().department) == "Night"
    assert 'Did you mean "Night"?' in refusal(find_duty, "Nigt", ward().department)


def test_a_number_without_its_zero_suggests_that_number():
    department = ward(people_csv="id,name\nA,Physician 04\nB,Physician 48").department
    assert "Did you mean Physician 04 (A)?" in refusal(find_person, "Physician 4", department)
