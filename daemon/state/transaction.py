"""The one way in which a change is stored: with its notices, in one transaction, and then in out/."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from typing import Any

from sqlmodel import SQLModel

from daemon.messages import leave, notices
from daemon.results import Notice
from daemon.state.lapsed_offers import lapsed_by
from daemon.state.snapshot import Snapshot
from daemon.state.workspace import Workspace
from planner.domain import Refusal
from replanner.record import RosterState
from store.database import outbox, versions
from store.database.configurations import ConfigRevision
from store.database.packing import packed
from store.database.tables import NoticeRow, VersionRow


def commit(workspace: Workspace, state: RosterState, kind: str, author: str, cause: str, **more: Any) -> None:
    """Saves the pending change, and then brings the journal and out/ up to it. `more` is as for `save`."""
    save(workspace, state, kind, author, cause, **more)
    workspace.catch_up()


def save(
    workspace: Workspace,
    state: RosterState,
    kind: str,
    author: str,
    cause: str,
    *,
    alerts: Sequence[Notice] = (),
    configuration: tuple[ConfigRevision, Mapping[str, bytes]] | None = None,
    also: Sequence[SQLModel] = (),
) -> None:
    """Stores the pending change in one transaction. The caller has held the lock since before its snapshot.

    `also` are other rows that stand or fall with it. With nothing pending, they are stored without a version.
    """
    row = VersionRow(number=state.next_version, at=state.now, kind=kind, author=author, cause=cause, data=packed(cause))
    outgoing = _rows([*alerts, *notices.to_people(state), *leave.notices(state)], state.now)
    also = [*lapsed_by(workspace.database, state), *also]
    if configuration and isinstance(state, Snapshot):
        _drop_old_news(workspace, state)
    with workspace.database.writing() as session:
        if state.pending or configuration:
            versions.add(session, row, state.pending, configuration)
        for other in also:
            session.merge(other)
        versions.add_notices(session, outgoing)
    for period, roster in state.pending.rosters.items():
        workspace.cache.keep_roster(state.next_version, period, roster)


def _drop_old_news(workspace: Workspace, edited: Snapshot) -> None:
    """Notices that were raised while there was no target do not go to the one that an edit sets."""
    with suppress(Refusal):  # there are no earlier settings, or none that can be read
        old, new = workspace.snapshot().inputs.service.notices, edited.inputs.service.notices
        scheduler, people = bool(new.scheduler and not old.scheduler), bool(new.people and not old.people)
        outbox.drop_waiting(workspace.database, scheduler=scheduler, people=people)


def post(workspace: Workspace, outgoing: Sequence[Notice], *also: SQLModel) -> None:
    """Puts notices into the outbox with no version, together with any rows that they tell of."""
    rows = _rows(outgoing, workspace.now())
    with workspace.database.writing() as session:
        session.add_all(also)
        versions.add_notices(session, rows)


def _rows(outgoing: Sequence[Notice], at: datetime) -> list[NoticeRow]:
    return [NoticeRow(at=at, data=packed(notice.subject, notice.body), **notice._asdict()) for notice in outgoing]
