"""What an event means, repairs and substitute lists. No files, database or clock."""

from replanner import _compat  # from here on, released names resolve

__all__: list[str] = []
