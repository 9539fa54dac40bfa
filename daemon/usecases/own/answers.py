"""Confirming or declining a duty that one was given, on one's page or through the link in a notice."""

import secrets

from daemon.queries.access import digest_of
from daemon.queries.substitutes.exchanges import answer_to
from daemon.results import Receipt
from daemon.state import Snapshot, Workspace
from daemon.usecases import sick_calls
from daemon.usecases.edits import changing
from planner.domain import DAY, Assignment, Period, refused
from store.database import tokens
from store.database.tables import AnswerLinkRow

KEPT_DAYS = 31  # after its duty, for which a link still says that it is over


def new_link(workspace: Workspace, duty: Assignment) -> str:
    """Its secret, which is stored nowhere. It is good for answering this one duty, and signs nobody in."""
    snapshot, secret = workspace.snapshot(), secrets.token_hex(20)
    row = AnswerLinkRow(hash=digest_of(secret), version=snapshot.version, **duty._asdict())
    tokens.add_link(workspace.database, row, forget_before=snapshot.today - DAY * KEPT_DAYS)
    return secret


def may_decline(snapshot: Snapshot, duty: Assignment) -> bool:
    """Only a duty that they are asked to take, and that has not begun. A yes that was a slip can be put right."""
    if _has_begun(snapshot, duty):
        return False
    state = answer_to(snapshot, duty)
    return state == "asked" or (
        state == "confirm" and _was_asked(snapshot, duty) and bool(sick_calls.slips(snapshot, duty))
    )


def _has_begun(snapshot: Snapshot, duty: Assignment) -> bool:
    """Then the ward must know at once, and only the office can say what was worked."""
    return any(start <= snapshot.now for start, _ in snapshot.stretches(duty))


def _was_asked(snapshot: Snapshot, duty: Assignment) -> bool:
    """Whoever took a duty of their own accord confirmed it in the version that gave it to them."""
    given = [one.version for one in snapshot.seat_changes(Period(duty.day, duty.day)) if duty in one.gains]
    return bool(given) and all(one.version > given[-1] for one in sick_calls.slips(snapshot, duty))


def answer(workspace: Workspace, duty: Assignment, *, accepted: bool, author: str) -> Receipt | None:
    """None if that was their answer already."""
    with changing(workspace) as snapshot:
        if not is_new_answer(snapshot, duty, accepted=accepted):
            return None
        return sick_calls.record_answer(workspace, duty, accepted=accepted, author=author)


def is_new_answer(snapshot: Snapshot, duty: Assignment, *, accepted: bool) -> bool:
    """Refuses one that is not theirs to give."""
    state = answer_to(snapshot, duty)
    if state == ("confirm" if accepted else "decline"):
        return False
    if state in ("decline", "gone", "over"):
        raise refused("", "answer.gone", "That duty is over, or no longer yours. If you want it, phone the office.")
    if not accepted and _has_begun(snapshot, duty):
        raise refused("", "answer.begun", "That duty has begun. If you cannot do it, phone the department now.")
    if state != "asked" and (accepted or not may_decline(snapshot, duty)):
        raise refused("", "answer.settled", "That duty is settled as yours. Offer a swap, or phone the office.")
    return True
