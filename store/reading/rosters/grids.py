"""A roster as a grid: duties along one edge and names in the cells, or people along it and codes in the cells."""

from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise, product

from planner.domain import Assignment, Handover, Message, Roster
from store.reading.grids import Block, GridReader, Lane, Line, check_headings, check_second_headings
from store.reading.limits import Faults
from store.reading.places import noted
from store.reading.rosters.cells import RosterCells, SheetRoster
from store.reading.sheet import Sheet
from store.reading.tables.meaning import qualifies
from store.reading.tables.remarks import gives_a_time, takes_back
from store.reading.text import Unreadable, excerpt, key
from store.reading.values.cells import is_figure

_WHO_IS_AWAY = ("away", "leave", "vacation", "absent", "off", "sick", "urlaub", "abwesend", "frei", "krank")
_READ_WITH = {  # by whether the days run across, and whether the lanes are duties
    (False, True): "read with days down and duties across, and names in the cells.",
    (False, False): "read with days down and people across, and duties in the cells.",
    (True, True): "read with days across and duties down, and names in the cells.",
    (True, False): "read with days across and people down, and duties in the cells.",
}


def read_grid(sheet: Sheet, words: RosterCells, faults: Faults, notes: list[str]) -> SheetRoster | None:
    """None if the sheet is no grid."""

    def decides(note: str) -> bool:
        """`Meeting at 14:00` is about the day, and `Weber until 14:00` about the roster."""
        is_personal = not words.exported and words.named_in(note)
        return qualifies(note) or bool(is_personal and (takes_back(note) or gives_a_time(note)))

    blocks = GridReader(words.department, words.reading, words.names_either, faults, notes, decides).blocks(sheet)
    if not blocks:
        return None
    labels = [lane.label for block in blocks for lane in block.lanes]
    by_duty = sum(map(words.names_a_duty, labels)) > sum(bool(words.names.candidates(label)) for label in labels)
    notes.append(noted(sheet.title, Message("roster.as-grid", _READ_WITH[blocks[0].across, by_duty])))
    seen: dict[Assignment, str] = {}
    handovers: set[Handover] = set()
    for block in blocks:
        block.lanes = list(_roster_lanes(block, words, by_duty, faults, notes))
        if not check_headings(block, words.names_either, faults):
            continue
        if not by_duty:
            check_second_headings(block, words.names, faults)
        for line, lane, assignment in _entries(block, words, by_duty, faults, handovers):
            slot = line.slot or lane.slot
            if seen.get(assignment) == slot and not block.is_copy(line.number, lane.number):
                said = "{person} is on {duty} twice on {day}. Remove one."
                faults.add(block.place(line.number, lane.number), Message("roster.twice", said, **assignment._asdict()))
            seen[assignment] = slot
    roster = Roster(frozenset(seen), handovers=frozenset(handovers))
    return SheetRoster(roster, frozenset(line.day for block in blocks for line in block.lines))


def _roster_lanes(block: Block, words: RosterCells, by_duty: bool, faults: Faults, notes: list[str]) -> Iterator[Lane]:
    """Without totals, legends and lists of who is away."""
    for lane in block.lanes:
        place, filled = block.place(block.label_line, lane.number), block.filled(lane.number)
        if (lane.continues or not lane.label) and _are_totals(filled, words):
            continue
        if lane.label and _is_beside_the_roster(lane.label, filled, words, by_duty):
            said = '"{text}" heads no duties, and was skipped.'
            notes.append(noted(place, Message("roster.no-duties", said, text=excerpt(lane.label))))
        elif not lane.label or (lane.continues and not _may_continue(block, lane, words, by_duty)):
            faults.add(place, Message("roster.no-heading", "the heading is missing. Fill in a name or a duty."))
        else:
            if lane.continues and by_duty and not lane.slot:
                said = 'it has no heading, and was read as more of "{text}".'
                notes.append(noted(place, Message("roster.continued", said, text=excerpt(lane.label))))
            block.use_lane(lane)
            yield lane


def _are_totals(texts: list[str], words: RosterCells) -> bool:
    return all(is_figure(text) and not words.names_either(text) for text in texts)


def _is_beside_the_roster(label: str, filled: list[str], words: RosterCells, by_duty: bool) -> bool:
    if words.names_a_duty(label) if by_duty else words.names.candidates(label):
        return False
    if len(filled) > 1 and _are_totals(filled, words):
        return True
    if by_duty:
        return key(label) in _WHO_IS_AWAY
    is_code = label in words.reading.codes or words.names_a_duty(label)
    return len(filled) == 1 and (is_code or label.endswith(":")) and len(filled[0]) > 3  # a line of a legend


def _may_continue(block: Block, lane: Lane, words: RosterCells, by_duty: bool) -> bool:
    """A duty's heading may spread over further lanes, while they hold no more people than it takes."""
    if not by_duty:
        return _has_second_rows(block)
    department = words.department
    duty = department.duty.get(words.duty_named(lane.label))
    if duty is None or lane.slot or any(row.duty in (duty.name, *duty.tags) for row in department.cover):
        return True
    lanes = [other.number for other in block.lanes if other.label == lane.label]
    for line in block.lines:
        need = next((need for days, need in duty.setting.needs.items() if department.calendar.fits(days, line.day)), 0)
        if need is not None and sum(bool(block.cells[line.number][number]) for number in lanes) > max(need, 1):
            return False
    return True


def _entries(
    block: Block, words: RosterCells, by_duty: bool, faults: Faults, handovers: set[Handover]
) -> Iterator[tuple[Line, Lane, Assignment]]:
    def read(meaning: Callable[[str], list[str]], text: str, line: int, lane: Lane) -> list[str]:
        try:
            return meaning(text) if text else []
        except Unreadable as error:
            faults.add(block.place(line, lane.number), error.message)
            return []

    lines_at = Counter(line.number for line in block.lines)
    for lane in block.lanes:
        for line in block.lines:
            if by_duty and (halves := words.halves(block.cells[line.number][lane.number])):
                try:
                    shared = words.shared(line.day, lane.label, halves)
                    handovers |= shared.handovers
                    yield from ((line, lane, assignment) for assignment in shared.assignments)
                except Unreadable as error:
                    faults.add(block.place(line.number, lane.number), error.message)
                continue
            read_duties = partial(words.heading if by_duty else words.duties, slot=line.slot or lane.slot)
            of_label, of_cell = (read_duties, words.people) if by_duty else (words.people, read_duties)
            headed = read(of_label, lane.label, block.label_line, lane)
            held = read(of_cell, block.cells[line.number][lane.number], line.number, lane)
            for duty, person in product(headed, held) if by_duty else product(held, headed):
                if lines_at[line.number] == 1 or words.department.times(line.day, duty):  # a range has days without it
                    yield line, lane, Assignment(line.day, duty, person)


def _has_second_rows(block: Block) -> bool:
    """Whether a row without a name is the sheet's habit. If not, it is someone whose name was lost."""
    named = [lane for lane in block.lanes if not lane.continues]
    rows = Counter(lane.label for lane in named)
    single = [a for a, b in pairwise(named) if b.number == a.number + 1 and rows[a.label] == 1]
    return len(single) < len(rows) / 4
