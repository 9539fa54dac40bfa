"""The pinned releases, and a copy of one's department with the doors to it: commands, the service and the page."""

import csv
import json
import os
import re
import subprocess
import sys
import tarfile
import threading
import time
from collections import defaultdict
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from daemon.desk import Desk

from daemon.web import serve
from tests.daemon.cli.terminal import rosterd
from tests.daemon.service.servers import Webhook
from tests.daemon.web.visitor import Visitor

NOW = "2027-03-17T10:00"  # when the stored department is opened
PATIENCE_SECONDS = 120


class Release:
    """What was recorded of one release, in a folder that is named after its commit."""

    def __init__(self, path):
        self.path = path

    def __str__(self):
        return self.path.name

    def json(self, name):
        return json.loads((self.path / name).read_text("utf-8"))

    def lines(self, name):
        return (self.path / name).read_text("utf-8").splitlines()

    def unpack(self, into):
        with tarfile.open(self.path / "department.tar.xz") as archive:
            archive.extraction_filter = getattr(tarfile, "data_filter", None)
            archive.extractall(into)
        return Department(into / "ward", self.json("facts.json"))


RELEASES = [Release(path.parent) for path in sorted(Path(__file__).parent.glob("*/python.txt"))]


def wait_for(condition, what):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return result


class Department(ExitStack):
    """The folder is `ward` in the working directory. `facts` are what only its maker knows, such as the tokens."""

    def __init__(self, folder, facts):
        super().__init__()
        self.folder, self.facts, self.address = folder, facts, ""
        self.sent = defaultdict(set)  # the names of the parameters that have gone to each method and path

    def run(self, line):
        """What a command line prints with `--json`."""
        ran = rosterd(*line.split(), "--json")
        assert ran.json["exit"] == ran.status
        return ran.json

    def done(self, line):
        answer = self.run(line)
        assert answer["exit"] in (0, 1), answer
        return answer

    def tell(self, *events):
        Path("events.json").write_text(json.dumps(events))
        return self.done("apply ward events.json")

    def seats(self, *, draft=False):
        """The holders of each (date, duty)."""
        self.done("export ward --out seats.csv" + " --draft" * draft)
        seats = defaultdict(list)
        for row in rows(Path("seats.csv")):
            seats[row["date"], row["duty"]].append(row["person"])
        return dict(seats)

    def substitutes(self, day, duty):
        return self.done(f"substitutes ward --date {day} --duty {duty}")["lists"][0]["people"]

    def versions(self):
        return self.done("history ward")["versions"]

    def events(self):
        return {event["id"]: event for version in self.versions() for event in version["events"]}

    def visitor(self, who=""):
        """Signed in with the stored token of that name. Unless the service runs, the page is served without it."""
        if not self.address:
            self.address = self.enter_context(serve(self.enter_context(Desk(self.folder)), port=0)).url
        visitor = Visitor(self.address)
        self.callback(visitor.client.close)
        visitor.client.event_hooks["request"] = [self._note]
        if who:
            visitor.open(f"/sign-in?token={self.facts['tokens'][who]}")
        return visitor

    def _note(self, request):
        form = re.findall(r"(?:^|&)([^=]+)=", request.read().decode())
        self.sent[request.method, request.url.path] |= {*request.url.params, *form}

    @contextmanager
    def service(self):
        """`rosterd run`, with a webhook for its notices. Yields what that receives."""
        with closing(Webhook()) as hook:
            command = [sys.executable, "-m", "daemon", "run", "ward"]
            environment = child_environment() | {"ROSTERD_HOOK": hook.url}
            with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as process:
                watchdog = threading.Timer(3 * PATIENCE_SECONDS, process.kill)
                watchdog.start()
                try:
                    log = (json.loads(line) for line in process.stdout)
                    self.address = next(line["web"] for line in log if line["event"] == "ready")
                    yield hook.received
                finally:
                    self.address = ""
                    process.terminate()
                    process.communicate()
                    watchdog.cancel()
            assert process.returncode == 0


def child_environment():
    """In which a child process imports the same rosterd as this one, from any working directory."""
    return os.environ | {"PYTHONPATH": str(Path(sys.modules["daemon"].__file__).parents[1])}


def send(visitor, path, fields):
    """Send a form with the hidden fields that every form of the page in view has. Gives the page that follows."""
    hidden = visitor.page.forms[0].fields
    return visitor.post(path, **{name: hidden[name] for name in ("key", "back", "shown")} | fields)


def rows(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))
