"""Three weeks in the life of a small department, told to a release so that it writes the folder that is pinned.

1 to 28 March 2027 are published, the clocks go forward in the last night but one, and the next period is a draft.
"""

import json
import os
import shutil
from datetime import date, timedelta
from pathlib import Path

from tests.release.department import Department, send, wait_for

SETTINGS = """\
format: 1
name: Example Ward
timezone: Europe/Berlin
first_day: 2027-03-01
rhythm: 2 weeks
duties:
  ward: {time: {work: 08:00-16:00}, needs: 2}
  night: {time: 20:00-08:00}
fairness:
  counters:
    duties: {weight: contract}
    nights: {duties: night, weight: contract}
rules:
  one-a-day: {kind: one-at-a-time, level: never, per: day}
  sleep: {kind: pattern, level: never, forbid: [[night, ward]]}
  please-not: {kind: wishes, wish: avoid, weight: 20}
  fair-nights: {kind: balance, counter: nights, weight: 4}
service:
  auto_plan: false
  repair_seconds: 60
  plan_seconds: 60
  web: {port: 0}
  notices:
    scheduler: ${ROSTERD_HOOK}
    people: ${ROSTERD_HOOK}
"""
# Three things here were accepted and should not have been: the code page, `n/a`, and the holiday's time.
PEOPLE = """\
id,name,contract,phone
A,Ada Example,100,555-0101
B,Ben Sample,100,555-0102
C,Cy Model,80,555-0103
D,Di Pattern,n/a,555-0104
E,Zoë Müster,100,555-0105
F,Flo Mock,50,555-0106
""".encode("cp1252")
CALENDAR = "from,kind\n2027-03-26 14:00,holiday\n2027-03-29,holiday\n"
BALANCES = "date,person,counter,amount,reason\n2027-03-01,B,nights,1.5,carried over\n"
TOKENS = {
    "viewer": "--role viewer",
    "secretary": "--role secretary --label Desk",
    "scheduler": "--role scheduler --person A --label Chief",
    "revoked": "--role scheduler --label Former",
    **{person: f"--role personal --person {person}" for person in "ABCDE"},
}


def march(day):
    return str(date(2027, 2, 28) + timedelta(days=day))


def _rotation(first):
    lines = ["date,duty,person"]
    for day in range(first, first + 14):
        turns = [("night", 0)] + [("ward", 2), ("ward", 3)] * (day % 7 not in (6, 0) and day != 26)
        lines += [f"{march(day)},{duty},{'ABCDEF'[(day + turn) % 6]}" for duty, turn in turns]
    return "\n".join(lines)


def _at(day, time):
    os.environ["ROSTERD_NOW"] = f"{march(day)}T{time}"


def _away(kind, person, first, last=None, **more):
    return {"type": kind, "person": person, "from": march(first), **({"to": march(last)} if last else {}), **more}


def _on(kind, day, duty, person, **more):
    return {"type": kind, "date": march(day), "duty": duty, "person": person, **more}


def tell():
    """Makes `ward` in the working directory, and gives the facts that tests need to know of it."""
    with Department(Path("ward"), {}) as ward:
        _set_up(ward)
        _first_period(ward)
        _inbox(ward)
        _second_period(ward)
        _left_waiting(ward)
    return ward.facts


def _set_up(ward):
    _at(-3, "09:00")
    for name in ("inbox", "requests"):
        (ward.folder / name).mkdir(parents=True)
    (ward.folder / "people.csv").write_bytes(PEOPLE)
    for name, text in {"rosterd.yaml": SETTINGS, "calendar.csv": CALENDAR, "balances.csv": BALANCES}.items():
        (ward.folder / name).write_text(text)
    issued = {name: ward.done(f"token issue ward {options}") for name, options in TOKENS.items()}
    ward.facts["tokens"] = {name: answer["secret"] for name, answer in issued.items()}
    ward.done(f"token revoke ward {issued['revoked']['token']['id']}")
    Path("first.csv").write_text(_rotation(1))
    Path("second.csv").write_text(_rotation(15))
    ward.done("import ward first.csv")
    ward.done("import ward second.csv --draft")


def _first_period(ward):
    _at(1, "06:00")
    ward.done("backup ward")
    ward.tell(_away("absence", "A", 4, id="lost"))
    shutil.rmtree(ward.done("restore ward --no-replay")["kept"])  # so the journal forks
    _at(2, "06:00")
    change = ward.tell(_away("illness", "C", 2, 2, id="call-1", note="an invented note", by="Desk"))["changes"][0]
    second = ward.tell(_on("decline", 2, "night", change["after"]))["changes"]
    ward.tell(_on("confirm", 2, "night", next(c["after"] for c in second if c["date"] == march(2))))
    _at(5, "09:00")
    ward.tell(_away("illness", "B", 5) | {"from": f"{march(5)} 00:00"})  # no end, until the return
    _at(7, "09:00")
    ward.tell(_away("return", "B", 8))
    ward.tell(_on("swap", 13, "night", ward.seats()[march(13), "night"][0], **{"with": "F"}))
    _at(10, "23:00")
    holder = ward.seats()[march(10), "night"][0]
    ward.tell(_away("illness", holder, 10, 11, id="handover") | {"from": f"{march(10)} 23:00"})
    _at(12, "18:00")
    ward.tell(_away("absence", ward.seats()[march(12), "ward"][0], 12, id="missed") | {"to": f"{march(12)} 17:00"})
    ward.done("publish ward")


def _inbox(ward):
    _at(15, "06:00")
    files = {
        "leave.json": json.dumps(_away("absence", "A", 20, 20, id="leave-1")),
        "call.txt": "Flo Mock is sick from 16 March 2027",
        "unknown.json": json.dumps(_away("absence", "Nobody Known", 20)),
    }
    with ward.service():
        wait_for(lambda: ward.run("status ward")["last_night"], "the nightly job")
        for count, (name, text) in enumerate(files.items(), 1):
            (ward.folder / "inbox" / name).write_text(text)
            wait_for(lambda count=count: len(list(ward.folder.glob("inbox/*/*.receipt.txt"))) == count, "a receipt")
        wait_for(lambda: not ward.run("status ward")["notices_waiting"], "the notices")


def _second_period(ward):
    _at(16, "09:00")
    ward.done("plan ward --repeatable")  # it first carries the illness on by a day
    ward.tell(_away("absence", "F", 19, 42, id="long-leave"))
    (ward.folder / "people.csv").write_bytes(PEOPLE.replace(b"555-0101", b"555-0199"))
    ward.tell(_away("restrict", "C", 27, 28, duty="night"))
    ward.tell(_away("absence", "D", 21, id="mistake"))
    ward.tell({"type": "cancel", "event": "mistake"})
    ward.tell(_away("absence", "E", 22, id="undone"))
    ward.done("undo ward")
    ward.tell(_on("assign", 28, "night", "B", id="pin-published"))
    for day, answer in ((24, "approve"), (25, "reject")):
        ward.tell({"type": answer, "proposal": _leave_on_a_night(ward, day)})


def _left_waiting(ward):
    _at(17, "07:00")
    drafted = ward.seats(draft=True)
    pins = [(day, next(p for p in "ABC" if p not in drafted[march(day), "night"])) for day in (31, 34)]
    ward.tell(*(_on("assign", day, "night", person, id=f"pin-{day}") for day, person in pins))
    ward.facts["pins"] = [[march(day), "night", person] for day, person in pins]
    holder = ward.seats()[march(17), "night"][0]
    ward.facts["old_event"] = event = _away("absence", holder, 17, id="short-notice") | {"from": f"{march(17)} 18:00"}
    changes = ward.tell(event)["changes"]
    ward.facts["unconfirmed"] = next([c["date"], c["duty"], c["after"]] for c in changes if c["before"] == holder)
    ward.facts["proposal"] = _leave_on_a_night(ward, 27)
    giver, taker = ward.seats()[march(21), "night"][0], ward.substitutes(march(21), "night")[0]
    send(ward.visitor(giver), "/me/swap", {"date": march(21), "duty": "night", "with": taker})
    ward.facts["offer"] = {"id": 1, "date": march(21), "duty": "night", "person": giver, "with": taker}


def _leave_on_a_night(ward, day):
    """A request grid that clashes with the published roster. Gives the proposal that follows."""
    holder = ward.seats()[march(day), "night"][0]
    Path("grid.csv").write_text(f"date,{holder}\n{march(day)},4\n{march(day + 10)},3\n")
    return ward.done("apply ward grid.csv")["proposal"]
