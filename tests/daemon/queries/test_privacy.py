"""A rule that binds only some people, or has a figure of their own, is not shown to colleagues. Cy has 36 hours."""

import io
from datetime import datetime

import openpyxl
import pytest

from daemon.exporting import contents
from daemon.queries import substitutes
from daemon.results import Token
from daemon.web.reader import Reader
from planner.domain import Refusal
from tests.ward import day, event

PEOPLE = {"people.csv": "id,name,group,limit\nA,Ada,,\nB,Ben,,\nC,Cy,expecting,30\nD,Di,,\n"}
HOURS = {"kind": "count", "measure": "hours", "per": "period", "level": "never"}
PRIVATE = [HOURS | {"people": {"group": "expecting"}, "most": 30}, HOURS | {"most": "limit"}]


@pytest.fixture(params=[*((rule, False) for rule in PRIVATE), (HOURS | {"most": 30}, True)])
def case(request, new_ward):
    rule, is_public = request.param
    return new_ward(tables=PEOPLE, rules={"fewer-hours": rule}).publish(), is_public


def test_on_the_page_only_the_office_reads_its_name_or_a_private_limit(case):
    ward, is_public = case
    [verdict] = substitutes.verdicts(ward.snapshot(), day(5), "night", "C")
    with pytest.raises(Refusal) as refusal:
        ward.tell("swap", "A", on=5, partner="C")
    for role in ("viewer", "personal", "secretary"):
        reader = Reader(Token(1, role, "", role, datetime.min, None), ward.snapshot().department)
        for text in (reader.obstacle(verdict), *reader.faults(refusal.value)):
            assert ["fewer-hours" in text, "30" in text] == [role == "secretary", is_public or role == "secretary"]


def test_the_published_workbook_counts_its_breach_and_names_nobody(case):
    ward, is_public = case
    data = contents.workbook(ward.snapshot(), contents.current_view(ward.snapshot()))
    text = repr(list(openpyxl.load_workbook(io.BytesIO(data))["Breaches"].values))
    assert ["fewer-hours" in text, "limit is 30" in text, "Cy" in text] == [is_public] * 3
    assert "never" in text


def test_no_notice_to_a_colleague_names_it(case):
    ward, _ = case
    ward.send(*(event("absence", person, first=1, last=14) for person in "ABD"))
    assert {notice.person for notice in ward.outbox() if "fewer-hours" in notice.body} == {""}  # the scheduler
