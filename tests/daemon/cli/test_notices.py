"""`notify-test`, and what `check`, `status` and the service's start say of targets and addresses."""

import pytest

from daemon.usecases.alerts.notice_checks import warn_at_start
from tests.daemon.cli.terminal import rosterd
from tests.ward import make_folder

PEOPLE = "id,name,email\nA,Ada Example,o'a@example.org\nB,Ben,gone@example.org\nC,Cy,c y@example.org\nD,Di,\n"
GOOD = "id,name,email\nA,Ada Example,a@example.org\nB,Ben,b@example.org\n"
MAIL = "mailto://127.0.0.1:1?from=roster@example.org"  # only ever checked


def configure(folder, table=GOOD, web=None, **notices):
    web = {"url": "https://roster.example.org"} if web is None else web
    return make_folder(folder, tables={"people.csv": table}, service={"notices": notices, "web": web})


def warnings(folder):
    ran = rosterd("check", folder, "--json")
    assert ran.status == 0
    return ran.json["warnings"]


def test_each_recipient_is_tried_once_and_has_their_own_result(folder, mail, webhook):
    mail.start().dead = {"gone@example.org"}
    configure(
        folder, PEOPLE, scheduler=[mail.url + "&to=s@example.org", webhook.url], people=mail.url + "&bcc=o@example.org"
    )
    ran = rosterd("notify-test", folder, "--json")
    assert [(one["person"], one["address"], one["sent"]) for one in ran.json["deliveries"]] == [
        ("", "s@example.org", True),
        ("", "", True),
        ("A", "o'a@example.org", True),
        ("", "o@example.org", True),
        ("B", "gone@example.org", False),
        ("C", "", False),
        ("D", "", False),
    ]
    assert (ran.status, webhook.titles()) == (1, ["Ward: A test message"])
    assert mail.recipients() == ["s@example.org", "o'a@example.org", "o@example.org"]
    assert "NOT SENT: the mail server refused the address: 550 5.1.1 No such user" in rosterd("notify-test", folder).out


def test_one_person_or_the_scheduler_can_be_tried_alone(folder, mail):
    configure(folder, PEOPLE, scheduler=mail.start().url + "&to=s@example.org", people=mail.url)
    assert [rosterd("notify-test", folder, *only).status for only in (["--person", "Ada"], ["--scheduler"])] == [0, 0]
    assert rosterd("notify-test", folder, "--person", "Nobody").status == 2
    assert mail.recipients() == ["o'a@example.org", "s@example.org"]


def test_with_no_target_it_is_refused(folder):
    ran = rosterd("notify-test", folder)
    assert (ran.status, "no target is set" in ran.err) == (2, True)


@pytest.mark.filterwarnings("ignore:Requiring AUTH")
def test_a_wrong_password_is_tried_for_one_address_and_never_shown(folder, mail, monkeypatch):
    monkeypatch.setenv("ROSTERD_MAIL", "sesame#1")
    configure(folder, people=mail.start("other").url.replace("//", "//roster:${ROSTERD_MAIL}@"))
    ran = rosterd("notify-test", folder)
    assert (ran.status, ran.out.count("refused the login: 535"), "sesame" in ran.out + ran.err) == (1, 2, False)


def test_a_target_with_no_recipient_still_mails_its_sender_but_not_silently(folder, mail):
    configure(folder, scheduler=mail.start().url)
    ran = rosterd("notify-test", folder)
    assert (ran.status, mail.recipients()) == (1, ["roster@example.org"])
    for said in (ran.out, rosterd("status", folder).out, warnings(folder)[0]):
        assert "mails its own sender, roster@example.org" in said


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"scheduler": MAIL.replace("//", "//roster:ses#ame@") + "&to=s@example.org"}, "variable"),
        ({"scheduler": MAIL.replace("//", "//roster:${ROSTERD_UNSET}@")}, "it has no `to`"),
        ({"scheduler": [MAIL + "&to=s@example.org", "nosuch://ses:ame@x"]}, "scheduler, target 2: the nosuch target"),
        ({"scheduler": "mailto://127.0.0.1?to=s@example.org"}, "no sender"),
        ({"scheduler": MAIL + "&to=s@example.org,nobody"}, "`to` is not a mail address"),
        ({"people": MAIL + "&to=s@example.org"}, "its `to` is not used"),
        ({"table": PEOPLE}, 'The `email` of Cy (C), "c y@example.org", is not a mail address'),
        ({"people": MAIL, "web": {}}, "works only on the server"),
        ({"people": MAIL, "web": {"host": "0.0.0.0"}}, "works only on the server"),
        ({"people": MAIL, "web": {"host": "roster.example.org", "port": 0}}, "changes at each start"),
        ({"people": MAIL, "web": {"url": "roster.example.org"}}, "no web address"),
    ],
)
def test_check_warns(folder, settings, said):
    [warning] = warnings(configure(folder, **settings))
    assert said in warning and "ses#" not in warning and "ses:" not in warning


@pytest.mark.parametrize(
    "settings",
    [
        {"people": MAIL.replace("//", "//roster:${ROSTERD_UNSET}@"), "scheduler": "${ROSTERD_UNSET}"},
        {"people": MAIL + "&to={email}", "web": {"host": "roster.example.org"}},
        {"people": MAIL, "web": {"enabled": False}},
        {"people": "json://127.0.0.1:1/everybody", "web": {}},
    ],
)
def test_check_has_nothing_against(folder, settings):
    assert warnings(configure(folder, **settings)) == []


def test_the_start_warns_of_a_variable_too_and_tells_the_scheduler_once(new_ward):
    ward = new_ward(tables={"people.csv": PEOPLE}, service={"notices": {"people": "${ROSTERD_UNSET}"}})
    assert [len(warn_at_start(ward.workspace)) for _ in range(2)] == [2, 2]
    [notice] = ward.outbox()
    assert "ROSTERD_UNSET is not set" in notice.body and "c y@example.org" in notice.body
