"""A roster as a grid: duties along one edge and names in the cells, or people along it and codes in the cells."""

from collections.abc import Iterator

from planner.roster import Assignment, Roster
from store.reading.grids import Block, GridReader, Lane, Line
from store.reading.limits import Faults
from store.reading.roster_lists import Part, RosterWords
from store.reading.sheet import Sheet
from store.reading.text import Unreadable


def read_grid(sheet: Sheet, words: RosterWords, faults: Faults, notes: list[str]) -> Part | None:
    """None if the sheet is no grid."""

    def recognises(text: str) -> bool:
        return bool(text) and (words.names_a_duty(text) or bool(words.names.candidates(text)))

    blocks = GridReader(words.department, words.reading, recognises, faults, notes).blocks(sheet)
    if not blocks:
        return None
    labels = [lane.label for block in blocks for lane in block.lanes]
    by_duty = sum(map(words.names_a_duty, labels)) > sum(bool(words.names.candidates(label)) for label in labels)
    edges = ("down", "across") if not blocks[0].across else ("across", "down")
    lanes, cells = ("duties", "names") if by_duty else ("people", "duties")
    notes.append(f"{sheet.title}: read with days {edges[0]} and {lanes} {edges[1]}, and {cells} in the cells.")
    seen: dict[Assignment, str] = {}
    for block in blocks:
        for line, lane, assignment in _entries(block, words, by_duty, faults):
            slot = line.slot or lane.slot
            if seen.get(assignment) == slot and not block.is_copy(line.number, lane.number):
                day, duty, person = assignment
                faults.add(block.place(line.number, lane.number), f"{person} is on {duty} twice on {day}. Remove one.")
            seen[assignment] = slot
    return Part(Roster(frozenset(seen)), frozenset(line.day for block in blocks for line in block.lines))


def _entries(
    block: Block, words: RosterWords, by_duty: bool, faults: Faults
) -> Iterator[tuple[Line, Lane, Assignment]]:
    for lane in block.lanes:
        if lane.continues and all(
            t.isdigit() and not words.names_a_duty(t) and not words.names.candidates(t)
            for t in block.filled(lane.number)
        ):
            continue  # totals without a heading
        for line in block.lines:
            text, slot = block.cells[line.number][lane.number], line.slot or lane.slot
            duty_text, person_text = (lane.label, text) if by_duty else (text, lane.label)
            label_place, cell_place = (block.label_line, lane.number), (line.number, lane.number)
            duties, people = [], []
            try:
                if not lane.label:
                    raise Unreadable("this cell's row or column has no heading. Fill it in.")
                duties = words.duties(duty_text, slot) if duty_text else []
            except Unreadable as error:
                faults.add(block.place(*(label_place if by_duty or not lane.label else cell_place)), str(error))
            try:
                people = words.people(person_text) if person_text else []
            except Unreadable as error:
                faults.add(block.place(*(cell_place if by_duty else label_place)), str(error))
            yield from ((line, lane, Assignment(line.day, duty, person)) for duty in duties for person in people)
