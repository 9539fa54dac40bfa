"""Applying the files in the inbox, each exactly once."""

import sqlite3
from collections.abc import Sequence
from datetime import timedelta

import structlog
from sqlalchemy.exc import DBAPIError, IntegrityError

from daemon.desk import Desk, receipts
from daemon.desk.applying import Drop, apply_drops, stored_receipt
from daemon.desk.notices import alert
from daemon.desk.results import Receipt
from daemon.service import claims, logs
from daemon.service.arrivals import Arrivals
from daemon.service.claims import Claim
from planner.refusal import Fault, Refusal
from store.reading.drops import read_drop
from store.reading.limits import MOST_BYTES

log = structlog.get_logger()
MOST_FILES_TOGETHER = 200


class Inbox:
    """If the disk or the database fails, the error is raised and the file keeps its claim, to be tried again."""

    def __init__(self, desk: Desk) -> None:
        self.path = desk.folder / "inbox"
        self._desk, self._arrivals = desk, Arrivals(self.path, self._is_readable)

    def claim_complete_files(self) -> float | None:
        """Gives the seconds after which another file may be complete, or None if none is on its way."""
        look = self._arrivals.look(self._desk.inputs().service.inbox_quiet_seconds)
        now, failure = self._desk.now(), None
        for order, name in enumerate(look.complete):
            try:
                if self._arrivals.is_unchanged(name):
                    Claim.make(self.path, name, now + timedelta(microseconds=order))
            except FileNotFoundError:
                continue  # its owner took it back
            except OSError as error:
                failure = error  # one file that cannot be renamed must not hold up the others
        if failure:
            raise failure
        return look.again_seconds

    def settle_claims(self) -> int:
        """Deal with the oldest claims together. Gives their number."""
        batch: dict[Claim, Drop] = {}
        refused: dict[Claim, Receipt] = {}
        for claim in claims.standing(self.path)[:MOST_FILES_TOGETHER]:
            try:
                batch[claim] = Drop(claim.name, claim.read(), claim.mark, claim.at)
            except Refusal as refusal:
                refused[claim] = stored_receipt(self._desk, claim.mark) or self._reject(claim, refusal)
            if sum(len(drop.data) for drop in batch.values()) > MOST_BYTES:
                break
        if batch:
            claims.make_durable(self.path)
        for claim, receipt in (refused | self._apply(batch)).items():
            claim.put_away(receipt.text, rejected=receipt.status == "rejected")
            counts = {"changes": len(receipt.changes), "open": len(receipt.open), "faults": len(receipt.faults)}
            log.info("file_settled", claim=claim.mark, status=receipt.status, version=receipt.version, **counts)
        return len(batch) + len(refused)

    def _apply(self, batch: dict[Claim, Drop]) -> dict[Claim, Receipt]:
        try:
            return dict(zip(batch, apply_drops(self._desk, list(batch.values())) if batch else (), strict=True))
        except Exception as error:
            if _may_pass(error):
                raise
            log.error("file_failed", claims=[claim.mark for claim in batch], exc_info=error)
            return self._after_failure(list(batch.items()), error)

    def _after_failure(self, files: Sequence[tuple[Claim, Drop]], error: Exception) -> dict[Claim, Receipt]:
        """One file that rosterd cannot cope with must not hold up the others."""
        if len(files) > 1:
            return {claim: self._apply({claim: drop})[claim] for claim, drop in files}
        claim = files[0][0]
        if stored := stored_receipt(self._desk, claim.mark):
            self._desk.refresh_out()
            return {claim: stored}
        message = f"rosterd failed on this file ({logs.cause(error)}). Tell the administrator, whose log has more."
        return {
            claim: self._reject(claim, error if isinstance(error, Refusal) else Refusal(Fault(claim.name, message)))
        }

    def _reject(self, claim: Claim, refusal: Refusal) -> Receipt:
        body = f"A file in the inbox changed nothing. The receipt inbox/rejected/{claim.mark}-... says why."
        alert(self._desk, "A file was rejected", body, key=f"rejected {claim.mark}")
        return receipts.rejection(refusal)

    def _is_readable(self, name: str, data: bytes) -> bool:
        inputs, today = self._desk.inputs(), self._desk.today()
        try:
            read_drop(name, data, inputs, today)
        except Exception:  # whatever it is, it is reported once the file has been claimed
            return False
        return True


def _may_pass(error: Exception) -> bool:
    """A fault of the machine, such as a full disk, and not of the file."""
    return isinstance(error, OSError | sqlite3.Error | DBAPIError) and not isinstance(error, IntegrityError)
