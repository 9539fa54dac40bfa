"""Applying the files in the inbox, each exactly once."""

import sqlite3
from collections.abc import Sequence
from datetime import timedelta

import structlog
from sqlalchemy.exc import DBAPIError, IntegrityError

from daemon.messages import notices, receipts
from daemon.queries.history import stored_receipt
from daemon.results import Receipt
from daemon.service import logs, rejection_notes
from daemon.service.write_detector import WriteDetector
from daemon.state import Workspace, claims, transaction
from daemon.state.claims import Claim
from daemon.usecases.files import InboxFile, apply_files
from planner.domain import Fault, Message, Refusal, joined
from store.language import ENGLISH, Wording
from store.reading.events.redacting import redacted
from store.reading.inbox_files import read_inbox_file
from store.reading.limits import MOST_BYTES

log = structlog.get_logger()
MOST_FILES_TOGETHER = 200


class InboxProcessor:
    """Claims files and applies them. If the disk or the database fails, a file keeps its claim, to be tried again."""

    def __init__(self, workspace: Workspace) -> None:
        self.path = workspace.folder / "inbox"
        self._workspace, self._detector = workspace, WriteDetector(self.path, self._is_readable)

    def claim_complete_files(self) -> float | None:
        """Gives the seconds after which another file may be complete, or None if none is on its way."""
        look = self._detector.look(self._workspace.snapshot().inputs.service.inbox_quiet_seconds)
        now, failure = self._workspace.now(), None
        for order, name in enumerate(look.complete):
            try:
                if self._detector.is_unchanged(name):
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
        batch: dict[Claim, InboxFile] = {}
        refused: dict[Claim, Receipt] = {}
        for claim in claims.standing(self.path)[:MOST_FILES_TOGETHER]:
            try:
                batch[claim] = InboxFile(claim.name, claim.read(), claim.mark, claim.at, written_at=claim.written_at())
            except Refusal as refusal:
                refused[claim] = stored_receipt(self._workspace.snapshot(), claim.mark) or self._reject(claim, refusal)
            if sum(len(file.data) for file in batch.values()) > MOST_BYTES:
                break
        if batch:
            claims.make_durable(self.path)
        for claim, receipt in (refused | self._apply(batch)).items():
            if receipt.status == "rejected":
                self._leave_note(claim, receipt)
            claim.put_away(self._in_the_language(receipt.text), rejected=receipt.status == "rejected")
            counts = {"changes": len(receipt.changes), "open": len(receipt.open), "faults": len(receipt.faults)}
            log.info("file_settled", claim=claim.mark, status=receipt.status, version=receipt.version, **counts)
        return len(batch) + len(refused)

    def _apply(self, batch: dict[Claim, InboxFile]) -> dict[Claim, Receipt]:
        try:
            return dict(zip(batch, apply_files(self._workspace, list(batch.values())) if batch else (), strict=True))
        except Exception as error:
            if _may_pass(error):
                raise
            log.error("file_failed", claims=[claim.mark for claim in batch], exc_info=error)
            return self._after_failure(list(batch.items()), error)

    def _after_failure(self, files: Sequence[tuple[Claim, InboxFile]], error: Exception) -> dict[Claim, Receipt]:
        """One file that rosterd cannot cope with must not hold up the others."""
        if len(files) > 1:
            return {claim: self._apply({claim: file})[claim] for claim, file in files}
        claim = files[0][0]
        if stored := stored_receipt(self._workspace.snapshot(), claim.mark):
            self._workspace.catch_up()
            return {claim: stored}
        message = f"rosterd failed on this file ({logs.cause(error)}). Tell the administrator, whose log has more."
        return {
            claim: self._reject(claim, error if isinstance(error, Refusal) else Refusal(Fault(claim.name, message)))
        }

    def _leave_note(self, claim: Claim, receipt: Receipt) -> None:
        at = claim.at.astimezone(self._workspace.snapshot().department.zone)
        words = "The file that was put in the inbox at {time} was not applied. Correct it, and put it in again."
        head = Message("inbox.note", words, time=f"{at:%F %H:%M}")
        try:
            rejection_notes.leave(claim, at, self._in_the_language(joined([head, receipt.text], "\n\n")))
        except OSError as error:  # the receipt and the scheduler's alert still say it
            log.warning("note_not_left", exc_info=error)

    def _in_the_language(self, text: str) -> str:
        """With its ids, which a later `cancel` needs. In English it is what a command would print."""
        words = Wording.of(self._workspace.snapshot().department)
        return text if words.language == ENGLISH else words(text)

    def _reject(self, claim: Claim, refusal: Refusal) -> Receipt:
        words = "A file in the inbox changed nothing. The receipt inbox/rejected/{mark}-... says why."
        body = Message("inbox.failed", words, mark=claim.mark)
        transaction.post(self._workspace, [notices.rejected(body, key=f"rejected {claim.mark}")])
        return receipts.rejection(redacted(refusal, claim.name, self._workspace.snapshot().department))

    def _is_readable(self, name: str, data: bytes) -> bool:
        snapshot = self._workspace.snapshot()
        try:
            read_inbox_file(name, data, snapshot.inputs, snapshot.today)
        except Exception:  # whatever it is, it is reported once the file has been claimed
            return False
        return True


def _may_pass(error: Exception) -> bool:
    """A fault of the machine, such as a full disk, and not of the file."""
    return isinstance(error, OSError | sqlite3.Error | DBAPIError) and not isinstance(error, IntegrityError)
