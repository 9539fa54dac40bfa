"""Which periods are open for wishes, what a person can wish for in one, and who has not answered yet."""

from dataclasses import dataclass
from datetime import date
from itertools import islice

from daemon.state import Snapshot
from planner.domain import DAY, Period
from planner.domain.tables import split_wish, wish_in_words
from planner.indexing import ShiftIndex, Staff, bits
from planner.model import Department, Situation

PERIODS_OPEN = 3
MOST_DUTIES_OFFERED = 4
_STRONG = {
    "strongly want": "Very much",
    "strongly avoid": "Really not",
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
            named = {f"want {duty}": duty for duty in duties if department.times(day, duty)}
            choices = {
                "none": "No wish",
                "want": "Any duty" if named else "A duty, please",
                **named,
                **strong_want,
                "avoid": "Please not",
                **strong_avoid,
            }
            chosen = "|".join(wish_in_words(one, strong=settings.is_strong(one.weight)) for one in requests) or "none"
            # A workbook can say more than this form offers, and what it said can be kept.
            choices.setdefault(chosen, ", ".join(map(_label, chosen.split("|"))))
            days.append(WishDay(day, choices, chosen))
    return days


def _label(wish: str) -> str:
    verb, duty = split_wish(wish)
    said = {"want": "" if duty else "want", "avoid": "not"}.get(verb, _STRONG.get(verb, verb).lower())
    return f"{said} {duty}".strip()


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
