"""What rosterd asks of the operating system: locks, files that are private and whole, and child processes."""

from .files import (
    atomic_file,
    hand_over,
    holds,
    make_folder,
    open_private,
    remember_access,
    sweep_leftovers,
    write_atomically,
)
from .locks import ChangeLock, is_running, run_lock
from .processes import child_process
