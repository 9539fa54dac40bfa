"""Which of two repairs is better: the tiers of cost in which they are compared, weightiest first."""

from datetime import timedelta

from planner.rules import MUST_TIER

# OWED is OPEN where the department has priced its cover: being a preference, it never outweighs a protected rule.
# CALLED is a reserve that is passed over, and NO_RESERVE one that is open.
OPEN, CALLED, NO_RESERVE, ADDED, OWED, SHORT, RESTORED, CHANGES = range(MUST_TIER - 15, MUST_TIER - 7)
DROPPED, KEPT, BURDEN, PEOPLE, NOTICE = range(MUST_TIER - 7, MUST_TIER - 2)
# People who are put in a workplace; then those who are taken out of one, or have not been told of their move already.
REARRANGED, UNSETTLED = range(MUST_TIER - 2, MUST_TIER)
LEDGER, MOVES = 100, 101  # after the plan's own cost
SHORT_NOTICE = timedelta(hours=48)  # a change that is nearer than this counts under NOTICE
