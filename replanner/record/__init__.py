"""What is on record, as frozen values: events, periods and their rosters, and a change that is in the making."""

from replanner.record.amending import net_changes, net_seats, touched, with_new_roster, with_period, with_roster
from replanner.record.change_set import ChangeSet, PeriodState, ProposedRepair, SeatChange
from replanner.record.describing import and_more, duty_on, summary, who
from replanner.record.disruption import Disruption, OpenDuty
from replanner.record.event import Event, EventType
from replanner.record.event_records import EventRecord, entered, exchanged, given_id, named
from replanner.record.situations import as_judged, pins_for_planning, situation_of, with_balances
from replanner.record.state import RosterState
