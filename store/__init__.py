"""Everything at rest: the database, tables, events as files, exports and templates."""

from store import _compat  # noqa: F401 (from here on, released names resolve)

__all__: list[str] = []
