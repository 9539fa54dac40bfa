"""Files as a hospital has them: bytes become sheets of text, and sheets become tables, grids and events."""

from .limits import MOST_EVENTS, Faults, check_event_count, check_size, is_far_too_long, read_file
from .settings import Format2Reading, ReadingInputs, ReadingSettings
from .sheet import Sheet
from .text import Unreadable, excerpt, fold, key, quoted, tidy
