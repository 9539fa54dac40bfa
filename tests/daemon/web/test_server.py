"""Listening, signing in, headers, and what a visitor sees when something is wrong."""

import logging
import re
import socket
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest
import structlog

from daemon.queries import access
from daemon.usecases import tokens
from daemon.web.server import listen
from planner.domain import Refusal
from tests.daemon.web.visitor import Visitor


def test_it_listens_on_loopback_and_frees_its_port(ward):
    with listen(ward.workspace, port=0) as server:
        assert server.url.startswith("http://127.0.0.1:")
    with listen(ward.workspace, port=int(server.url.rpartition(":")[2])) as again:
        assert again.url == server.url


def test_a_port_that_is_taken_is_named(ward):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(Refusal, match=f"port {port}: Address already in use"):
            listen(ward.workspace, port=port)


def test_fastapi_is_not_loaded_until_the_page_is_served():
    code = "import sys, daemon.web, daemon.access; sys.exit(bool({'fastapi', 'uvicorn'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_token_stays_out_of_addresses_pages_and_logs(ward, sign_in, caplog, capfd):
    caplog.set_level(logging.DEBUG)
    caplog.set_level(logging.WARNING, "httpx")  # the visitor's own
    ada = sign_in(ward, "A")
    page = ada.page
    ada.open(page.feed_address)
    written = [str(page.url), page.html, caplog.text, *capfd.readouterr()]
    assert not any(ada.issued.secret in text for text in written)
    assert "/calendar/" not in "".join(written[2:])


def test_the_cookie_is_closed_to_scripts_and_behind_tls_to_plain_http(ward, sign_in):
    client, secret = sign_in(ward).client, tokens.issue(ward.workspace, "viewer").secret

    def cookie(**headers):
        return client.get(f"/sign-in?token={secret}", headers=headers, follow_redirects=False).headers["set-cookie"]

    assert "HttpOnly" in cookie() and "SameSite=lax" in cookie() and "Secure" not in cookie()
    assert "Secure" in cookie(**{"X-Forwarded-Proto": "https"})


def test_a_pasted_link_signs_in_and_signing_out_or_revoking_ends_it(ward, sign_in, address_of):
    visitor, issued = sign_in(ward), tokens.issue(ward.workspace, "viewer")
    for end in (lambda: visitor.press("Sign out"), lambda: tokens.revoke(ward.workspace, issued.token.id)):
        visitor.open("/")
        assert "Ada Example" in visitor.press("Sign in", token=access.link(address_of(ward), issued.secret)).text
        end()
        assert visitor.open("/").status == 401


def test_the_feed_is_offered_at_the_public_address(ward):
    with listen(ward.workspace, port=0, public_url="https://roster.example/") as server:
        ada = Visitor(server.url, tokens.issue(ward.workspace, "personal", person="A"))
        ada.client.close()
    assert ada.page.feed_address.startswith("https://roster.example/calendar/")


def test_every_answer_forbids_scripts_frames_referrers_and_caches(ward, sign_in):
    viewer = sign_in(ward, "viewer")
    for path, status in {
        "/": 200,
        "/draft": 403,
        "/nothing": 404,
        "/docs": 404,
        "/pin/": 404,
        "/sign-out": 405,
    }.items():
        page = viewer.open(path)
        assert page.status == status and page.html.startswith("<!doctype html>")
        assert re.match("default-src 'none';.*frame-ancestors 'none'", page.headers["content-security-policy"])
        assert (page.headers["referrer-policy"], page.headers["cache-control"]) == ("no-referrer", "no-store")


def test_a_form_leads_back_only_to_our_own_pages(ward, sign_in):
    secretary = sign_in(ward, "secretary")
    action, fields = secretary.open("/sick-call?person=A").filled("Today", person="Nobody")
    for back in ("//elsewhere.example", "https://elsewhere.example", "/\\elsewhere.example"):
        answer = secretary.client.post(action, data=fields | {"back": back}, follow_redirects=False)
        assert answer.headers["location"].startswith("/?done=")


def test_what_came_of_a_form_is_shown_only_to_whoever_sent_it(ward, sign_in):
    page = sign_in(ward, "secretary").post("/sick-call", person="Nobody")
    assert "Nobody" in page.text
    assert "Nothing was changed" not in sign_in(ward, "viewer").open(str(page.url)).text


def test_an_outsize_form_is_turned_away(ward, sign_in):
    assert sign_in(ward, "secretary").post("/sick-call", person="A", note="x" * 70_000).status == 413


def test_a_fault_gives_a_plain_page_and_a_line_in_the_log(ward, sign_in):
    viewer = sign_in(ward, "viewer")
    with closing(sqlite3.connect(ward.workspace.database.path)) as database:
        database.execute("DROP TABLE version")
    with structlog.testing.capture_logs() as lines:
        page, health = viewer.open("/roster"), viewer.open("/healthz")
    assert (page.status, health.status) == (500, 500)
    assert "Something went wrong" in page.text and "sqlite" not in page.html.lower()
    assert (lines[0]["route"], lines[0]["error"]) == ("/roster", "OperationalError")


def test_names_stay_text_and_namesakes_are_told_apart(new_ward, sign_in):
    people = 'id,name,phone\nA,"<b>""Ada""</b>",<b>1\nB,Sam Same,\nC,Sam Same,\nD,Di,\n'
    ward = new_ward(name="<b>Ward", tables={"people.csv": people}).publish()
    scheduler = sign_in(ward, "scheduler")
    for path in ("/", "/roster", "/roster?by=person", "/sick-call", "/fairness", "/pin"):
        page = scheduler.open(path)
        assert '<b>"Ada"</b>' in page.text and "<b>" not in page.html, path
        assert "Sam Same (B)" in page.text, path


def test_a_department_with_no_roster_yet_has_every_page(new_ward, sign_in):
    ward = new_ward()
    for visitor in (sign_in(ward, "scheduler"), sign_in(ward, "A")):
        for link in [link["href"] for link in visitor.page.links if link["href"].startswith("/")]:
            assert visitor.open(link).status == 200, link
