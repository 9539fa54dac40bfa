"""What can be found wrong with the targets and the addresses without sending anything."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from ipaddress import ip_address

from planner.domain import Person
from store.config.service_settings import NoticeSettings, ServiceSettings
from store.delivery.addresses import Unusable, mailboxes
from store.delivery.mail import mail_target
from store.delivery.targets import Route, has_overruled_to, routes, unset

ANYONE = Person("anyone", "Anyone", email="anyone@example.org", phone="+15550100")


def named_targets(notices: NoticeSettings) -> Iterator[tuple[str, str, bool]]:
    """Its place in the settings, the target, and whether it is for people. Only the place may be shown."""
    for key, targets in (("scheduler", notices.scheduler), ("people", notices.people)):
        for number, target in enumerate(targets, 1):
            yield f"service.notices.{key}" + f", target {number}" * (len(targets) > 1), target, key == "people"


def target_faults(notices: NoticeSettings, *, serving: bool = False) -> Iterator[str]:
    """Only the service is sure to have the variables, so elsewhere a target is checked as far as it can be without."""
    for place, target, for_people in named_targets(notices):
        if not serving and unset(target, passwords=False):
            continue
        found = routes(target, ANYONE if for_people else None, needs_variables=serving)
        yield from (f"{place}: {route.obstacle.reason}." for route in found if route.obstacle)
        if sender := next(filter(_is_to_sender, found), None):
            yield f"{place}: it has no `to`, so it mails its own sender, {sender.address}. Add to=name@example.org."
        if for_people and has_overruled_to(target):
            yield f"{place}: its `to` is not used, since each person's `email` is. Take it out, or make it a `bcc`."


def _is_to_sender(route: Route) -> bool:
    return bool(route.mailbox) and mail_target(route.url).is_to_sender


def address_faults(people: Iterable[Person]) -> Iterator[str]:
    for person in people:
        try:
            mailboxes(person.email)
        except Unusable as error:
            yield f'The `email` of {person.name} ({person.id}), "{person.email}", {error}.'


def link_faults(service: ServiceSettings) -> Iterator[str]:
    """A notice to a person's own address has links, which without `web.url` lead to where the page listens."""
    web = service.web
    found = (route for target in service.notices.people for route in routes(target, ANYONE, needs_variables=False))
    if not web.enabled or not any(route.is_own for route in found):
        return
    way_out = "Set service.web.url to the address at which people reach the page, such as https://roster.example.org."
    if web.url and not web.url.lower().startswith(("http://", "https://")):
        yield f'Links in notices begin with "{web.url}", which is no web address. {way_out}'
    elif not web.url and _is_local(web.host):
        yield f"Links in notices lead to {web.host}, which works only on the server itself. {way_out}"
    elif not web.url and not web.port:
        yield f"Links in notices have a port that changes at each start. {way_out}"


def _is_local(host: str) -> bool:
    with suppress(ValueError):
        return ip_address(host).is_loopback or ip_address(host).is_unspecified
    return host.lower() in ("localhost", "")
