"""A roster made elsewhere, or an export that comes back edited."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations, pairwise

from planner.domain import MOST_DAYS_IN_PERIOD, Assignment, Fault, Message, Period, Refusal, Roster, joined, refused
from planner.model import Department
from store.reading.formats import code_page_notes, naming_code_pages, read_sheets
from store.reading.grids import NEARLY_A_YEAR
from store.reading.grids.reader import WEEK_BY_WEEK
from store.reading.ignored import in_words, sheet_notes
from store.reading.limits import Faults
from store.reading.places import noted
from store.reading.rosters.causes import decisive_footnote, other_kind, stands_for_weeks, unfinished_grid
from store.reading.rosters.cells import RosterCells, SheetRoster
from store.reading.rosters.grids import read_grid
from store.reading.rosters.lists import RANGES, ROSTER, ROSTER_WITH_ENDS, read_list
from store.reading.settings import ReadingInputs, ReadingSettings
from store.reading.sheet import Sheet
from store.reading.tables import Layout, Table, columns_in, header_row, missing_columns, unknown_list
from store.reading.text import excerpt

_FEW_NAMES = 3
AS_EXPORTED = "As exported"
EDITABLE_SHEETS = ("By day", "By person", "Workplaces", "Floats")
# Not taken from the catalogues: a workbook that has been handed out must still be read after a change of wording.
_IN_ENGLISH = {
    "Nach Tag": "By day",
    "Nach Person": "By person",
    "Arbeitsplätze": "Workplaces",
    "Springer": "Floats",
}


@dataclass(frozen=True)
class ReadRoster:
    """A roster as it was read from a file."""

    roster: Roster
    span: Period  # from the file's first day to its last
    notes: tuple[str, ...] = ()  # how it was read
    unheld: frozenset[str] = frozenset()  # duties and workplaces that it names with nobody


def read_roster(name: str, data: bytes, inputs: ReadingInputs) -> ReadRoster:
    with naming_code_pages({name: data}, inputs.reading):
        read = roster_in(read_sheets(name, data, inputs.reading), inputs.department, inputs.reading)
    if read is None:
        raise refused(name, "roster.no-days", "the roster has no days in it. Add a row for each duty.")
    return replace(read, notes=(*code_page_notes(name, data, inputs.reading), *read.notes))


def roster_in(sheets: Sequence[Sheet], department: Department, reading: ReadingSettings) -> ReadRoster | None:
    """None for a header with nothing below it."""
    words, faults = RosterCells(department, reading, lenient=sheets[0].lenient), Faults()
    notes: list[str] = []
    exported = next((sheet for sheet in sheets if sheet.name == AS_EXPORTED and sheet.hidden), None)
    words.exported = exported is not None
    base = _sheet_roster(exported, words, faults, []) if exported else None
    parts = {}
    for sheet in sheets:
        name = _IN_ENGLISH.get(sheet.name, sheet.name) if base else sheet.name
        wanted = name in EDITABLE_SHEETS if base else not sheet.hidden
        if wanted and (part := _sheet_roster(sheet, words, faults, notes)):
            parts[name] = part
            if base:
                sheet.use_own_titles()
            elif footnote := decisive_footnote(sheet, words):
                sheet.doubt(faults, footnote.place, footnote.message)
            elif not faults and not sheet.tally.excused and stands_for_weeks(sheet, part, words):
                sheet.doubt(faults, sheet.title, WEEK_BY_WEEK)
        elif base and wanted and name != "Floats":
            said = "its dates or headings are gone. Put them back, or delete the sheet."
            faults.add(sheet.title, Message("roster.sheet-spoilt", said))
    shown = [sheet for sheet in sheets if not sheet.hidden]
    if (faults or not parts) and len(shown) == 1 and (cause := other_kind(shown[0], reading)):
        raise Refusal(cause)
    faults.refuse_if_any()
    if not parts:
        raise Refusal(_no_roster(sheets[0], words))
    roster = _with_edits(base, parts, department) if base else _joined(sheets[0].file, parts)
    if not (days := frozenset().union(*(part.days for part in parts.values()))):
        return None
    notes += _read_as(words)
    for sheet in sheets:
        sheet.tally.notes += _remarks(sheet, words)
    sheets[0].tally.excused += (Fault(sheets[0].file, message) for message in words.excused)
    notes += in_words(sheet_notes(sheet for sheet in sheets if sheet is not exported))
    for before, after in pairwise(sorted(days)):
        strays = len(days) > 5 and after - before > NEARLY_A_YEAR and (before == min(days) or after == max(days))
        if strays or (after - before).days > MOST_DAYS_IN_PERIOD:
            said = "it jumps from {before:%F} to {after:%F}. Check the years of these dates."
            raise refused(sheets[0].file, "roster.jumps", said, before=before, after=after)
    span = Period(min(days), max(days))
    unheld = frozenset().union(*(part.unheld for part in parts.values()))
    return ReadRoster(roster.within(span), span, tuple(notes), unheld)


def _read_as(words: RosterCells) -> list[str]:
    """Codes have a line each. So have names, while they are few."""
    said = {text: meaning for text, meaning in words.read_as.items() if text != meaning}
    names = [text for text, meaning in said.items() if meaning in map(words.names.label, words.names.candidates(text))]
    together = [
        Message("roster.name-as", '"{text}" as {meaning}', text=excerpt(text), meaning=said.pop(text))
        for text in (names if len(names) > _FEW_NAMES else ())
    ]
    lines: list[str] = [
        Message("roster.read-as", '"{text}" was read as {meaning}.', text=excerpt(text), meaning=meaning)
        for text, meaning in said.items()
    ]
    return lines + [Message("roster.names-as", "Names were read: {names}.", names=joined(together, ", "))] * bool(
        together
    )


def _remarks(sheet: Sheet, words: RosterCells) -> list[Fault]:
    """Each remark that was ignored, with the first cell that has it."""
    cells = [(row, n) for row, used in sorted(sheet.tally.used.items()) for n in sorted(used)] if words.remarks else []
    listed = []
    for text, remark in [*words.remarks.items()][:20]:
        if cell := next(((row, n) for row, n in cells if text in sheet.rows[row][n]), None):
            listed.append(
                Message("roster.remark", '{cells} ("{text}")', cells=sheet.cell_name(*cell), text=excerpt(remark))
            )
    message = Message(
        "roster.remarks", "Remarks in cells were ignored, such as {remarks}.", remarks=joined(listed, ", ")
    )
    return [Fault(sheet.title, message)] if listed else []


def _sheet_roster(sheet: Sheet, words: RosterCells, faults: Faults, notes: list[str]) -> SheetRoster | None:
    for layout in (ROSTER,) if sheet.lenient else (ROSTER_WITH_ENDS, RANGES):
        if (header := header_row(sheet, layout, words.reading)) is None:
            continue
        if "rank" in columns_in(sheet.rows[header], ("rank",), words.reading):
            return None  # a list of substitutes
        table = Table(sheet, header, layout, words.reading, faults)
        how = Message("roster.as-list", "read as a list of date, duty and person.")
        notes.append(noted(sheet.title, how))
        return read_list(table, words)
    for pair in combinations(ROSTER.required, 2):
        row = header_row(sheet, Layout(pair), words.reading)
        if row is not None and sheet.alone and len(set(sheet.rows[row]) - {""}) <= 3:
            return None  # a list that lacks a column, which would make a baffling grid
    return None if _unknown_list(sheet, words) else read_grid(sheet, words, faults, notes)


def _unknown_list(sheet: Sheet, words: RosterCells) -> Fault | None:
    """No row of a grid has a date, a duty and a person."""
    kinds = (words.names_a_duty, words.names.candidates)
    return None if sheet.lenient else unknown_list(sheet, ROSTER.required, kinds, words.reading)


def _no_roster(sheet: Sheet, words: RosterCells) -> Fault:
    fault = unknown_list(sheet, ROSTER.required, [words.names_either], words.reading)
    if not fault and (cause := unfinished_grid(sheet, words)):
        return cause
    fault = fault or missing_columns(sheet, ROSTER.required, words.reading)
    said = "{fault} A grid of days against duties or people will do as well."
    return Fault(fault.place, Message("roster.none", said, fault=fault.message))


def _joined(file: str, parts: dict[str, SheetRoster]) -> Roster:
    """Sheets may hold different days or different duties. Where they cover the same, they must agree."""
    for (name, part), (other_name, other) in combinations(parts.items(), 2):
        ours, theirs = part.roster.assignments, other.roster.assignments
        duties, days = {a.duty for a in ours} & {a.duty for a in theirs}, part.days & other.days
        if differing := sorted(a for a in ours ^ theirs if a.duty in duties and a.day in days):
            said = 'the sheets "{one}" and "{other}" disagree about {duty} on {day}. Hide or delete the older.'
            names = {"one": excerpt(name), "other": excerpt(other_name)}
            raise refused(file, "roster.sheets-differ", said, duty=differing[0].duty, day=differing[0].day, **names)
    return Roster.joined(part.roster for part in parts.values())


def _own_sheet(department: Department, duty: str) -> str:
    """The sheet by day that has a column for it."""
    return "Workplaces" if department.is_workplace(duty) else "Floats" if department.is_placement(duty) else "By day"


def _with_edits(base: SheetRoster, views: dict[str, SheetRoster], department: Department) -> Roster:
    """The roster as it was exported, with what has been added or taken out on any of its sheets."""
    exported = base.roster.assignments
    added: set[Assignment] = set()
    removed: set[Assignment] = set()
    for name, view in views.items():
        shown = view.roster.assignments
        covered = {"By day", *(_own_sheet(department, a.duty) for a in shown)} if name == "By person" else {name}
        for assignment in exported - shown:
            if _own_sheet(department, assignment.duty) in covered and (assignment.day in view.days or name == "Floats"):
                removed.add(assignment)
        added |= shown - exported
    held = (exported - removed) | added
    changed = {(a.day, a.duty, a.person) for a in removed}
    handovers = frozenset(h for h in base.roster.handovers if (h.day, h.duty, h.successor) not in changed)
    return Roster(held, base.roster.missed & held, handovers)
