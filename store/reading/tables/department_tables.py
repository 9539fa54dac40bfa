"""The small tables of a department: periods, calendar, balances, teams, duties, workplaces, cover, ideal, wishes."""

import re
from collections import defaultdict
from datetime import date
from functools import cache, partial
from itertools import pairwise
from typing import get_args

from planner.domain import Assignment, Columns, Message, Period, joined
from planner.domain.calendar import BUILT_IN_KINDS, CROWD_AWAY, clauses
from planner.domain.duties import HEADCOUNT_COLUMNS, out_of_order
from planner.domain.tables import TIME_ACCOUNT, Correction, CoverRow, Demand, Request, WantedRow, WishWord
from planner.model import Department
from store.reading.tables.people import row_columns
from store.reading.tables.table import Layout, Table, range_of_days
from store.reading.text import Unreadable, excerpt, key
from store.reading.values import (
    Choices,
    PersonNames,
    date_parts,
    duty_names,
    read_count,
    read_number,
    read_weight,
    tag_names,
)

PERIODS = Layout(("from", "to"))
CALENDAR = Layout(("from", "kind"), ("to",))
BALANCES = Layout(("date", "person", "counter", "amount"), ("reason",))
TEAMS = Layout(("team",))
DUTIES = Layout(("duty",))
WORKPLACES = Layout(("workplace",), (*HEADCOUNT_COLUMNS,))
COVER = Layout(("duty", "days", "min", "max"), ("under", "over", "wanted"))
IDEAL = Layout(("person", "date", "slot", "duty"), daily=True)
WISHES = Layout(("person", "date", "wish"), ("duty", "weight"))

_BOUND = re.compile(r"\b(from|until) +(?=\d)")
_KINDS_OF_DAY = {"holidays": "holiday", "publicholiday": "holiday", "bankholiday": "holiday", "feiertag": "holiday"}


def _stretch(table: Table, row: int, last: date | None) -> Period | None:
    if (first := table.day(row, "from")) is None or last is None:
        return None
    try:
        range_of_days(first, last)
    except Unreadable as error:
        table.fault(row, "to", error.message)
        return None
    return Period(first, last)


def read_periods(table: Table) -> tuple[Period, ...]:
    rows = sorted((period, row) for row in table.rows if (period := _stretch(table, row, table.day(row, "to"))))
    for (earlier, _), (later, row) in pairwise(rows):
        if later.overlaps(earlier):
            words = "{later} overlaps the period {earlier}. Start it after that one ends."
            table.fault(row, "from", Message("periods.overlap", words, later=later, earlier=earlier))
    return tuple(period for period, _ in rows)


def read_calendar(table: Table) -> dict[date, frozenset[str]]:
    kinds = defaultdict(set)
    for row in table.rows:
        stretch = _stretch(table, row, table.day(row, "to" if table.text(row, "to") else "from"))
        if (kind := table.required(row, "kind", str.lower)) and stretch:
            for day in stretch.days:
                kinds[day].add(_KINDS_OF_DAY.get(key(kind), kind))
    return {day: frozenset(kinds[day]) for day in sorted(kinds)}


def read_keyed(table: Table, column: str) -> dict[str, Columns]:
    """teams.csv, duties.csv or workplaces.csv: a row for each name."""
    rows: dict[str, Columns] = {}
    seen: dict[str, int] = {}
    for row in table.rows:
        if not (name := table.required(row, column, str)):
            continue
        if (first := seen.setdefault(name.casefold(), row)) != row:
            words = '"{text}" is listed twice, also in row {row}. Remove one row.'
            table.fault(row, column, Message("table.row-twice", words, text=excerpt(name), row=first + 1))
        rows[name] = row_columns(table, row, {column: str})
    return rows


def read_workplaces(table: Table) -> dict[str, Columns]:
    rows = read_keyed(table, "workplace")
    if not table.rows:
        message = Message("workplaces.none", "there are no workplaces in it. Add a row for each.")
        table.faults.add(table.sheet.title, message)
    for row in table.rows:
        counts = {column: table.optional(row, column, read_count) for column in HEADCOUNT_COLUMNS}
        if fault := out_of_order(counts):
            table.fault(row, fault.split()[0], joined([fault, "."], ""))
        elif (name := table.text(row, "workplace")) in rows:
            rows[name] = {**rows[name], **{column: str(count) for column, count in counts.items() if count is not None}}
    return rows


def read_balances(table: Table, department: Department) -> tuple[Correction, ...]:
    people, corrections = PersonNames(department.people), []
    names = dict.fromkeys([*department.policy.fairness.counters, *department.policy.named_days])
    counters = Choices(names, "a counter")
    counters = counters if counters.get(TIME_ACCOUNT) else Choices([*names, TIME_ACCOUNT], "a counter")
    for row in table.rows:
        day, person = table.day(row), table.required(row, "person", people.find)
        counter = table.required(row, "counter", partial(_counter, counters, department))
        amount = table.required(row, "amount", read_number)
        if counter and counter.startswith(f"{TIME_ACCOUNT}:") and TIME_ACCOUNT not in names:
            words = "a time account is not kept by duty. Write {counter} alone."
            table.fault(row, "counter", Message("balances.by-duty", words, counter=TIME_ACCOUNT))
        elif day and person and counter and amount is not None:
            corrections.append(Correction(day, person, counter, amount, table.text(row, "reason")))
    return tuple(corrections)


def _counter(counters: Choices, department: Department, text: str) -> str:
    """A counter that is split by duties has an account such as `nights:D1` for each."""
    name, _, duty = text.partition(":")
    account = f":{department.former_duties.get(duty.strip(), duty.strip())}" if duty else ""
    return counters.get(text) or counters.find(name.strip()) + account


def read_cover(table: Table, department: Department) -> tuple[Demand, ...]:
    marked = sorted({kind for kinds in department.marked_days.values() for kind in kinds})
    kinds = Choices([*BUILT_IN_KINDS, *marked, *department.policy.named_days], "a kind of day")
    duties, read_days = duty_names(department), cache(partial(_days, table, kinds))
    cover: dict[tuple[str, str], Demand] = {}
    for row in table.rows:
        duty, days = table.required(row, "duty", duties.find), table.required(row, "days", read_days)
        least, most = table.required(row, "min", read_count), table.optional(row, "max", read_count)
        under, over = (table.optional(row, column, read_weight) for column in ("under", "over"))
        wanted = table.optional(row, "wanted", read_count)
        if least is not None and most is not None and most < least:
            words = "max {most} is less than min {least}. Raise it, or leave it empty."
            table.fault(row, "max", Message("cover.max-below-min", words, most=most, least=least))
        elif fault := out_of_order({"min": least, "wanted": wanted, "max": most}):
            table.fault(row, "wanted", joined([fault, "."], ""))
        elif (duty, days) in cover:
            table.fault(row, "days", _two_rows(duty, days))
        elif duty and days and least is not None:
            under, over = (1 if weight is None else weight for weight in (under, over))
            plain = CoverRow(duty, days, least, most, under, over)
            cover[duty, days] = WantedRow(*plain, wanted) if wanted else plain
    return tuple(cover.values())


def _two_rows(name: str | None, days: str | None) -> Message:
    return Message("table.two-rows", "{name} has two rows for {days}. Remove one.", name=name, days=days)


def _days(table: Table, kinds: Choices, text: str) -> str:
    if date_parts(text) and not _BOUND.search(text.lower()):
        return table.dates.day(text).isoformat()

    def kind(word: str) -> str:
        if CROWD_AWAY.fullmatch(word):
            return word
        if (bound := _BOUND.match(word)) and not kinds.get(word):
            return f"{bound[1]} {table.dates.day(word[bound.end() :])}"
        return str(table.dates.day(word)) if date_parts(word) else kinds.get(word.removesuffix("s")) or kinds.find(word)

    alternatives = clauses(re.sub(r" ?[|,;] ?", " or ", text))
    return " or ".join(" and ".join("not " * (not met) + kind(word) for word, met in part) for part in alternatives)


def read_ideal(table: Table, department: Department) -> frozenset[Assignment]:
    people = PersonNames(department.people)
    halves = [name.rpartition(":") for name in (*department.duty, *department.former_duties) if ":" in name]
    slots = Choices((slot for _, _, slot in halves), "a slot")
    duties = Choices([*(duty for duty, _, _ in halves), "off"], "a duty")
    ideal: dict[tuple[str, date, str], Assignment] = {}
    for row in table.rows:
        person, day = table.required(row, "person", people.find), table.day(row)
        slot, duty = table.required(row, "slot", slots.find), table.required(row, "duty", duties.find)
        if person and day and slot and duty:
            if (person, day, slot) in ideal:
                table.fault(row, "slot", _two_rows(person, f"{day} {slot}"))
            name = f"{duty}:{slot}"
            ideal[person, day, slot] = Assignment(day, department.former_duties.get(name, name), person)
    return frozenset(ideal.values())


def read_listed_wishes(table: Table, department: Department) -> dict[date, tuple[Request, ...]]:
    people, duties, requests = PersonNames(department.people), duty_names(department), defaultdict(list)
    kinds, tags, settings = Choices(get_args(WishWord), "a wish"), tag_names(department), department.policy.requests

    def read_duty(text: str) -> str:
        return duties.get(text) or tags.get(text) or Choices([*duties.names, *tags.names], "a duty or a tag").find(text)

    def read_kind(text: str) -> str:
        kind = settings.codes.get(text) or kinds.find(text)
        if kind == "none":
            raise Unreadable(Message("wish.none", '"{text}" is no wish. Remove the row.', text=excerpt(text)))
        return kind

    for row in table.rows:
        person, day = table.required(row, "person", people.find), table.day(row)
        kind, weight = table.required(row, "wish", read_kind), table.optional(row, "weight", read_weight)
        duty = table.optional(row, "duty", duties.find if kind == "away" else read_duty) or ""
        if person and day and kind:
            requests[day].append(settings.request(person, kind, duty, 1 if weight is None else weight))
    return {day: tuple(listed) for day, listed in requests.items()}
