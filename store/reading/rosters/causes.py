"""The one cause for which a sheet is no roster, where its cells' own faults would mislead."""

from itertools import pairwise

from planner.domain import DAY, Fault, Message
from store.reading.grids.blocks import SAMPLE
from store.reading.grids.days import day_evidence, is_day
from store.reading.rosters.cells import RosterCells, SheetRoster
from store.reading.settings import ReadingSettings
from store.reading.sheet import Sheet
from store.reading.tables import Layout, header_row
from store.reading.tables.headings import is_week
from store.reading.text import excerpt
from store.reading.values import is_weekday


def other_kind(sheet: Sheet, reading: ReadingSettings) -> Fault | None:
    """For a sheet that could not be read: what it is instead."""
    row = header_row(sheet, Layout(("type", "person", "from")), reading)
    if row is not None and header_row(sheet, Layout(("duty",)), reading) is None:
        words = (
            "this looks like a list of leave or other events. Send it in with `rosterd apply`. "
            'If it is a roster, it needs a column "duty".'
        )
        return Fault(sheet.place(row), Message("roster.events", words))
    for row, (cells, below) in enumerate(pairwise(sheet.rows[:SAMPLE])):
        days = [column for column, text in enumerate(cells) if is_weekday(text)]
        above = sheet.rows[row - 1] if row else below
        if len(days) >= 5 and any(map(is_day, below)) and not any(is_day(r[n]) for r in (above, below) for n in days):
            words = "a row for each week, with its days across, cannot be read. Give each day a row with its date."
            return Fault(sheet.place(row), Message("roster.week-rows", words))
    return None


def unfinished_grid(sheet: Sheet, words: RosterCells) -> Fault | None:
    """For a sheet in which no roster was found, though it has a grid's days."""
    if header_row(sheet, Layout(("duty",)), words.reading) is not None:
        return None
    rows = sheet.rows[:SAMPLE]
    for texts in (*rows, *zip(*rows, strict=True)):
        if [*filter(is_day, dict.fromkeys(texts))] in (["1", "2"], ["1", "2", "3"], ["1", "2", "3", "4"]):
            said = "so few bare numbers cannot be told from codes. If they are days, write whole dates."
            return Fault(sheet.title, Message("roster.few-days", said))
    if any(day_evidence(texts) > 1 for texts in rows):
        said = "it has days, but no known name or duty heads its rows. Fill them in."
        return Fault(sheet.title, Message("roster.no-lanes", said))
    return None


def stands_for_weeks(sheet: Sheet, read: SheetRoster, words: RosterCells) -> bool:
    """Monday after Monday with no last day, for a duty that goes on through the week."""
    days = sorted(read.days)
    if {later - day for day, later in pairwise(days)} != {7 * DAY} or days[0].weekday():
        return False
    is_likely = len(days) > 2 or any(is_week(text) for cells in sheet.rows[:SAMPLE] for text in cells)
    goes_on = any(words.department.times(one.day + DAY, one.duty) for one in read.roster.assignments)
    return is_likely and goes_on and header_row(sheet, Layout(("to",)), words.reading) is None


def decisive_footnote(sheet: Sheet, words: RosterCells) -> Fault | None:
    """Where cells are starred, a note that begins with a star is their remark."""
    cells = [(row, column, text) for row, texts in enumerate(sheet.rows) for column, text in enumerate(texts) if text]
    if not any(text.endswith("*") and text.strip("* ") for *_, text in cells):
        return None
    said = 'the footnote "{text}" could change who has a duty. Write what holds in the starred cells, and remove it.'
    for row, column, text in cells:
        if text.startswith("*") and words.could_change(text.strip("* ")):
            return Fault(sheet.place(row, column), Message("roster.decisive-footnote", said, text=excerpt(text)))
    return None
