"""Rules on what people ask for: wishes, and an ideal schedule."""

from collections import Counter
from collections.abc import Hashable, Iterator
from typing import Literal

from planner.domain import Level, Message, counting, joined
from planner.indexing import mask_of
from planner.rules.base import Part, RuleContext, Term, any_of, missed_bound
from planner.rules.personal import ForEachPerson
from planner.rules.windows import Per, longest_days, say_per, windows
from planner.wording import counted


class Wishes(ForEachPerson):
    """Costs a wish that is refused, or rewards one that is granted. With `per`, wishes are summed by window."""

    kind: Literal["wishes"] = "wishes"
    level: Level = "prefer"
    wish: Literal["want", "avoid"]
    reward: bool = False
    per: Per | None = None
    strength: Literal["any", "plain", "strong"] = "any"

    def model_post_init(self, context: object) -> None:
        if self.reward and (self.wish == "avoid" or self.per):
            raise ValueError("only wish: want can be a reward, and not with per")

    def only_limits(self) -> bool:
        return self.wish == "avoid"

    def rewards(self) -> bool:
        return self.reward

    def reach_days(self) -> int:
        return longest_days(self.per or "day")

    def says(self) -> str:
        said = [
            Message("wishes.want", "people get the duties that they ask for")
            if self.wish == "want"
            else Message("wishes.avoid", 'people are spared their "please not" days')
        ]
        if self.strength != "any":
            texts = {"plain": "where the wish is a plain one", "strong": "where the wish is a strong one"}
            said.append(Message(f"wishes.{self.strength}", texts[self.strength]))
        if self.per:
            said.append(Message("wishes.per", "counted {per}", per=say_per(self.per)))
        return joined(said, ", ")

    def describe(self, term: Term, amount: int, held: str) -> str:
        if self.wish == "avoid":
            return Message("wishes.not-spared", "has {held}, having asked to be spared", held=held)
        if self.per:
            asked = counted(term.least or 0, "duty", "duties")
            return Message("wishes.too-few", "gets {number} of the {duties} asked for", number=amount, duties=asked)
        return Message("wishes.refused", "asked for {duty}, and does not get it", duty=term.about)

    def inputs(self, problem: RuleContext, figures: int) -> int:
        """An absence or a restriction that was told later takes back the wish for a duty that it bars."""
        return problem.staff.told_away[figures] | problem.staff.told_not[figures] if self.wish == "want" else 0

    def terms(self, problem: RuleContext, figures: int) -> Iterator[Term]:
        table, wanted, barred = problem.table, self.wish == "want", self.inputs(problem, figures)
        wishes = [wish for wish in problem.staff.wishes[figures] if wish.wanted == wanted and wish.cells & ~barred]
        if self.strength != "any":
            is_strong = table.department.policy.requests.is_strong
            wishes = [wish for wish in wishes if is_strong(wish.weight) == (self.strength == "strong")]
        for first, last, _ in windows(table, self.per) if self.per else ():
            if parts := [any_of(wish.cells) for wish in wishes if first <= wish.day <= last]:
                yield Term(self, parts, first, last, least=len(parts) if wanted else None, most=None if wanted else 0)
        for t, cells, _, weight in () if self.per else wishes:
            about = table.named(cells)
            if wanted and not self.reward:
                yield Term(self, [any_of(cells)], t, t, least=1, under=weight, about=about)
            else:
                yield Term(self, [any_of(cells)], t, t, most=0, over=-weight if wanted else weight, about=about)


def _ideal_cells(problem: RuleContext, person: int) -> list[int]:
    table = problem.table
    cells = (table.cell(table.days[t], duty) for t, duty, p in problem.staff.ideal if p == person)
    return [cell for cell in cells if cell is not None]


class _ByIdealSchedule(ForEachPerson):
    """The base of the rules that read ideal.csv, and nothing that a repair can change."""

    def inputs(self, problem: RuleContext, figures: int) -> Hashable:
        return None


class Commitments(_ByIdealSchedule):
    """In each week, a person owes each duty as often as their ideal schedule has it."""

    kind: Literal["commitments"] = "commitments"
    bound: Literal["most", "least"]

    OWED_DUTIES = True

    def only_limits(self) -> bool:
        return self.bound == "most"

    def fills(self) -> bool:
        return self.bound == "least"

    def reach_days(self) -> int:
        return 7

    def says(self) -> str:
        texts = {
            "most": "each week, everyone has each duty at most as often as their ideal schedule has it",
            "least": "each week, everyone has each duty at least as often as their ideal schedule has it",
        }
        return Message(f"commitments.{self.bound}", texts[self.bound])

    def describe(self, term: Term, amount: int, held: str) -> str:
        one, several = "has {duty} {count} time, {bound}", "has {duty} {count} times, {bound}"
        return counting("commitments.missed", amount, one, several, duty=term.about, bound=missed_bound(term, amount))

    def terms(self, problem: RuleContext, figures: int) -> Iterator[Term]:
        table, ideal = problem.table, _ideal_cells(problem, figures)
        families = dict.fromkeys(duty.family for duty in table.duties if not duty.placement)
        for first, last, _ in windows(table, "week"):
            owed = Counter(
                table.duties[cell % table.width].family for cell in ideal if first <= cell // table.width <= last
            )
            for family in families:
                parts = [Part(table.cells([family]) & table.between(first, last) & table.active)]
                if self.bound == "most":
                    yield Term(self, parts, first, last, most=owed[family], about=family)
                elif owed[family]:
                    yield Term(self, parts, first, last, least=owed[family], about=family)


class Ideal(_ByIdealSchedule):
    """Costs each duty that is not where the person's ideal schedule has it."""

    kind: Literal["ideal"] = "ideal"
    level: Level = "prefer"

    OFF_IDEAL = True

    def says(self) -> str:
        return Message("ideal.says", "duties lie where the ideal schedule has them")

    def describe(self, term: Term, amount: int, held: str) -> str:
        return Message("ideal.off", "has {held}, which is not in the ideal schedule", held=held)

    def terms(self, problem: RuleContext, figures: int) -> Iterator[Term]:
        table = problem.table
        elsewhere = table.cells(["any"]) & ~mask_of(_ideal_cells(problem, figures))
        for t in table.active_days:
            yield Term(self, [Part(elsewhere & table.between(t, t))], t, t, most=0)
