"""`formerly`: all that is stored follows a new name. The nights are ABCDABCDABCDAB."""

import pytest

from daemon.exporting import upkeep
from daemon.queries import access, checking, offers, rosters
from daemon.usecases import backups, files, tokens
from daemon.usecases.events import undo
from daemon.usecases.own.offers import accept, offer_published
from planner.domain import Assignment, Refusal, Request
from store.database import outbox
from tests.editing import breaches, edit, entry_ids, hours, ledger, night, restart, restore
from tests.ward import NAMES, day

PUBLISHED = "ABCDABCDABCDAB"
NACHT = night(name="nacht", formerly="night")
LATE = {"late": {"time": "14:00-18:00", "needs": "any"}}
REST = {"rest": {"kind": "rest", "level": "never", "hours": 11, "after": "night"}}


def people(**ids):
    """`X="B"` is Ben under the id X, and `X="B:B"` the same with `formerly` filled in."""
    rows = (f"{new},{NAMES[one.partition(':')[0]]},{one.partition(':')[2]}\n" for new, one in ids.items())
    return {"people.csv": "id,name,formerly\n" + "".join(rows)}


BEN_IS_X = people(A="A", X="B:B", C="C", D="D")


def under(names, figures):
    return {tuple(names.get(word, word) for word in key): value for key, value in figures.items()}


def test_a_renamed_duty_keeps_its_rest_rule_restrictions_holders_and_hours(new_ward):
    ward = new_ward("ABCDE", duties=night() | LATE, rules=REST).publish()
    ward.tell("restrict", "E", duty="night")
    before, notices = (hours(ward), under({"night": "nacht"}, ledger(ward)), entry_ids(ward)), len(ward.outbox())
    edit(ward.at("2027-03-06T09:00"), duties=NACHT | LATE, rules={"rest": REST["rest"] | {"after": "nacht"}})
    assert (ward.line("nacht"), ward.line("night"), rosters.proposals(ward.snapshot())) == (PUBLISHED, "", ())
    assert (hours(ward), ledger(ward), entry_ids(ward), len(ward.outbox())) == (*before, notices)
    assert set(ward.substitutes(10, "nacht")) == {*"ACD"}
    with pytest.raises(Refusal, match="rest"):
        ward.tell("assign", "A", on=6, duty="late")


def test_rules_tables_and_events_may_go_on_using_the_old_name_even_once_the_key_is_gone(new_ward):
    tables = {
        "people.csv": "id,name,duties\nA,Ada,night|late\nB,Ben,night\nC,Cy,night\nD,Di,night\n",
        "previous.csv": "date,duty,person\n2027-02-28,night,D\n",
        "balances.csv": "date,person,counter,amount\n2027-02-01,A,nights:night,2\n",
        "cover.csv": "duty,days,min,max\nnight,all,1,1\n",
        "requests/a.csv": "date,A\n2027-03-20,night\n",
    }
    rules = REST | {"pair": {"kind": "pattern", "level": "never", "forbid": [["night", "late|night"]]}}
    counters = {"counters": {"nights": {"duties": "night"}}}
    ward = new_ward(duties=night() | LATE, rules=rules, tables=tables, fairness=counters).publish()
    before = under({"night": "nacht"}, ledger(ward))
    backups.backup(ward.workspace)
    edit(ward.at("2027-03-03T12:00"), duties=NACHT | LATE)
    edit(ward, duties=night(name="nacht") | LATE)
    department = restore(ward).snapshot().department
    assert (ledger(ward), breaches(ward), ward.substitutes(6, "nacht")) == (before, [], "D")
    assert department.previous.assignments == {Assignment(day(0), "nacht", "D")}
    assert department.requests[day(20)] == (Request("A", "want", "nacht"),)
    assert ward.tell("swap", "B", on=6, duty="night", partner="D").changes[0].duty == "nacht"


def test_someone_ill_stays_ill_under_a_new_id_and_gets_their_duty_back(ward):
    ill = ward.tell("illness", "B", first=5, last=9)
    edit(ward.at("2027-03-02T12:00"), BEN_IS_X)
    assert "X" not in ward.substitutes(8) and "B" not in ward.snapshot().department.person
    ward.tell("illness", "D", first=8, last=8)
    assert ward.holder(8) != "X"
    undo(ward.workspace)
    ward.tell("cancel", event=ill.events[0])
    assert ward.line() == PUBLISHED.replace("B", "X")


def test_the_past_follows_a_new_id_in_hours_ledger_history_and_exports(new_ward):
    ward = new_ward(tables={"balances.csv": "date,person,counter,amount\n2027-02-01,B,duties,2\n"}).publish()
    ward.tell("illness", "B", first=6, last=6)
    ward.publish("CDABCDABCDABCD", first=15).at("2027-03-20T12:00")
    before, line, worked, ids = ledger(ward), ward.line(), hours(ward), entry_ids(ward, "B")
    edit(ward, BEN_IS_X)
    assert ledger(ward) == under({"B": "X"}, before)
    assert (ward.line(), hours(ward)["X"], entry_ids(ward, "X")) == (line.replace("B", "X"), worked["B"], ids)
    assert "B" not in {row["person"] for row in ward.out("substitutes.csv")}
    (told,) = (version for version in ward.history() if version.events)
    assert (told.changes[0].before, told.events[0].text) == ("X", "Ben Sample (X) is away on 2027-03-06")


def test_tokens_offers_notices_and_wishes_follow_a_new_id(ward):
    secret = tokens.issue(ward.workspace, "personal", person="B").secret
    feed = access.feed_key(access.recognise(ward.snapshot(), secret), secret)
    offer = offer_published(ward.workspace, Assignment(day(8), "night", "D"), "B", None)
    files.apply_file(ward.workspace, "wishes.csv", b"date,B\n2027-03-20,4\n2027-03-21,night\n")
    edit(ward, BEN_IS_X, duties=NACHT)
    snapshot = edit(ward, people(A="A", X="B", C="C", D="D")).snapshot()
    assert access.recognise(snapshot, secret).person == access.recognise_feed(snapshot, feed).person == "X"
    assert [*snapshot.department.requests.values()] == [(Request("X", "away"),), (Request("X", "want", "nacht"),)]
    assert {notice.person for notice in outbox.waiting(snapshot.database)} == {*"AXCD"}
    assert [one.id for one in offers.waiting(snapshot, "X")] == [offer.id]
    accept(ward.workspace, offer.id, "X")
    assert ward.holder(8, "nacht") == "X"


def test_a_waiting_proposal_follows_and_can_be_approved(new_ward):
    ward = new_ward(service={"repairs": "propose"}).publish()
    proposal = ward.tell("illness", "D", first=8, last=8).proposal
    edit(ward, BEN_IS_X, duties=NACHT).tell("approve", proposal=proposal)
    assert ward.holder(8, "nacht") == "X"


def test_the_calendar_file_of_an_old_id_is_kept_up(ward):
    upkeep.refresh(ward.workspace)
    upkeep.refresh(edit(ward, BEN_IS_X).workspace)
    ward.tell("illness", "B", first=6, last=6)
    upkeep.refresh(ward.workspace)
    old, new = ((ward.folder / f"out/calendars/{name}.ics").read_text() for name in "BX")
    assert old == new and "CANCELLED" in old


def test_a_rule_that_names_an_id_follows_it(new_ward):
    ward = new_ward("ABCDE", rules={"spared": {"kind": "spare", "level": "never", "people": {"id": "E"}}}).publish()
    edit(ward, people(A="A", B="B", C="C", D="D", X="E:E"))
    assert set(ward.substitutes(6)) == {*"ACD"}


@pytest.mark.parametrize("formerly", ["nacht", ["night", "nacht"]])
def test_a_chain_of_names_and_back(ward, formerly):
    edit(ward.at("2027-03-03T12:00"), duties=night("21:00-08:00", "nacht", formerly="night"))
    ward.tell("swap", "B", on=6, duty="nacht", partner="D")
    ids, worked = entry_ids(ward), hours(ward)
    edit(ward.at("2027-03-08T12:00"), duties=night("21:00-08:00", "noche", formerly=formerly))
    assert (ward.line("noche"), hours(ward), entry_ids(ward)) == ("ABCDADCDABCDAB", worked, ids)
    edit(ward.at("2027-03-20T12:00"), duties=night("21:00-08:00", formerly="noche"))
    assert (restart(ward).line(), hours(ward), entry_ids(ward)) == ("ABCDADCDABCDAB", worked, ids)
    assert worked["A"] == 12 + 3 * 11 and {duty for _, _, duty in ledger(ward)} == {"night"}


def test_two_people_swap_their_ids_once_and_can_swap_back(ward):
    secret = tokens.issue(ward.workspace, "personal", person="A").secret
    files.apply_file(ward.workspace, "wishes.csv", b"date,A\n2027-03-20,4\n")
    ward.tell("absence", "A", first=3)
    swapped = people(B="A:A", A="B:B", C="C", D="D")
    edit(ward, swapped)
    edit(ward, {"people.csv": swapped["people.csv"] + "E,Ed,\n"})
    snapshot = restart(ward).snapshot()
    assert (ward.line(), access.recognise(snapshot, secret).person) == ("BACDBACDBACDBA", "B")
    assert (snapshot.department.requests[day(20)][0].person, set(ward.substitutes(3))) == ("B", {"E"})
    edit(ward, people(A="A:B", B="B:A", C="C", D="D"))
    assert (ward.line(), access.recognise(ward.snapshot(), secret).person) == (PUBLISHED, "A")


def test_two_duties_swap_their_names(new_ward):
    ward = new_ward(duties=night() | LATE, rules={}).publish(late="C" * 14, night=PUBLISHED).at("2027-03-20T12:00")
    before = hours(ward), under({"night": "late", "late": "night"}, ledger(ward))
    edit(ward, duties=night(name="late", formerly="night") | {"night": LATE["late"] | {"formerly": "late"}})
    assert (ward.line("late"), ward.line("night"), hours(ward), ledger(ward)) == (PUBLISHED, "C" * 14, *before)


@pytest.mark.parametrize("bens_row", ["B:B", "B"])
def test_a_newcomer_who_reuses_an_old_id_inherits_nothing(ward, bens_row):
    secret = tokens.issue(ward.workspace, "personal", person="B").secret
    files.apply_file(ward.workspace, "wishes.csv", b"date,B\n2027-03-20,4\n")
    ward.tell("absence", "B", first=8)
    edit(ward, BEN_IS_X)
    edit(ward, people(A="A", X=bens_row, C="C", D="D", B="E"))
    assert (ward.line(), ward.substitutes(8)) == (PUBLISHED.replace("B", "X"), "B")
    assert ward.snapshot().department.requests[day(20)] == (Request("X", "away"),)
    own = tokens.issue(ward.workspace, "personal", person="B").secret
    assert [access.recognise(ward.snapshot(), one).person for one in (secret, own)] == ["X", "B"]
    ward.tell("swap", "X", on=6, partner="B")
    assert len(set(entry_ids(ward))) == 15
    edit(ward, people(A="A", Y="B:B|X", C="C", D="D", B="E"))
    assert ward.line() == "AYCDABCDAYCDAY"


def test_an_event_that_is_written_again_after_a_swap_of_ids_is_not_swapped_twice(ward):
    ward.tell("illness", "A", first=3)
    edit(ward, people(B="A:A", A="B:B", C="C", D="D"))
    ward.at("2027-03-04T12:00").tell("absence", "C", first=30)  # it extends the illness
    assert [record.event.person for record in restart(ward).snapshot().open_ended()] == ["B"]


def test_a_row_that_would_pass_to_the_newcomer_with_the_id_is_refused(new_ward):
    balances = "date,person,counter,amount\n2027-02-01,{},duties,2\n"
    ward = edit(new_ward(tables={"balances.csv": balances.format("B")}).publish(), BEN_IS_X)
    with pytest.raises(Refusal, match=r'balances\.csv: "B" stood for what is now called "X"'):
        edit(ward, people(A="A", X="B", C="C", D="D", B="E"))
    edit(ward, {"balances.csv": balances.format("X")})
    assert [row.person for row in ward.snapshot().department.corrections] == ["X"]


def test_taking_a_leavers_id_takes_neither_their_hours_nor_their_link(ward):
    secret = tokens.issue(ward.workspace, "personal", person="C").secret
    edit(ward.at("2027-03-20T12:00"), people(A="A", B="B", D="D"))
    edit(ward, people(A="A", C="B:B", D="D"))
    assert hours(ward) == {"A": 48, "C": 48, "C (until 2027-03-20)": 36, "D": 36}
    assert access.recognise(ward.snapshot(), secret) is None


def test_formerly_can_be_added_after_the_edit_was_approved_without_it(ward):
    edit(ward.at("2027-03-20T12:00"), people(A="A", X="B", C="C", D="D"), duties=night(name="nacht"))
    ward.tell("approve", proposal=str(ward.snapshot().held_edit.number))
    assert hours(ward)["B"] == 48
    edit(ward, BEN_IS_X, duties=NACHT)
    assert (hours(ward)["X"], ward.line("nacht")) == (48, PUBLISHED.replace("B", "X"))
    assert ledger(ward)["X", "duties", "nacht"] == (4, 3.5, 0.5)


def test_a_row_of_duties_csv_has_a_formerly_too(new_ward):
    duties = {"{duty}": {"time": "20:00-08:00"}}
    ward = new_ward(duties=duties, tables={"duties.csv": "duty\nnight\n"}).publish()
    assert edit(ward, {"duties.csv": "duty,formerly\nnacht,night\n"}).line("nacht") == PUBLISHED


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"tables": people(A="A", X="B:B|C", D="D")}, 'people.csv: `formerly` would make "X" of both "B" and "C"'),
        ({"tables": people(A="A", X="B:B", Y="C:B", D="D")}, '"X" and "Y" both have `formerly: B`'),
        ({"tables": people(A="A", B="B", X="B:B", C="C", D="D")}, '"B" is still there'),
        ({"tables": people(A="A:B", B="B", C="C", D="D")}, '"B" is still there'),
        ({"duties": night(name="all", formerly=["night", "late"])}, 'rosterd.yaml: `formerly` would make "all"'),
    ],
)
def test_a_formerly_that_cannot_be_followed_is_refused(new_ward, change, complaint):
    ward = new_ward(duties=night() | LATE).publish()
    with pytest.raises(Refusal, match=complaint):
        edit(ward, **change)
    assert ward.line() == PUBLISHED


def test_check_names_a_restriction_whose_tag_is_gone(new_ward):
    ward = new_ward(duties=night(tags="heavy")).publish()
    ward.tell("restrict", "A", duty="heavy", first=20)
    assert 'off "heavy", which is no longer' in checking.check_input(edit(ward, duties=night()).snapshot()).text


def test_a_handover_and_its_incident_follow_and_can_be_taken_back(ward):
    ill = ward.at("2027-03-06T23:00").tell("illness", "B", first="2027-03-06 23:00", last=6)
    assert ward.holder(6) == "D"
    edit(ward.at("2027-03-06T23:03"), people(A="A", X="B:B", C="C", Y="D:D"), duties=NACHT)
    stretches = [(row["duty"], row["person"]) for row in ward.out("stretches.csv") if row["date"] == "2027-03-06"]
    assert stretches == [("nacht", "X"), ("nacht", "Y")]
    ward.tell("cancel", event=ill.events[0])
    assert (ward.line("nacht"), hours(ward)["X"]) == ("AXCYAXCYAXCYAX", 48)


def test_an_assign_that_names_whom_it_replaces_is_still_known_when_sent_again(ward):
    ward.tell("assign", "D", on=6, replaces="B", id="e1")
    edit(ward, BEN_IS_X)
    assert ward.snapshot().event("e1").event.replaces == "X"
    assert ward.tell("assign", "D", on=6, replaces="B", id="e1").status == "unchanged"
