"""Every route against every role."""

import re

import pytest

from daemon.api import app as api
from daemon.queries.offers import waiting as waiting_offers
from daemon.usecases import importing
from daemon.usecases.own import offers
from daemon.web.app import ROUTERS
from replanner.record import Event
from tests.daemon.web.conftest import PEOPLE, WISHES
from tests.ward import NAMES, NIGHT, NO_TWO_NIGHTS, day, roster_file

EVERYONE = {"viewer", "A", "secretary", "scheduler"}
OFFICE, SCHEDULER, OWN = {"secretary", "scheduler"}, {"scheduler"}, {"A"}
PUBLIC = {"/healthz", "/sign-in", "/calendar/{key}.ics", "/answer/{secret}"}
DUTY = {"date": day(6), "duty": "night"}
PLACE = {"date": day(6), "duty": "clinic"}
LEAVE = {"first": day(40), "last": day(41), "kind": "annual"}
ROUTES = {
    "GET /": (EVERYONE, {}),
    "GET /roster": (EVERYONE, {"by": "person"}),
    "GET /duty": (EVERYONE, DUTY),
    "GET /wall": (EVERYONE, {"sheet": "people"}),
    "GET /workplace": (EVERYONE, PLACE),
    "GET /sick-call": (OFFICE, {"person": "B"}),
    "GET /cover": (OFFICE, {"duty": "2027-03-06 night"}),
    "GET /draft": (SCHEDULER, {}),
    "GET /pin": (SCHEDULER, DUTY),
    "GET /history": (SCHEDULER, {}),
    "GET /fairness": (SCHEDULER, {}),
    "GET /fairness/person": (SCHEDULER, {"person": "B"}),
    "GET /accounts": (SCHEDULER, {"date": day(1), "person": "B"}),
    "GET /accounts/download": (SCHEDULER, {"date": day(1), "person": "B", "table": "hours"}),
    "GET /leave": (OFFICE, {"year": 2027}),
    "GET /leave/person": (OFFICE, {"person": "D", "year": 2027}),
    "GET /people": (SCHEDULER, {}),
    "GET /people/edit": (SCHEDULER, {"row": 1}),
    "GET /files": (SCHEDULER, {"date": day(1)}),
    "GET /files/download": (SCHEDULER, {"what": "roster.html", "date": day(1)}),
    "GET /files/preview": (SCHEDULER, {"upload": "gone"}),
    "GET /me/leave": (OWN, LEAVE),
    "GET /me/sick": (OWN, {}),
    "GET /me": (OWN, {}),
    "GET /me/balance": (OWN, {}),
    "GET /me/swap": (OWN, DUTY),
    "GET /me/wishes": (OWN, {}),
    "POST /sick-call": (OFFICE, {"person": "C", "last": day(3)}),
    "POST /sick-call/back": (OFFICE, {"person": "B", "date": day(3)}),
    "POST /sick-call/mistake": (OFFICE, {"event": "auto-1"}),
    "POST /cover/answer": (OFFICE, DUTY | {"person": "A", "answer": "confirm"}),
    "POST /cover/other": (OFFICE, DUTY | {"holder": "A", "taker": "D"}),
    "POST /proposals": (SCHEDULER, {"proposal": 1, "answer": "approve"}),
    "POST /draft/plan": (SCHEDULER, {"date": day(15)}),
    "POST /draft/publish": (SCHEDULER, {"date": day(15), "version": 3}),
    "POST /pin": (SCHEDULER, {"date": day(30), "duty": "night", "person": "C"}),
    "POST /workplace": (SCHEDULER, PLACE | {"person": "C"}),
    "POST /history/undo": (SCHEDULER, {"version": 4}),
    "POST /history/cancel": (SCHEDULER, {"event": "auto-1"}),
    "POST /accounts/call-out": (
        SCHEDULER,
        {"held": "2027-03-01 night A", "on": day(1), "from": "22:00", "to": "23:00"},
    ),
    "POST /accounts/call-out/cancel": (SCHEDULER, {"event": "auto-1"}),
    "POST /me/swap": (OWN, DUTY | {"with": "C"}),
    "POST /me/offer": (OWN, {"offer": 1, "answer": "no"}),
    "POST /me/wishes": (OWN, {"date": day(15), "2027-03-16": "want"}),
    "POST /cover/fill": (OFFICE, DUTY | {"taker": "C"}),
    "POST /cover/locum": (OFFICE, DUTY | {"name": "Lo Cum", "phone": "555-0199"}),
    "POST /offers": (SCHEDULER, {"offer": 1, "answer": "refuse"}),
    "POST /draft/undo": (SCHEDULER, {"date": day(15), "version": 3}),
    "POST /leave": (OFFICE, LEAVE | {"person": "E", "event": ""}),
    "POST /leave/answer": (SCHEDULER, {"event": "asked", "answer": "refuse"}),
    "POST /leave/withdraw": (OFFICE, {"event": "course"}),
    "POST /leave/grid": (OFFICE, {"person": "C", "old_first": day(40), "old_last": day(40), "first": day(41)}),
    "POST /people/edit": (SCHEDULER, {"row": 1, "seen": "old", "cell name": "Ada"}),
    "POST /people/link": (SCHEDULER, {"role": "personal", "person": "C", "label": "Cy"}),
    "POST /people/link/revoke": (SCHEDULER, {"token": 99}),
    "POST /files/upload": (SCHEDULER, {"what": "people"}),
    "POST /files/accept": (SCHEDULER, {"upload": "gone"}),
    "POST /me/leave": (OWN, LEAVE),
    "POST /me/leave/withdraw": (OWN, {"event": "asked"}),
    "POST /me/pool": (OWN, DUTY),
    "POST /me/take": (OWN, DUTY | {"offer": 1}),
    "POST /me/answer": (OWN, DUTY | {"answer": "decline"}),
    "POST /me/sick": (OWN, {"first": day(10), "until": day(11)}),
    "POST /me/sick/back": (OWN, {"date": day(11)}),
    "POST /me/sick/mistake": (OWN, {"event": "auto-1"}),
    "POST /sign-out": (EVERYONE, {}),
}
API = {
    "GET /roster": (EVERYONE, {}),
    "GET /workplaces": (EVERYONE, {"from": day(1), "to": day(14)}),
    "GET /on-now": (EVERYONE, {"at": "2027-03-06T10:00"}),
    "GET /substitutes": (EVERYONE, {"from": day(1), "to": day(4)}),
    "GET /hours": (SCHEDULER | OWN, {}),
    "GET /status": (EVERYONE, {}),
    "POST /events": (OFFICE | OWN, {"type": "illness", "person": "A", "from": "2027-03-10", "to": "2027-03-11"}),
}
PAGES = [route for route in ROUTES if route.startswith("GET")]
FORMS = [route for route in ROUTES if route.startswith("POST")]
HEALTH = re.compile(r"\b(ill|illness|sick|influenza|pregnant|further notice|still away|krank\w*|auf weiteres)\b", re.I)
OWN_FORMS = ("GET /me/sick", "GET /me/leave")  # they have such words whatever is on record
OWN_SICK_CALL = re.compile(r'<a [^>]*href="/me/sick"[^>]*>[^<]*</a>')
ENGLISH = re.compile(r"\b(the|and|is|are|has|of|to|for|on|not|with|from|duty|duties|Mon|Tue|Wed|Mar|March)\b")
in_both_languages = pytest.mark.parametrize("language", ["en", "de"])


@pytest.fixture
def language():
    return "en"


@pytest.fixture
def ward(new_ward, language):
    """With a clinic on Saturdays, a draft, Ben ill until further notice, Di's leave, and a swap on offer to Ada."""
    duties = NIGHT | {"clinic": {"workplace": True, "time": {"saturday": "09:00-12:00"}}}
    settings = {"rules": NO_TWO_NIGHTS | WISHES, "service": {"plan_seconds": 20, "own_sick_calls": True}}
    ward = new_ward(tables={"people.csv": PEOPLE}, duties=duties, language=language, **settings)
    clinic = "".join(f"{day(n)},clinic,{person}\n" for n in (6, 13) for person in "ABCDE").encode()
    importing.import_roster(ward.workspace, "roster.csv", roster_file(night="ABCDEABCDEABCD") + clinic)
    importing.import_roster(ward.workspace, "draft.csv", roster_file(15, night="EABCDEABCDEABC"), draft=True)
    ward.tell("absence", "D", first=40, last=42, leave_kind="parental", id="course")
    ward.tell("request", "D", first=50, leave_kind="study", id="asked")
    ward.tell("illness", "B", note="influenza")
    offers.offer(ward.workspace, Event("swap", "D", day=day(9), duty="night", partner="A"))
    return ward


def ask(visitor, route, **other):
    method, path = route.split()
    fields = {name: str(value) for name, value in (ROUTES[route][1] | other).items()}
    if method == "POST":
        return visitor.post(path, **fields)
    return visitor.open(str(visitor.client.build_request("GET", path, params=fields).url))


def call(client, route):
    (method, path), fields = route.split(), API[route][1]
    return client.post(path, json=fields) if method == "POST" else client.get(path, params=fields)


def state(ward):
    return ward.snapshot().version, waiting_offers(ward.snapshot())


def test_the_table_holds_every_route():
    routes = [route for router in ROUTERS for route in router.routes if route.path not in PUBLIC]
    assert {f"{method} {route.path}" for route in routes for method in route.methods} == set(ROUTES)
    of_the_api = (route for router in api.ROUTERS for route in router.routes)
    assert {f"{method} {route.path}" for route in of_the_api for method in route.methods} == set(API)


@pytest.mark.parametrize("who", ["", *sorted(EVERYONE)])
def test_a_token_reaches_its_own_routes_of_the_api_and_no_other(ward, program, who):
    client, before = program(ward, who), state(ward)
    for route in (route for route, (roles, _) in API.items() if who not in roles):
        answer = call(client, route)
        assert answer.status_code == (403 if who else 401), route
        assert not any(word in answer.text for word in ["Ben Sample", "Ward", "night"]), route
    assert state(ward) == before
    for route in (route for route, (roles, _) in API.items() if who in roles):
        answer = call(client, route)
        assert answer.status_code == 200 and "influenza" not in answer.text, route
        if who not in OFFICE:
            assert not HEALTH.search(answer.text) and not re.search("555-01|parental|study", answer.text), route
    for path in ("/roster", "/workplaces") if who else ():
        assert client.get(path, params={"draft": "true"}).status_code == (200 if who in SCHEDULER else 403)


@in_both_languages
def test_a_stranger_learns_nothing_and_changes_nothing(ward, sign_in):
    stranger, before = sign_in(ward), state(ward)
    for route in ROUTES:
        page = ask(stranger, route)
        assert page.status == 401, route
        assert not any(word in page.html for word in [*NAMES.values(), "Ward", "night"]), route
    assert state(ward) == before
    assert (stranger.open("/healthz").status, stranger.page.text) == (200, "ok")


@in_both_languages
@pytest.mark.parametrize("who", sorted(EVERYONE))
def test_a_role_reaches_its_own_routes_and_no_other(ward, sign_in, who):
    visitor, before = sign_in(ward, who), state(ward)
    for route in (route for route, (roles, _) in ROUTES.items() if who not in roles):
        page = ask(visitor, route)
        assert page.status == 403 and "Ben Sample" not in page.html, route
    assert state(ward) == before
    for route in (route for route, (roles, _) in ROUTES.items() if who in roles):
        page = ask(visitor, route)
        assert page.status == (400 if route == "GET /files/preview" else 200), route
        if route != "GET /accounts/download":
            assert f'lang="{ward.snapshot().department.policy.language}"' in page.html, route
            assert 'lang="en"' in page.html or not ENGLISH.findall(page.text), (route, page.text)


def test_no_form_is_taken_without_its_key_or_from_another_site(ward, sign_in):
    scheduler, ada, before = sign_in(ward, "scheduler"), sign_in(ward, "A"), state(ward)
    for route in FORMS:
        visitor, other = (scheduler, ada) if "scheduler" in ROUTES[route][0] else (ada, scheduler)
        for key in ("", "ü", other.open("/").forms[0].fields["key"]):
            assert ask(visitor, route, key=key).status == 403, route
        visitor.client.headers["Sec-Fetch-Site"] = "cross-site"
        assert ask(visitor, route).status == 403, route
        del visitor.client.headers["Sec-Fetch-Site"]
    assert state(ward) == before


@in_both_languages
@pytest.mark.parametrize("who", ["viewer", "A"])
def test_colleagues_see_that_someone_is_away_but_not_why_and_no_phone_numbers(ward, sign_in, who):
    visitor = sign_in(ward, who)
    pages = [ask(visitor, route) for route in PAGES if who in ROUTES[route][0] and route not in OWN_FORMS]
    pages += [visitor.open("/roster"), visitor.open("/duty?date=2027-03-02&duty=night&why=1")]
    assert re.search("(or just after|danach abwesend) Ben Sample", pages[-1].text)
    if who == "A":
        pages += [visitor.open(visitor.open("/me").feed_address)]
        pages += [visitor.post("/me/swap", date=day(1), duty="night", **{"with": "B"})]
    for page in pages:
        assert not HEALTH.search(OWN_SICK_CALL.sub("", page.html)) and "555-01" not in page.html, page.url
        assert not re.search("parental|study|Elternzeit|Fortbildung", page.html, re.IGNORECASE), page.url


@in_both_languages
def test_to_a_colleague_an_illness_and_every_kind_of_leave_look_exactly_alike(new_ward, sign_in, program, language):
    seen = []
    for kind, more in (("illness", {}), ("absence", {"last": 4}), ("absence", {"last": 4, "leave_kind": "parental"})):
        ward = new_ward(language=language).publish()
        ward.tell(kind, "B", first=1, **more)
        viewer = sign_in(ward, "A")
        paths = (
            "/me/leave",
            "/",
            "/wall?sheet=people",
            "/wall?sheet=day",
            "/roster",
            "/roster?by=person",
            "/duty?date=2027-03-02&duty=night&why=1",
        )
        client, routes = program(ward, "A"), (route for route in API if route.startswith("GET"))
        seen.append([viewer.open(path).text for path in paths] + [call(client, route).text for route in routes])
    assert seen[0] == seen[1] == seen[2]


def test_not_even_the_office_is_shown_the_note(ward, sign_in):
    scheduler = sign_in(ward, "scheduler")
    for route in (route for route in PAGES if "scheduler" in ROUTES[route][0]):
        assert "influenza" not in ask(scheduler, route).html, route


@in_both_languages
def test_a_rule_that_spares_someone_is_named_to_the_office_only(new_ward, sign_in, language):
    people = "id,name,state\nA,Ada,\nB,Ben,\nC,Cy,pregnant\n"
    rules = {"pregnant": {"kind": "spare", "level": "never", "people": {"state": "pregnant"}}}
    ward = new_ward(tables={"people.csv": people}, rules=rules, language=language).publish("AB" * 7)
    ada, path = sign_in(ward, "A"), "/duty?date=2027-03-03&duty=night&why=1"
    assert "pregnant" in sign_in(ward, "secretary").open(path).text
    for page in (ada.open(path), ada.post("/me/swap", date=day(3), duty="night", **{"with": "C"})):
        assert re.search("not available|nicht zur Verfügung", page.text) and "pregnant" not in page.html


@pytest.mark.parametrize("nonsense", ["", "<b>\x00ü", "9" * 30, "9999-12-31", "2199-12-31"])
def test_nonsense_in_any_field_gets_a_page_and_never_a_fault(ward, sign_in, nonsense):
    scheduler, ada = sign_in(ward, "scheduler"), sign_in(ward, "A")
    for route, (roles, fields) in ROUTES.items():
        for name in fields if route != "POST /draft/plan" else ():
            page = ask(scheduler if "scheduler" in roles else ada, route, **{name: nonsense})
            is_download = route.endswith("/download") and page.status == 200
            assert page.status in (200, 400) and (is_download or page.html.startswith("<!doctype html>")), (route, name)
            assert "<b>" not in page.html


@pytest.mark.parametrize("nonsense", ["<b>\x00ü", "9999-12-31", "1900-01-01", "23:59", "A|x|9999-12-31T23:59"])
def test_so_does_nonsense_in_the_fields_for_times_seats_and_corrections(ward, sign_in, nonsense):
    scheduler, event = sign_in(ward.at("2027-03-01T22:00"), "scheduler"), ward.history()[0].events[0].id
    for route, fields, names in (
        ("POST /sick-call", {"person": "A"}, "since at first until agreed event"),
        ("POST /sick-call", {"event": event, "new_first": day(1)}, "new_first new_at new_last vouch"),
        ("POST /cover/other", {"swap": "yes", "with_date": day(9), "with_duty": "night"}, "from to with_date holder"),
        ("POST /pin", DUTY, "replaces from to"),
        ("GET /pin", {}, "replaces"),
        ("GET /duty", {}, "holder"),
        ("GET /cover", {}, "call"),
        ("GET /wall", {}, "date draft"),
        ("POST /workplace", {}, "from"),
    ):
        for name in names.split():
            page = ask(scheduler, route, **fields | {name: nonsense})
            assert page.status in (200, 400) and "<b>" not in page.html, (route, name)
