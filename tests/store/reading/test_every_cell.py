"""The one rule: a cell that is changed or added changes the result, or is named as ignored, or the file is refused."""

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from openpyxl.utils import range_boundaries

from planner.domain import Refusal
from planner.domain.messages import within
from store.config.read_back import rows_as_read
from store.reading.ignored import in_words
from store.reading.inbox_files import read_with_notes
from store.reading.rosters import read_roster
from tests.store.reading.samples import TODAY, as_csv, ward

WARD = ward()


def table(name):
    def read(data):
        inputs = ward(**{f"{name}_csv": data})
        return rows_as_read(inputs.department, name), inputs.warnings

    return read


def sent_in(data):
    read = read_with_notes("a.csv", data, WARD, TODAY)
    shown = repr(read.content), repr(read.void)  # equal events may differ in their kind of leave
    return (read.content, *shown), in_words(read.notes)


def roster(data):
    read = read_roster("a.csv", data, WARD)
    return (read.roster, read.span, read.unheld), read.notes


FILES = {
    "people": (table("people"), "Staff\nid,name,grade,to\nP1,Anna Müller,senior,\nP2,José García,,2027-06-30"),
    "calendar": (table("calendar"), "from,to,kind,source\n2027-03-12,2027-03-13,holiday,law\n2027-03-20,,fair,"),
    "listed wishes": (table("wishes"), "person,date,wish,unit\nP1,2027-03-12,avoid,east\nP2,2027-03-13,want,"),
    "events": (sent_in, "type,person,from,date,duty\nsick,P1,2027-03-12,,\nassign,P2,,2027-03-13,Day"),
    "leave list": (
        sent_in,
        "Leave\nName,Type,From,To,Status,Unit\nP1,leave,2027-03-12,2027-03-13,Approved,east\n"
        "P2,leave,2027-03-12,2027-03-12,Rejected,\nP2,study,2027-03-13,2027-03-13,Pending,",
    ),
    "wishes down": (sent_in, "Wishes\ndate,P1,P2,Notes\n2027-03-12,1,,ski\n2027-03-13,,4,"),
    "leave across": (sent_in, "March 2027\n,Fr,Sa,Su\nName,12.,13.,14.,Total\nP1,4,4,,8\nP2,,,4,9"),
    "roster list": (roster, "date,duty,person,site\n2027-03-12,Day,P1,east\n2027-03-13,Night,P2,\nTotal,2"),
    "roster of ranges": (roster, "Week,From,To,Name,Shift\n1,2027-03-12,2027-03-13,P1,Day"),
    "roster by duty": (roster, "Rota\nDate,Day,Night,Urlaub\n2027-03-12,P1,P2,\n2027-03-13,P2,,P1"),
    "roster by person": (roster, "Name,Grade,2027-03-12,2027-03-13,Hours\nP1,senior,Day,,+8.0\nP2,,Night,Day,+20.0"),
}
# None of them says the same as a cell above, in other words.
TEXTS = ["xyzzy", "see the office first", "P3", "4", "17", "2027-03-24", "2027-03-24 14:00", "PM", "cancelled", "Night"]


def is_named(notes, row, column):
    """By a range of ignored cells, or by a note about its whole line."""
    for message in (message for note in notes for message in within(note)):
        if message.code == "sheet.range":
            left, top, right, bottom = range_boundaries(message.params["cells"])
            if top <= row + 1 <= bottom and left <= column + 1 <= right:
                return True
    return any(f"line {row + 1}:" in note and "skipped" in note for note in notes)


@pytest.mark.parametrize("kind", FILES)
@settings(derandomize=True, max_examples=100, deadline=None)
@given(st.data(), st.sampled_from(TEXTS))
def test_no_cell_is_passed_over_in_silence(kind, data, text):
    read, clean = FILES[kind]
    rows = [line.split(",") for line in clean.split("\n")]
    width = max(map(len, rows)) + 1
    rows = [cells + [""] * (width - len(cells)) for cells in [*rows, [], []]]
    before, _ = read(as_csv(rows))
    row, column = data.draw(st.integers(0, len(rows) - 1)), data.draw(st.integers(0, width - 1))
    assume(rows[row][column] != text)
    if kind.startswith("roster by") and text in ("P3", "Night"):  # a known heading over nothing says nothing
        assume(any(rows[row]) and any(cells[column] for cells in rows))
    assume((kind, column, text) != ("leave list", 4, "cancelled") or row in (1, 2, 4))  # no leave, as before
    rows[row][column] = text
    try:
        after, notes = read(as_csv(rows))
    except Refusal:
        return
    assert after != before or is_named(notes, row, column)


@pytest.mark.parametrize(
    ("read", "clean"),
    [
        (table("people"), "id,name\nP1,Anna"),
        (sent_in, "type,person\nsick,P1"),
        (sent_in, "date,P1,P2\n2027-03-12,1,"),
        (sent_in, "Name,2027-03-12,2027-03-13\n,Fr,Sa\nP1,1,"),
        (roster, "date,duty,person\n2027-03-12,Day,P1"),
        (roster, "Date,Day\n2027-03-12,P1"),
    ],
)
def test_a_clean_file_has_nothing_ignored(read, clean):
    assert not [note for note in read(clean.encode())[1] if "ignored" in note]


def test_ignored_cells_are_named_together():
    _, notes = roster(b"Ward 4\ndate,duty,person,site,room\n2027-03-12,Day,P1,east,a\n2027-03-13,Day,P1,west,b")
    assert 'a.csv: 7 cells were ignored: A1 ("Ward 4"), D2:D4 ("site"), E2:E4 ("room").' in notes
