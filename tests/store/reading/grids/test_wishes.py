import pytest

from planner.domain import Request
from store.reading.inbox_files import read_inbox_file
from tests.store.reading.samples import TODAY, as_bytes, as_csv, as_xlsx, every_way_of_saving, march, refusal, ward

WARD = ward()
ROWS = [["date", "Anna Müller", "P2"], [march(12), 1, "night"], [march(13), 2, ""], [march(14), 3, 4]]
REQUESTS = {
    march(12): (Request("P1", "want"), Request("P2", "want", "Night")),
    march(14): (Request("P1", "avoid"), Request("P2", "away")),
}


def read(data, name="wishes.csv", inputs=WARD):
    return read_inbox_file(name, as_bytes(data), inputs, TODAY)


@every_way_of_saving
def test_a_grid_however_it_is_saved(save):
    wishes = read(save(ROWS))
    assert (wishes.people, wishes.days, wishes.requests) == (("P1", "P2"), (march(12), march(13), march(14)), REQUESTS)


def test_either_way_round():
    assert read(as_csv(zip(*ROWS, strict=True))).requests == REQUESTS


def test_weekdays_notes_and_a_legend_are_not_wishes():
    grid = "From,2027-03-12\nDate,Day,P1,Notes\n2027-03-12,Fri,4,ski\n2027-03-13,Sat,,\n\nLegend\n1,wants a duty\n"
    assert read(grid).requests == {march(12): (Request("P1", "away"),)}


@pytest.mark.parametrize(("name", "title"), [("a.csv", "Wishes: Dr. Weber"), ("wishes_weber.csv", "")])
def test_a_personal_sheet_may_name_its_person_in_the_title_or_the_file_name(name, title):
    assert read(f"{title}\ndate,wish\n2027-03-12,3", name).people == ("P3",)


def test_a_title_and_a_file_name_that_disagree_settle_nothing():
    assert "whose wishes" in refusal(read, "Return to Dr. García\ndate,wish\n2027-03-12,3", "weber.csv")


def test_a_month_in_the_title_is_nobody():
    inputs = ward(people_csv="id,name\nP1,Ann May\nP2,Tom Weber")
    assert read("Wishes May 2027\ndate,wish\n2027-05-12,3", "weber.csv", inputs).people == ("P2",)


@pytest.mark.parametrize("turned", [False, True])
def test_a_legend_of_the_codes_may_stand_below_numbered_days(turned):
    grid = [["Day", "P1"], *([day, 4 if day == 12 else ""] for day in range(1, 32))]
    legend = [[1, "wants a duty"], [2, "no wish"], [3, "please not"], [4, "away"]]
    rows = [["March 2027"], *(zip(*grid, strict=True) if turned else grid), [], *legend]
    assert read(as_csv(rows)).requests == {march(12): (Request("P1", "away"),)}


def test_a_sheet_for_each_person_speaks_only_for_its_own_days():
    wishes = read(as_xlsx(Müller=[["date", "wish"], [march(12), 3]], Weber=[["date", "wish"], [march(13), 3]]))
    assert wishes.unstated == {("P1", march(13)), ("P3", march(12))}


def test_the_department_may_have_codes_of_its_own():
    inputs = ward("requests: {codes: {x: avoid}}\nreading: {codes: {U: away, N: Night}}")
    requests = read("date,P1,P2,P3\n2027-03-12,X,U,N", inputs=inputs).requests
    assert requests == {march(12): (Request("P1", "avoid"), Request("P2", "away"), Request("P3", "want", "Night"))}


def test_unknown_names_and_codes_are_reported_together_by_cell():
    message = refusal(read, as_xlsx([["date", "P1", "Webr"], [march(12), "D7", 1], [march(13), 5, 1]]), "w.xlsx")
    assert 'w.xlsx, cell C1: "Webr" is not a known person' in message
    assert 'w.xlsx, cell B2: "D7" is neither a wish nor a duty. Use one of 1, 2, 3, 4, Day, Night.' in message
    assert 'w.xlsx, cell B3: "5"' in message


@pytest.mark.parametrize(
    ("grid", "cause"),
    [
        ("date,P1\n2027-03-12,1\n2027-03-12,4", "two different entries"),
        ("date,P1,Anni\n2027-03-12,1,4", "two different entries"),
        ("date,P1\n2027-03-12,1\n,4\n2027-03-14,1", "no date"),
        ("date,P1\n2027-03-12,1\n2027-03-l3,4", "not a date"),
        ("date,P1\n2027-03-12,1\n2027-02-30,4", "not a day of the calendar"),
        ("date,P1,\n2027-03-12,1,4", "no name"),
        ("date,,P1\n2027-03-12,4,1", "no name"),
        ("date,P1\n2027-03-12,n/a", "neither a wish"),
        ("date,P1\n03/04/2027,4", "ambiguous"),
        (",Weber,García\ndate,P1,P2\n2027-03-12,4,1", "beside it stands"),
        ("date,person,wish\n2027-03-12,P1,4", "belongs in wishes.csv"),
        ("date,wish\n2027-03-12,4", "whose wishes"),
    ],
)
def test_a_doubtful_grid_is_refused(grid, cause):
    assert cause in refusal(read, grid)


@pytest.mark.parametrize(
    ("cell", "request_"),
    [
        ("nights", Request("P1", "want", "nights")),
        ("avoid Nights", Request("P1", "avoid", "nights")),
        ("want on-site", Request("P1", "want", "on-site")),
        ("5", Request("P1", "avoid", "", 4)),
        ("Strongly want", Request("P1", "want", "", 4)),
        ("strongly avoid nights", Request("P1", "avoid", "nights", 4)),
    ],
)
def test_a_cell_may_name_a_tag_and_may_be_strong(cell, request_):
    inputs = ward('requests: {strong: 4, codes: {"5": strongly avoid}}')
    assert read(f"date,P1\n2027-03-12,{cell}", inputs=inputs).requests == {march(12): (request_,)}


@pytest.mark.parametrize(
    ("cell", "advice"),
    [("on-site", 'Write "want on-site" or "avoid on-site"'), ("away nights", "neither"), ("strongly away", "neither")],
)
def test_a_cell_that_could_be_misread_is_refused(cell, advice):
    assert advice in refusal(read, f"date,P1\n2027-03-12,{cell}")


def test_a_listed_wish_may_name_a_tag_and_may_be_strong():
    inputs = ward(wishes_csv="person,date,wish,duty,weight\nP1,2027-03-12,strongly avoid,nights,2\n")
    assert inputs.department.requests == {march(12): (Request("P1", "avoid", "nights", 6),)}
    misspelt = "person,date,wish,duty\nP1,2027-03-12,avoid,nihgts\n"
    assert 'not a duty or a tag. Did you mean "nights"?' in refusal(ward, wishes_csv=misspelt)
