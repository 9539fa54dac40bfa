"""Checking the input, or any roster, against the rules. Nothing is changed."""

from daemon.desk import reports, roster_files, wording
from daemon.desk.desk import Desk
from daemon.desk.results import Checked
from planner import scoring
from planner.roster import Roster
from planner.wording import counted
from store.reading.rosters import read_roster


def check_input(desk: Desk) -> Checked:
    """Read each rule back, and warn of what would go wrong in the next period."""
    from planner.shortages import shortages

    books = desk.books()
    department, period = books.department, next(books.unpublished_periods(), None)
    rules, warnings = {rule.name: rule.sentence() for rule in department.rules}, list(books.inputs.warnings)
    if period:
        situation = books.situation([period], roster=Roster(), new_pins=books.pins_for_planning(period))
        warnings += [*scoring.warnings(situation), *shortages(situation)]
    else:
        warnings.append("There is no period to plan. List the periods in periods.csv.")
    sizes = (
        counted(len(department.people), "person", "people"),
        counted(len(department.duties), "duty", "duties"),
    )
    lines = [
        f"{department.policy.name}: {', '.join(sizes)}. The settings and tables are in order.",
        *([f"The next period to plan is {period}."] if period else []),
        *wording.listed("Rules:", (f"{name}: {sentence}" for name, sentence in rules.items())),
        *wording.listed("Warnings:", warnings),
    ]
    return Checked("\n".join(lines), rules, tuple(warnings))


def check_roster(desk: Desk, name: str, data: bytes) -> Checked:
    """As if it were published in place of whatever its periods have now."""
    books = desk.books()
    read = read_roster(name, data, books.inputs)
    rosters = roster_files.by_period(books, name, read)
    for period, roster in rosters.items():
        if books.plannings(period, published=True):
            books.amendment.rosters[period] = roster
        else:
            books.start_roster(period, roster, "published")
    found = reports.of_each(books, list(rosters))
    lines = [*wording.listed("How the file was read:", read.notes), *(x for one in found for x in wording.report(one))]
    flawed = any(not report.score.clean for report in found)
    return Checked("\n".join(lines), {}, books.inputs.warnings, found, read.notes, flawed)
