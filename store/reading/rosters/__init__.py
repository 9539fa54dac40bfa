"""Rosters that were made elsewhere, or exported and edited, as lists or as grids."""

from .cells import RosterCells
from .files import read_roster_files
from .reader import AS_EXPORTED, ReadRoster, read_roster, roster_in
