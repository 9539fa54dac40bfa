"""people.csv: one row for each person, or several with dates for joiners, leavers and rotations."""

import re
from collections.abc import Callable, Mapping
from datetime import date
from functools import cache, partial
from itertools import pairwise

from planner.domain import CONTRACT, MOST_PEOPLE, Fault, Message, Person, Refusal, Stint, way_out
from planner.model import Department
from store.language import language_named, languages
from store.reading.tables.meaning import could_end_a_stint, not_understood
from store.reading.tables.table import Layout, Table, ends_first
from store.reading.text import Unreadable, excerpt, key, narrowed
from store.reading.values import Choices, is_blank, parts, plain_value, read_tick
from store.reading.values.cells import is_number

PEOPLE = Layout(("id", "name"), ("email", "phone", "aliases", "external", "from", "to", "formerly"))
TOO_MANY_PEOPLE = Message("people.too-many", "too many people: the limit is {most} in a department.", most=MOST_PEOPLE)

_GONE = re.compile(
    r"(has)?left|leaver|inactive|resigned|terminated|retired|deleted|archived"
    r"|ausgeschieden|ausgetreten|inaktiv|gekundigt|geloscht|ehemalig"
)

CellReaders = Mapping[str, Callable[[str], str]]


def read_people(table: Table, department: Department) -> tuple[Person, ...]:
    """`department` has its duties and teams, so that lists of them can be spelt as the settings spell them."""
    rows_of: dict[str, list[int]] = {}
    for row in table.rows:
        if person_id := table.required(row, "id", _id):
            rows_of.setdefault(person_id, []).append(row)
        if len(rows_of) > MOST_PEOPLE:
            raise Refusal(Fault(table.place(row), TOO_MANY_PEOPLE))
    if not table.rows:
        table.faults.add(
            table.sheet.title, Message("people.none", "there are no people in it. Add a row for each person.")
        )
    spelt: dict[str, str] = {}
    for person_id, rows in rows_of.items():
        if (other := spelt.setdefault(person_id.casefold(), person_id)) != person_id:
            words = '"{text}" differs from "{other}" only in case. Change one.'
            table.fault(rows[0], "id", Message("people.case", words, text=excerpt(person_id), other=excerpt(other)))
    readers, spelt_in_settings = _cell_readers(department), cache(partial(_words_of_the_settings, department))
    _check_columns(table, department, spelt_in_settings)
    if not table.sheet.lenient:
        own = (column for column in table.columns if column not in PEOPLE.columns)
        readers = {**readers, **{c: partial(_narrow, readers.get(c, plain_value), spelt_in_settings) for c in own}}
    return tuple(_person(table, person_id, rows, readers) for person_id, rows in rows_of.items())


def _check_columns(table: Table, department: Department, in_settings: Callable[[], set[str]]) -> None:
    """For cells that would otherwise fall back on a default without a word."""
    shares = {CONTRACT, *(counter.weight for counter in department.policy.fairness.counters.values())}
    for column in (column for column in table.columns if column not in PEOPLE.columns):
        texts = {row: text for row in table.rows if (text := table.peek(row, column))}
        has_shares = any(char.isdigit() for text in texts.values() for char in text)  # and not kinds of contract
        for row, text in texts.items():
            if column == "language" and not is_blank(text) and not language_named(narrowed(text)):
                words, advice = '"{text}" is not a language that rosterd has. {advice}', way_out(text, languages())
                message = Message("people.language", words, text=excerpt(text), advice=advice)
                if parts(text)[1:] or column in in_settings():  # it may be what the person speaks, for a rule
                    table.sheet.tally.notes.append(Fault(table.place(row, column), message))
                else:
                    table.doubt(row, column, message)
            elif column.replace(" ", "_") in shares and (is_blank(text) or (has_shares and not _is_share(text))):
                words = '"{text}" would count as full time. Write the percentage, or leave the cell empty.'
                table.doubt(row, column, Message("people.no-share", words, text=excerpt(text)))
        is_doubtful = could_end_a_stint(column, set(texts.values())) or _ticks_leavers(table, column)
        if is_doubtful and key(column) not in map(key, in_settings()):
            table.doubt(table.header, column, not_understood(table.peek(table.header, column)))


def _ticks_leavers(table: Table, column: str) -> bool:
    """A column whose heading says it, so that its cells need only a tick, or the lack of one."""
    ticks = {key(table.peek(row, column)) not in ("", "no", "n", "nein", "false", "falsch", "0") for row in table.rows}
    return True in ticks if _GONE.fullmatch(key(column)) else key(column) in ("active", "aktiv") and len(ticks) > 1


def _is_share(text: str) -> bool:
    try:
        return is_number(plain_value(narrowed(text)))
    except Unreadable:  # reported when the row is read
        return True


def _words_of_the_settings(department: Department) -> set[str]:
    """Every key and text in them. A column that is not among these is read by no rule."""

    def words(value: object) -> set[str]:
        if isinstance(value, dict):
            value = [*value, *value.values()]
        if isinstance(value, list | tuple):
            return set().union(*map(words, value))
        return {value, value.removeprefix("not ")} if isinstance(value, str) else set()

    return words([*department.policy.model_dump(warnings=False).values()])


def _narrow(read: Callable[[str], str], in_settings: Callable[[], set[str]], text: str) -> str:
    """Full-width letters stay only where the settings have them too."""
    plain = narrowed(text)
    return read(text if plain == text or not in_settings().isdisjoint(parts(text)) else plain)


def _id(text: str) -> str:
    return re.sub(r"^(\d+)[.,]0+$", r"\1", " ".join(text.split()))


def _person(table: Table, person_id: str, rows: list[int], readers: CellReaders) -> Person:
    dated = sorted(((_stint(table, row, person_id, readers), row) for row in rows), key=lambda pair: pair[0].first)
    for (earlier, earlier_row), (later, row) in pairwise(dated):
        if later.first <= earlier.last:
            advice = "Give each person an id of their own, or give the rows from and to dates that do not overlap."
            words = '"{text}" is listed twice for the same days, also in row {row}. ' + advice
            table.fault(row, "id", Message("people.twice", words, text=excerpt(person_id), row=earlier_row + 1))

    def latest(column: str) -> str:
        texts = (table.optional(row, column, str) for _, row in reversed(dated))
        return next((" ".join(text.split()) for text in texts if text and not is_blank(text)), "")

    if not latest("name"):
        words = '"{text}" has no name. Fill it in, or remove the row.'
        table.fault(rows[0], "name", Message("people.no-name", words, text=excerpt(person_id)))
    given = next((latest(column) for column in table.columns if key(column) in ("firstname", "vorname")), "")
    name = latest("name") if set(given.split()) <= set(parts(latest("name"), " ,")) else f"{given} {latest('name')}"
    stints = tuple(stint for stint, _ in dated)
    aliases = dict.fromkeys(alias for row in rows for alias in parts(table.text(row, "aliases"), "|;\n"))
    external = stints[-1].columns.get("external") == "yes"
    return Person(person_id, name, stints, latest("email"), latest("phone"), tuple(aliases), external)


def _stint(table: Table, row: int, person_id: str, readers: CellReaders) -> Stint:
    first = table.optional(row, "from", table.dates.day) or date.min
    last = table.optional(row, "to", table.dates.day) or date.max
    if last < first:
        table.fault(row, "to", ends_first(first, last))
    days = {name: day for name, day in (("from", first), ("to", last)) if name in table.columns}
    dates = {name: "" if day in (date.min, date.max) else str(day) for name, day in days.items()}
    return Stint(row_columns(table, row, readers) | dates | {"id": person_id}, first, last)


def row_columns(table: Table, row: int, readers: CellReaders) -> dict[str, str]:
    """Every cell of a row, for the rules. `Weekly hours` also answers to `weekly_hours`."""
    columns = {name: table.optional(row, name, readers.get(name, plain_value)) or "" for name in table.columns}
    return {re.sub(r"[ -]+", "_", name): cell for name, cell in columns.items()} | columns


def _cell_readers(department: Department) -> CellReaders:
    duties, former = department.duties, department.former_duties
    listable = Choices([*department.duty, *department.teams, *(duty.family for duty in duties)], "a duty", former)
    lists = {duty.setting.listed_in for duty in duties}
    lists |= {counter.fixed for counter in department.policy.fairness.counters.values() if counter.fixed}
    readers: dict[str, Callable[[str], str]] = dict.fromkeys(PEOPLE.columns, str)
    for column in lists | ({"team"} if department.teams else set()):
        readers |= dict.fromkeys({column, column.replace("_", " "), column.replace("_", "-")}, partial(_list, listable))
    return readers | {"external": lambda text: "yes" if read_tick(text) else "no", "formerly": _former_ids}


def _former_ids(text: str) -> str:
    return "" if is_blank(text) else "|".join(map(_id, parts(re.sub(r",(?!0+$)", "|", text), "|;\n")))


def _list(names: Choices, text: str) -> str:
    """Words that are not known stay as they are, for the check of the whole department to report."""
    listed: list[str] = []
    for word in parts(re.sub(r"(?<=:\d),(?=\d\b)|^(\d+),(?=\d+$)", r"\1.", text)):
        name, _, figure = word.rpartition(":")
        pieces = [names.get(piece) or "" for piece in parts(word, " /+")]
        if known := names.get(word):
            listed.append(known)
        elif known := names.get(name.strip()):
            listed.append(f"{known}:{plain_value(figure.strip())}")
        else:
            listed += pieces if all(pieces) else parts(plain_value(word), "|")
    return "|".join(listed)
