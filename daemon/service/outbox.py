"""Delivering the outbox through Apprise. A notice stays in it until every target has it."""

import hashlib
import os
import re
import threading
import time
from collections import Counter, deque
from collections.abc import Sequence
from datetime import datetime, timedelta
from urllib.parse import quote

import structlog

from daemon.messages.for_people import wording_for
from daemon.queries.substitutes.exchanges import to_answer
from daemon.state import Workspace
from daemon.usecases.alerts import alert
from daemon.usecases.own.answers import new_link
from planner.domain import Assignment, Message, Period, Person, joined, within
from replanner.record import duty_on
from store.database import outbox
from store.database.packing import unpacked
from store.database.tables import NoticeRow
from store.language import Wording

log = structlog.get_logger()
FIRST_RETRY, LONGEST_RETRY, GIVE_UP_AFTER = timedelta(seconds=2), timedelta(minutes=5), timedelta(days=3)
SEND_SECONDS = 20
_MOST_FAILURES_IN_ROUND = 3  # of one target, so that a server that hangs does not hold up the others
_ALARM_RETRY_SECONDS = 30
_ASKING = ("news.on", "news.hours", "reminder.confirm")


def addressed(target: str, person: Person | None) -> str | None:
    """The URL that reaches this person, or the scheduler for None. Gives None if they lack the address it needs."""
    url = re.sub(r"\$\{(ROSTERD_\w+)\}", lambda found: os.environ.get(found[1], found[0]), target)
    if person is None:
        return url
    if url.lower().startswith("mailto") and "{email}" not in url:
        url += ("&" if "?" in url else "?") + "to={email}"
    own = {"email": person.email, "phone": re.sub(r"[^\d+]", "", person.phone), "id": person.id}
    if any(f"{{{field}}}" in url and not value for field, value in own.items()):
        return None
    return re.sub(r"\{(email|phone|id)\}", lambda found: quote(own[found[1]], safe=""), url)


def send(url: str, subject: str, body: str) -> str:
    """Gives what went wrong, or nothing. That never quotes the URL, which may hold a password."""
    import apprise

    service, scheme = apprise.Apprise(), url.partition(":")[0][:20]
    if not service.add(url):
        return f"the {scheme} target is not a URL that Apprise understands"
    title = " ".join(subject.split())
    sent = service.notify(body=body, title=title, body_format=apprise.NotifyFormat.TEXT, timeout=SEND_SECONDS)
    return "" if sent else f"the {scheme} target did not take it"


class OutboxDispatcher:
    """Sends the notices that wait. One that is sent just before a kill is sent again; none is lost."""

    def __init__(self, workspace: Workspace, stopping: threading.Event | None = None) -> None:
        self._workspace, self._stopping = workspace, stopping or threading.Event()
        self._inputs = workspace.snapshot().inputs
        self.page_address = ""  # where the page is served, if it is
        self._links: dict[tuple[int | None, Assignment], str] = {}  # the last notice's, so that a retry makes no more
        self._unsaved: list[NoticeRow] = []
        self._alarms: deque[tuple[str, str, str]] = deque(maxlen=20)
        self._alarms_due = 0.0

    def alarm(self, subject: str, body: str) -> None:
        """Tell the scheduler without the outbox, for when the database cannot be written."""
        words = Wording.of(self._inputs.department)
        self._alarms.extend((target, words(subject), words(body)) for target in self._inputs.service.notices.scheduler)
        self._alarms_due = 0

    def deliver(self) -> None:
        """One round. Each person gets their notices in order, since a later one may take back an earlier one."""
        self._deliver_alarms()
        self._save()  # first, or a full disk would have the same notices sent in every round
        self._inputs = self._workspace.snapshot().inputs
        notices = self._inputs.service.notices
        outbox.drop_waiting(self._workspace.database, scheduler=not notices.scheduler, people=not notices.people)
        held: set[tuple[str, str]] = set()
        failures = Counter[str]()
        for notice in outbox.waiting(self._workspace.database):
            if self._stopping.is_set():
                break
            self._try(notice, notices.people if notice.person else notices.scheduler, held, failures)

    def _try(
        self, notice: NoticeRow, targets: Sequence[str], held: set[tuple[str, str]], failures: Counter[str]
    ) -> None:
        now, before = self._workspace.now(), notice.model_dump()
        # A retry further off than the longest wait was set by a clock that has since been put back.
        due = not notice.next_try or not now < notice.next_try <= now + LONGEST_RETRY
        errors, pending = [], False
        for target in targets:
            if _mark(target) in notice.delivered.split():
                continue
            if not due or (notice.person, target) in held or failures[target] >= _MOST_FAILURES_IN_ROUND:
                error = None
            elif not (error := self._send(notice, target)):
                notice.delivered += f" {_mark(target)}"
                continue
            else:
                errors.append(error)
                failures[target] += 1
            pending = True
            held.add((notice.person, target))
        if errors:
            self._put_off(notice, errors, now)
        elif not pending:
            notice.state, notice.error = "sent", ""
            log.info("notice_sent", notice=notice.id, kind=notice.kind)
        if notice.model_dump() != before:
            self._unsaved.append(notice)
            self._save()

    def _send(self, notice: NoticeRow, target: str) -> str:
        department = self._inputs.department
        person = department.person.get(notice.person, Person(notice.person, notice.person)) if notice.person else None
        subject, body = unpacked(notice.data, notice.subject, notice.body)
        body = joined([person.name, body], ":\n") if person else body
        if url := addressed(target, person):
            today = department.day_at(self._workspace.now())
            words = wording_for(department, notice.person, today, is_office=not person)
            links = self._links_in(notice, body) if person and url != addressed(target, None) else []
            return send(url, f"{department.policy.name}: {words(subject)}", words(joined([body, *links], "\n\n")))
        if person and not any(addressed(other, person) for other in self._inputs.service.notices.people):
            subject = Message("subject.unaddressed", "Please tell {name}, who has no address", name=person.name)
            alert(self._workspace, subject, body, key=f"unaddressed {notice.id}")
        return ""

    def _links_in(self, notice: NoticeRow, body: str) -> list[str]:
        """For a target that reaches the one person: a link for each duty that they have still to answer."""
        snapshot = self._workspace.snapshot()
        if not (address := self.page_address and (snapshot.inputs.service.web.url or self.page_address).rstrip("/")):
            return []
        news = (one for one in within(body) if one.code in _ASKING)
        named = (one.params for line in news for one in within(line) if one.code == "duty")
        duties = sorted({Assignment(one["day"], one["duty"], notice.person) for one in named})
        asked = to_answer(snapshot, Period(duties[0].day, duties[-1].day)).intersection(duties) if duties else set()
        self._links = {key: link for key, link in self._links.items() if key[0] == notice.id} if asked else self._links
        links: list[str] = []
        for duty in sorted(asked):
            if (notice.id, duty) not in self._links:
                self._links[notice.id, duty] = f"{address}/answer/{new_link(self._workspace, duty)}"
            words = "Confirm or decline {duty}:\n{link}"
            links.append(Message("link.answer", words, duty=duty_on(*duty[:2]), link=self._links[notice.id, duty]))
        if any(one.code == "offer.answer" for one in within(body)):
            links.append(f"{address}/me")
        return links

    def _put_off(self, notice: NoticeRow, errors: list[str], now: datetime) -> None:
        notice.next_try = now + min(FIRST_RETRY * 2 ** min(notice.attempts, 10), LONGEST_RETRY)
        notice.attempts, notice.error = notice.attempts + 1, "; ".join(errors)
        if notice.attempts > 10 and now - notice.at > GIVE_UP_AFTER:
            notice.state = "dropped"
        log.warning("notice_failed", notice=notice.id, attempts=notice.attempts, state=notice.state, cause=notice.error)

    def _save(self) -> None:
        while self._unsaved:
            outbox.update(self._workspace.database, self._unsaved[0])
            del self._unsaved[0]

    def _deliver_alarms(self) -> None:
        if self._alarms and time.monotonic() >= self._alarms_due:
            self._alarms_due = time.monotonic() + _ALARM_RETRY_SECONDS
            for _ in range(len(self._alarms)):
                target, subject, body = alarm = self._alarms.popleft()
                if send(addressed(target, None) or target, f"{self._inputs.department.policy.name}: {subject}", body):
                    self._alarms.append(alarm)


def _mark(target: str) -> str:
    return hashlib.sha256(target.encode()).hexdigest()[:12]
