"""Who could take a duty and in which order, and what is in the way of the others. No solver is used."""

from replanner.substitutes.lists import Earlier as Earlier
from replanner.substitutes.lists import substitute_lists as substitute_lists
from replanner.substitutes.obstacles import verdicts as verdicts
