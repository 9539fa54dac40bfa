"""The largest department that rosterd accepts."""

MOST_PEOPLE = 500
MOST_DUTIES = 100
MOST_DAYS_IN_PERIOD = 400
