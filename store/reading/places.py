"""Places in a file, as messages. Each narrows down a wider `place`, and the widest is the file's name."""

from planner.domain import Message, joined


def on_sheet(place: str, sheet: str) -> Message:
    return Message("place.sheet", '{place}, sheet "{sheet}"', place=place, sheet=sheet)


def on_line(place: str, line: int) -> Message:
    return Message("place.line", "{place}, line {line}", place=place, line=line)


def in_row(place: str, row: int) -> Message:
    return Message("place.row", "{place}, row {row}", place=place, row=row)


def in_column(place: str, column: int) -> Message:
    return Message("place.column", "{place}, column {column}", place=place, column=column)


def in_cell(place: str, cell: str) -> Message:
    return Message("place.cell", "{place}, cell {cell}", place=place, cell=cell)


def in_event(place: str, n: int) -> Message:
    return Message("place.event", "{place}, event {n}", place=place, n=n)


def in_field(place: str, field: str) -> str:
    """A form's fields are in no file."""
    return Message("place.field", "{place}, {field}", place=place, field=field) if place else field


def noted(place: str, note: str) -> Message:
    """A note or a warning, in the form that a fault has."""
    return joined([place, note], ": ")
