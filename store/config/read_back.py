"""A department's tables written out again from what was read, so that someone can see how a file was understood."""

from collections.abc import Iterable, Mapping

from planner.domain import Columns
from planner.domain.tables import wish_in_words
from planner.model import Department

_Table = tuple[list[str], list[list[str]]]


def rows_as_read(department: Department, table: str) -> _Table:
    """The headings and the rows, under the usual names of the columns. Wishes are those of the grids as well."""
    keyed = {"teams": department.teams, "duties": department.duty_rows, "workplaces": department.workplace_rows}
    if table in keyed:
        return _of_columns(keyed[table].values())
    if table == "people":
        return _of_columns({**s.columns, "name": one.name} for one in department.people for s in one.stints)
    headings, rows = _lists(department)[table]
    return headings.split(), [
        ["" if cell is None else f"{cell:g}" if isinstance(cell, float) else str(cell) for cell in row] for row in rows
    ]


def _of_columns(rows: Iterable[Columns]) -> _Table:
    """A column such as `weekly hours` is also known as `weekly_hours`, and is shown once."""
    rows = list(rows)
    names = dict.fromkeys(name for row in rows for name in row)
    twins = {name.replace(" ", "_").replace("-", "_") for name in names if " " in name or "-" in name}
    headings = [name for name in names if name not in twins]
    return headings, [[row.get(name, "") for name in headings] for row in rows]


def _lists(department: Department) -> Mapping[str, tuple[str, Iterable[Iterable[object]]]]:
    wishes = ((day, one) for day, own in department.requests.items() for one in own)
    return {
        "periods": ("from to", ((one.first, one.last) for one in department.periods)),
        "calendar": (
            "date kind",
            ((day, kind) for day, kinds in sorted(department.marked_days.items()) for kind in sorted(kinds)),
        ),
        "balances": ("date person counter amount reason", department.corrections),
        "previous": ("date duty person", sorted(department.previous.assignments)),
        "ideal": ("date duty person", sorted(department.ideal)),
        "cover": ("duty days min max wanted", ((*one[:4], one.wanted or None) for one in department.cover)),
        "wishes": (
            "date person wish weight",
            ((day, one.person, wish_in_words(one, strong=False), float(one.weight)) for day, one in wishes),
        ),
    }
