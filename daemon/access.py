"""Who may use the web page: tokens, their roles, and the links that carry them."""

import hashlib
import hmac
import re
import secrets
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from daemon.desk import Desk
from planner.refusal import Fault, Refusal, way_out
from store.database import tokens
from store.database.tables import TokenRow
from store.reading.names import find_person

ROLES = ("viewer", "personal", "secretary", "scheduler")
LONGEST_LABEL = 80


@dataclass(frozen=True)
class Token:
    """What is known of a token. The label is the author of every change made with it."""

    id: int
    role: str
    person: str
    label: str
    issued_at: datetime
    revoked_at: datetime | None


class Issued(NamedTuple):
    token: Token
    secret: str  # shown once, and stored nowhere


def issue(desk: Desk, role: str, *, person: str = "", label: str = "") -> Issued:
    """A personal token needs a person. A secretary's or a scheduler's may have one, and then has their page too."""
    role, label = role.strip().casefold(), " ".join(label.split())
    if faults := _faults(role, person, label):
        raise Refusal(*faults)
    department = desk.department()
    person = person and find_person(person, department, "--person")
    if person and _has_left(desk, person):
        raise Refusal(Fault("--person", f"{person} has left the department. Check their dates in the table of people."))
    secret = secrets.token_hex(20)
    label = label or (department.person[person].name if person else role)
    row = TokenRow(hash=_digest(secret), role=role, person=person, label=label, issued_at=desk.now())
    return Issued(_token(tokens.add(desk.database, row)), secret)


def _faults(role: str, person: str, label: str) -> list[Fault]:
    faults = []
    if role not in ROLES:
        faults.append(Fault("--role", f'"{role}" is not a role. {way_out(role, ROLES)}'))
    if role == "personal" and not person:
        faults.append(Fault("--person", "A personal link belongs to someone. Give their id or name."))
    if role == "viewer" and person:
        faults.append(Fault("--person", 'A viewer is nobody in particular. Use the role "personal" for a physician.'))
    if len(label) > LONGEST_LABEL or not label.isprintable():
        faults.append(Fault("--label", f"Use plain text of at most {LONGEST_LABEL} characters."))
    return faults


def listed(desk: Desk) -> tuple[Token, ...]:
    """Oldest first, revoked ones too."""
    return tuple(map(_token, tokens.every(desk.database)))


def revoke(desk: Desk, token_id: int) -> Token:
    """Its link, the browsers signed in with it and its calendar feed all stop working at once."""
    known = listed(desk)
    if token_id not in {token.id for token in known}:
        live = [str(token.id) for token in known if not token.revoked_at]
        raise Refusal(Fault("", f"There is no token {token_id}. {way_out('?', live)}"))
    return _token(tokens.revoke(desk.database, token_id, desk.now()))


def link(address: str, secret: str) -> str:
    """The link that signs in, where `address` is the page's, such as http://127.0.0.1:8470."""
    return f"{address.rstrip('/')}/sign-in?token={secret}"


def recognise(desk: Desk, secret: str) -> Token | None:
    return _in_force(desk, tokens.with_hash(desk.database, _digest(secret)))


def feed_key(token: Token, secret: str) -> str:
    """Calendar services keep the address of a feed, so it has a key of its own that opens nothing else."""
    return _feed_key(token.id, _digest(secret))


def recognise_feed(desk: Desk, key: str) -> Token | None:
    found = re.fullmatch(r"([0-9]{1,9})-[0-9a-f]+", key)
    row = tokens.with_id(desk.database, int(found[1])) if found else None
    if not row or not row.person or not hmac.compare_digest(key, _feed_key(row.id or 0, row.hash)):
        return None
    return _in_force(desk, row)


def form_key(secret: str) -> str:
    """What a form must send back to show that it came from our own page."""
    return _derived(secret, "form")


def _in_force(desk: Desk, row: TokenRow | None) -> Token | None:
    """A token that belongs to someone ends when they leave the department."""
    if not row or row.revoked_at or (row.person and _has_left(desk, row.person)):
        return None
    return _token(row)


def _has_left(desk: Desk, person: str) -> bool:
    known, today = desk.department().person.get(person), desk.today()
    return not known or all(stint.last < today for stint in known.stints)


def _token(row: TokenRow) -> Token:
    return Token(row.id or 0, row.role, row.person, row.label, row.issued_at, row.revoked_at)


def _digest(secret: str) -> str:
    # 160 random bits cannot be guessed, so a slow hash would add nothing.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def _feed_key(token_id: int, digest: str) -> str:
    return f"{token_id}-{_derived(digest, 'feed')}"


def _derived(key: str, purpose: str) -> str:
    return hmac.new(key.encode(errors="replace"), purpose.encode(), "sha256").hexdigest()[:32]
