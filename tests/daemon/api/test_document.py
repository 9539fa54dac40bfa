"""Schemathesis finds no server error and no answer outside the document, with any role.

For a long run, with its counts:

    ROSTERD_EXAMPLES=500 ROSTERD_SEED=1 pytest -n0 -s tests/daemon/api/test_document.py
"""

import os
from collections import Counter

import pytest

from daemon.api.limits import Limits
from tests import day_work
from tests.ward import day

EXAMPLES = int(os.environ.get("ROSTERD_EXAMPLES", 0))
DAYS = [str(day(n)) for n in range(16)]
# Without the department's own names, hardly any event would get past the reader.
KNOWN = {
    "person with replaces": [*"AAAABCDEF"],
    "duty with_duty": ["night", "night", "theatre", "clinic"],
    "date with_date": DAYS,
    "from to": [*DAYS, "23:00", "2027-03-02T02:00", "0001-01-01", "9999-12-31"],
    "at": [f"{one}T{time}" for one in DAYS for time in ("03:00", "10:00+01:00")],
    "month": ["2027-03"],
    "event id proposal": ["sick", "asked", "auto-3", "auto-4", "1"],
    "leave_kind": ["annual", "study"],
    "half": ["morning"],
}


def settings(secret):
    bound = {name: {"dictionary": key.split()[0], "probability": 0.9} for key in KNOWN for name in key.split()}
    places = ("query.", "body.", "body.[*].")
    return {
        "seed": int(os.environ.get("ROSTERD_SEED", 0)),
        "headers": {"Authorization": f"Bearer {secret}"},
        "request-timeout": 120,
        "continue-on-failure": True,
        "suppress-health-check": ["all"],
        "dictionaries": {key.split()[0]: {"values": values} for key, values in KNOWN.items()},
        "parameters": {place + name: binding for name, binding in bound.items() for place in places},
        "generation": {"max-examples": EXAMPLES or 10, "database": "none", "no-shrink": True},
        "phases": {"coverage": {"enabled": bool(EXAMPLES)}, "stateful": {"enabled": bool(EXAMPLES)}},
        # No schema can say who works here, or which days make sense.
        "checks": {"positive_data_acceptance": {"expected-statuses": [200, 403, 409, 422]}},
    }


@pytest.mark.parametrize("who", ["viewer", "A", "secretary", "scheduler"])
def test_every_answer_is_in_the_document(new_ward, address_of, program, who, tmp_path, monkeypatch):
    import schemathesis
    from schemathesis.engine import events, from_schema

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("NO_PROXY", "*")
    ward = day_work.published(new_ward, service={"own_sick_calls": True}).at("2027-03-01T22:00")
    ward.tell("illness", "A", id="sick")
    ward.tell("request", "B", first=10, id="asked")
    address = address_of(ward, api_limits=Limits(*[10**6] * 3))
    config = schemathesis.Config.from_dict(settings(program(ward, who).issued.secret))
    document = schemathesis.openapi.from_url(f"{address}/api/v1/openapi.json", config=config)
    document.validate()
    answers, found, version = Counter(), [], ward.snapshot().version
    for event in from_schema(document).execute():
        if isinstance(event, events.NonFatalError | events.FatalError):
            found.append(repr(event.value if isinstance(event, events.NonFatalError) else event.exception))
        elif isinstance(event, events.ScenarioFinished):
            record = event.recorder
            answers.update((record.label, one.response.status_code) for one in record.interactions.values())
            failed = (check.failure_info for checks in record.checks.values() for check in checks)
            found += (f"{one.failure}\n{one.code_sample}" for one in failed if one)
    print(f"\n{who}: {answers.total()} requests, {ward.snapshot().version - version} versions", sorted(answers.items()))
    assert not found, "\n\n".join(found[:10])
    reached = {route for route, status in answers if status == 200}
    assert len(reached) >= {"viewer": 5, "A": 6, "secretary": 5, "scheduler": 7}[who]
