"""Checks that the settings and the tables of a department fit each other."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import NamedTuple

from planner.domain import CONTRACT, Columns, Message, fixed_number, matches, number, words
from planner.domain.calendar import BUILT_IN_KINDS, CROWD_AWAY, DATE_BOUND, ISO_DATE, clauses, regions_needed
from planner.domain.duties import (
    HEADCOUNT_COLUMNS,
    MARKERS,
    ON_SITE_CALL,
    ON_SITE_NIGHT,
    WORKPLACE,
    Duty,
    ticked_columns,
)
from planner.domain.people import OPT_OUT
from planner.domain.refusal import way_out
from planner.model import Department, Policy
from planner.rules import BUILT_IN_NAMES, Mention
from planner.wording import few, labelled

Where = tuple[str, ...]
_BUILT_IN_TAGS = ("any", "on-site", "home", ON_SITE_CALL, ON_SITE_NIGHT, WORKPLACE)


class Inconsistency(NamedTuple):
    """A place where the settings and the tables disagree.

    `where` is ("settings", key, ...), ("cover", duty), or a table's name with a row's key and a column.
    """

    where: Where
    message: str


def faults(department: Department) -> list[Inconsistency]:
    names = _Names(department)
    found = [fault for where, mention in _mentions(department) for fault in names.check(where, mention)]
    found += _contracts(names)
    return list(dict.fromkeys([*found, *_rules(department), *_people(department, names), *_duties(department)]))


def doubts(department: Department) -> Iterator[Inconsistency]:
    """What is probably not meant, but is no reason to refuse the department."""
    country = department.policy.holidays
    if regions := regions_needed(country):
        text = (
            "{country} alone has only the holidays that all of its regions share. "
            "Name yours, such as {country}-{region}. Its regions are {regions}."
        )
        message = Message("setup.no-region", text, country=country, region=regions[0], regions=few(regions))
        yield Inconsistency(("settings", "holidays"), message)
    for reserve in department.reserves:
        yield from _reserve_doubts(department, reserve)
    used = {*HEADCOUNT_COLUMNS, "workplace", "formerly", *(mention.value for _, mention in _mentions(department))}
    for column in dict.fromkeys(column for row in department.workplace_rows.values() for column in row):
        if column not in used:
            text, way = 'no rule reads the column "{column}". {way_out}', way_out(column, HEADCOUNT_COLUMNS)
            yield Inconsistency(("workplaces",), Message("setup.unread-column", text, column=column, way_out=way))
    yield from _doubtful_ticks(department, used)
    if any(getattr(rule, OPT_OUT, None) is not None for rule in department.rules):
        for person in department.people:
            for cell in dict.fromkeys(stint.columns.get(OPT_OUT, "") for stint in person.stints):
                if cell not in ("", "yes", "no") and (number(cell) or 0) <= 1 and number(cell) != 0:
                    text = '"{value}" counts as no opt-out. Write yes, no or the weekly hours agreed.'
                    yield Inconsistency(("people", person.id, OPT_OUT), Message("setup.opt-out", text, value=cell))


def _doubtful_ticks(department: Department, used: set[str]) -> Iterator[Inconsistency]:
    """In a column that is a tag, whatever does not say yes counts as no."""
    tables = {"teams": department.teams, "duties": department.duty_rows, "workplaces": department.workplace_rows}
    for table, rows in tables.items():
        ticked = {column for row in rows.values() for column in ticked_columns(row)}
        for column in sorted(ticked & {word.removeprefix("not ") for word in used}):
            for key, row in rows.items():
                if (cell := row.get(column, "")).casefold() not in ("", "yes", "no", "0"):
                    text = '"{value}" counts as no. Write yes or no.'
                    yield Inconsistency((table, key, column), Message("setup.no-tick", text, value=cell))


def _reserve_doubts(department: Department, reserve: Duty) -> Iterator[Inconsistency]:
    where = "settings", "duties", reserve.name
    if not any(map(reserve.backs_up, department.duties)):
        text = (
            "it backs up nothing, since a reserve is never called in for a reserve or a workplace. "
            "Name a duty or its tag."
        )
        yield Inconsistency((*where, "backs_up"), Message("setup.idle-reserve", text))
    elif idle := [labelled(duty.name) for duty in department.duties if _never_begins_during(duty, reserve)]:
        text = "{duties} never begins while it runs, so its holder is not asked before that has begun. Check the times."
        yield Inconsistency((*where, "backs_up"), Message("setup.reserve-times", text, duties=few(idle)))
    elif reserve.setting.payback and not department.payback_counters:
        text = "no counter under fairness counts the duties that it backs up, so nothing is ever owed. Add one."
        yield Inconsistency((*where, "payback"), Message("setup.no-payback", text))


def _never_begins_during(duty: Duty, reserve: Duty) -> bool:
    """For one that the reserve names, and not by a tag, which may well take in others."""
    starts = [hours.start + 1440 * days for hours in duty.setting.time.values() for days in range(4)]
    begins = any(own.start <= start < own.end for own in reserve.setting.time.values() for start in starts)
    return duty.name in reserve.setting.backs_up and not begins


def _mentions(department: Department) -> Iterator[tuple[Where, Mention]]:
    policy = department.policy
    for name, rule in policy.rules.items():
        for mention in rule.mentions() if rule.enabled else ():
            yield ("settings", "rules", name, mention.key), mention
    for name, duty in policy.duties.items():
        for key in ("time", "needs", "wanted", "most"):
            yield from ((("settings", "duties", name, key), Mention(key, "days", days)) for days in getattr(duty, key))
        yield from ((("settings", "duties", name, "who"), Mention("who", "column", column)) for column in duty.who)
        backed = (Mention("backs_up", "duties", word) for word in duty.backs_up)
        yield from ((("settings", "duties", name, "backs_up"), mention) for mention in backed)
        if duty.listed_in != ("workplaces" if duty.workplace else "duties"):
            yield ("settings", "duties", name, "listed_in"), Mention("listed_in", "column", duty.listed_in)
    yield from _of_time_accounts(policy)
    yield from _of_leave(policy)
    if (column := policy.absence.free_days) not in ("", "free_days"):
        yield ("settings", "absence", "free_days"), Mention("free_days", "column", column)
    for word in policy.absence.bars_day_before:
        yield ("settings", "absence", "bars_day_before"), Mention("bars_day_before", "duties", word)
    for name, counter in policy.fairness.counters.items():
        mentions = [Mention("people", "column", column) for column in counter.people]
        mentions += [Mention("weight", "figure", counter.weight)] if counter.weight else []
        mentions += [Mention("fixed", "column", counter.fixed)] if counter.fixed else []
        for slots in (counter, *counter.also):
            mentions += [Mention("days", "days", slots.days), *(Mention("duties", "duties", w) for w in slots.duties)]
        yield from ((("settings", "fairness", "counters", name, mention.key), mention) for mention in mentions)
    rows = {(row.duty, "all" if ISO_DATE.fullmatch(row.days) else row.days) for row in department.cover}
    for duty_name, days in rows:
        yield ("cover", duty_name), Mention("duty", "duties", duty_name)
        yield ("cover", duty_name), Mention("days", "days", days)


def _of_leave(policy: Policy) -> Iterator[tuple[Where, Mention]]:
    section = "settings", "leave"
    yield (*section, "days"), Mention("days", "days", policy.leave.days)
    for name, kind in policy.leave.kinds.items():
        if isinstance(kind.days_a_year, str):
            yield (*section, "kinds", name, "days_a_year"), Mention("days_a_year", "figure", kind.days_a_year)
    for name, limit in policy.leave.away_at_once.items():
        mentions = [Mention("days", "days", limit.days), *(Mention("people", "column", one) for one in limit.people)]
        yield from (((*section, "away_at_once", name, mention.key), mention) for mention in mentions)


def _of_time_accounts(policy: Policy) -> Iterator[tuple[Where, Mention]]:
    accounts, section = policy.time_accounts, ("settings", "time_accounts")
    kinds: dict[Where, list[str]] = {(*section, "week"): [*accounts.week], (*section, "days"): [accounts.days]}
    kinds[*section, "days_off"] = [accounts.days_off]
    for name, duty in policy.duties.items():
        where = ("settings", "duties", name, "pay")
        kinds[*where, "unpaid_break"] = [*duty.pay.unpaid_break]
        for place, rate in ((where, duty.pay), ((*where, "call_outs"), duty.pay.call_outs)):
            kinds |= {(*place, "level"): [*rate.level], (*place, "counts"): [*rate.counts]}
    yield from ((where, Mention(where[-1], "days", days)) for where, own in kinds.items() for days in own)
    for hours in accounts.week.values():
        column = Mention("week", "figure", hours) if isinstance(hours, str) else Mention("pro_rata", "figure", CONTRACT)
        yield (*section, "week"), column


class _Names:
    """Checks the names that settings use against those that the department has."""

    def __init__(self, department: Department) -> None:
        self.department, policy = department, department.policy
        tags = {tag for duty in department.duties for tag in duty.tags}
        self.duties = [*department.duty, *sorted(tags - department.duty.keys())]
        # A preset may speak of calls from home or of nights in a department that has none, and a table may be empty.
        self.optional = set(_BUILT_IN_TAGS)
        self.optional |= {tag for duty in policy.duties.values() for tag in duty.tags}
        self.optional |= {name.replace(marker, "").strip(": ") for name in policy.duties for marker in MARKERS}
        self.kinds = [*BUILT_IN_KINDS, *policy.named_days, *sorted(set().union(*department.marked_days.values()))]
        self.people = [(person.id, stint.columns) for person in department.people for stint in person.stints]
        self.has_contracts = any(sign.isdigit() for _, row in self.people for sign in row.get(CONTRACT, ""))

    def check(self, where: Where, mention: Mention) -> Iterator[Inconsistency]:
        _, what, value = mention
        if what == "duties":
            yield from self.duty(where, value.removeprefix("not "))
        elif what == "days":
            for kind in (kind for clause in clauses(value) for kind, _ in clause):
                if kind not in self.kinds and kind.startswith(("from ", "until ", "to ", "since ")):
                    if not _is_date_bound(kind):
                        text = (
                            '"{value}" is not a first or a last day. '
                            "Write it as `from 2027-02-01` or `until 2027-01-31`, with a date that exists."
                        )
                        yield Inconsistency(where, Message("setup.date-bound", text, value=kind))
                elif kind not in self.kinds and not ISO_DATE.fullmatch(kind) and not CROWD_AWAY.fullmatch(kind):
                    text, way = '"{value}" is not a kind of day. {way_out}', way_out(kind, self.kinds)
                    yield Inconsistency(where, Message("setup.unknown-days", text, value=kind, way_out=way))
        elif what == "counter":
            if value not in (counters := self.department.policy.fairness.counters):
                text, way = '"{value}" is not a counter under fairness. {way_out}', way_out(value, counters)
                yield Inconsistency(where, Message("setup.unknown-counter", text, value=value, way_out=way))
        elif what == "duty column":
            yield from _column(where, "people", self.people, value, figure=False)
            for person, row in self.people:
                for word in words(row.get(value, "")):
                    yield from self.duty(("people", person, value), word)
        elif what == "team figure":
            yield from _column(where, "teams", list(self.department.teams.items()), value, figure=True)
        elif what == "duty figure" and any(value in row for row in self.department.workplace_rows.values()):
            yield from _column(where, "workplaces", list(self.department.workplace_rows.items()), value, figure=True)
        elif what == "duty figure":
            yield from _column(where, "duties", list(self.department.duty_rows.items()), value, figure=True)
        elif (mention.key, value) != ("pro_rata", CONTRACT) or self.has_contracts:
            yield from _column(where, "people", self.people, value, figure=what == "figure")

    def duty(self, where: Where, word: str) -> Iterator[Inconsistency]:
        if word not in self.duties and word not in self.optional:
            text, way = '"{value}" is not a duty or a tag. {way_out}', way_out(word, self.duties)
            yield Inconsistency(where, Message("setup.unknown-duty", text, value=word, way_out=way))


def _is_date_bound(kind: str) -> bool:
    try:
        return bool((bound := DATE_BOUND.fullmatch(kind)) and date.fromisoformat(bound[2]))
    except ValueError:
        return False


def _column(
    where: Where, table: str, rows: list[tuple[str, Columns]], column: str, *, figure: bool
) -> Iterator[Inconsistency]:
    columns = dict.fromkeys(name for _, row in rows for name in row)
    if column not in columns and (rows or table != "people"):
        said = {"table": table, "column": column}
        if rows:
            text = '{table}.csv has no column "{column}". Add it, or name another. {way_out}'
            yield Inconsistency(where, Message("setup.no-column", text, way_out=way_out(column, columns), **said))
        else:
            text = '{table}.csv has no column "{column}". Add {table}.csv with it.'
            yield Inconsistency(where, Message("setup.no-table", text, **said))
    for key, row in rows if figure else ():
        value = number(cell := row.get(column, ""))
        if cell and (value is None or not 0 <= value <= 1_000_000):
            text = '"{value}" is not a figure. Use a number from 0, or nothing.'
            yield Inconsistency((table, key, column), Message("setup.no-figure", text, value=cell))


def _rules(department: Department) -> Iterator[Inconsistency]:
    names = [rule.name for rule in department.rules]
    for name in department.policy.rules:
        if name in BUILT_IN_NAMES or names.count(name) > 1:
            text = '"{value}" is the name of a built-in rule. Choose another.'
            yield Inconsistency(("settings", "rules", name), Message("setup.built-in-rule", text, value=name))
    for rule in department.rules:
        for message in rule.counter_faults(department.policy.fairness.counters):
            yield Inconsistency(("settings", "rules", rule.name, "counter"), message)


def _people(department: Department, names: _Names) -> Iterator[Inconsistency]:
    policy = department.policy
    lists = {duty.listed_in for duty in policy.duties.values()}
    fixed = {counter.fixed for counter in policy.fairness.counters.values() if counter.fixed}
    teams = {column for rule in department.rules if (column := getattr(rule, "team_column", None))}
    for person, row in names.people:
        for rule in (rule for rule in department.rules if matches(rule.people, row)):
            for column, fault in rule.row_faults(row):
                message = Message("setup.row", 'under the rule "{rule}", {fault}', rule=rule.name, fault=fault)
                yield Inconsistency(("people", person, column), message)
        for kind in words(row.get(column := policy.absence.free_days, "").lower()):
            yield from names.check(("people", person, column), Mention(column, "days", kind))
        for column in sorted(lists):
            for word in words(row.get(column, "")):
                yield from names.duty(("people", person, column), word)
        for column in sorted(column for column in fixed if row.get(column)):
            if found := fixed_number(row, column):
                yield from names.duty(("people", person, column), found[0])
            else:
                example = next(iter(department.duty), "duty")
                text = '"{value}" is not a fixed number. Write it as {example}:1.'
                message = Message("setup.no-fixed-number", text, value=row[column], example=example)
                yield Inconsistency(("people", person, column), message)
        for column in sorted(teams) if department.teams else ():
            yield from _teams(("people", person, column), row.get(column, ""), department.teams)


def _contracts(names: _Names) -> Iterator[Inconsistency]:
    """A spreadsheet stores a typed 80% as 0.8, which beside 100 would be next to no share."""
    figures = [(person, figure) for person, row in names.people if (figure := number(row.get(CONTRACT, "")))]
    largest = max((figure for _, figure in figures), default=0)
    for person, figure in figures:
        if 0 < figure <= 1 and largest >= 50:
            text = "{fraction:g} is a fraction, but others have up to {most:g}. Write it as {percent:g}."
            message = Message("setup.fraction", text, fraction=figure, most=largest, percent=figure * 100)
            yield Inconsistency(("people", person, CONTRACT), message)


def _teams(where: Where, cell: str, teams: Mapping[str, Columns]) -> Iterator[Inconsistency]:
    for team in words(cell):
        if team not in teams:
            text, way = '"{value}" is not in teams.csv. {way_out}', way_out(team, teams)
            yield Inconsistency(where, Message("setup.unknown-team", text, value=team, way_out=way))


def _taken_names(department: Department) -> Iterator[Inconsistency]:
    """Rules choose a workplace by its name, so that must mean nothing else."""
    others = [duty for duty in department.duties if not duty.workplace]
    taken = {*_BUILT_IN_TAGS, "free", "*", *(word for duty in others for word in (duty.name, *duty.tags))}
    for name in department.workplace_rows:
        if name in taken or "|" in name or name.startswith(("no ", "not ")):
            text = '"{value}" cannot name a workplace, since rules read it as a duty, a tag or a word. Rename it.'
            yield Inconsistency(("workplaces", name, "workplace"), Message("setup.workplace-name", text, value=name))


def _duties(department: Department) -> Iterator[Inconsistency]:
    where = ("settings", "duties")
    if not any(not duty.placement for duty in department.duties):
        yield Inconsistency(where, Message("setup.no-duty", "There is no duty. Add one, or add rows to duties.csv."))
    if taken := list(_taken_names(department)):
        yield from taken
        return
    if len(department.duty) < len(department.duties):
        text = "Two duties have the same name once the part in braces is filled in. Rename one."
        yield Inconsistency(where, Message("setup.same-name", text))
    for name in department.duty:
        if not name or "|" in name or name in ("any", "free", "*") or name.startswith(("no ", "not ")):
            text = '"{value}" cannot name a duty, since rules use it as a word. Rename it.'
            yield Inconsistency((*where, name), Message("setup.duty-name", text, value=name))
