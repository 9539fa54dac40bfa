"""Downloading every export and table, and uploading a file: first to see how it is read, and then to let it count."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from fastapi import APIRouter
from fastapi.responses import Response

from daemon.exporting import downloads
from daemon.results import Imported, Receipt
from daemon.usecases import files, importing, tables
from daemon.usecases.edits import Overtaken
from daemon.usecases.tables import Rehearsal
from daemon.web.authorisation import UPLOADS, Scheduler
from daemon.web.changes import wording
from daemon.web.context import RequestContext, once
from daemon.web.idempotency import Outcome
from daemon.web.rendering import address
from daemon.web.routes.cover import shown_as_cover
from daemon.web.uploads import Upload
from planner.domain import Message, Refusal, Roster, refused
from store.config.inputs import TABLES

router = APIRouter()


@router.get("/files")
def overview(context: Scheduler) -> Response:
    snapshot, periods = context.snapshot, context.snapshot.periods()
    day = context.form.day_or(snapshot.today)
    chosen = next((one for one in periods if day <= one.period.last), periods[-1] if periods else None)
    return context.page(
        "files",
        periods=periods[::-1],
        chosen=chosen,
        downloads=downloads.offered(snapshot, chosen),
        tables={table: tables.name_on_disk(snapshot, table) for table in TABLES},
    )


@router.get("/files/download")
def download(context: Scheduler) -> Response:
    form, snapshot = context.form, context.snapshot
    if (table := form.text("table")) in TABLES and (file := tables.on_disk(snapshot, table)).name:
        return context.file(file.name.lower(), file.data)
    language = context.reader.words.language
    return context.file(*downloads.made(snapshot, form.text("what"), form.day_or(snapshot.today), language))


@router.post(UPLOADS)
@once
def upload(context: Scheduler) -> Outcome:
    what, (filename, data) = context.form.text("what"), context.request.state.file
    if what not in (*TABLES, "roster", "draft", "events"):
        raise refused("", "form.missing", "Choose {what}.", what=Message("form.what", "what the file is"))
    if not filename:
        raise refused("", "form.missing", "Choose {what}.", what=Message("form.file", "a file"))
    name = re.sub(r"[^\w .()-]", "_", re.split(r"[/\\]", filename)[-1])[-80:]
    key = context.app.uploads.keep(context.reader.token.id, _rehearsed(context, what, name, data))
    return Outcome(address("/files/preview", upload=key))


def _rehearsed(context: RequestContext, what: str, name: str, data: bytes) -> Upload:
    workspace, snapshot = context.workspace, context.snapshot
    seen = tables.on_disk(snapshot, what).mark if what in TABLES else str(snapshot.version)
    outcome: Rehearsal | Imported | Receipt | Refusal
    try:
        if what in TABLES:
            outcome = tables.rehearsed(workspace, tables.uploaded(what, name, data))
        elif what == "events":
            outcome = files.apply_file(workspace, name, data, dry_run=True)
        else:
            outcome = importing.import_roster(workspace, name, data, draft=what == "draft", dry_run=True)
    except Refusal as refusal:
        outcome = refusal
    return Upload(what, name, data, seen, outcome)


@router.get("/files/preview")
def preview(context: Scheduler) -> Response:
    sent, reader = _kept(context), context.reader
    shown: dict[str, Any] = {"sent": sent, "faults": (), "lines": (), "table": None, "rosters": ()}
    match sent.outcome:
        case Refusal() as refusal:
            shown["faults"] = reader.faults_in_file(refusal)
        case Rehearsal() as rehearsal:
            shown["lines"] = (
                *map(reader.words, rehearsal.warnings),
                *wording.of_edit(reader, rehearsal, context.snapshot.minute),
            )
            shown["table"] = tables.as_read(
                context.snapshot, tables.uploaded(sent.what, sent.name, sent.data), rehearsal
            )
        case Imported() as imported:
            shown |= {
                "lines": _lines(context, imported.text),
                "rosters": [_by_day(one.roster) for one in imported.reports],
            }
        case Receipt() as receipt:
            shown["lines"] = _lines(context, receipt.text)
    return context.page("preview", **shown)


def _lines(context: RequestContext, text: str) -> Sequence[str]:
    """Without the first, which says that nothing has been changed."""
    return context.reader.words(text).splitlines()[1:]


def _by_day(roster: Roster) -> tuple[list[str], dict[date, dict[str, list[str]]]]:
    """The duties, and who has each."""
    days: dict[date, dict[str, list[str]]] = {}
    for day, duty, person in sorted(roster.assignments):
        days.setdefault(day, {}).setdefault(duty, []).append(person)
    return sorted({one.duty for one in roster.assignments}), days


def _kept(context: RequestContext) -> Upload:
    if not (sent := context.app.uploads.get(context.reader.token.id, context.form.text("upload"))):
        raise refused("", "upload.gone", "That file is no longer waiting. Upload it again.")
    return sent


@router.post("/files/accept")
@once
def accept(context: Scheduler) -> Outcome:
    sent, workspace, author = _kept(context), context.workspace, context.author
    if isinstance(sent.outcome, Refusal):
        raise sent.outcome
    if isinstance(sent.outcome, Rehearsal):
        receipt = tables.save(workspace, tables.uploaded(sent.what, sent.name, sent.data), sent.seen, author=author)
        return saved(context, receipt, "/files", context.say("{name} is saved.", name=sent.name))
    draft = sent.what == "draft"
    try:
        if isinstance(sent.outcome, Receipt):
            receipt = files.apply_as_seen(workspace, sent.name, sent.data, int(sent.seen), author=author)
            outcome = shown_as_cover(context, receipt, context.say("{name} is taken in.", name=sent.name))
            return replace(outcome, to="/files") if outcome.to == context.form.back else outcome
        imported = importing.import_roster(
            workspace, sent.name, sent.data, draft=draft, author=author, seen=int(sent.seen)
        )
    except Overtaken:
        key = context.app.uploads.keep(context.reader.token.id, _rehearsed(context, sent.what, sent.name, sent.data))
        changed = context.say("Things have changed since you were asked. This is what it would do now.")
        return Outcome(address("/files/preview", upload=key), context.say("Nothing was changed yet."), (changed,), True)
    head, *details = context.reader.words(imported.text).splitlines()
    page = address("/draft" if draft else "/roster", date=imported.reports[0].period.first)
    return Outcome(page, head, tuple(details) if imported.flawed else (), caution=imported.flawed)


def saved(context: RequestContext, receipt: Receipt | None, page: str, message: str) -> Outcome:
    """What came of writing a table."""
    snapshot, reader = context.app.snapshot(), context.reader
    if snapshot.bad_edit:
        details = (
            context.say("It does not count until this is put right:"),
            *reader.faults_in_file(snapshot.bad_edit)[:5],
        )
        return Outcome(page, message, details, caution=True)
    if snapshot.held_edit:
        return Outcome("/", message, (context.say("It does not count until you approve it, below."),), caution=True)
    if receipt and (receipt.proposed or receipt.open or receipt.changes):
        return shown_as_cover(context, receipt, message)
    details = wording.reported(reader, receipt, snapshot.minute) if receipt else ()
    return Outcome(page, message, details, caution=bool(receipt and wording.needs_heed(receipt)))
