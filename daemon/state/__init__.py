"""An open department: the snapshots that are read from it, and the transaction through which it changes."""

from daemon.state.cache import Cache
from daemon.state.snapshot import Snapshot
from daemon.state.workspace import Workspace
