from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from store.reading import ReadingSettings, Unreadable
from store.reading.values import DateReader, typed_day
from tests.store.reading.samples import TODAY, march, refusal

NO_SETTING = ReadingSettings()


@pytest.mark.parametrize(
    "text",
    [
        *("2027-03-10", "2027/3/10", "20270310", "46456", "46456.0", "2027-03-10 00:00:00", "10.03.2027", "10.3.27"),
        *("10 March 2027", "March 10th, 2027", "10-Mar-27", "Mi, 10. März 2027", "Wed 10/03/2027", "10.3.", "tomorrow"),
    ],
)
def test_the_tenth_of_march(text):
    assert typed_day(text, NO_SETTING, TODAY) == march(10)


def test_a_date_with_two_readings_is_refused_with_both():
    message = refusal(typed_day, "03/04/2027", NO_SETTING, TODAY)
    assert "3 April 2027" in message
    assert "4 March 2027" in message


@pytest.mark.parametrize(("order", "day"), [("day-first", date(2027, 4, 3)), ("month-first", march(4))])
def test_the_setting_settles_it(order, day):
    assert typed_day("03/04/2027", ReadingSettings(date_order=order), TODAY) == day


def test_another_date_in_the_table_settles_it():
    assert DateReader.of(["03/04/2027", "03/25/2027"], NO_SETTING).day("03/04/2027") == march(4)


def test_a_table_that_mixes_the_orders_settles_nothing():
    with pytest.raises(Unreadable, match="ambiguous"):
        DateReader.of(["25/03/2027", "03/25/2027"], ReadingSettings(date_order="day-first")).day("03/04/2027")


def test_consecutive_days_settle_a_roster_but_not_a_list_of_corrections():
    texts = [f"03/0{day}/2027" for day in range(1, 6)]
    assert DateReader.of(texts, NO_SETTING, daily=True).day("03/04/2027") == march(4)
    assert DateReader.of(texts, NO_SETTING).order is None


@pytest.mark.parametrize(
    "text",
    ["2027-02-30", "Tue 10.03.2027", "10-12 March", "10.-12.03.", "27-03-10", "March 2027", "10", "0027-03-10", "soon"],
)
def test_what_is_not_one_certain_day_is_refused(text):
    assert text in refusal(typed_day, text, NO_SETTING, TODAY)


def test_a_date_without_a_year_may_lie_in_the_next():
    assert typed_day("2 Jan", NO_SETTING, date(2026, 12, 30)) == date(2027, 1, 2)


@pytest.mark.parametrize(
    "text", ["2027-03-09T14:00", "9.3.2027 14.00 Uhr", "9 March 2027, 2 pm", "2027-03-09T13:00:00Z", "14:00"]
)
def test_a_time_is_local_unless_it_has_an_offset(text):
    assert DateReader(today=TODAY).moment(text, ZoneInfo("Europe/Berlin")) == datetime(2027, 3, 9, 13, tzinfo=UTC)


@settings(derandomize=True, max_examples=200, deadline=None)
@given(
    st.dates(date(2000, 1, 1), date(2060, 1, 1)),
    st.sampled_from(
        ["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%d %b %y", "%b %d %Y", "%a %m/%d/%y", "%d-%m-%Y", "%Y.%m.%d"]
    ),
)
def test_a_date_is_read_rightly_or_not_at_all(day, form):
    try:
        assert DateReader().day(day.strftime(form)) == day
    except Unreadable as error:
        assert day.isoformat() in str(error)
