"""The commands that let people into the web page."""

from typing import Annotated

import typer

from daemon.cli.arguments import Folder, Json, opened
from daemon.cli.outcome import CommandResult, Lines, Table


def issue(
    folder: Folder,
    role: Annotated[
        str,
        typer.Option("--role", metavar="ROLE", help="viewer, personal, secretary or scheduler.", show_default=False),
    ],
    person: Annotated[str, typer.Option(metavar="NAME", help="Whose personal page.", show_default=False)] = "",
    label: Annotated[str, typer.Option(metavar="TEXT", help="The author of their changes.", show_default=False)] = "",
    _: Json = False,
) -> CommandResult:
    """Make a sign-in link. It is shown only this once."""
    from daemon import schemas
    from daemon.queries import access
    from daemon.usecases import tokens

    with opened(folder) as workspace:
        token, secret = tokens.issue(workspace, role, person=person, label=label)
        web = workspace.snapshot().inputs.service.web
    host = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(web.host, f"[{web.host}]" if ":" in web.host else web.host)
    link = access.link(web.url or f"http://{host}:{web.port}", secret)
    warnings = [] if web.url or web.port else ["The port is chosen at each start: take it from the `ready` log line."]
    warnings += [] if web.enabled else ["The page is switched off in rosterd.yaml, under service.web.enabled."]
    return CommandResult(
        f"Issued token {token.id} to {token.label}, with the role {token.role}.",
        schemas.ISSUED.of(token=token, secret=secret, link=link),
        [Lines("Whoever has this link is signed in. It cannot be shown again.", [link])],
        warnings=warnings,
    )


def list_tokens(folder: Folder, _: Json = False) -> CommandResult:
    """The tokens that have been issued, without their secrets."""
    from daemon import schemas
    from daemon.queries import access

    with opened(folder, tolerant=True) as workspace:
        found, day_at = access.listed(snapshot := workspace.snapshot()), snapshot.department.day_at
    rows = [
        (t.id, t.role, t.person, t.label, str(day_at(t.issued_at)), str(day_at(t.revoked_at)) if t.revoked_at else "")
        for t in found
    ]
    table = Table("", ("Id", "Role", "Person", "Label", "Issued", "Revoked"), rows)
    return CommandResult(
        "Tokens, oldest first." if found else "No token has been issued.", schemas.TOKENS.of(tokens=found), [table]
    )


def revoke(
    folder: Folder,
    token_id: Annotated[int, typer.Argument(metavar="ID", max=2**62, min=0, help="As `token list` shows it.")],
    _: Json = False,
) -> CommandResult:
    """End a token's access at once."""
    from daemon import schemas
    from daemon.usecases import tokens

    with opened(folder, tolerant=True) as workspace:
        token = tokens.revoke(workspace, token_id)
    return CommandResult(f"Revoked token {token.id} of {token.label}.", schemas.REVOKED.of(token=token))
