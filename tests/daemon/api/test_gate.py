"""Tokens, rates, turns, and failures that belong to no route."""

import threading
from concurrent.futures import ThreadPoolExecutor, as_completed

from structlog.testing import capture_logs

from daemon.api.limits import Limits
from daemon.queries import access
from daemon.usecases import tokens
from tests.daemon.api.program import failure
from tests.ward import event

SICK = event("illness", "B", first=2, last=2, id="hr-1")


def test_only_a_bearer_token_in_force_gets_in(ward, program, sign_in):
    browser, ada, stranger = sign_in(ward, "scheduler"), program(ward, "A"), program(ward)
    assert browser.client.get("/roster").status_code == ada.get("/roster").status_code == 200
    failure(browser.client.get("/api/v1/roster"), 401)
    failure(browser.client.post("/api/v1/events", json=SICK), 401)
    for header in (f"Bearer {access.feed_key(*ada.issued)}", f"Basic {ada.issued.secret}", "Bearer", b"Bearer \xff"):
        failure(stranger.get("/roster", headers={"Authorization": header}), 401)
    tokens.revoke(ward.workspace, ada.issued.token.id)
    assert "revoked" in failure(answer := ada.get("/roster"), 401) and answer.headers["www-authenticate"] == "Bearer"


def test_an_unknown_path_or_method_points_to_the_document(ward, program, address_of):
    client = program(ward, "viewer")
    for path in ("/rota", "/roster/", "/docs", f"{address_of(ward)}/api/v1", f"{address_of(ward)}/api/v2/roster"):
        assert "/api/v1/openapi.json" in failure(client.get(path), 404)
    assert "no DELETE /api/v1/events" in failure(answer := client.delete("/events"), 405)
    assert (answer.headers["allow"], answer.headers["cache-control"]) == ("POST", "no-store")
    assert "Ward" not in program(ward).get("/openapi.json").raise_for_status().text


def test_each_token_has_its_own_rate_and_strangers_share_one(ward, program, address_of, sign_in):
    address_of(ward, api_limits=Limits(requests=3, sendings=1, strangers=2))
    one, other, stranger = program(ward, "secretary"), program(ward, "secretary"), program(ward)
    assert [stranger.get(path).status_code for path in ("/status", "/rota", "/status")] == [401, 404, 429]
    assert [stranger.get("/openapi.json").status_code for _ in range(3)] == [200, 200, 429]
    assert [one.get("/on-now").status_code for _ in range(4)] == [200, 200, 200, 429]
    assert "limit is 3" in failure(answer := one.tell(SICK), 429) and 0 < int(answer.headers["retry-after"]) <= 61
    assert [other.tell(SICK, dry_run="true").status_code for _ in range(2)] == [200, 429]
    assert other.get("/on-now").status_code == sign_in(ward, "viewer").page.status == 200
    assert ward.holder(2) == "B"


def test_senders_that_wait_hold_up_neither_the_page_nor_the_switchboard(ward, program, address_of, sign_in):
    """There are more of them than the page has threads."""
    address_of(ward, api_limits=Limits(wait_seconds=600))
    client, browser, sent = program(ward, "secretary"), sign_in(ward, "viewer"), threading.Semaphore(0)

    def tell():
        trace = {"trace": lambda step, _: step == "http11.send_request_body.complete" and sent.release()}
        return client.post("/events", json=SICK, extensions=trace)

    with ThreadPoolExecutor(45) as pool, ward.workspace.lock.held():
        waiting = [pool.submit(tell) for _ in range(45)]
        assert all(sent.acquire(timeout=120) for _ in waiting)
        assert client.get("/on-now").status_code == browser.open("/").status == 200
    assert [one.result().json()["status"] for one in waiting].count("applied") == 1


def test_a_request_that_gets_no_turn_is_told_so_and_one_that_has_begun_is_finished(ward, program, address_of):
    address_of(ward, api_limits=Limits(wait_seconds=1))
    client = program(ward, "secretary")
    client.tell(SICK, dry_run="true")  # all is loaded, so only the lock makes anyone wait
    with ThreadPoolExecutor(2) as pool, ward.workspace.lock.held():
        answers = as_completed([pool.submit(client.tell, SICK) for _ in range(2)], timeout=120)
        assert "Nothing was changed" in failure(late := next(answers).result(), 503) and late.headers["retry-after"]
    assert next(answers).result().json()["status"] == "applied"


def test_a_fault_in_the_service_is_logged_and_shows_no_traceback(ward, program):
    client = program(ward, "viewer")
    client.get("/status").raise_for_status()
    with (ward.folder / "rosterd.db").open("r+b") as database, capture_logs() as logged:
        database.write(bytes(4096))
        database.flush()
        assert "service's log" in failure(client.get("/status"), 500)
    assert [one["event"] for one in logged] == ["api_failed"]
