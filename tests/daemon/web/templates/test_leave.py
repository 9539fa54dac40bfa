"""Leave in the browser: the physician asks, the scheduler answers, and the secretary corrects."""

from playwright.sync_api import expect

from daemon.queries import leave
from planner.domain import Period
from tests.ward import day

TERMS = {"kinds": {"annual": {"days_a_year": 30}}, "away_at_once": {"everyone": {"most": 2}}}


def on_record(ward, person):
    own = leave.of_person(ward.snapshot(), person, Period(day(1), day(300)))
    return [(one.first, one.last, one.state) for one in own]


def test_leave_is_asked_for_and_then_granted_or_refused_with_the_verdict_in_view(open_ward):
    ward, screen = open_ward(leave=TERMS)
    ward.tell("leave", "B", first=22, last=24)
    screen.sign_in("personal", "A")
    screen.follow("Ask for leave")
    screen.field("First day").fill(str(day(23)))
    screen.field("Last day").fill(str(day(26)))
    screen.press("Who else is away then?")
    screen.sees("leave-ask", "{count:g} days of leave.", count=4)
    expect(screen.row("2027").get_by_role("cell").last).to_have_text("30")
    expect(screen.row("Ben Sample")).to_contain_text(screen.words.day(day(24)))
    screen.press("Send the request")
    screen.sees("leave-asked", "What I have, and have asked for")

    ward.tell("request", "C", first=24)
    screen.sign_in("scheduler")
    screen.go("Leave")
    screen.reads("Possible")
    screen.press("Grant", "Ada")
    screen.sees("leave-verdict", "Not possible")
    screen.press("Refuse", "Cy")
    expect(screen.row("Ada Example").get_by_role("cell", name="26", exact=True)).to_be_visible()
    assert on_record(ward, "A") == [(day(23), day(26), "granted")]
    assert on_record(ward, "C") == [(day(24), day(24), "refused")]

    screen.sign_in("personal", "C")
    screen.sees("leave-refused", "Refused")


def test_the_secretary_finds_an_absence_and_corrects_it(open_ward):
    ward, screen = open_ward(leave=TERMS)
    ward.tell("leave", "B", first=155, last=166)
    ward.tell("illness", "B", first=3, last=4)
    screen.sign_in("secretary")
    screen.go("Leave")
    screen.sees("leave-year", "The year {year}", year=2027)
    screen.follow("Ben Sample")
    screen.unfold("Correct it")
    screen.sees("leave-correct", "Sick calls")
    screen.field("Last day", within=screen.main.locator("details[open]")).fill(str(day(159)))
    screen.press("Save the correction")
    assert on_record(ward, "B") == [(day(155), day(159), "granted")]
