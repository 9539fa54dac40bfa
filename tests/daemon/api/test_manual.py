"""The manual's examples work, and its figures are the API's."""

import json
import re
import shlex
from itertools import pairwise
from pathlib import Path

from daemon.api import limits
from daemon.api.errors import STATUSES
from tests.daemon.api.program import Program

MANUAL = (Path(__file__).parents[3] / "docs/api.md").read_text()


def test_the_calls_of_curl_succeed(new_ward, program, address_of):
    ward = new_ward(tables={"people.csv": "id,name\nA,Ada\nB,Ben\nC,Cy\nD,Di\nP07,Pat\n"}).publish()
    secret, statuses = program(ward, "secretary").issued.secret, []
    with Program(address_of(ward)) as client:
        for line in re.findall(r"(?m)^curl .*", MANUAL.replace("\\\n", "").replace("$TOKEN", secret)):
            words = shlex.split(line)
            [path] = (word.removeprefix("$API") for word in words if word.startswith("$API"))
            headers = [value.split(": ") for flag, value in pairwise(words) if flag == "-H"]
            body = words[words.index("-d") + 1] if "-d" in words else None
            statuses.append(client.request("POST" if body else "GET", path, headers=headers, content=body).status_code)
    assert statuses == [200] * 3


def test_the_failure_that_it_shows_is_a_real_one(ward, program):
    shown = json.loads(MANUAL.partition("```json")[2].partition("```")[0])
    assert program(ward, "secretary").tell({}, dryrun="true").json() == shown


def test_it_has_every_status_and_limit():
    assert re.findall(r"\| (\d+) \| `(.*?)`", MANUAL) == [(str(status), said[0]) for status, said in STATUSES.items()]
    sizes = limits.MOST_BYTES // 1024, limits.MOST_EVENTS, limits.MOST_DAYS, limits.MOST_DAYS_OF_SUBSTITUTES
    stated = re.findall(r"\d+", MANUAL.partition("## Limits")[2])
    assert [*map(int, stated)] == [*sizes, *vars(limits.USUAL_LIMITS).values()]
