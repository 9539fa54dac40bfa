"""Which of two repairs is better: the tiers of cost in which they are compared, weightiest first."""

from datetime import timedelta

from planner.rules import COVER_TIER

# OWED is OPEN where the department has priced its cover: being a preference, it never outweighs a protected rule.
OPEN, ADDED, OWED, RESTORED, CHANGES, DROPPED, KEPT, BURDEN, PEOPLE, NOTICE = range(COVER_TIER, COVER_TIER + 10)
LEDGER, MOVES = 100, 101  # after the plan's own cost
SHORT_NOTICE = timedelta(hours=48)  # a change that is nearer than this counts under NOTICE
