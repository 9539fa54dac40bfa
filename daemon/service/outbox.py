"""Delivering the outbox. A notice stays in it until each of its recipients has it."""

import threading
import time
from collections import Counter, deque
from collections.abc import Sequence
from datetime import datetime, timedelta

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
from store.delivery.mail import Failure
from store.delivery.targets import Route, mark_of, routes, send_by
from store.language import Wording

log = structlog.get_logger()
FIRST_RETRY, LONGEST_RETRY, GIVE_UP_AFTER = timedelta(seconds=2), timedelta(minutes=5), timedelta(days=3)
_MOST_FAILURES_IN_ROUND = 3  # of one target, so that a server that hangs does not hold up the others
_ALARM_RETRY_SECONDS = 30
_REFUSED, _PASSED_ON = "refused:", "passed-on"  # noted beside the marks of those who have a notice
_ASKING = ("news.on", "news.hours", "reminder.confirm")


class OutboxDispatcher:
    """Sends the notices that wait. One that is sent just before a kill is sent again; none is lost."""

    def __init__(self, workspace: Workspace, stopping: threading.Event | None = None) -> None:
        self._workspace, self._stopping = workspace, stopping or threading.Event()
        self._inputs = workspace.snapshot().inputs
        self.page_address = ""  # where the page is served, if it is
        self._links: dict[tuple[int | None, Assignment], str] = {}  # the last notice's, so that a retry makes no more
        self._unsaved: list[NoticeRow] = []
        self._alarms: deque[tuple[Route, str, str]] = deque(maxlen=20)
        self._alarms_due = 0.0

    def alarm(self, subject: str, body: str) -> None:
        """Tell the scheduler without the outbox, for when the database cannot be written."""
        words = Wording.of(self._inputs.department)
        found = (route for target in self._inputs.service.notices.scheduler for route in routes(target, None))
        self._alarms.extend((route, words(subject), words(body)) for route in found if not route.obstacle)
        self._alarms_due = 0

    def deliver(self) -> None:
        """One round. Each recipient gets their notices in order, since a later one may take back an earlier one."""
        self._deliver_alarms()
        self._save()  # first, or a full disk would have the same notices sent in every round
        self._inputs = self._workspace.snapshot().inputs
        notices = self._inputs.service.notices
        outbox.drop_waiting(self._workspace.database, scheduler=not notices.scheduler, people=not notices.people)
        held: set[tuple[str, str]] = set()
        dead: set[tuple[str, str]] = set()
        failures = Counter[str]()
        for notice in outbox.waiting(self._workspace.database):
            if self._stopping.is_set():
                break
            self._try(notice, notices.people if notice.person else notices.scheduler, held, dead, failures)

    def _try(
        self,
        notice: NoticeRow,
        targets: Sequence[str],
        held: set[tuple[str, str]],
        dead: set[tuple[str, str]],
        failures: Counter[str],
    ) -> None:
        """`held` are the recipients for whom an earlier notice waits, and `dead` those of them who refused it."""
        now, before = self._workspace.now(), notice.model_dump()
        # A retry further off than the longest wait was set by a clock that has since been put back.
        due = not notice.next_try or not now < notice.next_try <= now + LONGEST_RETRY
        person = self._person(notice)
        found = [(target, route) for target in targets for route in routes(target, person)]
        errors, pending = [], False
        for target, route in found:
            # Earlier releases marked a target as a whole.
            if not {route.mark, mark_of(target)}.isdisjoint(notice.delivered.split()):
                continue
            if due and (notice.person, route.mark) not in held and failures[target] < _MOST_FAILURES_IN_ROUND:
                if not (failure := self._send(notice, person, route)):
                    _note(notice, route.mark, *[outbox.REACHED] * route.is_own)
                    continue
                errors.append(
                    f"{route.address}: {failure.reason}" if failure.of_recipient and route.address else failure.reason
                )
                failures[target] += not failure.of_recipient
                if person and failure.lasting and failure.of_recipient and (route.is_own or not route.mailbox):
                    _note(notice, _REFUSED + route.mark)
            pending = True
            held.add((notice.person, route.mark))
            if _REFUSED + route.mark in notice.delivered.split():
                dead.add((notice.person, route.mark))
        is_stuck = any((notice.person, route.mark) in dead for _, route in found)
        if person and is_stuck and {outbox.REACHED, _PASSED_ON}.isdisjoint(notice.delivered.split()):
            words = "Please tell {name}, whose address does not work"
            self._pass_on(notice, person, Message("subject.unreachable", words, name=person.name))
        if errors:
            self._put_off(notice, errors, now)
        elif person and not found:
            words = "Please tell {name}, who has no address"
            self._pass_on(notice, person, Message("subject.unaddressed", words, name=person.name))
            notice.state = "dropped"  # so they stay "not yet told"
        elif not pending:
            notice.state, notice.error = "sent", ""
            log.info("notice_sent", notice=notice.id, kind=notice.kind)
        if notice.model_dump() != before:
            self._unsaved.append(notice)
            self._save()

    def _person(self, notice: NoticeRow) -> Person | None:
        known = self._inputs.department.person
        return known.get(notice.person, Person(notice.person, notice.person)) if notice.person else None

    def _send(self, notice: NoticeRow, person: Person | None, route: Route) -> Failure | None:
        department = self._inputs.department
        subject, body = _text_of(notice, person)
        words = wording_for(department, notice.person, department.day_at(self._workspace.now()), is_office=not person)
        links = self._links_in(notice, body) if route.is_own else []
        return send_by(route, f"{department.policy.name}: {words(subject)}", words(joined([body, *links], "\n\n")))

    def _pass_on(self, notice: NoticeRow, person: Person, subject: str) -> None:
        """Asks the scheduler, once, to tell someone whom the notice cannot reach."""
        alert(self._workspace, subject, _text_of(notice, person)[1], key=f"unaddressed {notice.id}")
        _note(notice, _PASSED_ON)

    def _links_in(self, notice: NoticeRow, body: str) -> list[str]:
        """For the person's own address: a link for each duty that they have still to answer."""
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
        notice.attempts, notice.error = notice.attempts + 1, "; ".join(dict.fromkeys(errors))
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
                route, subject, body = alarm = self._alarms.popleft()
                if send_by(route, f"{self._inputs.department.policy.name}: {subject}", body):
                    self._alarms.append(alarm)


def _note(notice: NoticeRow, *marks: str) -> None:
    notice.delivered += "".join(f" {mark}" for mark in marks if mark not in notice.delivered.split())


def _text_of(notice: NoticeRow, person: Person | None) -> tuple[str, str]:
    subject, body = unpacked(notice.data, notice.subject, notice.body)
    return subject, joined([person.name, body], ":\n") if person else body
