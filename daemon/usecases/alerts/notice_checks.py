"""Finding out whether notices will arrive: by a check at the service's start, and by sending test messages."""

from collections.abc import Iterator, Sequence

from daemon.messages.for_people import wording_for
from daemon.queries.access import has_left
from daemon.results import Delivery
from daemon.state import Snapshot, Workspace
from daemon.usecases.alerts import alert
from planner.domain import Fault, Message, Person, Refusal, joined
from store.delivery import checks
from store.delivery.mail import Failure
from store.delivery.targets import mark_of, routes, send_by
from store.reading.values import find_person


def warn_at_start(workspace: Workspace) -> list[str]:
    """Gives what is wrong with the targets, the addresses and the links. The scheduler hears once of the first two."""
    snapshot = workspace.snapshot()
    service = snapshot.inputs.service
    faults = [*checks.target_faults(service.notices, serving=True)]
    faults += checks.address_faults(_present(snapshot) if service.notices.people else ())
    if faults:
        subject = Message("subject.notices", "Some notices may not arrive")
        body = joined([Message("notices.faults", "Please pass this on to the administrator."), *faults])
        alert(workspace, subject, body, key=f"notices {mark_of(body)}")
    return [*faults, *checks.link_faults(service)]


def send_tests(snapshot: Snapshot, *, person: str = "", scheduler: bool = False) -> list[Delivery]:
    """To every recipient of every target, or only to this person's or the scheduler's. The outbox is not used."""
    everyone = not person and not scheduler
    department = snapshot.department
    people = [department.person[find_person(person, department, "--person")]] if person else _present(snapshot)
    chosen = [
        (place, target, for_people)
        for place, target, for_people in checks.named_targets(snapshot.inputs.service.notices)
        if everyone or (person if for_people else scheduler)
    ]
    if not chosen:
        place = "service.notices" + ("" if everyone else ".people" if person else ".scheduler")
        raise Refusal(Fault(place, "no target is set, so nothing is sent. Add one to rosterd.yaml."))
    done = [
        delivery
        for place, target, for_people in chosen
        for delivery in _through(snapshot, place, target, people if for_people else [None])
    ]
    if targets := [target for _, target, for_people in chosen if for_people]:
        lacking = (one for one in people if not any(routes(target, one) for target in targets))
        done += [Delivery("service.notices.people", one.id, "", False, "they have no address") for one in lacking]
    return done


def _through(snapshot: Snapshot, place: str, target: str, people: Sequence[Person | None]) -> Iterator[Delivery]:
    """A recipient of everybody's notices gets one message. A mail server that fails is not tried for each address."""
    subject = Message("subject.test", "A test message")
    body = Message("notices.test", "Notices about the duty roster reach you here. There is nothing to do.")
    tried = set[str]()
    outage: Failure | None = None
    for person, route in [(one, route) for one in people for route in routes(target, one)]:
        is_theirs = route.is_own or bool(route.obstacle and route.obstacle.of_recipient)
        reader = person.id if person and is_theirs else ""
        if (key := str(route.obstacle) + reader if route.obstacle else route.mark + reader) in tried:
            continue
        tried.add(key)
        words = wording_for(snapshot.department, reader, snapshot.today, is_office=not reader)
        title = f"{snapshot.department.policy.name}: {words(subject)}"
        failure = route.obstacle or outage or send_by(route, title, words(body))
        if failure and route.mailbox and not failure.of_recipient:
            outage = failure
        yield Delivery(place, reader, route.address, not failure, failure.reason if failure else "")


def _present(snapshot: Snapshot) -> list[Person]:
    return [person for person in snapshot.department.people if not has_left(snapshot, person.id)]
