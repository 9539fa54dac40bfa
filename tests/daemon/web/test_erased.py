"""The pages, once an illness is erased."""

import pytest

from tests.daemon.usecases.test_retention import NOTE, SETTINGS, erase


@pytest.mark.parametrize(
    ("language", "neutral", "telling"),
    [
        ("en", "Other absence", ["Sick calls", "is back", "illness (credit)"]),
        ("de", "Sonstige Abwesenheit", ["Krankmeldungen", "Ben Sample ist am", "Krankheit (Gutschrift)"]),
    ],
)
def test_no_page_tells_it_from_another_absence(new_ward, sign_in, language, neutral, telling):
    ward = new_ward(**SETTINGS, language=language).publish()
    ward.tell("illness", "B", first=2, note=NOTE)
    ward.tell("return", "B", first=4)
    scheduler = sign_in(ward, "scheduler")

    def pages():
        paths = "/history", "/leave/person?person=B&year=2027", "/accounts?person=B&month=2027-03"
        return " ".join(scheduler.open(path).text for path in paths)

    before = pages()
    erase(ward)
    after = pages()
    assert [word for word in telling if word in before and word not in after] == telling
    assert neutral in after


def test_it_reads_as_erased_and_neither_as_leave_nor_as_a_correction(new_ward, sign_in):
    ward = new_ward(**SETTINGS).publish()
    ward.tell("illness", "B", first=2, last=3)
    ward.tell("cancel", event=ward.tell("illness", "B", first=6, last=6).events[0])
    ward.tell("grant", event=ward.tell("request", "B", first=9, last=10).events[0])
    erase(ward)
    scheduler = sign_in(ward, "scheduler")
    listed, history = (scheduler.open(path).text for path in ("/leave/person?person=B&year=2027", "/history"))
    assert listed.count("Details erased") == 2 and "Withdrawn" not in listed
    assert "An entry about an absence" in history and "is corrected" not in history
