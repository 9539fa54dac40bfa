"""The columns that personnel systems add to a list of events: periods, the ids of requests, staff numbers and names."""

import re
from collections.abc import Iterator, Sequence

from planner.domain import Message, Person
from store.reading.events.leave_fields import kind_in_type
from store.reading.events.vocabulary import event_type
from store.reading.tables import Table
from store.reading.text import excerpt, fold, key
from store.reading.values import PersonNames, is_blank

_PERIOD = re.compile(r"(leave|absence|urlaubs|abwesenheits)?(period|zeitraum|dates|daterange)|when|wann|vonbis|fromto")
_NUMBER = r"(id|no|nr|number|nummer)"
_REQUEST_ID = re.compile(rf"(request|leave|absence|application|event|antrags?|vorgangs?|beleg){_NUMBER}")
_STAFF_NUMBER = re.compile(rf"(pers|person|personal|personnel|employee|emp|staff|payroll|mitarbeiter|ma|p){_NUMBER}")
_NAME = re.compile(r"(full|last|sur|nach|employee|staff)?name|person|employee|physician|doctor|arzt|mitarbeiter(in)?")
_END = re.compile(r"(?P<kind>.+?)[ _-]?(?:(?P<from>von|vom|ab|s?beginn|from|start)|bis|s?ende|to|until|end)")


def kind_in_heading(heading: str) -> str:
    """`Urlaub` for `Urlaub von`."""
    found = _END.fullmatch(fold(heading))
    return found["kind"] if found and (kind_in_type(found["kind"]) or event_type(found["kind"]) == "absence") else ""


class ListColumns:
    """Gives such columns their place in the table, and says whom a row is about."""

    def __init__(self, table: Table, people: Sequence[Person]) -> None:
        self._table, self._people, self._by_id = table, PersonNames(people), {one.id: one for one in people}
        self._shapes = {_shape(text) for one in people for text in (one.id, *one.aliases)}
        self.kind = ""  # that the headings give to every row
        self._name_dates()
        self._numbers = [column for column in table.columns if _STAFF_NUMBER.fullmatch(self._heading(column))]
        self._names = [
            column
            for column in table.columns
            if column not in self._numbers and (column == "person" or _NAME.fullmatch(key(column)))
        ]
        if "id" in table.columns and "id" not in self._numbers and self._is_staff_number("id"):
            self._numbers.append("id")
        if "id" in self._numbers:
            self._numbers[self._numbers.index("id")] = self._rename("id", "staff number")
        self.has_request_ids = False
        for column in [column for column in table.columns if _REQUEST_ID.fullmatch(key(column))][:1]:
            if "id" not in table.columns and "event" not in table.columns:
                self.has_request_ids = bool(self._rename(column, "id"))
        self.of_people = (*self._names, *self._numbers)

    def _heading(self, column: str) -> str:
        """As it is written, if it was taken for one of two columns that a staff number is mistaken for."""
        table = self._table
        return key(table.sheet.rows[table.header][table.columns[column]] if column in ("id", "person") else column)

    def _rename(self, old: str, new: str) -> str:
        table = self._table
        table.columns[new] = table.columns.pop(old)
        table.sheet.use([table.header], [table.columns[new]])
        return new

    def _name_dates(self) -> None:
        columns = self._table.columns
        for column in [*columns]:
            if (kind := kind_in_heading(column)) and (found := _END.fullmatch(fold(column))):
                end = "from" if found["from"] else "to"
                if end not in columns and self.kind in ("", kind):
                    self.kind = kind
                    self._rename(column, end)
        for column in [*columns]:
            if _PERIOD.fullmatch(key(column)) and columns.keys().isdisjoint(("from", "date")):
                self._rename(column, "from")

    def _is_staff_number(self, column: str) -> bool:
        """Beside `person`, an `id` is the event's. Beside a name, its cells tell."""
        table = self._table
        if "person" not in table.columns or self._heading("person") == "person" or self._numbers:
            return False
        pairs = [(text, table.peek(row, "person")) for row in table.rows if (text := table.peek(row, column))]
        known = [(found, name) for text, name in pairs if (found := self._people.candidates(text))]
        agrees = any(set(found) & set(self._people.candidates(name)) for found, name in known)
        recurs = len(set(pairs)) < len({(*table.sheet.rows[row],) for row in table.rows if table.peek(row, column)})
        return agrees or recurs or 0 < len(known) == len(pairs)

    def person(self, row: int) -> tuple[str, Message | None]:
        """The text that names the row's person, and what is wrong if its cells do not agree."""
        names = [*self._filled(row, self._names)]
        if names and (given := self._table.text(row, "first_name")) and given not in names[0]:
            names[0] = f"{given} {names[0]}"
        numbers = [*self._filled(row, self._numbers, usable=bool(names))]
        first, *others = [*numbers, *names] or [""]
        found = set(self._people.candidates(first))
        for other in others if self._by_id else ():
            named = set(self._people.candidates(other))
            if not named and found and all(self._by_id[one].name == one for one in found):
                continue  # people.csv has no name to compare it with
            if not found & named:
                words = (
                    '"{text}" and "{other}" are not the same person in people.csv. Mend the row, add an alias there, '
                    "or set one of the columns to ignore under reading.columns in rosterd.yaml."
                )
                known = first if self._people.candidates(first) else other  # so that this is the one fault
                return known, Message("list.two-people", words, text=excerpt(first), other=excerpt(other))
            found &= named
        return found.pop() if others and len(found) == 1 else first, None

    def _filled(self, row: int, columns: list[str], *, usable: bool = False) -> Iterator[str]:
        """If only `usable` ones count, a number of a kind that people.csv does not have is left to be ignored."""
        for column in columns:
            text = self._table.peek(row, column)
            if is_blank(text) and text not in self._by_id:
                self._table.text(row, column)
            elif not usable or self._people.candidates(text) or _shape(text) in self._shapes:
                yield self._table.text(row, column)


def _shape(number: str) -> str:
    return re.sub(r"\d", "0", number.lower().lstrip("0"))
