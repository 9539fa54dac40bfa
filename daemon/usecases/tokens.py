"""Issuing and revoking the tokens that let people into the web page."""

import secrets
from typing import NamedTuple

from daemon.queries.access import digest_of, has_left, listed, token_of
from daemon.results import Token
from daemon.state import Workspace
from daemon.usecases.edits import pick_up
from planner.domain import Fault, Message, Refusal, refused, way_out
from store.database import tokens
from store.database.tables import TokenRow
from store.reading.values import find_person

ROLES = ("viewer", "personal", "secretary", "scheduler")
LONGEST_LABEL = 80


class Issued(NamedTuple):
    """A new token, with the secret that signs in."""

    token: Token
    secret: str  # shown once, and stored nowhere


def issue(workspace: Workspace, role: str, *, person: str = "", label: str = "") -> Issued:
    """A personal token needs a person. A secretary's or a scheduler's may have one, and then has their page too."""
    role, label = role.strip().casefold(), " ".join(label.split())
    if faults := _faults(role, person, label):
        raise Refusal(*faults)
    pick_up(workspace)
    snapshot = workspace.snapshot()
    department = snapshot.department
    person = person and find_person(person, department, "--person")
    if person and has_left(snapshot, person):
        words = "{person} has left the department. Check their dates in the table of people."
        raise refused("--person", "token.left", words, person=person)
    secret = secrets.token_hex(20)
    label = label or (department.person[person].name if person else role)
    row = TokenRow(hash=digest_of(secret), role=role, person=person, label=label, issued_at=snapshot.now)
    row.version = max([snapshot.version, *(renaming.version for renaming in department.lineage.renamings)])
    return Issued(token_of(tokens.add(workspace.database, row)), secret)


def _faults(role: str, person: str, label: str) -> list[Fault]:
    faults = []
    if role not in ROLES:
        words = '"{value}" is not a role. {way_out}'
        faults.append(Fault("--role", Message("token.role", words, value=role, way_out=way_out(role, ROLES))))
    if role == "personal" and not person:
        faults.append(Fault("--person", "A personal link belongs to someone. Give their id or name."))
    if role == "viewer" and person:
        words = 'A viewer is nobody in particular. Use the role "personal" for a physician.'
        faults.append(Fault("--person", Message("token.viewer", words)))
    if len(label) > LONGEST_LABEL or not label.isprintable():
        words = "Use plain text of at most {n} characters."
        faults.append(Fault("--label", Message("token.label", words, n=LONGEST_LABEL)))
    return faults


def revoke(workspace: Workspace, token_id: int) -> Token:
    """Its link, the browsers signed in with it and its calendar feed all stop working at once."""
    known = listed(snapshot := workspace.snapshot())
    if token_id not in {token.id for token in known}:
        live = [str(token.id) for token in known if not token.revoked_at]
        raise refused("", "token.unknown", "There is no token {n}. {way_out}", n=token_id, way_out=way_out("?", live))
    return token_of(tokens.revoke(workspace.database, token_id, snapshot.now), snapshot.department.lineage)
