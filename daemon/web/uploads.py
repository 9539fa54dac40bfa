"""Files that the scheduler has sent, kept in memory between seeing how they were read and saying that they count."""

import secrets
import threading
from collections import OrderedDict
from dataclasses import dataclass

from daemon.results import Imported, Receipt
from daemon.usecases.tables import Rehearsal
from planner.domain import Refusal

MOST_KEPT = 8


@dataclass(frozen=True)
class Upload:
    """A file, what it was sent as, and what would come of it."""

    what: str  # a table's name, `roster`, `draft` or `events`
    name: str
    data: bytes
    seen: str  # the mark of the table, or the version of the roster, that it was held against
    outcome: Rehearsal | Imported | Receipt | Refusal


class Uploads:
    """The last few, each for the token that sent it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._known: OrderedDict[tuple[int, str], Upload] = OrderedDict()

    def keep(self, token_id: int, upload: Upload) -> str:
        key = secrets.token_hex(8)
        with self._lock:
            self._known[token_id, key] = upload
            if len(self._known) > MOST_KEPT:
                self._known.popitem(last=False)
        return key

    def get(self, token_id: int, key: str) -> Upload | None:
        with self._lock:
            return self._known.get((token_id, key))
