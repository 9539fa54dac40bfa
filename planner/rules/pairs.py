"""Rules between people: who works only with, or never with, whom."""

from collections.abc import Hashable, Iterator
from typing import ClassVar, Literal, NamedTuple

from pydantic import Field

from planner.domain import Level, Message
from planner.domain.fields import Column, Days, Duties, People
from planner.indexing import bits
from planner.rules.base import Mention, Part, Rule, RuleContext, Term, any_of
from planner.rules.cover import duty_cells, staying
from planner.wording import a_duty, labelled, say_days, those


class _Meeting(NamedTuple):
    """Some people on one duty, and the others whom they may meet on some cells."""

    cell: int
    people: frozenset[int]
    cells: int
    others: frozenset[int]
    day: int
    duty: str


class _Between(Rule):
    """The base of rules about who is on a duty with whom, or on another that runs at the same time."""

    duties: Duties = ("any",)
    days: Days = "all"
    others: People = Field(default_factory=dict, alias="with")
    with_duties: Duties = ()

    DUTY_KEYS: ClassVar = ("duties", "with_duties")
    PEOPLE_KEYS: ClassVar = ("people", "others")

    def mentions(self) -> Iterator[Mention]:
        yield from super().mentions()
        yield from (Mention("with", "column", column) for column in self.others)

    def clause(self) -> str:
        return self.says()

    def _place(self) -> str:
        """Where the other is."""
        if self.with_duties:
            return Message("pair.meanwhile", "has {a_duty} at the same time", a_duty=a_duty(self.with_duties))
        return Message("pair.there", "is there too")

    def _phrases(self) -> dict[str, str]:
        other = those(Message("pair.someone", "someone"), self.others)
        return {"a_duty": a_duty(self.duties), "days": say_days(self.days), "other": other, "there": self._place()}

    def subject(self, term: Term) -> str:
        duty, _, person = term.about.rpartition(" with ")
        if not duty:
            return labelled(term.about)
        return Message("pair.subject", "{duty} with {person}", duty=duty, person=person)

    def _groups(self, problem: RuleContext, t: int) -> Iterator[tuple[frozenset[int], frozenset[int]]]:
        day = problem.table.days[t]
        yield problem.staff.matching(self.people, day), problem.staff.matching(self.others, day)

    def joint_inputs(self, problem: RuleContext) -> Hashable:
        return problem.seating(), tuple(problem.takers)

    def _meetings(self, problem: RuleContext) -> Iterator[_Meeting]:
        table, beside = problem.table, problem.table.cells(self.with_duties)
        for cell, t, duty in duty_cells(problem, self.duties, self.days):
            cells = table.overlapping(*table.times[cell]) & beside if self.with_duties else 1 << cell
            takers = frozenset().union(*(staying(problem, problem.takers[c % table.width], c) for c in bits(cells)))
            for people, others in self._groups(problem, t):
                if own := staying(problem, people & problem.takers[cell % table.width], cell):
                    yield _Meeting(cell, own, cells, others & takers, t, duty)


def _has_one_seat(problem: RuleContext, cells: int) -> bool:
    return cells.bit_count() == 1 and problem.seats(cells.bit_length() - 1)[1] == 1


def _about(problem: RuleContext, meeting: _Meeting, person: int) -> str:
    return f"{meeting.duty} with {problem.staff.people[person].id}"


class Apart(_Between):
    """Some people never work with some others, or with anyone who has the same entry in a column."""

    kind: Literal["apart"] = "apart"
    level: Level = "never"
    by: Column | None = None

    PRIVATE = True

    def model_post_init(self, context: object) -> None:
        if not (self.by or self.people or self.others):
            raise ValueError("say who is kept apart: give people and with, or a column as by")

    def mentions(self) -> Iterator[Mention]:
        yield from super().mentions()
        yield from [Mention("by", "column", self.by)] if self.by else []

    def says(self) -> str:
        same = Message("apart.same", ' with the same "{column}"', column=self.by) if self.by else ""
        one = those(Message("nobody", "nobody"), self.people)
        text = "{one} has {a_duty}{days} while {other}{same} {there}"
        return Message("apart.says", text, one=one, same=same, **self._phrases())

    def describe(self, term: Term, amount: int, held: str) -> str:
        return Message(
            "apart.together", "there are {held}, but the rule is that {clause}", held=held, clause=self.says()
        )

    def _groups(self, problem: RuleContext, t: int) -> Iterator[tuple[frozenset[int], frozenset[int]]]:
        [(people, others)] = super()._groups(problem, t)
        alike = problem.staff.grouped(self.by, problem.table.days[t]).values() if self.by else [people | others]
        return ((people & group, others & group) for group in alike if len(group) > 1)

    def joint_terms(self, problem: RuleContext) -> Iterator[Term]:
        for meeting in (one for one in self._meetings(problem) if len(one.people | one.others) > 1 and one.others):
            bit, people, cells, others, t = 1 << meeting.cell, *meeting[1:5]
            about = _about(problem, meeting, min(people)) if self.by else meeting.duty
            if (bit, people) == (cells, others):
                yield Term(self, [Part(bit, people=people)], t, t, most=1, about=about)
            elif bit != cells and _has_one_seat(problem, bit) and _has_one_seat(problem, cells):
                yield Term(self, [Part(bit, people=people), Part(cells, people=others)], t, t, most=1, about=about)
            else:  # whoever is there takes up the room of all the others
                for person in sorted(one for one in people if others - {one}):
                    rest = others - {person}
                    parts = [Part(bit, len(rest), frozenset([person])), any_of(cells, people=rest)]
                    yield Term(self, parts, t, t, most=len(rest), about=_about(problem, meeting, person))


class OnlyWith(_Between):
    """Some people work only with someone of a kind, such as a beginner with a specialist."""

    kind: Literal["only-with"] = "only-with"

    SHORTFALL = True

    def model_post_init(self, context: object) -> None:
        if not self.others:
            raise ValueError("say with whom, such as with: {grade: consultant}")

    def only_limits(self) -> bool:
        return False

    def says(self) -> str:
        one = those(Message("pair.anyone", "anyone"), self.people)
        return Message("only-with.says", "{one} has {a_duty}{days} only if {other} {there}", one=one, **self._phrases())

    def describe(self, term: Term, amount: int, held: str) -> str:
        return Message(
            "only-with.alone", "there is {held}, but the rule is that {clause}", held=held, clause=self.says()
        )

    def joint_terms(self, problem: RuleContext) -> Iterator[Term]:
        for meeting in self._meetings(problem):
            bit, t = 1 << meeting.cell, meeting.day
            for person in sorted(meeting.people):
                parts = [Part(bit, people=frozenset([person])), Part(meeting.cells, -1, meeting.others - {person})]
                yield Term(self, parts, t, t, most=0, about=_about(problem, meeting, person))
