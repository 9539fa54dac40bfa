"""What is on record, as frozen values: events, periods and their rosters, and a change that is in the making."""

from replanner.record.change_set import ChangeSet, PeriodState, ProposedRepair, SeatChange
from replanner.record.event import Event
from replanner.record.event_records import EventRecord, exchanged, named
from replanner.record.state import RosterState
