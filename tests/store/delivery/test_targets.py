"""Addresses and passwords, against a real mail server."""

import gc
import ssl
import subprocess
from urllib.parse import quote

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from planner.domain import Person
from store.delivery.targets import routes, send_by

pytestmark = pytest.mark.filterwarnings("ignore:Requiring AUTH", "ignore:Session.login_data")
SEEDED = settings(max_examples=60, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))


def failures(target, email=None):
    found = routes(target, None if email is None else Person("A", "Ada", email=email))
    assert found
    return [failure.reason for route in found if (failure := send_by(route, "Grüße", "Für Sie"))]


@pytest.mark.parametrize(
    ("written", "reached"),
    [
        ("sean.o'brien@example.org", "sean.o'brien@example.org"),
        ("o'brien@example.org", "o'brien@example.org"),
        ("ada+roster@example.org", "ada+roster@example.org"),
        ("a&b=c%41#d@example.org", "a&b=c%41#d@example.org"),
        ("zoë.müller@example.org", "zoë.müller@example.org"),
        ("ada@münchen.example", "ada@xn--mnchen-3ya.example"),
        ("ada@straße.example", "ada@xn--strae-oqa.example"),
        ("O'Brien, Seán <sean.o'brien@example.org>", "sean.o'brien@example.org"),
        ('"ben@example.org" <ada@example.org>', "ada@example.org"),
        (" mailto:Ada@example.org\xa0", "Ada@example.org"),
        ("a@example.org; Ben <b@example.org>", "a@example.org b@example.org"),
    ],
)
def test_mail_goes_to_exactly_the_address_that_was_written(mail, written, reached):
    mail.start()
    assert failures(mail.url, written) == []
    assert failures(f"{mail.url}&to={quote(written)}") == []
    assert failures(f"mailto://{mail.host}/{{email}}?from=roster@example.org", written) == []
    assert mail.recipients() == reached.split() * 3
    message = mail.received[0][1]
    assert (message["Subject"], message.get_content().strip()) == ("Grüße", "Für Sie")
    assert reached.split()[0] in str(message["To"])


@pytest.mark.parametrize(
    "written",
    [
        *(f"sean{slip}brien@example.org" for slip in (" ", ",", ":", "..", "\u2019", "\u200b", "@", "(x)", "\r\n")),
        *("ada@example,org", "ada@", "n/a", "'ada@example.org'", "ada@exämple_.org"),
    ],
    ids=ascii,
)
def test_what_is_no_address_reaches_nobody_and_is_reported(mail, written):
    [reason] = failures(mail.start().url, written)
    assert (written in reason, mail.received) == (True, [])


def test_any_text_before_the_at_sign_is_delivered_whole_or_not_at_all(mail):
    mail.start()

    @SEEDED
    @given(st.text("abé.'+%&#?/=_-:\"<\\( ,", max_size=6))
    def check(middle):
        mail.received.clear()
        address = f"x{middle}y@example.org"
        failed = failures(mail.url, address)
        assert mail.recipients() == ([] if failed else [address])

    check()


def test_a_server_that_takes_no_accents_gets_no_other_address_in_their_place(mail):
    mail.start(enable_SMTPUTF8=False)
    [reason] = failures(f"{mail.url}&to=zoë@example.org,ada@münchen.example&cc=zoë@example.org")
    assert ("SMTPUTF8" in reason, mail.recipients()) == (True, ["ada@xn--mnchen-3ya.example"])


@pytest.mark.parametrize(
    "rest",
    [
        "?to=a@example.org,o'b@example.org",
        "?to=a@example.org;o'b@example.org",
        "?to=a@example.org&to=o'b@example.org",
        "?to=Ada:a@example.org&cc=Sean o'b@example.org",
        "/a@example.org?bcc=o'b@example.org&cc=a@example.org",
        "/a@example.org/o'b@example.org?format=text",
    ],
)
def test_each_way_to_name_several_recipients_gives_each_one_mail(mail, rest):
    assert failures(f"mailto://{mail.start().host}{rest}&from=Rota <d'arcy@example.org>") == []
    assert (mail.recipients(), set(mail.senders)) == (["a@example.org", "o'b@example.org"], {"d'arcy@example.org"})


def test_further_headers_are_kept_and_a_blind_copy_stays_blind(mail):
    failures(f"{mail.start().url}&to=a@example.org&bcc=b@example.org&reply=r@example.org&name=Rota&+X-Ward=3")
    message = mail.received[0][1]
    assert [message[key] for key in ("From", "Reply-To", "X-Ward")] == [
        "Rota <roster@example.org>",
        "r@example.org",
        "3",
    ]
    assert "b@example.org" not in message.as_string()


def test_a_bad_entry_costs_the_others_nothing_and_never_falls_back_on_the_sender(mail):
    mail.start()
    assert [len(failures(f"{mail.url}&to={to}")) for to in ("nobody", "nobody,a@example.org")] == [1, 1]
    assert mail.recipients() == ["a@example.org"]


def test_mail_that_is_to_be_encrypted_is_never_sent_in_the_clear(mail):
    assert failures(f"{mail.start().url}&to=a@example.org&pgp=encrypt")
    assert mail.received == []


def logging_in(mail, password="${ROSTERD_MAIL}"):
    return f"mailto://roster:{password}@{mail.host}?from=roster@example.org&to=a@example.org"


@pytest.mark.parametrize(
    "password", ["a#b", "a?b", "100%", "a%cd", "a@b", "a/b", "a:b", "#?%41@/:", "{id} [&;+", "größe"]
)
@pytest.mark.parametrize("left_out", ["LOGIN", "PLAIN"])
def test_a_password_in_a_variable_works_as_it_is_and_percent_encoded(mail, monkeypatch, password, left_out):
    mail.start(password, auth_exclude_mechanism=[left_out])
    for value in (password, quote(password, safe="")):
        monkeypatch.setenv("ROSTERD_MAIL", value)
        assert failures(logging_in(mail)) == []
    assert len(mail.received) == 2


@pytest.mark.parametrize(
    "password", ["sec#ret", "sec?ret", "sec%cdret", "sec@ret", "sec/ret", "sec:ret", "12#ret", "12?ret"]
)
def test_such_a_password_in_the_url_itself_is_caught_with_the_way_out(mail, password):
    [route] = routes(logging_in(mail, password), None)
    assert "${ROSTERD_...} variable" in route.obstacle.reason
    assert "ret" not in repr(route)


def test_a_variable_may_hold_the_login_or_the_whole_url_or_the_option(mail, monkeypatch):
    mail.start("a#&b")
    monkeypatch.setenv("ROSTERD_LOGIN", "roster:a%23%26b")
    monkeypatch.setenv("ROSTERD_URL", logging_in(mail, "a%23%26b"))
    monkeypatch.setenv("ROSTERD_MAIL", "a#&b")
    whole = logging_in(mail).replace("roster:${ROSTERD_MAIL}", "${ROSTERD_LOGIN}")
    option = mail.url + "&to=a@example.org&user=roster&pass=${ROSTERD_MAIL}"
    assert [failures(target) for target in (whole, "${ROSTERD_URL}", option)] == [[], [], []]


def test_a_refused_login_has_the_servers_answer_without_the_password(mail, monkeypatch):
    mail.start("x%41y")
    assert failures(logging_in(mail)) == ["the variable ROSTERD_MAIL is not set"]
    monkeypatch.setenv("ROSTERD_MAIL", "x%41y")
    [reason] = failures(logging_in(mail))
    assert "535 5.7.8 *** is wrong" in reason and "%25" in reason
    monkeypatch.setenv("ROSTERD_MAIL", "x%2541y")
    assert failures(logging_in(mail)) == []


def test_mailtos_checks_the_certificate_unless_it_is_told_not_to(mail, tmp_path):
    make = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=x -keyout key -out cert"
    subprocess.run(make.split(), cwd=tmp_path, check=True, capture_output=True)
    (context := ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)).load_cert_chain(tmp_path / "cert", tmp_path / "key")
    mail.start("secret", tls_context=context, require_starttls=True)
    target = logging_in(mail, "secret").replace("mailto", "mailtos")
    assert "certificate verify failed" in failures(target)[0]
    assert (failures(target + "&verify=no"), mail.recipients()) == ([], ["a@example.org"])


def test_a_webhook_that_fails_is_reported_with_its_status(webhook):
    webhook.status = 503
    assert failures(webhook.url) == ["the json target did not take it: 503 Service Unavailable"]


def test_no_plugin_of_apprise_is_kept_to_fail_at_the_exit():
    assert routes("mailto://127.0.0.1:2525?from=kept@example.org&to=a@example.org", None)[0].mailbox
    gc.collect()
    assert not [one for one in gc.get_objects() if type(one).__name__ == "NotifyEmail"]
