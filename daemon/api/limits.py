"""How much a caller may send and ask for, and how often."""

from dataclasses import dataclass

MOST_BYTES = 256 * 1024
MOST_EVENTS = 100
MOST_DAYS = 92
MOST_DAYS_OF_SUBSTITUTES = 31


@dataclass(frozen=True)
class Limits:
    """The rates, each for any 60 seconds, and how long a request waits for its turn."""

    requests: int = 600  # for each token
    sendings: int = 60  # those of its requests that send events
    strangers: int = 60  # for all callers without a valid token together, since a proxy gives them one address
    wait_seconds: float = 30


USUAL_LIMITS = Limits()
