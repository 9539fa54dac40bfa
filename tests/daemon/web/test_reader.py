"""What a role may see is decided on a message's data, whatever its words."""

from datetime import datetime

import pytest

from daemon.results import Token
from daemon.web.reader import Reader
from planner.domain import Fault, Message, Refusal, joined
from replanner.results import Verdict

RULES = {"spared": {"kind": "spare", "people": {"id": "C"}}, "rest": {"kind": "rest", "hours": 11}}


@pytest.fixture
def reader(new_ward):
    department = new_ward(rules=RULES).snapshot().department
    return lambda role: Reader(Token(1, role, "", role, datetime.min, None), department)


def in_german(rule):
    return joined([Message("breach.personal", "{name}: {what}", name="Cy", what="nicht nachts", rule=rule)])


@pytest.mark.parametrize(("role", "sees"), [("viewer", False), ("personal", False), ("secretary", True)])
def test_a_private_rule_is_hidden_although_the_words_do_not_name_it(reader, role, sees):
    text = in_german("spared")
    assert ("nicht nachts" in reader(role).obstacle(Verdict("C", ("spared",), text))) == sees
    assert ("nicht nachts" in reader(role).faults(Refusal(Fault("", "Other."), Fault("", text)))[-1]) == sees


def test_another_rule_is_shown_although_its_words_mention_a_private_one(reader):
    text = Message("example", 'Nobody is "spared" from {rule}.', rule="rest")
    assert reader("viewer").faults(Refusal(Fault("", text))) == ('Nobody is "spared" from rest.',)
