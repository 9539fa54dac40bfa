"""From a target in the settings to its recipients, each of whom is sent to, and fails, alone."""

import hashlib
import os
import re
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from http import HTTPStatus
from typing import Any
from urllib.parse import quote, unquote

from planner.domain import Person
from store.delivery.addresses import Mailbox, Unusable, mailboxes
from store.delivery.mail import PASSWORD_ADVICE, Failure, is_mail, mail_target, send_mail

SEND_SECONDS = 20
_VARIABLE = re.compile(r"\$\{(ROSTERD_\w+)\}")
_BEFORE_PASSWORD = re.compile(r"\w+://[^:/?@]*:")
_BEFORE_PASSWORD_OPTION = re.compile(r".*[?&]pass(?:word)?=")
_FIXED_TO = re.compile(r"(?<=[?&])to=[^&]*&?", re.IGNORECASE)


@dataclass(frozen=True)
class Route:
    """The way to one recipient of a target. A target that is not mail has one route."""

    target: str = field(repr=False)  # as it is written
    url: str = field(repr=False)
    mailbox: Mailbox | None = None
    is_own: bool = False  # it reaches the one person, and nobody else
    obstacle: Failure | None = None  # what is known to be wrong without trying

    @property
    def address(self) -> str:
        return self.mailbox.address if self.mailbox else ""

    @property
    def mark(self) -> str:
        """What the outbox knows it by. That of an address outlasts an edit of the target's other addresses."""
        if not self.mailbox:
            return mark_of(self.target + (self.obstacle.reason if self.obstacle else ""))
        account = mail_target(self.url).account
        return mark_of(f"{account.smtp_host}:{account.port} {self.address}")


def mark_of(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:12]


def addressed(target: str, person: Person | None) -> str | None:
    """The URL that reaches this person, or the scheduler for None. Gives None if they lack the address it needs."""
    url = filled(target)
    if person is None:
        return url
    if is_mail(url) and "{email}" not in url:
        url = _FIXED_TO.sub("", url).rstrip("?&")
        url += ("&" if "?" in url else "?") + "to={email}"
    own = {"email": person.email, "phone": re.sub(r"[^\d+]", "", person.phone), "id": person.id}
    if any(f"{{{field}}}" in url and not value for field, value in own.items()):
        return None
    return re.sub(r"\{(email|phone|id)\}", lambda found: quote(own[found[1]], safe=""), url)


def has_overruled_to(target: str) -> bool:
    """Whether, as a target for people, it names a `to` that gives way to each person's address."""
    url = filled(target)
    return is_mail(url) and "{email}" not in url and bool(_FIXED_TO.search(url))


def filled(target: str) -> str:
    """With the variables that are set. One that stands for a password is escaped as its place needs."""

    def value(found: re.Match[str]) -> str:
        before, given = target[: found.start()], os.environ.get(found[1])
        if given is None:
            return found[0]
        if _is_password(found):
            return quote(_password(given), safe="", errors="surrogateescape")
        is_option = _BEFORE_PASSWORD_OPTION.fullmatch(before)
        return quote(given, safe="%", errors="surrogateescape") if is_option else given

    return _VARIABLE.sub(value, target)


def _is_password(variable: re.Match[str]) -> bool:
    before, after = variable.string[: variable.start()], variable.string[variable.end() :]
    return bool(_BEFORE_PASSWORD.fullmatch(before)) and after.startswith("@")


def _password(given: str) -> str:
    """It may be percent-encoded, as it once had to be, unless it has a sign that would then be encoded too."""
    with suppress(UnicodeError):
        return given if set(given) & set("#?@/:") else unquote(given, errors="strict")
    return given


def unset(target: str, *, passwords: bool = True) -> list[str]:
    found = (one for one in _VARIABLE.finditer(target) if passwords or not _is_password(one))
    return [one[1] for one in found if one[1] not in os.environ]


def routes(target: str, person: Person | None, *, needs_variables: bool = True) -> list[Route]:
    """To this person, or to the scheduler for None. There are none if they lack the address that it needs."""
    if (url := addressed(target, person)) is None:
        return []
    is_personal = url != filled(target)
    if needs_variables and (names := unset(target)):
        return [Route(target, url, obstacle=Failure(f"the variable {names[0]} is not set", lasting=True))]
    try:
        own = mailboxes(person.email) if person and (is_mail(url) or "{email}" in filled(target)) else ()
    except Unusable as error:
        return [Route(target, url, obstacle=Failure(f'"{person and person.email}" {error}', True, True))]
    try:
        if not is_mail(url):
            _require_known(url)
            return [Route(target, url, is_own=is_personal)]
        mail = mail_target(url)
    except Unusable as error:
        return [Route(target, url, obstacle=Failure(str(error), lasting=True))]
    if person and not own:
        return []
    reached = [Route(target, url, one, one.address in {mine.address for mine in own}) for one in mail.recipients]
    return reached + [Route(target, url, obstacle=Failure(words, True, True)) for words in mail.unreadable]


def send_by(route: Route, subject: str, body: str) -> Failure | None:
    """None if the target has taken it. A failure never quotes the URL, which may hold a password."""
    title = " ".join(subject.split())
    if route.obstacle:
        return route.obstacle
    if not route.mailbox:
        return _notify(route.url, _scheme(route.url), title, body)
    mail = mail_target(route.url)
    if mail.account.pgp_mode == "no":
        return send_mail(mail, route.mailbox, title, body, SEND_SECONDS)
    encrypting = mail.new_plugin()  # only Apprise can, and it is handed the addresses as they were read
    encrypting.from_addr = (mail.sender.name, mail.sender.address)
    encrypting.targets = [(route.mailbox.name, route.address)]
    return _notify(encrypting, "mail", title, body)


def _scheme(url: str) -> str:
    """A variable that was meant to hold a URL may hold only a secret."""
    return found[1] if (found := re.match(r"(\w{1,20})://", url)) else "given"


@lru_cache(maxsize=2048)
def _require_known(url: str) -> None:
    import apprise

    if not apprise.Apprise().add(url):
        advice = f". {PASSWORD_ADVICE}" if re.match(r"\w+://[^:/]*:.*[#?/@:].*@", url) else ""
        raise Unusable(f"the {_scheme(url)} target is not a URL that Apprise understands{advice}")


def _notify(service: Any, scheme: str, title: str, body: str) -> Failure | None:
    """Of Apprise's log only the HTTP status is passed on, since the rest may quote a token."""
    import apprise

    text = apprise.NotifyFormat.TEXT
    with apprise.Apprise(service).notify(body=body, title=title, body_format=text, timeout=SEND_SECONDS) as sent:
        if sent:
            return None
        said = " ".join(entry.message for entry in sent.logs())
    statuses = [f"{status.value} {status.phrase}" for status in HTTPStatus if f"error={status.value}" in said]
    why = next(iter(statuses), "no connection" if "connection error" in said.lower() else "")
    return Failure(f"the {scheme} target did not take it{': ' * bool(why)}{why}")
