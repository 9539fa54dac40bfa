"""Events that a program sends with a token. They are applied as a file's are, as far as the token's role goes."""

from collections.abc import Sequence
from dataclasses import replace

from daemon.messages import receipts
from daemon.queries.privacy import Audience
from daemon.results import Receipt, Token
from daemon.state import Workspace
from daemon.usecases.edits import changing
from daemon.usecases.events import apply_events
from daemon.usecases.own.illness import told_to_scheduler
from daemon.usecases.sending.permissions import check_permitted, is_own_sick_call
from store.reading.events import RawEvent
from store.reading.events.reader import events_from


def send(workspace: Workspace, token: Token, raw_events: Sequence[RawEvent], *, dry_run: bool = False) -> Receipt:
    """All or none, with a receipt that holds only what the sender may see.

    A program may retry long afterwards, so an event that has been cancelled meanwhile is not put back in force.
    """
    with changing(workspace, dry_run=dry_run) as snapshot:
        sender, read = Audience(token, snapshot.department), events_from(raw_events, snapshot.inputs, snapshot.today)
        check_permitted(snapshot, sender, read)
        # `by` becomes the author, and must not hide whose token it was.
        events = [replace(event, by=event.by and f"{token.label} ({event.by})") for event in read]
        receipt = apply_events(workspace, events, author=token.label, dry_run=dry_run, revive=False)
        if sender.is_office:
            return receipt if sender.is_scheduler else receipts.for_secretary(snapshot.department, receipt)
        if any(is_own_sick_call(snapshot, event) for event in events):
            told_to_scheduler(workspace, token.person, receipt)
        return receipts.for_colleague(snapshot.department, receipt)
