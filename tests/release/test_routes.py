"""Every released route still answers, and heeds its parameters under their released names."""

import re

import pytest

from tests.release import answers
from tests.release.department import RELEASES, send, wait_for

FORMS = {}


def routes(release):
    return {(method, path): set(names) for method, path, *names in map(str.split, release.lines("routes.txt"))}


def test_pages_heed_their_parameters(release, stored):
    assert list(answers.differences(release.json("answers.json")["parameters"], answers.heeded(stored))) == []
    visitor = stored.visitor("E")
    key = re.search(r"/calendar/(.*)\.ics", visitor.open("/me").feed_address)[1]
    for (method, path), names in routes(release).items():
        if method != "POST" and path not in answers.PAGES:
            assert visitor.client.request(method, path.format(key=key)).status_code == 200, path
        elif method != "POST":
            assert names <= stored.sent[method, path], f"answers.PAGES lacks a parameter of {path}"


@pytest.mark.parametrize(
    ("release", "path"),
    [(release, path) for release in RELEASES for method, path in routes(release) if method == "POST"],
    ids=str,
)
def test_a_form_does_what_it_did(release, stored, path):
    FORMS[path](stored, lambda who="scheduler", **fields: send(stored.visitor(who), path, fields))
    assert routes(release)["POST", path] <= stored.sent["POST", path], "a parameter has not been tried"


def form(path):
    return lambda trial: FORMS.setdefault(path, trial)


def last_told(ward):
    return " ".join(event["text"] for event in ward.versions()[0]["events"])


def attention(ward):
    return ward.run("status ward")["attention"]


@form("/sign-in")
def _sign_in(ward, post):
    assert ward.visitor().post("/sign-in", token=ward.facts["tokens"]["B"]).url.path == "/me"
    assert ward.visitor().post("/sign-in", unknown=1).text != ward.visitor().post("/sign-in", other=1).text


@form("/sign-out")
def _sign_out(ward, post):
    visitor = ward.visitor("viewer")
    send(visitor, "/sign-out", {})
    assert visitor.open("/").status == 401


@form("/sick-call")
def _sick_call(ward, post):
    post(person="B", kind="absence", first="2027-05-03", last="2027-05-05")
    assert re.search("Ben Sample.*2027-05-03.*2027-05-05", last_told(ward))
    post(person="C", kind="absence", since="2027-05-10 14:00")
    assert re.search("Cy Model.*2027-05-10 14:00", last_told(ward))
    post(person="D", kind="illness", first="2027-05-17")
    assert {away["person"] for away in attention(ward)["still_away"]} == {"D", "F"}


@form("/sick-call/back")
def _back(ward, post):
    post(person="F", date="2027-03-19")
    assert re.search("Flo Mock.*2027-03-19", last_told(ward))
    assert attention(ward)["still_away"] == []


@form("/sick-call/mistake")
@form("/history/cancel")
def _take_back(ward, post):
    post(event="leave-1")
    assert not ward.events()["leave-1"]["in_force"]


@form("/history/undo")
def _undo(ward, post):
    version = next(version for version in ward.versions() if version["events"])
    post(version=version["number"])
    assert not ward.events()[version["events"][0]["id"]]["in_force"]


@form("/cover/answer")
def _answer(ward, post):
    day, duty, person = ward.facts["unconfirmed"]
    post(date=day, duty=duty, person=person, answer="confirm")
    assert (attention(ward)["unconfirmed"], ward.seats()[day, duty]) == ([], [person])


@form("/cover/other")
def _other(ward, post):
    slot = "2027-03-23", "ward"
    (stays, goes), taker = ward.seats()[slot], ward.substitutes(*slot)[0]
    post(date=slot[0], duty=slot[1], holder=goes, taker=taker)
    assert set(ward.seats()[slot]) == {stays, taker}


@form("/proposals")
def _proposals(ward, post):
    (change,) = attention(ward)["proposals"][0]["changes"]
    post(proposal=ward.facts["proposal"], answer="approve")
    assert ward.seats()[change["date"], change["duty"]] == [change["after"]]


@form("/pin")
def _pin(ward, post):
    slot = "2027-04-10", "night"
    person = next(person for person in "BD" if [person] != ward.seats(draft=True)[slot])
    post(date=slot[0], duty=slot[1], person=person)
    assert ward.seats(draft=True)[slot] == [person]


@form("/draft/plan")
def _plan(ward, post):
    post(date="2027-04-12")
    wait_for(lambda: "2027-04-12" in ward.versions()[0]["cause"], "the plan")
    visitor = ward.visitor("scheduler")
    assert "date=2027-04-13" in visitor.open("/draft?date=2027-04-12").html
    assert "date=2027-04-13" not in visitor.open("/draft").html


@form("/draft/publish")
def _publish(ward, post):
    ward.tell(*({"type": "absence", "person": person, "from": "2027-04-11"} for person in "ABCDE"))
    draft = {"date": "2027-03-29", "version": ward.run("status ward")["next"]["draft_version"]}
    post(**draft)
    assert ward.run("status ward")["published_until"] == "2027-03-28"
    post(**draft, anyway="on")
    assert ward.run("status ward")["published_until"] == "2027-04-11"


@form("/me/offer")
def _turn_down(ward, post):
    offer, before = ward.facts["offer"], ward.seats()
    assert 'action="/me/offer"' in ward.visitor(offer["with"]).page.html
    assert 'action="/me/offer"' not in post(offer["with"], offer=offer["id"], answer="no").html
    assert ward.seats() == before


@form("/me/swap")
def _swap(ward, post):
    def accept(person, number):
        send(ward.visitor(person), "/me/offer", {"offer": number, "answer": "accept"})

    friday, saturday = ("2027-03-19", "night"), ("2027-03-20", "night")
    (first,), (second,) = ward.seats()[friday], ward.seats()[saturday]
    post(first, date=friday[0], duty="night", trade=f"{saturday[0]} night|{second}")
    accept(second, 2)
    assert (ward.seats()[friday], ward.seats()[saturday]) == ([second], [first])
    post(first, date=saturday[0], duty="night", **{"with": second})
    accept(second, 3)
    assert ward.seats()[saturday] == [second]


@form("/me/wishes")
def _wishes(ward, post):
    post("B", date="2027-04-12", **{"2027-04-14": "avoid", "2027-04-15": "avoid", "was 2027-04-15": "avoid"})
    shown = ward.visitor("B").open("/me/wishes?date=2027-04-12").forms[-1].fields
    assert (shown["2027-04-14"], shown["2027-04-15"]) == ("avoid", "none")
