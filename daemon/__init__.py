"""The use cases, and their doors: command line, inbox, nightly job, web and notices."""

from daemon import _compat  # noqa: F401 (from here on, released names resolve)

__all__: list[str] = []
