"""The use cases and queries, and their doors. `__all__` is the Python interface, which docs/python.md describes."""

from importlib import import_module
from typing import TYPE_CHECKING

from daemon import _compat  # from here on, released names resolve

if TYPE_CHECKING:
    from daemon.library import OpenDepartment, RosterRow
    from daemon.results import Planned, Published, Receipt
    from planner.domain import Refusal

__all__ = ["OpenDepartment", "Planned", "Published", "Receipt", "Refusal", "RosterRow"]


def __getattr__(name: str) -> object:
    """They are loaded when first used, so that commands start quickly."""
    if name not in __all__:
        raise AttributeError(f"module 'daemon' has no attribute {name!r}")
    return getattr(import_module("daemon.library"), name)
