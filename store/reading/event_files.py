"""Events as files hold them: JSON, YAML, or the rows of a table."""

import json
import re
from collections.abc import Iterator, Sequence
from itertools import count
from typing import Any

from planner.refusal import Fault, Refusal, way_out
from store.reading.date_forms import written
from store.reading.event_words import ALL_FIELDS, event_type
from store.reading.events import Told, as_text
from store.reading.headings import is_total
from store.reading.limits import Faults, check_event_count
from store.reading.settings import ReadingSettings
from store.reading.sheet import Sheet
from store.reading.tables import Layout, Table, header_row
from store.reading.text import key, quoted
from store.reading.yaml_text import Node, NotYaml, read_yaml

EVENT_ROWS = Layout(("type",), ALL_FIELDS[1:])
_WHEN = re.compile(r"days|duration|tage|dauer|uhrzeit|(from|to|start|end)?time")


def in_json(name: str, text: str) -> list[Told]:
    """One event, a list, an object with `events`, or several of these in a row."""

    objects = count()

    def once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        check_event_count(name, next(objects))
        if len(fields := dict(pairs)) < len(pairs):
            names = [field for field, _ in pairs[:100]]
            raise Refusal(Fault(name, f"{quoted(max(names, key=names.count))} is given twice in one event. Keep one."))
        return fields

    decoder, position = json.JSONDecoder(object_pairs_hook=once_each, parse_int=str, parse_float=str), 0
    events: list[Any] = []
    while start := re.compile(r"[^\s,]").search(text, position):
        value, position = decoder.raw_decode(text, start.start())
        if isinstance(value, dict) and len(value) == 1 and isinstance(inner := next(iter(value.values())), list | dict):
            value = inner
        events += value if isinstance(value, list) else [value]
        check_event_count(name, len(events))
    places = [name] if len(events) == 1 else [f"{name}, event {number}" for number in range(1, len(events) + 1)]
    if odd := [place for place, event in zip(places, events, strict=True) if not isinstance(event, dict)]:
        raise Refusal(*_non_events(odd))
    return [Told(place, {k: as_text(v) for k, v in event.items()}) for place, event in zip(places, events, strict=True)]


def in_yaml(name: str, text: str) -> list[Told]:
    nodes: list[Node] = []
    for document in read_yaml(name, text):
        if isinstance(document.value, dict) and len(document.value) == 1:
            inner = next(iter(document.value.values()))
            document = document if isinstance(inner.value, str) else inner
        nodes += document.value if isinstance(document.value, list) else [] if document.is_null else [document]
    check_event_count(name, len(nodes))
    if odd := [f"{name}, line {node.line}" for node in nodes if not isinstance(node.value, dict)]:
        raise NotYaml(*_non_events(odd))
    return [_told(name, node.line, node.value) for node in nodes if isinstance(node.value, dict)]


def _told(name: str, line: int, fields: dict[str, Node]) -> Told:
    texts = {
        k: "" if node.is_null else node.value if isinstance(node.value, str) else None for k, node in fields.items()
    }
    return Told(f"{name}, line {line}", texts, {k: f"{name}, line {node.line}" for k, node in fields.items()})


def _non_events(places: list[str]) -> list[Fault]:
    return [Fault(place, "this is not an event. Give fields such as type, person, from and to.") for place in places]


def event_tables(sheets: Sequence[Sheet], reading: ReadingSettings, faults: Faults) -> list[Table]:
    tables = []
    for sheet in sheets:
        for layout in (EVENT_ROWS, Layout(("event", "person"), ALL_FIELDS)):
            if not sheet.hidden and (header := header_row(sheet, layout, reading)) is not None:
                tables.append(Table(sheet, header, layout, reading, faults))
                break
    return tables


def in_rows(table: Table) -> Iterator[Told]:
    """A column of the sender's own is passed over, unless it could be a field that was meant to count."""
    check_event_count(table.sheet.file, len(table.rows))
    if _runs_down(table):
        yield _field_and_value_rows(table)
        return
    for row in table.skipped:
        words = " ".join(table.sheet.rows[row]).split()
        if not words[0].startswith(("#", "//")) and not is_total(words[0]) and any(map(event_type, words[1:])):
            table.faults.add(table.place(row), "this note may be meant as an event. Fill in its columns, or remove it.")
    columns = [column for column in table.columns if _may_count(table, column)]
    for row in table.rows:
        fields = {column: _without_midnight(table.text(row, column)) for column in columns}
        yield Told(table.place(row), fields, {column: table.place(row, column) for column in columns})


def _may_count(table: Table, column: str) -> bool:
    if re.search("reported|received|created|timestamp", column):
        return False
    is_misspelt = way_out(column[:80], ALL_FIELDS).startswith("Did")
    if column in ALL_FIELDS or _WHEN.fullmatch(key(column)) or is_misspelt:
        return True
    return any((parts := written(table.text(row, column))) and parts.month for row in table.rows)


def _without_midnight(text: str) -> str:
    """Spreadsheets write a whole day as its midnight."""
    return re.sub(r"(?<=\d)[ T](0?0:00(:00(\.0+)?)?|12:00(:00)? AM)$", "", text)


def _runs_down(table: Table) -> bool:
    """Field names down one column and their values beside them, as on a form."""
    heading, column = table.sheet.rows[table.header], table.columns.get("type", 0)
    return column + 1 < len(heading) and event_type(heading[column + 1]) is not None and not any(heading[column + 2 :])


def _field_and_value_rows(table: Table) -> Told:
    sheet, column = table.sheet, table.columns.get("type", 0)
    rows = [
        row for row, cells in enumerate(sheet.rows) if cells[column] and cells[column + 1] not in ("", cells[column])
    ]
    for row in rows:
        if sum(sheet.rows[other][column] == sheet.rows[row][column] for other in rows) > 1:
            table.faults.add(sheet.place(row, column), f"{quoted(sheet.rows[row][column])} is given twice. Keep one.")
    fields = {sheet.rows[row][column]: _without_midnight(sheet.rows[row][column + 1]) for row in rows}
    return Told(sheet.title, fields, {sheet.rows[row][column]: sheet.place(row, column + 1) for row in rows})
