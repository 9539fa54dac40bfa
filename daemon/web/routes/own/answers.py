"""Confirming or declining a duty: on one's own page, or on the page behind the link in a notice."""

from fastapi import APIRouter
from fastapi.responses import HTMLResponse, RedirectResponse, Response

from daemon.messages import lines
from daemon.messages.for_people import wording_for
from daemon.queries import access
from daemon.queries.substitutes.exchanges import answer_to
from daemon.usecases.own import answers
from daemon.web.app_state import AppState
from daemon.web.authorisation import Physician, Sent
from daemon.web.context import once
from daemon.web.idempotency import Outcome
from daemon.web.rendering import templates
from daemon.web.routes.entrance import State
from planner.domain import Assignment, Refusal, refused

router = APIRouter()


def _is_yes(answer: str) -> bool:
    if answer not in ("confirm", "decline"):
        raise refused("", "answer.missing", "Say whether it was accepted or declined.")
    return answer == "confirm"


@router.post("/me/answer")
@once
def answer(context: Physician) -> Outcome:
    duty, accepted = Assignment(*context.form.slot(), context.reader.token.person), _is_yes(context.form.text("answer"))
    answers.answer(context.workspace, duty, accepted=accepted, author=context.author)
    words = "You have confirmed {duty} on {day}." if accepted else "You have declined {duty} on {day}."
    return Outcome("/me", context.say(words, duty=duty.duty, day=duty.day))


@router.api_route("/answer/{secret}", methods=["GET", "HEAD"])
def question(app: State, secret: str) -> Response:
    """Mail servers open links, so this changes nothing. It signs nobody in, and shows no other duty or person."""
    return _page(app, secret)


@router.post("/answer/{secret}")
def answer_by_link(app: State, sent: Sent, secret: str) -> Response:
    if not (duty := access.recognise_link(snapshot := app.snapshot(), secret)):
        return _page(app, secret)
    try:
        author = snapshot.department.person[duty.person].name
        answers.answer(app.workspace, duty, accepted=_is_yes(sent.get("answer", "")), author=author)
    except Refusal as refusal:
        return _page(app, secret, refusal.faults[0].message)
    return RedirectResponse(f"/answer/{secret}", 303)


def _page(app: AppState, secret: str, fault: str = "") -> Response:
    snapshot, template = app.snapshot(), templates.get_template("answer.html")
    if not (duty := access.recognise_link(snapshot, secret)):
        return HTMLResponse(template.render(app.for_strangers(), duty=None), 404)
    words = wording_for(snapshot.department, duty.person, snapshot.today, is_office=False)
    html = template.render(
        words.for_templates(),
        reader=None,
        action=f"/answer/{secret}",
        duty=lines.timed(snapshot.department, duty, snapshot.stretches(duty)),
        name=words.names[duty.person],
        state=answer_to(snapshot, duty),
        may_decline=answers.may_decline(snapshot, duty),
        fault=fault,
    )
    return HTMLResponse(html, 409 if fault else 200)
