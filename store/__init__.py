"""Everything at rest: the database, tables, events as files, exports and templates."""

from store import _compat  # from here on, released names resolve

__all__: list[str] = []
