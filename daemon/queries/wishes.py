"""Which periods are open for wishes, what a person can wish for in one, and who has not answered yet."""

from dataclasses import dataclass
from datetime import date
from itertools import islice

from daemon.state import Snapshot
from planner.domain import DAY, Message, Period, joined
from planner.domain.tables import split_wish, wish_in_words
from planner.indexing import ShiftIndex, Staff, bits
from planner.model import Department, Situation

PERIODS_OPEN = 3
MOST_DUTIES_OFFERED = 4
_STRONG = {
    "strongly want": Message("wish.very-much", "Very much"),
    "strongly avoid": Message("wish.really-not", "Really not"),
}  # offered where the department has a code for it


@dataclass(frozen=True)
class WishDay:
    """A day of the form: what can be wished for, and what has been."""

    day: date
    choices: dict[str, str]  # each value with its label; none on a day of leave, or outside one's contract
    chosen: str


def open_for_wishes(snapshot: Snapshot) -> list[Period]:
    after = max([snapshot.today, *(one.period.last for one in snapshot.periods(published=True))])
    return list(islice((period for period in snapshot.department.all_periods() if period.last > after), PERIODS_OPEN))


def days_to_wish_for(snapshot: Snapshot, period: Period, person: str) -> list[WishDay]:
    """With the whole days that events have made the person away, as well as the leave in request grids."""
    department, absences = snapshot.department, [one for one in snapshot.events(period, person) if one.is_absence]

    def is_away(day: date) -> bool:
        return any(one.start <= department.moment(day) and department.moment(day + DAY) <= one.end for one in absences)

    return [WishDay(one.day, {}, "away") if is_away(one.day) else one for one in wish_days(department, period, person)]


def wish_days(department: Department, period: Period, person: str) -> list[WishDay]:
    duties, settings = _own_duties(department, period, person), department.policy.requests
    strong_want, strong_avoid = ({word: _STRONG[word]} if word in settings.codes.values() else {} for word in _STRONG)
    days = []
    for day in period.days:
        requests = [request for request in department.requests.get(day, ()) if request.person == person]
        if any(request.kind == "away" for request in requests):
            days.append(WishDay(day, {}, "away"))
        elif not department.person[person].stint_on(day):
            days.append(WishDay(day, {}, ""))
        else:
            named = {
                f"want {duty}": Message("wish.duty", "{duty}", duty=duty)
                for duty in duties
                if department.times(day, duty)
            }
            choices: dict[str, str] = {
                "none": Message("wish.no", "No wish"),
                "want": Message("wish.any", "Any duty") if named else Message("wish.some", "A duty, please"),
                **named,
                **strong_want,
                "avoid": Message("wish.please-not", "Please not"),
                **strong_avoid,
            }
            chosen = "|".join(wish_in_words(one, strong=settings.is_strong(one.weight)) for one in requests) or "none"
            # A workbook can say more than this form offers, and what it said can be kept.
            choices.setdefault(chosen, joined(map(_label, chosen.split("|")), ", "))
            days.append(WishDay(day, choices, chosen))
    return days


def _label(wish: str) -> str:
    verb, duty = split_wish(wish)
    with_duty = {
        "want": "{duty}",
        "avoid": "not {duty}",
        "strongly want": "very much {duty}",
        "strongly avoid": "really not {duty}",
    }
    alone = {"want": "want", "avoid": "not", "strongly want": "very much", "strongly avoid": "really not"}
    return Message(f"wish.{verb}", with_duty[verb] if duty else alone[verb], duty=duty) if verb in alone else wish


def _own_duties(department: Department, period: Period, person: str) -> list[str]:
    """Those that can be asked for by name: none if there is no choice, or more than fit on a phone."""
    situation = Situation(department, (period,))
    table = ShiftIndex(situation)
    staff = Staff(situation, table)
    listed = sorted({d for stint in staff.stints(staff.number[person]) for d in bits(staff.duties_of(stint))})
    duties = [table.duties[d].name for d in listed if not table.duties[d].placement]
    return duties if 1 < len(duties) <= MOST_DUTIES_OFFERED else []


def without_wishes(snapshot: Snapshot, period: Period) -> tuple[str, ...]:
    """Those of the department who have no wish for the period, and have sent in no grid for it."""
    inputs = snapshot.inputs
    department = inputs.department
    # A grid may run one day past its own period, to tell of leave that bars the last night. That is no answer.
    rest = Period(min(period.first + DAY, period.last), period.last)
    sent = {r.person for day in rest.days for r in department.requests.get(day, ()) if r.kind != "away"}
    sent |= {person for person, days in inputs.answered if days.overlaps(rest) or days.first == period.first}
    return tuple(
        person.id
        for person in department.people
        if person.id not in sent and not person.external and any(map(person.stint_on, period.days))
    )
