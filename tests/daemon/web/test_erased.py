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
