"""The roster for people: workbooks, calendars and pages. Each is a function from plain data to bytes."""
