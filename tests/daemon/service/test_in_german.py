"""Notices and receipts in the reader's language."""

import pytest

from daemon.service.outbox import OutboxDispatcher
from planner.domain import Refusal
from tests.daemon.service.servers import Webhook

PEOPLE = "id,name,language\nA,Ada Example,\nB,Ben Sample,English\nC,Cy Model,Turkish|German\n"
NIGHT = {"night": {"time": "20:00-08:00", "label": "Nachtdienst"}}


def test_a_notice_is_in_the_departments_language_unless_the_persons_column_names_another(new_ward):
    hook = Webhook()
    service = {"notices": {"people": [hook.url + "/{id}"]}}
    ward = new_ward(tables={"people.csv": PEOPLE}, language="de", duties=NIGHT, service=service).publish("ABC")
    OutboxDispatcher(ward.workspace).deliver()
    hook.close()
    assert [(title, text.splitlines()[1]) for _, title, text in hook.received] == [
        ("Ward: Ihre Dienste: 1. März bis 14. März 2027", "Sie haben Nachtdienst am Mo., 1. März, 20:00 bis 08:00."),
        ("Ward: Your duties from 1 March to 14 March 2027", "You are on Nachtdienst on Tue 2 Mar, 20:00 to 08:00."),
        ("Ward: Ihre Dienste: 1. März bis 14. März 2027", "Sie haben Nachtdienst am Mi., 3. März, 20:00 bis 08:00."),
    ]


def test_what_a_command_prints_stays_english(new_ward):
    ward = new_ward(language="de", duties=NIGHT).publish()
    assert "night on Fri 2027-03-05: " in ward.tell("absence", "A", first=5).text


def test_a_language_or_a_label_is_no_edit_of_the_rules(new_ward):
    ward = new_ward().publish("AABCDABCDABCDA")
    settings = (ward.folder / "rosterd.yaml").read_text().replace('"kind"', '"label": "Ruhe", "kind"')
    ward.edit(
        "rosterd.yaml", settings.replace('"time"', '"label": "Nacht", "time"').replace("{", '{"language": "de",', 1)
    )
    lineage = ward.snapshot().department.lineage
    assert not (lineage.rule_edits or lineage.superseded or ward.snapshot().waiting_proposals())


def test_a_language_with_no_catalogue_is_refused(new_ward):
    with pytest.raises(Refusal, match='language: there is no "fr"'):
        new_ward(language="fr")
