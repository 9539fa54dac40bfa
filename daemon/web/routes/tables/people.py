"""The people of the department, each row of their table, and the links that let them in."""

from fastapi import APIRouter
from fastapi.responses import Response

from daemon.queries import access
from daemon.usecases import tables, tokens
from daemon.web.authorisation import Scheduler
from daemon.web.changes import wording
from daemon.web.context import once
from daemon.web.idempotency import Outcome
from daemon.web.routes.tables.files import saved
from planner.domain import Message, Refusal, refused
from store.language import languages

router = APIRouter()
USUAL_COLUMNS = ("id", "name", "phone", "email", "language", "from", "to", "external")
LONGEST_CELL = 500


@router.get("/people")
def people(context: Scheduler) -> Response:
    snapshot, rows, faults, is_editable = context.snapshot, {}, tuple[str, ...](), False
    try:
        file = tables.people_file(snapshot, tables.on_disk(snapshot, "people"))
        rows, is_editable = file.rows, file.is_editable
    except Refusal as refusal:
        faults = context.reader.faults_in_file(refusal)
    return context.page(
        "people",
        rows=rows,
        faults=faults,
        is_editable=is_editable,
        staff=context.reader.staff_from(snapshot.today),
        tokens=[token for token in access.listed(snapshot) if not token.revoked_at][::-1],
    )


@router.get("/people/edit")
def person_form(context: Scheduler) -> Response:
    """`row` is the one to change. A new one starts `like` another, or empty."""
    form, file = context.form, tables.on_disk(context.snapshot, "people")
    table = tables.people_file(context.snapshot, file)
    cells = table.rows.get(form.number("row", form.number("like", -1)), {"external": form.text("external")})
    if form.text("row") and form.number("row", -1) not in table.rows:
        raise refused("", "people.no-row", "There is no such row. Choose someone from the list.")
    return context.page(
        "person",
        seen=file.mark,
        languages=languages(),
        cells=cells,
        is_locum=tables.is_ticked(cells.get("external", "")),
        others={column: heading for column, heading in table.headings.items() if column not in USUAL_COLUMNS},
        known={column: sorted({row[column] for row in table.rows.values()} - {""}) for column in table.headings},
    )


@router.post("/people/edit")
@once
def save_person(context: Scheduler) -> Outcome:
    form, workspace, snapshot = context.form, context.workspace, context.snapshot
    row, seen = form.number("row", -1) if form.text("row") else None, form.text("seen")
    table = tables.people_file(snapshot, tables.check_unchanged(snapshot, "people", seen))
    given = (column for column in (*table.headings, *USUAL_COLUMNS) if f"cell {column}" in form.sent)
    cells = {column: form.text(f"cell {column}")[:LONGEST_CELL] for column in given}
    old = table.rows.get(-1 if row is None else row, {})
    if bool(form.text("locum")) != tables.is_ticked(old.get("external", "")):
        cells["external"] = "yes" if form.text("locum") else "no"
    if not all((old | cells).get(column) for column in ("id", "name")):
        raise refused("", "people.unnamed", "Type a name, and a short name that nobody else has.")
    if (email := cells.get("email", "")) not in ("", old.get("email")) and "@" not in email:
        raise refused(
            "", "people.no-address", '"{value}" is no email address. Mend it, or leave it empty.', value=email
        )
    new = tables.with_person(snapshot, seen, row, cells)
    rehearsal = tables.rehearsed(workspace, new)
    if (lines := wording.of_edit(context.reader, rehearsal, snapshot.minute)) or context.consent.agreed:
        context.consent.to(context.say("This change bears on the roster."), lines)
    receipt = tables.save(workspace, new, seen, author=context.author)
    return saved(context, receipt, "/people", context.say("{name} is saved.", name=(old | cells)["name"]))


@router.post("/people/link")
@once
def issue_link(context: Scheduler) -> Outcome:
    form = context.form
    role = form.required("role", Message("form.role", "a role"))
    person = form.person() if form.text("person") or role == "personal" else ""
    token, secret = tokens.issue(context.workspace, role, person=person, label=form.text("label"))
    message = context.say("Here is the link for {label}. Copy it now: it cannot be shown again.", label=token.label)
    return Outcome("/people", message, link=access.link(context.page_address, secret))


@router.post("/people/link/revoke")
@once
def revoke_link(context: Scheduler) -> Outcome:
    if (number := context.form.number("token")) == context.reader.token.id:
        raise refused("", "token.own", "That is the link that you are signed in with. Sign in with a new one first.")
    token = tokens.revoke(context.workspace, number)
    return Outcome("/people", context.say("The link of {label} no longer works.", label=token.label))
