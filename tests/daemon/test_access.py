"""Issuing, recognising and revoking tokens."""

import pytest

from daemon import access
from planner.refusal import Refusal


def test_a_token_is_recognised_and_only_its_hash_is_stored(new_ward):
    desk = new_ward().desk
    token, secret = access.issue(desk, "secretary", label="Front  desk")
    assert access.recognise(desk, secret) == token
    assert token.label == "Front desk"
    assert access.recognise(desk, secret[:-1]) is None and access.recognise(desk, "") is None
    assert secret.encode() not in desk.database.path.read_bytes()


def test_a_personal_token_takes_a_typed_name_and_is_labelled_with_it(new_ward):
    token = access.issue(new_ward().desk, "personal", person="ben sample").token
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
    desk = new_ward().desk
    with pytest.raises(Refusal, match=said):
        access.issue(desk, role, **given)
    assert access.listed(desk) == ()


def test_revoking_ends_one_token_and_keeps_it_in_the_list(new_ward):
    desk = new_ward().desk
    one, other = access.issue(desk, "viewer"), access.issue(desk, "viewer")
    revoked = access.revoke(desk, one.token.id)
    assert access.recognise(desk, one.secret) is None and access.recognise(desk, other.secret)
    assert access.listed(desk) == (revoked, other.token)
    assert access.revoke(desk, one.token.id) == revoked
    with pytest.raises(Refusal, match=r"no token 7\. Use one of 2"):
        access.revoke(desk, 7)


def test_a_personal_token_ends_the_day_after_its_owner_leaves(new_ward):
    ward = new_ward(tables={"people.csv": "id,name,to\nA,Ada,2027-03-05\nB,Ben,\n"})
    secret = access.issue(ward.desk, "personal", person="A").secret
    assert access.recognise(ward.at("2027-03-05T23:00").desk, secret)
    assert access.recognise(ward.at("2027-03-06T01:00").desk, secret) is None
    with pytest.raises(Refusal, match="has left"):
        access.issue(ward.desk, "personal", person="A")
