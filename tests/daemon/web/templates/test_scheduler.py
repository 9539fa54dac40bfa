"""The scheduler without a shell, in the browser: downloads, people, links, uploads, previews and planning again."""

import io

import openpyxl
from playwright.sync_api import expect

from daemon.usecases import planning
from tests.daemon.web.templates.conftest import PEOPLE
from tests.ward import day, roster_file


def upload(screen, what, name, data):
    screen.go("Files")
    screen.field("What it is").select_option(what)
    screen.main.locator("[type=file]").set_input_files({"name": name, "mimeType": "text/csv", "buffer": data})
    screen.press("Read it")


def test_the_roster_and_the_hours_are_downloaded(open_ward):
    ward, screen = open_ward()
    screen.sign_in("scheduler")
    screen.go("Files")
    screen.sees("files", "Download")
    assert (
        screen.download(screen.main.locator("[href*='=roster.csv']")) == (ward.folder / "out/roster.csv").read_bytes()
    )
    screen.follow("A month's hours, for payroll")
    screen.sees("hours", "Download for Excel")
    data = screen.download(screen.main.get_by_role("link", name=screen.words.say("Download for Excel")))
    assert any("Ada Example" in row for sheet in openpyxl.load_workbook(io.BytesIO(data)) for row in sheet.values)


def test_a_person_is_added_and_edited_and_their_link_works_until_it_is_revoked(open_ward):
    ward, screen = open_ward()
    screen.sign_in("scheduler")
    screen.go("People")
    screen.follow("Add a person")
    screen.field("Name").fill("Flo Mock")
    screen.field("Short name, which never changes").fill("F")
    screen.press("Save")
    screen.follow("Edit", "Flo Mock")
    screen.field("Phone").fill("555-0106")
    screen.sees("person", "Add a row for other dates")
    screen.press("Save")
    assert (ward.folder / "people.csv").read_text() == PEOPLE + "F,Flo Mock,555-0106,\n"

    screen.main.locator("[name=person]").select_option(label="Flo Mock")
    screen.press("Make the link")
    screen.sees("link", "Here is the link for {label}. Copy it now: it cannot be shown again.", label="Flo Mock")
    link = screen.field("Whoever has this link is signed in").input_value()
    with screen.context.browser.new_context() as elsewhere:
        flo = elsewhere.new_page()
        flo.goto(link)
        expect(flo.get_by_role("heading", level=1)).to_have_text("Flo Mock")
        screen.press("Revoke", "Flo Mock")
        screen.reads("The link of {label} no longer works.", label="Flo Mock")
        assert elsewhere.new_page().goto(flo.url).status == 401  # her own tab may be reloading itself


def test_a_table_and_a_roster_count_only_after_a_look_at_how_they_were_read(open_ward):
    ward, screen = open_ward()
    screen.sign_in("scheduler")
    upload(screen, "people", "staff.csv", b"id,name\nA,\n")
    screen.sees("upload-faulty", "It cannot be used. Put this right, and upload it again.")
    upload(screen, "people", "staff.csv", f"{PEOPLE}F,Flo Mock,,\n".encode())
    screen.sees("upload-table", "New or changed")
    assert "F" not in ward.snapshot().department.person
    screen.press("Let it count")

    upload(screen, "roster", "march.csv", roster_file(night="ABCDEABCDEABCF"))
    screen.sees("upload-roster", "How it was read")
    assert ward.holder(14) == "D"
    screen.press("Publish it")
    screen.sees("upload-published", "Flo Mock")
    assert ward.holder(14) == "F"


def test_a_published_duty_is_changed_after_a_preview(open_ward):
    ward, screen = open_ward()
    screen.sign_in("scheduler")
    screen.go("Roster")
    screen.row(screen.words.day(day(6))).get_by_role("link", name="Ada Example").click()
    screen.sees("duty", "Substitutes, best first")
    screen.follow("Assign by hand")
    screen.main.locator("[name=person]").select_option(label="Cy Model")
    screen.sees("change", "Show what it would do")
    screen.press("Show what it would do")
    screen.sees("change-preview", "Nothing has been changed yet")
    expect(screen.row("Cy Model")).to_contain_text("Ada Example")
    assert ward.holder(6) == "A"
    screen.press("Yes, go ahead")
    assert ward.holder(6) == "C"


def test_planning_again_shows_what_differs_and_is_undone(open_ward):
    def draft():
        return ward.snapshot().roster(ward.snapshot().period_on(day(15))).assignments

    rules = {"rest": {"kind": "rest", "hours": 11}, "avoid": {"kind": "wishes", "wish": "avoid"}}
    ward, screen = open_ward(rules=rules, service={"plan_seconds": 8})
    planning.plan(ward.workspace, planning.PlanRequest(day(15)))
    when, _, person = sorted(before := draft())[5]
    ward.edit("wishes.csv", f"date,person,wish\n{when},{person},avoid\n")
    screen.sign_in("scheduler")
    screen.go("Draft")
    screen.press("Plan again")
    screen.sees("plan-again", "Against the earlier draft, {count} duty differs", count=1)
    assert [one.day for one in before - draft()] == [when]
    screen.press("Back to the earlier draft")
    screen.reads("The earlier draft is back.")
    assert draft() == before
