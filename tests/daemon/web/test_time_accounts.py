"""The scheduler's page of time accounts."""

from python_calamine import CalamineWorkbook


def test_a_call_out_is_recorded_counted_downloaded_and_taken_back(new_ward, sign_in, tmp_path):
    ward = new_ward(duties={"night": {"time": "20:00-08:00", "call": "home"}}, time_accounts={"week": 40}).publish()
    scheduler = sign_in(ward.at("2027-03-03T09:00"), "scheduler")

    def record(first, last):
        scheduler.open("/accounts?person=B")
        return scheduler.press("Record the call-out", held="2027-03-02 night B", **{"from": first, "to": last})

    page = record("23:30", "01:00")
    assert "The call-out of Ben Sample during night on Tue 2 Mar is recorded." in page.text
    assert "−78.50" in page.section("Contract against actual")  # noqa: RUF001
    assert "It overlaps another entry" in record("00:30", "02:00").text
    table = scheduler.client.get("/accounts/download?table=hours&person=B")
    assert table.headers["content-disposition"] == 'attachment; filename="time-accounts-2027-03-hours.csv"'
    assert "2027-03,B,Ben Sample,call-out,night,,100,1,1.50,1.50,1.50,1.50,0.00,0.00,0.00\n" in table.text
    (tmp_path / "march.xlsx").write_bytes(scheduler.client.get("/accounts/download").content)
    assert CalamineWorkbook.from_path(tmp_path / "march.xlsx").get_sheet_by_name("Accounts").to_python()[5][-1] == -78.5
    page = scheduler.press("Take back")
    assert "taken back" in page.text and "80.00" in page.text and "78.50" not in page.text
