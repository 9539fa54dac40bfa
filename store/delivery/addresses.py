"""Reading mail addresses. All of the text must be understood, because part of an address is someone else's."""

import re
import unicodedata
from typing import NamedTuple

_WORD = r"[\w!#$%&'*+/=?^`{|}~-]+"
_ADDRESS = rf"(?P<local>{_WORD}(?:\.{_WORD})*)@(?P<domain>[\w-]+(?:\.[\w-]+)*)"
_END = r"(?:[\s,;]+|$)"
_BARE = re.compile(rf"(?P<name>)(?:mailto:)?{_ADDRESS}{_END}")
_NAMED = re.compile(rf'(?P<name>"[^"]*" *|[^<>@"]*)<{_ADDRESS}>{_END}')
_LABELLED = re.compile(rf"(?P<name>[^<>@,;:]+)[: ]{_ADDRESS}{_END}")
_LONGEST = 2000


class Unusable(Exception):
    """Why a target or an address cannot be used, in words that hold no password."""


class Mailbox(NamedTuple):
    """One address, and the name that is shown beside it."""

    name: str
    local: str
    domain: str  # in ASCII, as name servers know it

    @property
    def address(self) -> str:
        return f"{self.local}@{self.domain}"


def mailboxes(text: str, *, labels: bool = False) -> tuple[Mailbox, ...]:
    """Of `address` or `Name <address>`, or a list of them.

    `labels` admits Apprise's `Name:address` and `Name address`, which in a table are more likely slips of the hand.
    """
    rest, found = unicodedata.normalize("NFC", " ".join(text.split())).strip(",; "), []
    forms = [_BARE, _NAMED, *[_LABELLED] * labels] if len(rest) <= _LONGEST else []
    while rest:
        if not (one := next(filter(None, (form.match(rest) for form in forms)), None)):
            raise Unusable("is not a mail address. Write it as name@example.org, with commas between several")
        found.append(Mailbox(one["name"].strip('" '), one["local"], _in_ascii(one["domain"])))
        rest = rest[one.end() :]
    return tuple(found)


def _in_ascii(domain: str) -> str:
    """Python's own codec follows the old standard, by which straße.example is strasse.example, another domain."""
    import idna

    try:
        return domain if domain.isascii() else idna.encode(domain, uts46=True).decode()
    except idna.IDNAError:
        raise Unusable("has a domain that cannot exist. Check what follows the @") from None
