"""Who may use the web page: tokens, their roles, and the links that carry them."""

import hashlib
import hmac
import re

from daemon.results import Token
from daemon.state import Snapshot
from planner.domain import Assignment
from planner.domain.edits import Lineage
from store.database import tokens
from store.database.tables import TokenRow


def listed(snapshot: Snapshot) -> tuple[Token, ...]:
    """Oldest first, revoked ones too."""
    return tuple(token_of(row, snapshot.department.lineage) for row in tokens.every(snapshot.database))


def link(address: str, secret: str) -> str:
    """The link that signs in, where `address` is the page's, such as http://127.0.0.1:8470."""
    return f"{address.rstrip('/')}/sign-in?token={secret}"


def recognise(snapshot: Snapshot, secret: str) -> Token | None:
    return _in_force(snapshot, tokens.with_hash(snapshot.database, digest_of(secret)))


def feed_key(token: Token, secret: str) -> str:
    """Calendar services keep the address of a feed, so it has a key of its own that opens nothing else."""
    return _feed_key(token.id, digest_of(secret))


def recognise_feed(snapshot: Snapshot, key: str) -> Token | None:
    found = re.fullmatch(r"([0-9]{1,9})-[0-9a-f]+", key)
    row = tokens.with_id(snapshot.database, int(found[1])) if found else None
    if not row or not row.person or not hmac.compare_digest(key, _feed_key(row.id or 0, row.hash)):
        return None
    return _in_force(snapshot, row)


def recognise_link(snapshot: Snapshot, secret: str) -> Assignment | None:
    """The one duty that a link in a notice is for."""
    if not (row := tokens.link_with_hash(snapshot.database, digest_of(secret))):
        return None
    duty = snapshot.department.lineage.names_since(row.version).of(Assignment(row.day, row.duty, row.person))
    return None if has_left(snapshot, duty.person) else duty


def form_key(secret: str) -> str:
    """What a form must send back to show that it came from our own page."""
    return _derived(secret, "form")


def _in_force(snapshot: Snapshot, row: TokenRow | None) -> Token | None:
    """A token that belongs to someone ends when they leave the department."""
    token = token_of(row, snapshot.department.lineage) if row else None
    return None if not token or token.revoked_at or (token.person and has_left(snapshot, token.person)) else token


def has_left(snapshot: Snapshot, person: str) -> bool:
    known, today = snapshot.department.person.get(person), snapshot.today
    return not known or all(stint.last < today for stint in known.stints)


def token_of(row: TokenRow, lineage: Lineage | None = None) -> Token:
    """With the id that its person has come to have."""
    person = lineage.names_since(row.version).person(row.person) if lineage else row.person
    return Token(row.id or 0, row.role, person, row.label, row.issued_at, row.revoked_at)


def digest_of(secret: str) -> str:
    # 160 random bits cannot be guessed, so a slow hash would add nothing.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def _feed_key(token_id: int, digest: str) -> str:
    return f"{token_id}-{_derived(digest, 'feed')}"


def _derived(key: str, purpose: str) -> str:
    return hmac.new(key.encode(errors="replace"), purpose.encode(), "sha256").hexdigest()[:32]
