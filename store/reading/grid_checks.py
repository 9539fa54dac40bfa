"""Slips of the hand that leave a grid readable, and would change what it says."""

from itertools import pairwise

from planner.periods import DAY
from store.reading.grid_blocks import Block
from store.reading.limits import Faults
from store.reading.names import PersonNames

NEARLY_A_YEAR = DAY * 300


def check_lost_dates(block: Block, faults: Faults) -> None:
    """A line without a date belongs to the day above it, unless a day is missing just there."""
    for line, following in pairwise([*block.lines, None]):
        if line and line.continues:
            is_alone = following is None and sum(other.continues for other in block.lines) == 1
            if (following.day > line.day + DAY) if following else (is_alone and not line.slot):
                faults.add(block.place(line.number, block.day_lane), "the date is missing. Fill it in.")


def check_stray_dates(block: Block, faults: Faults) -> None:
    """Where day follows day, one that stands in the place of another is mistyped."""
    lines = [line for line in block.lines if not line.continues]
    days = [line.day for line in lines]
    steps = [later - earlier for earlier, later in pairwise(days)]
    if len(steps) < 5 or steps.count(DAY) < 0.6 * len(steps):
        return
    expected = {n: days[n - 1] + DAY for n in range(1, len(steps)) if days[n + 1] - days[n - 1] == 2 * DAY}
    if abs(steps[0]) > NEARLY_A_YEAR and steps[1] == DAY:
        expected[0] = days[1] - DAY
    if abs(steps[-1]) > NEARLY_A_YEAR and steps[-2] == DAY:
        expected[len(steps)] = days[-2] + DAY
    known = set(days)
    for n, day in expected.items():
        if day not in known:
            message = f"{days[n]} stands in the place of {day}. Mend the date."
            faults.add(block.place(lines[n].number, block.day_lane), message)


def check_second_headings(block: Block, names: PersonNames, faults: Faults) -> None:
    """Ids may stand beside names. They must then agree, since only one of them is read."""
    people = {lane.number: names.candidates(lane.label) for lane in block.lanes if not lane.continues}
    for line in range(max(block.label_line - 2, 0), min(block.label_line + 3, len(block.cells))):
        if line == block.label_line or any(line == day.number for day in block.lines):
            continue
        # Bare numbers may be a count of the rows, whatever the ids look like.
        texts = {lane: text for lane in people if (text := block.cells[line][lane]) and not text.isdigit()}
        others = {lane: found[0] for lane, text in texts.items() if len(found := names.candidates(text)) == 1}
        if len(set(others.values())) * 2 <= len(people) or (len(people) == 1 and not block.across):
            continue  # a title, or something else that heads only a few of them
        for lane, other in others.items():
            if people[lane] and other not in people[lane]:
                faults.add(block.place(line, lane), names.disagreement(texts[lane], block.labels[lane]))
