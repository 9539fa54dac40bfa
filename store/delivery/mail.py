"""Mail, to one recipient at a time.

Apprise reads the URL and knows the providers. It does not send, since it cuts addresses short and drops the server's
answer.
"""

import re
import smtplib
import ssl
from base64 import b64encode
from collections.abc import Callable, Mapping
from contextlib import closing, suppress
from dataclasses import dataclass, field
from email.headerregistry import Address
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import formatdate, make_msgid
from functools import lru_cache, partial
from typing import Any, NamedTuple
from urllib.parse import unquote

from store.delivery.addresses import Mailbox, Unusable, mailboxes

PASSWORD_ADVICE = "If its password has any of # ? % @ / :, put the password in a ${ROSTERD_...} variable"
_PART = r"[^@:/?#]*"
_WELL_FORMED = re.compile(
    rf"\w+://(?:{_PART}(?::{_PART})?@)?(?:\[[^]]*]|{_PART})(?::\d+)?(?:/[^?#]*)?(?:\?[^=@]*(?:=.*)?)?"
)
_FIELD = re.compile(r"[?&;](to|cc|bcc|reply|from)=((?:[^&;]|;(?![+\w-]+=))*)", re.IGNORECASE)
_AUTHENTICATED, _GO_ON = 235, 334


class Failure(NamedTuple):
    """Why a message was not delivered."""

    reason: str
    of_recipient: bool = False  # the target itself works, and others may still be reached through it
    lasting: bool = False  # trying again is unlikely to help


class Account(NamedTuple):
    """What Apprise has read from a URL. Its plugin is not kept, since one that lives until the exit fails there."""

    smtp_host: str
    port: int
    secure_mode: str
    verify_certificate: bool
    user: str | None
    password: str | None
    headers: Mapping[str, str]
    pgp_mode: str


@dataclass(frozen=True)
class MailTarget:
    """A mail server, and the addresses that its URL names."""

    account: Account = field(repr=False)
    new_plugin: Callable[[], Any] = field(repr=False)
    sender: Mailbox
    to: tuple[Mailbox, ...]
    cc: tuple[Mailbox, ...]
    bcc: tuple[Mailbox, ...]
    reply_to: tuple[Mailbox, ...]
    unreadable: tuple[str, ...]  # a complaint about each recipient that is no address

    @property
    def is_to_sender(self) -> bool:
        return not self.to and not self.unreadable

    @property
    def recipients(self) -> list[Mailbox]:
        named = (*([self.sender] if self.is_to_sender else self.to), *self.cc, *self.bcc)
        return list({one.address: one for one in named}.values())


def is_mail(url: str) -> bool:
    return url.lower().startswith(("mailto://", "mailtos://"))


@lru_cache(maxsize=2048)  # the outbox asks each second, for every notice that waits
def mail_target(url: str) -> MailTarget:
    from apprise.exception import AppriseException
    from apprise.plugins.email import NotifyEmail

    parsed = _WELL_FORMED.fullmatch(url) and NotifyEmail.parse_url(url)  # type: ignore[no-untyped-call]
    if not parsed or "\ufffd" in unquote(parsed["password"] or ""):
        raise Unusable(f"the mail target is not written as mailto://user:password@host:port?... {PASSWORD_ADVICE}")
    in_path = parsed["targets"][:-1] if parsed["qsd"].get("to") else parsed["targets"]
    fields = [("to", one) for one in in_path] + [(key.lower(), unquote(value)) for key, value in _FIELD.findall(url)]
    named, unreadable = _addresses(fields)
    sender = next((one._replace(name=parsed["qsd"].get("name") or one.name) for one in reversed(named["from"])), None)
    # Apprise is kept from the addresses, some of which it would refuse. Without a `from`, it works one out.
    unaddressed: dict[str, str | None] = dict.fromkeys(("targets", "cc", "bcc", "reply_to"))
    unaddressed |= {"from_addr": "sender@example.org"} if sender else {}
    new_plugin: Callable[[], Any] = partial(NotifyEmail, **parsed | unaddressed)
    try:
        name, address = (plugin := new_plugin()).from_addr
        sender = sender or mailboxes(address)[0]._replace(name=name or "")
    except (AppriseException, Unusable, TypeError, ValueError):
        raise Unusable("the mail target has no sender, or a wrong option. Give it from=roster@example.org") from None
    account = Account(*(getattr(plugin, name) for name in Account._fields))
    if not account.smtp_host:
        raise Unusable("the mail target names no server. Write it as mailto://mail.example.org?...")
    to, cc, bcc, reply_to = (tuple(named[key]) for key in ("to", "cc", "bcc", "reply"))
    return MailTarget(account, new_plugin, sender, to, cc, bcc, reply_to, tuple(unreadable))


def _addresses(fields: list[tuple[str, str]]) -> tuple[dict[str, list[Mailbox]], list[str]]:
    """By field, and then the complaints. These do not quote the text, which may be the rest of a password."""
    named: dict[str, list[Mailbox]] = {key: [] for key in ("from", "to", "cc", "bcc", "reply")}
    unreadable = []
    for key, text in fields:
        for entry in _entries(text):
            try:
                named[key] += mailboxes(entry, labels=True)
            except Unusable as error:
                if key == "from" and "@" in entry:  # without one it is the name of whoever logs in
                    raise Unusable(f"the mail target's `from` {error}") from None
                if key not in ("from", "reply"):
                    unreadable.append(f"an entry in the mail target's `{key}` {error}")
    return named, unreadable


def _entries(text: str) -> list[str]:
    """A list is taken apart only if it cannot be read whole, so that one bad entry does not cost the others."""
    try:
        mailboxes(text, labels=True)
    except Unusable:
        return re.split("[,;]", text)
    return [text]


def send_mail(target: MailTarget, recipient: Mailbox, subject: str, body: str, seconds: float) -> Failure | None:
    """None if the server has taken it for exactly this address."""
    account = target.account
    is_ascii = all(one.local.isascii() for one in (target.sender, recipient))
    try:
        message = _message(target, recipient, subject, body).as_bytes(policy=SMTP.clone(utf8=not is_ascii))
        with closing(_connection(account, seconds)) as server:
            _greet(server, account)
            if not is_ascii and not server.has_extn("smtputf8"):
                return Failure("the mail server takes no accents before the @ (it lacks SMTPUTF8)", True, True)
            envelope = f"<{target.sender.address}>", [f"<{recipient.address}>"]
            server.sendmail(*envelope, message, [] if is_ascii else ["SMTPUTF8", "BODY=8BITMIME"])
            with suppress(OSError):  # it has been delivered, however the server takes its leave
                server.quit()
    except smtplib.SMTPRecipientsRefused as error:
        [(code, words)] = error.recipients.values()
        return Failure(f"the mail server refused the address: {_answer(account, code, words)}", True, code >= 500)
    except smtplib.SMTPAuthenticationError as error:
        answer = _answer(account, error.smtp_code, error.smtp_error)
        return Failure(f"the mail server refused the login: {answer}. If the password has a %, write that as %25")
    except smtplib.SMTPResponseException as error:
        return Failure(f"the mail server answered {_answer(account, error.smtp_code, error.smtp_error)}")
    except OSError as error:
        return Failure(f"the mail server could not be used: {error.strerror or error}".rstrip("."))
    except ValueError:
        return Failure("the mail target has a host or a header that cannot be sent")
    return None


def _message(target: MailTarget, recipient: Mailbox, subject: str, body: str) -> EmailMessage:
    message = EmailMessage(SMTP.clone(cte_type="7bit"))
    is_copy = recipient not in target.to and recipient in (*target.cc, *target.bcc)
    named = {"From": [target.sender], "To": target.to if is_copy else [recipient]}
    for header, people in (named | {"Cc": target.cc, "Reply-To": target.reply_to}).items():
        # Someone else's accents must not make this copy need SMTPUTF8.
        if shown := [Address(*one) for one in people if one.local.isascii() or one in (recipient, target.sender)]:
            message[header] = shown
    message["Subject"], message["Date"] = subject, formatdate(localtime=True)
    message["Message-ID"] = make_msgid(domain=target.sender.domain)
    message.set_content(body)
    for header, value in target.account.headers.items():
        del message[header]
        message[header] = value
    return message


def _connection(account: Account, seconds: float) -> smtplib.SMTP:
    if account.secure_mode == "ssl":
        return smtplib.SMTP_SSL(account.smtp_host, account.port, timeout=seconds, context=_tls(account))
    return smtplib.SMTP(account.smtp_host, account.port, timeout=seconds)


def _tls(account: Account) -> ssl.SSLContext:
    context = ssl.create_default_context()
    if not account.verify_certificate:
        context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
    return context


def _greet(server: smtplib.SMTP, account: Account) -> None:
    if account.secure_mode == "starttls":
        server.starttls(context=_tls(account))
    server.ehlo_or_helo_if_needed()
    if not (account.user and account.password):
        return
    if f"{account.user}{account.password}".isascii():
        server.login(account.user, account.password)
        return
    # smtplib logs in with ASCII alone.
    is_plain = "PLAIN" in server.esmtp_features.get("auth", "").upper().split()
    code, words = server.docmd("AUTH", "PLAIN" if is_plain else "LOGIN")
    for answer in [f"\0{account.user}\0{account.password}"] if is_plain else [account.user, account.password]:
        if code == _GO_ON:
            code, words = server.docmd(b64encode(answer.encode()).decode())
    if code != _AUTHENTICATED:
        raise smtplib.SMTPAuthenticationError(code, words)


def _answer(account: Account, code: int, words: bytes | str) -> str:
    """On one line, and without the password, which a server may repeat as it was sent or in the clear."""
    text = words.decode(errors="replace") if isinstance(words, bytes) else words
    if password := account.password:
        sent = (b64encode(one.encode()).decode() for one in (f"\0{account.user}\0{password}", password))
        for secret in (*sent, password):
            text = text.replace(secret, "***")
    return f"{code} {' '.join(text.split())[:300]}".rstrip(". ")
