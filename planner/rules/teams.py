"""Rules on the daytime work of teams, which duties take people out of and floats fill in for."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import Annotated, ClassVar, Literal, NamedTuple

from pydantic import BeforeValidator, Field

from planner.domain import Level, Message, joined
from planner.domain.fields import Column, Days, Duties, Parameter, by_day
from planner.indexing import BipartiteMatching, bits, mask_of
from planner.rules.base import Mention, Part, Rule, RuleContext, Term, any_of
from planner.rules.personal import read_parameter
from planner.wording import a_duty, counted, listing, on_days, say_days


class TeamDay(NamedTuple):
    """A team on one day: who is in it, who is away, and how many may be out."""

    day: int
    team: str
    members: frozenset[int]
    away: frozenset[int]
    most_out: int
    floats: int  # the cells of a float's place in the team

    @property
    def present(self) -> frozenset[int]:
        return self.members - self.away


class _TeamRule(Rule):
    """The base of the rules that limit how many of a team are out on a day."""

    level: Level = "prefer"
    days: Days = "work"
    team_column: Column = "team"
    most_out: Annotated[dict[Days, Parameter], BeforeValidator(by_day)]  # a number, or a column of teams.csv
    out_on: Duties = ()
    out_after: Duties = ()
    floats: Duties = ()

    DUTY_KEYS: ClassVar[tuple[str, ...]] = ("out_on", "out_after", "floats")

    def only_limits(self) -> bool:
        return not self.floats

    def mentions(self) -> Iterator[Mention]:
        yield from super().mentions()
        yield Mention("team_column", "column", self.team_column)
        for days, limit in self.most_out.items():
            yield Mention("most_out", "days", days)
            if isinstance(limit, str):
                yield Mention("most_out", "team figure", limit)

    def subject(self, term: Term) -> str:
        return term.about

    def _team(self) -> str:
        """The word for a team."""
        return Message("noun.team", "team") if self.team_column == "team" else self.team_column

    def joint_inputs(self, problem: RuleContext) -> Hashable:
        return tuple(problem.staff.away), tuple(problem.takers)

    def joint_terms(self, problem: RuleContext) -> Iterator[Term]:
        """An absence changes only the terms of its own team and days."""
        key, takers = ("team terms", self.name), problem.takers
        last = problem.staff.memo.get(key)
        known: dict[TeamDay, Term] = last[0] if last and last[1] == takers else {}
        terms = {day: known.get(day) or self._term(problem, day) for day in self._team_days(problem)}
        problem.staff.memo[key] = terms, takers
        return iter(terms.values())

    def _term(self, problem: RuleContext, day: TeamDay) -> Term:
        raise NotImplementedError

    def _team_days(self, problem: RuleContext) -> Iterator[TeamDay]:
        away = defaultdict[int, set[int]](set)
        for p, days in enumerate(problem.staff.away):
            for t in bits(days):
                away[t].add(p)
        for day in problem.staff.memo.of(("teams", self.name), lambda: list(self._with_nobody_away(problem))):
            yield day._replace(away=absent) if (absent := day.members & away[day.day]) else day

    def _with_nobody_away(self, problem: RuleContext) -> Iterator[TeamDay]:
        table, staff = problem.table, problem.staff
        limits = {t: limit for days, limit in reversed(self.most_out.items()) for t in table.fitting(days)}
        for t in table.fitting(self.days):
            if not table.known[t] or t not in limits or not table.between(t - 1, t) & table.active:
                continue
            chosen, floats = staff.matching(self.people, table.days[t]), table.on(t, self.floats)
            for team, members in staff.grouped(self.team_column, table.days[t]).items():
                most = read_parameter(limits[t], table.department.teams.get(team, {}))
                if most is not None and (members := members & chosen):
                    yield TeamDay(t, team, members, frozenset(), int(most), floats & table.on(t, [team]))

    def _out(self, problem: RuleContext, day: TeamDay) -> Part:
        table = problem.table
        return any_of(table.on(day.day, self.out_on) | table.on(day.day - 1, self.out_after), people=day.present)


class TeamPresence(_TeamRule):
    """At most so many of a team are out on a day, through absence or a duty. Each float makes up for one."""

    kind: Literal["team-presence"] = "team-presence"

    STAFFING = True

    def says(self) -> str:
        limits = [joined([_say_limit(limit), say_days(days)], "") for days, limit in self.most_out.items()]
        said = {
            "team": self._team(),
            "causes": listing([Message("team.away", "away"), *_causes(self.out_on, self.out_after)]),
            "limits": joined(limits, ", or else "),
            "helped": Message("team-presence.floats", "; each float makes up for one") if self.floats else "",
        }
        text = "the number in a {team} who are {causes} is at most {limits}{helped}"
        if self.days == "all":
            return Message("team-presence.says", text, **said)
        return Message("team-presence.on-days", "{days}, " + text, days=on_days(self.days), **said)

    def absentees(self, problem: RuleContext, term: Term) -> frozenset[int]:
        return next(day.away for day in self._team_days(problem) if (day.day, day.team) == (term.first, term.about))

    def describe(self, term: Term, amount: int, held: str) -> str:
        said = {"team": self._team(), "name": term.about, "people": counted(term.breach(amount), "person", "people")}
        if held:
            return Message("team-presence.short", "{team} {name} is {people} short, with {held}", held=held, **said)
        return Message("team-presence.absent", "{team} {name} is {people} short, through absences alone", **said)

    def _term(self, problem: RuleContext, day: TeamDay) -> Term:
        parts = [self._out(problem, day), Part(day.floats, -1, problem.staff.everyone)]
        return Term(self, parts, day.day, day.day, most=day.most_out - len(day.away), about=day.team)

    def unavoidable(self, problem: RuleContext) -> float:
        """The shortfall before any duty is given, with the floats placed as well as they can be."""
        gaps: dict[int, list[int]] = {}
        for day in self._team_days(problem):
            if problem.table.between(day.day, day.day) & problem.table.active:
                gaps.setdefault(day.day, []).extend([day.floats] * (len(day.away) - day.most_out))
        return sum(len(places) - _most_filled(places, problem.staff.available) for places in gaps.values() if places)


def _most_filled(places: list[int], available: list[int]) -> int:
    candidates = {n: mask_of(p for p, row in enumerate(available) if row & at) for n, at in enumerate(places)}
    return sum(map(BipartiteMatching(candidates).add_seat, range(len(places))))


def _causes(on: Duties, after: Duties) -> list[str]:
    causes: list[str] = [Message("team.on", "on {a_duty}", a_duty=a_duty(on))] if on else []
    return [*causes, Message("team.after", "on the day after {a_duty}", a_duty=a_duty(after))] if after else causes


def _say_limit(limit: Parameter) -> str:
    if isinstance(limit, str):
        return Message("team.column", 'its "{column}" in teams.csv', column=limit)
    return Message("team.limit", "{most:g}", most=limit)


class LateStarts(_TeamRule):
    """Limits a team's late starts, each in place of an absence. A team with two still in may have one more."""

    kind: Literal["late-starts"] = "late-starts"
    late_on: Duties = ()
    late_after: Duties = ()
    quiet_days: Days | None = None
    most_on_quiet_days: int = Field(default=1, ge=0)  # late starts, whoever is out

    DUTY_KEYS: ClassVar = (*_TeamRule.DUTY_KEYS, "late_on", "late_after")
    DAY_KEYS: ClassVar = ("days", "quiet_days")

    def says(self) -> str:
        text = "those who start late, being {causes}, do not take a {team} below its morning minimum"
        causes = listing(_causes(self.late_on, self.late_after))
        said = Message("late-starts.says", text, causes=causes, team=self._team())
        if not self.quiet_days:
            return said
        text, days = "{says};{days} at most {most} of a {team} may start late", say_days(self.quiet_days)
        return Message("late-starts.quiet", text, says=said, days=days, most=self.most_on_quiet_days, team=self._team())

    def describe(self, term: Term, amount: int, held: str) -> str:
        short = counted(term.breach(amount), "person", "people")
        text = "{team} {name} starts the day {people} short, with {held}"
        return Message("late-starts.short", text, team=self._team(), name=term.about, people=short, held=held)

    def _term(self, problem: RuleContext, day: TeamDay) -> Term:
        table, t = problem.table, day.day
        late = table.on(t, self.late_on) | table.on(t - 1, self.late_after)
        parts = [any_of(late, people=day.members)]
        if self.quiet_days and t in table.fitting(self.quiet_days):
            return Term(self, parts, t, t, most=self.most_on_quiet_days, about=day.team)
        floats = frozenset(p for cell in bits(day.floats) for p in problem.takers[cell % table.width])
        parts += [self._out(problem, day), Part(day.floats, -1, floats, fact=True, unless=late)]
        room = max(day.most_out, len(day.away))
        room += len(day.members) - room >= 2
        return Term(self, parts, t, t, most=room - len(day.away), about=day.team)
