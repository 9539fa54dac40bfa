"""A department's life as plain values: people, duties, days, rosters and facts.

Every command imports this as it starts, so it offers nothing from the modules that load pydantic.
"""

from planner.domain.calendar import BUILT_IN_KINDS, CROWD_AWAY, ISO_DATE, WEEKDAYS, Calendar, clauses, region_holidays
from planner.domain.facts import Absence, CallIn, Facts, Restriction
from planner.domain.limits import MOST_DAYS_IN_PERIOD, MOST_DUTIES, MOST_PEOPLE
from planner.domain.messages import Message, counting, joined, translatable, within, worded
from planner.domain.people import CONTRACT, Columns, Person, Stint, fixed_number, matches, number, words
from planner.domain.periods import DAY, HOUR, MINUTE, Period, Stretch, month_of, month_start
from planner.domain.refusal import Fault, Refusal, refused, way_out
from planner.domain.results import Breach, Level, Place, Plan, Progress, Reason, Score, Slot, Tally
from planner.domain.roster import Assignment, Handover, Roster
from planner.domain.seats import Holding, Seat
from planner.domain.tables import Account, Balances, Correction, CoverRow, Request, RequestKind
