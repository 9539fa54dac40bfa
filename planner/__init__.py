"""The domain, the rules, scoring, fair shares and search. No files, database or clock."""

from planner import _compat  # from here on, released names resolve

__all__: list[str] = []
