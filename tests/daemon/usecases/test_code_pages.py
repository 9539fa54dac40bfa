"""In format 2, every answer about a file says if its code page was assumed."""

import pytest

from daemon.usecases.edits import open_workspace
from daemon.usecases.files import InboxFile, apply_file, apply_files
from daemon.usecases.importing import import_roster
from planner.domain import Refusal

CALL = "type,person,from\nabsence,Jürgen Müller,2027-03-05\n"
ASSUMED = "code page cp1252 was assumed"


@pytest.fixture
def ward(new_ward):
    return new_ward(format=2, tables={"people.csv": "id,name\nA,Jürgen Müller\nB,Ben\nC,Cy\nD,Di\n"}).publish()


@pytest.mark.parametrize(("encoding", "noted"), [("utf-8", False), ("cp1252", True)])
def test_a_receipt_says_so(ward, encoding, noted):
    rehearsed = apply_file(ward.workspace, "call.csv", CALL.encode(encoding), dry_run=True)
    [applied] = apply_files(ward.workspace, [InboxFile("call.csv", CALL.encode(encoding), "claim")])
    assert applied.changes[0].before == "A"
    for receipt in (rehearsed, applied):
        assert (ASSUMED in receipt.text, any(ASSUMED in warning for warning in receipt.warnings)) == (noted, noted)


def test_a_refusal_says_so_since_a_misread_name_may_be_its_cause(ward):
    call = CALL.encode("mac_roman")
    assert apply_files(ward.workspace, [InboxFile("call.csv", call)])[0].text.count(ASSUMED) == 1
    with pytest.raises(Refusal, match=ASSUMED):
        apply_file(ward.workspace, "call.csv", call)
    with pytest.raises(Refusal, match=ASSUMED):
        import_roster(ward.workspace, "r.csv", "date,duty,person\n2027-03-15,night,Jürgen Müller".encode("mac_roman"))
    (ward.folder / "requests/march.csv").write_bytes("date,Jürgen Müller\n2027-03-20,3\n".encode("mac_roman"))
    with pytest.raises(Refusal, match=f"march.csv is not UTF-8, so {ASSUMED}"):
        open_workspace(ward.folder)
