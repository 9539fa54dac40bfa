"""Issuing, recognising and revoking tokens."""

import pytest

from daemon.queries import access
from daemon.usecases import tokens
from planner.domain import Refusal


def test_a_token_is_recognised_and_only_its_hash_is_stored(new_ward):
    workspace = new_ward().workspace
    token, secret = tokens.issue(workspace, "secretary", label="Front  workspace")
    assert access.recognise(workspace.snapshot(), secret) == token
    assert token.label == "Front workspace"
    assert (
        access.recognise(workspace.snapshot(), secret[:-1]) is None
        and access.recognise(workspace.snapshot(), "") is None
    )
    assert secret.encode() not in workspace.database.path.read_bytes()


def test_a_personal_token_takes_a_typed_name_and_is_labelled_with_it(new_ward):
    token = tokens.issue(new_ward().workspace, "personal", person="ben sample").token
    assert (token.person, token.label) == ("B", "Ben Sample")


@pytest.mark.parametrize(
    ("role", "given", "said"),
    [
        ("secretery", {}, 'Did you mean "secretary"'),
        ("personal", {}, "belongs to someone"),
        ("personal", {"person": "Nobody"}, "Nobody"),
        ("viewer", {"person": "A"}, "nobody in particular"),
        ("viewer", {"label": "x" * 81}, "at most 80"),
    ],
)
def test_a_token_that_makes_no_sense_is_not_issued(new_ward, role, given, said):
    workspace = new_ward().workspace
    with pytest.raises(Refusal, match=said):
        tokens.issue(workspace, role, **given)
    assert access.listed(workspace.snapshot()) == ()


def test_revoking_ends_one_token_and_keeps_it_in_the_list(new_ward):
    workspace = new_ward().workspace
    one, other = tokens.issue(workspace, "viewer"), tokens.issue(workspace, "viewer")
    revoked = tokens.revoke(workspace, one.token.id)
    assert access.recognise(workspace.snapshot(), one.secret) is None and access.recognise(
        workspace.snapshot(), other.secret
    )
    assert access.listed(workspace.snapshot()) == (revoked, other.token)
    assert tokens.revoke(workspace, one.token.id) == revoked
    with pytest.raises(Refusal, match=r"no token 7\. Use one of 2"):
        tokens.revoke(workspace, 7)


def test_a_personal_token_ends_the_day_after_its_owner_leaves(new_ward):
    ward = new_ward(tables={"people.csv": "id,name,to\nA,Ada,2027-03-05\nB,Ben,\n"})
    secret = tokens.issue(ward.workspace, "personal", person="A").secret
    assert access.recognise(ward.at("2027-03-05T23:00").snapshot(), secret)
    assert access.recognise(ward.at("2027-03-06T01:00").snapshot(), secret) is None
    with pytest.raises(Refusal, match="has left"):
        tokens.issue(ward.workspace, "personal", person="A")


def test_someone_who_was_added_a_moment_ago_can_be_given_a_link(ward):
    (ward.folder / "people.csv").write_text((ward.folder / "people.csv").read_text() + "E,Ed\n")
    assert tokens.issue(ward.workspace, "personal", person="E").token.label == "Ed"
