"""A physician's wishes for a period that is not published yet.

Leave is shown, and can be neither entered nor removed here: it binds the plan and lowers a share, so the department
grants it.
"""

from dataclasses import dataclass
from datetime import date
from itertools import islice

from fastapi import APIRouter
from fastapi.responses import Response

from daemon.desk import applying, views
from daemon.web.gate import Physician
from daemon.web.outcomes import Outcome
from daemon.web.rendering import short_day
from daemon.web.visit import Visit
from planner.department import Department, Request
from planner.periods import Period
from planner.refusal import Fault, Refusal
from planner.situation import Situation
from planner.staff import Staff
from planner.terms import bits
from planner.timetable import Timetable
from store.reading.wishes import Wishes

router = APIRouter()
PERIODS_OPEN = 3
MOST_DUTIES_OFFERED = 4


@dataclass(frozen=True)
class WishDay:
    day: date
    choices: dict[str, str]  # each value with its label; none on a day of leave, or outside one's contract
    chosen: str


def open_for_wishes(visit: Visit) -> list[Period]:
    published = [state.period.last for state in views.periods(visit.desk) if state.published]
    after = max([visit.today, *published])
    return list(islice((period for period in visit.department.all_periods() if period.last > after), PERIODS_OPEN))


@router.get("/me/wishes")
def wishes_form(visit: Physician) -> Response:
    periods = open_for_wishes(visit)
    day = visit.day() if visit.text("date") else date.min
    if not (period := next((period for period in periods if day <= period.last), None)):
        return visit.page("wishes", period=None)
    days = _days(visit.department, period, visit.token.person)
    limit = visit.department.policy.requests.void_above
    return visit.page(
        "wishes",
        period=period,
        periods=periods,
        days=days,
        most_avoided=limit and int(limit * sum(one.chosen != "away" for one in days)),
    )


def _days(department: Department, period: Period, person: str) -> list[WishDay]:
    duties = _own_duties(department, period, person)
    days = []
    for day in period.days:
        requests = [request for request in department.requests.get(day, ()) if request.person == person]
        if any(request.kind == "away" for request in requests):
            days.append(WishDay(day, {}, "away"))
        elif not department.person[person].stint_on(day):
            days.append(WishDay(day, {}, ""))
        else:
            named = {f"want {duty}": duty for duty in duties if department.times(day, duty)}
            choices = {
                "none": "No wish",
                "want": "Any duty" if named else "A duty, please",
                **named,
                "avoid": "Please not",
            }
            chosen = "|".join(f"{request.kind} {request.duty}".strip() for request in requests) or "none"
            # A workbook can say more than this form offers, and what it said can be kept.
            choices.setdefault(chosen, chosen.replace("want ", "").replace("avoid", "not").replace("|", ", "))
            days.append(WishDay(day, choices, chosen))
    return days


def _own_duties(department: Department, period: Period, person: str) -> list[str]:
    """Those that can be asked for by name: none if there is no choice, or more than fit on a phone."""
    situation = Situation(department, (period,))
    table = Timetable(situation)
    staff = Staff(situation, table)
    listed = sorted({d for stint in staff.stints(staff.number[person]) for d in bits(staff.duties_of(stint))})
    duties = [table.duties[d].name for d in listed if not table.duties[d].placement]
    return duties if 1 < len(duties) <= MOST_DUTIES_OFFERED else []


@router.post("/me/wishes")
def save(visit: Physician) -> Response:
    return visit.act(_save)


def _save(visit: Visit) -> Outcome:
    me, first = visit.token.person, visit.day()
    with visit.desk.lock.held():
        if not (period := next((period for period in open_for_wishes(visit) if first in period), None)):
            raise Refusal(Fault("", "That period is not open for wishes. Once it is published, offer a swap instead."))
        days = _days(visit.desk.department(), period, me)
        # Only the days that were touched in this form, so that an old one overwrites nothing newer.
        ticked = {day: visit.text(str(day)) for day in period.days}
        changed = {day: choice for day, choice in ticked.items() if choice not in ("", visit.text(f"was {day}"))}
        if not changed and me in views.without_wishes(visit.desk, period):  # having no wish is an answer too
            changed = {one.day: "none" for one in days if one.chosen == "none"}
        if not changed:
            return Outcome(visit.back, "Your wishes are as they were.")
        if wrong := [one.day for one in days if one.day in changed and changed[one.day] not in one.choices]:
            raise Refusal(*(Fault("", f"That wish cannot be made for {short_day(day)}.") for day in wrong))
        requests = {day: _requests(me, choice) for day, choice in changed.items() if choice != "none"}
        applying.apply_wishes(visit.desk, Wishes((me,), tuple(changed), requests), author=visit.token.label)
    held_up = "They will show here once the scheduler has put a faulty table right."
    return Outcome(visit.back, "Your wishes are saved.", (held_up,) if visit.desk.bad_edit else ())


def _requests(person: str, choice: str) -> tuple[Request, ...]:
    wishes = (wish.partition(" ") for wish in choice.split("|"))
    return tuple(Request(person, "want" if kind == "want" else "avoid", duty) for kind, _, duty in wishes)
