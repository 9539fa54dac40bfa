"""What versions wrote, as plain data, so that a database from a backup can be brought up to date exactly."""

import base64
from collections.abc import Mapping
from typing import Any

from store.database.connection import Database

# Each table that versions write, with its column for the version. Notices are left out: they are not sent twice.
_TABLES = {"version": "number", "snapshot": "version", "change": "version"} | dict.fromkeys(
    ("file", "edition", "period", "event", "proposal", "claim", "kept_total"), "changed_in"
)
# Rows of `event` that are listed apart, by type: after a rollback, a release that does not know the list skips them.
_APART = {"amend": ("amend",), "leave": ("request", "refuse")}
_ERASED = "erased"  # so are these, whose figures such a release would get wrong


def rows_after(database: Database, version: int) -> dict[str, Any]:
    """Call it under the change lock. The record holds events' notes, so it is as private as the database."""
    with database.reading() as session:
        run = session.connection().exec_driver_sql
        tables = {
            table: [
                {name: base64.b64encode(value).decode() if name == "data" else value for name, value in row.items()}
                for row in run(f'SELECT * FROM "{table}" WHERE {column} > ?', (version,)).mappings()
            ]
            for table, column in _TABLES.items()
        }
        latest = run("SELECT coalesce(max(number), 0) FROM version").scalar_one()
    tables[_ERASED] = [row for row in tables["event"] if row["erased"]]
    tables["event"] = [row for row in tables["event"] if not row["erased"]]
    for name, types in _APART.items():
        tables[name] = [row for row in tables["event"] if row["type"] in types]
        tables["event"] = [row for row in tables["event"] if row["type"] not in types]
    return {"version": latest, "after": version, "tables": {name: rows for name, rows in tables.items() if rows}}


def merge(database: Database, record: Mapping[str, Any]) -> None:
    """A record that the database is already past changes nothing."""
    with database.writing() as session:
        run = session.connection().exec_driver_sql
        if run("SELECT coalesce(max(number), 0) FROM version").scalar_one() >= record["version"]:
            return
        for table in _TABLES:
            columns = [column.name for column in run(f'PRAGMA table_info("{table}")')]
            lists = (table, *_APART, _ERASED) if table == "event" else (table,)
            for row in (row for name in lists for row in record["tables"].get(name, ())):
                names = [name for name in columns if name in row]
                values = tuple(base64.b64decode(row[name]) if name == "data" else row[name] for name in names)
                quoted, marks = ", ".join(f'"{name}"' for name in names), ", ".join("?" * len(names))
                run(f'INSERT OR REPLACE INTO "{table}" ({quoted}) VALUES ({marks})', values)
