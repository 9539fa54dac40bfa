"""What is asked of the stored department, first by the recorder and then by the tests, and how answers are compared."""

import json
import re
from collections import defaultdict
from pathlib import Path

from tests.release.department import rows, wait_for

QUESTIONS = [
    "history ward",
    "hours ward --month 2027-03",
    "fairness ward",
    "fairness ward --person D",
    "substitutes ward",
    "substitutes ward --date 2027-03-23 --why F",
    "token list ward",
    "status ward",
]
FILES = {
    "call.json": json.dumps({"type": "illness", "person": "A", "from": "2027-03-12", "to": "2027-04-02"}),
    "leave.json": json.dumps({"type": "absence", "person": "B", "from": "2027-03-28"}),
    "nobody.json": json.dumps([{"type": "absence", "person": person, "from": "2027-03-23"} for person in "ABCDE"]),
    "april.json": json.dumps([{"type": "absence", "person": person, "from": "2027-04-13"} for person in "ABCDEF"]),
    "grid.csv": "date,B\n2027-03-28,4\n",
    "bad.csv": "date,duty,person\n2027-04-05,night,A\n2027-04-06,ward,A\n2027-04-06,night,F\n",
    "pin.csv": "date,duty,person\n2027-04-11,night,D\n2027-04-10,night,D\n",
    "rooms/rosterd.yaml": "name: Rooms\nfirst_day: 2027-03-01\nrhythm: 1 week\n"
    "duties: {day: {time: 08:00-16:00, needs: 2}}\nrules: {desks: {kind: capacity, duties: day, most: 2}}\n",
    "rooms/people.csv": "id,name\nA,Ada Example\nB,Ben Sample\n",
}
# Each list of command lines runs in order, on a copy of its own. Together they fill nearly every list of `--json`.
RUNS = {
    "reading": [
        *QUESTIONS,
        "fairness ward --person B",
        "substitutes ward --date 2027-03-23 --why A",
        "--version",
        "check ward",
        "check ward --roster bad.csv",
        "capacity ward",
        "capacity rooms",
        "export ward --out roster.xlsx",
        "apply ward missing.json",
        "no-such-command",
    ],
    "events": [
        "apply ward call.json --dry-run",
        "apply ward leave.json --dry-run --alternatives 1",
        "apply ward grid.csv --dry-run",
        "apply ward nobody.json",
        "status ward",
        "undo ward",
    ],
    "planning": [
        "import ward bad.csv --dry-run",
        "import ward pin.csv --draft",
        "publish ward",
        "apply ward april.json",
        "plan ward --repeatable --seed 1 --out plan.csv",
    ],
    "operating": [
        "init new --timezone Europe/Berlin",
        "token issue ward --role personal --person B",
        "token revoke ward 1",
        "backup ward",
        "restore ward",
    ],
    "demo": ["demo sample"],
}
# Each page with all the parameters that it reads.
PAGES = {
    "/": {},
    "/cover": {"duty": "2027-03-17 night", "call": "short-notice"},
    "/draft": {"date": "2027-04-05", "by": "person"},
    "/duty": {"date": "2027-03-23", "duty": "night", "why": "1"},
    "/fairness": {"counter": "nights"},
    "/fairness/person": {"person": "D"},
    "/history": {"count": "100"},
    "/me": {},
    "/me/balance": {},
    "/me/swap": {"date": "2027-03-18", "duty": "night"},
    "/me/wishes": {"date": "2027-04-12"},
    "/pin": {"date": "2027-04-05", "duty": "night"},
    "/roster": {"date": "2027-03-10", "by": "person"},
    "/sick-call": {"person": "B"},
    "/sign-in": {"unknown": "1"},
}


def shapes(ward, run):
    """For each command line, its exit status and the JSON types at each path of keys."""
    for name, text in FILES.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text)
    found = {}
    for line in RUNS[run]:
        answer, types = ward.run(line), defaultdict(set)
        for path, kind in _types(answer, ""):
            types[path].add(kind)
        found[line] = {"exit": answer["exit"], "keys": {path: "|".join(sorted(types[path])) for path in sorted(types)}}
    return found


def _types(value, path):
    names = {dict: "object", list: "array", str: "string", bool: "boolean", int: "number", float: "number"}
    yield path or ".", names.get(type(value), "null")
    for key, item in value.items() if isinstance(value, dict) else ():
        yield from _types(item, f"{path}.{key}")
    for item in value if isinstance(value, list) else ():
        yield from _types(item, f"{path}[]")


def of_commands(ward):
    answers = {line: ward.run(line) for line in QUESTIONS}
    answers["status ward"]["problems"] = {problem["code"]: problem for problem in answers["status ward"]["problems"]}
    for name, options in {"roster": "", "draft": "--draft"}.items():
        ward.done(f"export ward --out {name}.csv {options}")
        answers[name] = rows(Path(f"{name}.csv"))
    for name, options in {"calendar": "", "calendar of E": "--person E"}.items():
        ward.done(f"export ward --out duties.ics {options}")
        answers[name] = calendar_entries(Path("duties.ics").read_text("utf-8"))
    return answers


def calendar_entries(text):
    entries = [dict(re.findall(r"(?m)^([A-Z]+):(\S+)", entry)) for entry in text.split("BEGIN:VEVENT")[1:]]
    return {one["UID"]: " ".join(one[key] for key in ("DTSTART", "DTEND", "STATUS", "SEQUENCE")) for one in entries}


def of_access(ward, forms):
    """For each token, and for none, the status of each page and of each of these forms when it is sent empty."""
    answers = {}
    for who in ("", "revoked", "viewer", "B", "secretary", "scheduler"):
        visitor = ward.visitor(who)
        signed_in = visitor.open("/").status == 200
        hidden = visitor.page.forms[0].fields if signed_in else {}
        statuses = {f"GET {path}": visitor.client.get(path, params=query) for path, query in PAGES.items()}
        statuses |= {
            f"POST {path}": visitor.client.post(path, data=hidden | {"x": ""}, follow_redirects=False) for path in forms
        }
        answers[who or "nobody"] = {route: response.status_code for route, response in statuses.items()}
    return answers


def heeded(ward):
    """For each page, the parameters without which it looks different."""
    visitor = ward.visitor("scheduler")

    def look(path, query):
        page = visitor.open(str(visitor.client.build_request("GET", path, params=query).url))
        # These differ with the address or the minute, whether or not the page heeds anything.
        return page.status, re.sub(r'<input type="hidden" name="(back|shown)"[^>]*>|as of \d\d:\d\d', "", page.html)

    answers = {}
    for path, query in PAGES.items():
        whole = look(path, query)
        assert whole[0] == 200, path
        answers[path] = {
            name: True for name in query if look(path, {k: v for k, v in query.items() if k != name}) != whole
        }
    return answers


def of_pages(ward):
    """The stored causes that the pages show, and a calendar feed."""
    causes = [version["cause"] for version in ward.versions() if not version["events"]]
    causes += [proposal["cause"] for proposal in ward.run("status ward")["attention"]["proposals"]]
    visitor = ward.visitor("scheduler")
    texts = {path: visitor.open(path).text for path in ("/", "/draft", "/history?count=100")}
    address = "/calendar/" + ward.visitor("E").open("/me").feed_address.rpartition("/")[2]
    return {
        "causes": {path: {cause: True for cause in causes if cause in text} for path, text in texts.items()},
        "feed": {address: calendar_entries(ward.visitor().client.get(address).text)},
    }


def of_service(ward):
    """The notices that were waiting, and the receipts of files that a kill left claimed after they were applied."""
    inbox, waiting = ward.folder / "inbox", ward.run("status ward")["notices_waiting"]
    receipts = sorted(inbox.glob("*/*.receipt.txt"))
    for receipt in receipts:
        name = receipt.name.removesuffix(".receipt.txt")
        receipt.with_name(name).rename(inbox / f"{name}.claimed")
        receipt.unlink()
    with ward.service() as received:
        wait_for(lambda: not list(inbox.glob("*.claimed")) and len(received) >= waiting, "the receipts and notices")
        health = ward.visitor().client.get("/healthz").text
    return {
        "health": health,
        "notices": [{"title": title, "body": body} for _, title, body in received[:waiting]],
        "receipts": {str(path.relative_to(inbox)): path.read_text("utf-8") for path in inbox.glob("*/*.receipt.txt")},
        "version": ward.run("status ward")["version"],
    }


def differences(recorded, found, path=""):
    """Keys may be added, and sentences reworded while they name the same people, dates and times."""
    if isinstance(recorded, dict) and isinstance(found, dict):
        for key, value in recorded.items():
            if key not in found:
                yield f"{path}/{key} is gone"
            elif key == "text":
                if lost := _named_in(value) - _named_in(found[key]):
                    yield f"{path}/text no longer names {sorted(lost)}: {found[key]!r}"
            elif key not in ("message", "warnings", "working", "refused"):
                yield from differences(value, found[key], f"{path}/{key}")
    elif isinstance(recorded, list) and isinstance(found, list) and len(recorded) == len(found):
        for number, pair in enumerate(zip(recorded, found, strict=True)):
            yield from differences(*pair, f"{path}/{number}")
    elif recorded != found and not (
        isinstance(recorded, float) and isinstance(found, float) and abs(recorded - found) < 1e-6
    ):
        yield f"{path} was {recorded!r}, and is {found!r}"


def _named_in(sentence):
    return set(re.findall(r"\w+ \w+(?= \([A-F]\))|\d{4}-\d\d-\d\d|\d\d:\d\d", sentence))
