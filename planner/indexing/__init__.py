"""A situation in numbered form: its days, duties and people as bitsets, on which rules and fair shares are built."""

from planner.indexing.bitsets import bits, mask_of, mask_or
from planner.indexing.matching import BipartiteMatching
from planner.indexing.rows import Call, RosterIndex
from planner.indexing.shifts import LONGEST_DUTY_DAYS, ShiftIndex, minute_of
from planner.indexing.staff import Staff, Wish
