"""The scheduler without a shell: people, links, uploads, downloads, previews and planning again."""

import io
import re

import openpyxl
import pytest

from daemon.usecases import planning
from tests.daemon.web.conftest import PEOPLE
from tests.ward import day, roster_file


@pytest.fixture
def ward(new_ward):
    """As the service has it, which goes on after a bad edit."""
    ward = new_ward(tables={"people.csv": PEOPLE}, service={"plan_seconds": 3}, workspace={"tolerant": True})
    return ward.publish("ABCDEABCDEABCD")


def edit(scheduler, row=1):
    return scheduler.open(f"/people/edit?row={row}")


def people(ward):
    return (ward.folder / "people.csv").read_text()


def test_an_edit_changes_one_line_of_the_file_and_keeps_its_mode(ward, scheduler):
    (ward.folder / "people.csv").chmod(0o664)
    edit(scheduler)
    assert "Ada Example is saved" in scheduler.press("Save", **{"cell phone": "555-0199"}).text
    assert people(ward) == PEOPLE.replace("555-0101", "555-0199") and ward.history()[0].author == "scheduler"
    assert (ward.folder / "people.csv").stat().st_mode & 0o777 == 0o664


def test_a_person_and_a_locum_are_added_with_the_columns_that_they_need(ward, scheduler):
    for button, cells in (("Add a person", {"id": "F", "language": "de"}), ("Add a locum", {"id": "L"})):
        scheduler.open("/people"), scheduler.follow(button)
        typed = {f"cell {column}": cell for column, cell in (cells | {"name": f"Dr. Ö {cells['id']}"}).items()}
        assert scheduler.press("Save", **typed).tone == "good"
    assert people(ward).splitlines()[0] == "id,name,phone,language,external"
    assert [(p.name, p.external) for p in ward.snapshot().department.people[5:]] == [
        ("Dr. Ö F", False),
        ("Dr. Ö L", True),
    ]


@pytest.mark.parametrize(("cells", "fault"), [({"id": "A"}, "listed twice"), ({"id": "F", "from": "soon"}, "soon")])
def test_a_faulty_row_is_not_written_and_stays_in_the_form(ward, scheduler, cells, fault):
    scheduler.open("/people/edit")
    page = scheduler.press("Save", **{f"cell {column}": cell for column, cell in (cells | {"name": "Flo"}).items()})
    assert fault in page.text and page.filled("Save")[1]["cell name"] == "Flo" and people(ward) == PEOPLE


def test_an_edit_that_bears_on_the_roster_is_shown_first(ward, scheduler):
    edit(scheduler)
    page = scheduler.press("Save", **{"cell to": day(7)})
    assert page.tone == "asks" and "night on Thu 11 Mar" in page.text and people(ward) == PEOPLE
    assert scheduler.press("Yes, go ahead").can_press("Approve")


def test_an_edit_on_the_page_never_overwrites_a_newer_one_on_disk(ward, scheduler):
    form, preview = edit(scheduler), scheduler.upload("people", "new.csv", PEOPLE.replace("Ada", "Ida").encode())
    (ward.folder / "people.csv").write_text(newer := PEOPLE.replace("555-0101", "555-0177"))
    page = scheduler.press("Save", on=form, **{"cell name": "Ida"})
    assert "Someone has changed people.csv" in page.text and page.filled("Save")[1]["cell phone"] == "555-0177"
    assert "Someone has changed people.csv" in scheduler.press("Let it count", on=preview).text
    assert people(ward) == newer


def test_a_link_is_shown_once_and_works_until_it_is_revoked(ward, scheduler, sign_in):
    scheduler.open("/people")
    page = scheduler.press("Make the link", person="B")
    link, ben = re.search(r'value="(http\S+token=\w+)"', page.html)[1], sign_in(ward)
    assert link not in scheduler.open(str(page.url)).html and "Ben Sample" in ben.open(link).text
    scheduler.press("Revoke: Ben")
    assert ben.open("/me").status == 401
    assert scheduler.post("/people/link/revoke", token=scheduler.issued.token.id).tone == "bad"


def test_a_table_counts_only_after_it_has_been_seen_as_it_was_read(ward, scheduler):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in (*(line.split(",") for line in PEOPLE.splitlines()), ("F", "Flo Mock", "", "1.4.2027")):
        book.active.append(row)
    book.active["D1"] = "Von"
    book.save(data)
    version, page = ward.snapshot().version, scheduler.upload("people", "../Staff list.XLSX", data.getvalue())
    assert "New or changed F Flo Mock 2027-04-01" in page.text and ward.snapshot().version == version
    assert scheduler.press("Let it count").tone == "good" and "F" in ward.snapshot().department.person
    assert [path.name for path in ward.folder.glob("people*")] == ["people.xlsx"]
    assert "cannot be edited here" in scheduler.open("/people").text


def test_a_faulty_table_is_refused_with_its_place_and_cannot_be_made_to_count(ward, scheduler):
    page = scheduler.upload("people", "people.csv", b"id,name\nA,\n")
    assert "line 2, cell B2" in page.text and not page.can_press("Let it count")
    assert scheduler.post("/files/accept", upload=page.url.params["upload"]).tone == "bad" and people(ward) == PEOPLE


def test_a_roster_is_shown_before_it_counts_and_again_if_anything_has_changed(ward, scheduler):
    page = scheduler.upload("roster", "march.csv", roster_file(night="ABCDEABCDEABCE"))
    assert "night on Sun 14 Mar: Ed Proof takes over from Di Pattern" in page.text and ward.holder(14) == "D"
    ward.tell("absence", "B", first=2)
    assert "Things have changed" in scheduler.press("Publish it").text and ward.holder(14) == "D"
    scheduler.press("Publish it")
    assert ward.holder(14) == "E"


def test_so_is_a_list_of_absences(ward, scheduler):
    page = scheduler.upload("events", "leave.csv", b"type,person,from\nleave,Ada Example,2027-03-06\n")
    assert "Ada Example is away on Sat 6 Mar." in page.text and "auto-" not in page.text and ward.holder(6) == "A"
    scheduler.press("Let it count")
    assert ward.holder(6) != "A"


def test_only_the_scheduler_can_send_a_file(ward, secretary):
    assert secretary.client.post("/files/upload", files={"file": ("a.csv", b"x" * 100_000)}).status_code == 413


def test_every_download_is_the_export_of_its_name(ward, scheduler):
    links = [one["href"] for one in scheduler.open("/files").links if "/download" in one["href"]]
    got = {re.split("[=&]", link)[1]: scheduler.client.get(link) for link in links}
    assert len(got) == 9 and all(one.headers["content-disposition"].startswith("attachment") for one in got.values())
    for name in ("roster.csv", "stretches.csv", "substitutes.csv"):
        assert got[name].content == (ward.folder / "out" / name).read_bytes()
    assert got["people"].text == PEOPLE and "Hours" in openpyxl.load_workbook(io.BytesIO(got["roster.xlsx"].content))


def test_a_change_of_a_published_duty_has_a_preview(ward, scheduler):
    scheduler.open(f"/pin?date={day(6)}&duty=night")
    page = scheduler.press("Show what it would do", person="C")
    assert "night on Sat 6 Mar: Cy Model in place of Ada Example" in page.text and ward.holder(6) == "A"
    scheduler.press("Yes, go ahead")
    assert ward.holder(6) == "C"


def draft(ward):
    return ward.snapshot().roster(ward.snapshot().period_on(day(15))).assignments


def test_planning_again_moves_only_what_a_new_wish_needs_shows_it_and_can_be_undone(new_ward, sign_in):
    rules = {"rest": {"kind": "rest", "hours": 24}, "avoid": {"kind": "wishes", "wish": "avoid"}}
    ward = new_ward("ABCDEF", rules=rules, service={"plan_seconds": 8}).publish()
    planning.plan(ward.workspace, planning.PlanRequest(day(15)))
    before, scheduler = draft(ward), sign_in(ward, "scheduler")
    when, _, person = sorted(before)[5]
    ward.edit("wishes.csv", f"date,person,wish\n{when},{person},avoid\n")
    scheduler.open("/draft")
    page = scheduler.press("Plan again")
    assert [one.day for one in before - draft(ward)] == [when] and "1 duty differs" in page.text
    assert scheduler.press("Back to the earlier draft").tone == "good" and draft(ward) == before


def test_the_draft_shows_a_refused_table_and_is_not_published_past_it_unawares(ward, scheduler):
    planning.plan(ward.workspace, planning.PlanRequest(day(15)))
    ward.edit("cover.csv", "duty,days,min,max\nnihgt,all,2,2\n")
    assert "nihgt" in scheduler.open("/draft").text
    assert "made without it" in scheduler.press("Publish").text and not ward.snapshot().is_published(day(15))


def test_the_history_says_what_was_taken_back_and_cites_no_id(ward, scheduler):
    ward.tell("cancel", event=ward.tell("absence", "A", first=6).events[0])
    text = scheduler.open("/history").text
    assert "An entry is taken back (Ada Example is away on Sat 6 Mar)" in text and "auto-" not in text


def test_the_charts_columns_add_up(ward, scheduler):
    ward.edit("balances.csv", "date,person,counter,amount\n2027-03-01,A,duties,2\n")
    assert "Ada Example 2.8 3 +2.0 +2.2" in scheduler.open("/fairness").text


def test_an_email_address_that_is_none_is_refused(ward, scheduler):
    edit(scheduler)
    assert "is no email address" in scheduler.press("Save", **{"cell email": "broken"}).text
    assert "broken" not in (ward.folder / "people.csv").read_text()
