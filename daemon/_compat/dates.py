"""Days and periods in English, as the page wrote them before it had other languages."""

from datetime import date

from planner.domain import Period


def short_day(day: date) -> str:
    return f"{day:%a} {day.day} {day:%b}"


def long_day(day: date) -> str:
    return f"{day:%A} {day.day} {day:%B %Y}"


def span(period: Period) -> str:
    first, last = period.first, period.last
    year = "" if first.year == last.year else f" {first.year}"
    return f"{first.day} {first:%B}{year} to {last.day} {last:%B %Y}"
