"""What earlier releases offered under `store`, and where it is now."""

from planner._compat.old_names import Moved, install

MOVED: dict[str, Moved] = {}

install(MOVED)
