"""Puts conflicts and remedies into words. An absence is always "away", whatever its cause."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from planner.analysis.staffing import barred_singly
from planner.domain import Assignment, Breach, Message, Period, Reason, counting, joined
from planner.indexing import bits, mask_or
from planner.model import AssignmentMatrix, Problem
from planner.reasons.conflicts import Condition, Finding, Remedy
from planner.rules import NOBODY, Owned, Term
from planner.wording import MOST_NAMED, capitalised, counted, few, is_or_are, labelled, listing, say_slot, say_span

MOST_SPANS = 2
MOST_RULES_QUOTED = 2
LONGEST_RULE_QUOTED = 160  # characters
_STATES = {
    "away": "{who_is} away for the duties of {span}",
    "free": "{who_is} kept by a regular free day from the work of {span}",
    "restricted": "{who_is} ruled out by a restriction or a decline for the duties of {span}",
}


def _sentence(clause: str) -> str:
    return Message("sentence", "{clause}.", clause=capitalised(clause))


class ReasonWriter:
    """Writes the reason for one breach from what was found out about it."""

    def __init__(self, problem: Problem, matrix: AssignmentMatrix, target: Owned, breach: Breach) -> None:
        self.problem, self.matrix, self.table, self.breach = problem, matrix, problem.table, breach
        self.term, self.owner = target
        self.is_open = self.term.rule.FILLS_SEATS

    def settled(self, finding: Finding) -> Reason:
        conflict, remedy, local = finding
        given, taken = self._moves(remedy) if remedy else ([], [])
        if conflict is None and remedy:
            people = {self.problem.staff.number[move.person] for move in (*given, *taken)}
            reason = self._reason([], people, self._say_possible(remedy), _sentence(self._say_moves(remedy)))
        else:
            absent = self.term.rule.absentees(self.problem, self.term)
            causes = [*self._causes(conflict or []), *([self._say_away(absent)] if absent else [])]
            reason = self._reason(conflict or [], absent, self._say_impossible(causes, local), self._say_remedy(remedy))
        return replace(reason, given=tuple(given), taken=tuple(taken))

    def unsettled(self, nearby: list[Condition]) -> Reason:
        """`nearby` is a conflict that was shown for another breach of the same days, if there is one."""
        staff, cells = self.problem.staff, self.term.cells * self.is_open
        absent = [p for p in staff.everyone if cells & staff.qualified[p] & staff.absent(p)]
        text = "Time ran out before it was settled whether {subject} can be {done}."
        said = [Message("reason.unsettled", text, subject=self._subject(), done=self._verb())]
        if nearby:
            text = "It may follow from what collides on these days: {causes}."
            said.append(Message("reason.nearby", text, causes=joined(self._causes(nearby), "; ")))
        elif absent:
            said.append(Message("reason.takers-away", "Of those who may take it, {away}.", away=self._say_away(absent)))
        remedy = Message("remedy.longer", "Plan again with a longer time limit.")
        return replace(self._reason(nearby, () if nearby else absent, joined(said, " "), remedy), confirmed=False)

    def _reason(self, conflict: list[Condition], others: Iterable[int], text: str, remedy: str) -> Reason:
        people = {condition.owner for condition in conflict} - {NOBODY}
        if len(people) > MOST_NAMED:  # a rule that binds everyone points at nobody
            people = {condition.owner for condition in conflict if condition.sort not in ("never", "must")}
        # A limit on a week or a month is about the days of the duties that run into it.
        days = {self.term.first, self.term.last, *(c.term.first for c in conflict if c.term.first == c.term.last)}
        rules = [self.term.rule.name, *(c.term.rule.name for c in conflict if c.sort != "pinned")]
        return Reason(
            self.breach,
            people=tuple(sorted(self.problem.staff.people[p].id for p in {self.owner, *people, *others} - {NOBODY})),
            days=tuple(self.table.days[t] for t in sorted(days)),
            rules=tuple(dict.fromkeys(rules)),
            text=text,
            remedy=remedy,
            confirmed=True,
        )

    def _hopeless(self) -> str:
        if self.owner == NOBODY:
            return Message("conflict.too-few", "too few people may take it")
        return Message(
            "conflict.no-way", "the duties that they may take, and the days that are already fixed, leave no way"
        )

    def _say_possible(self, remedy: Remedy) -> str:
        said = {"subject": capitalised(self._subject()), "done": self._verb()}
        if not remedy.given_up:
            text = "{subject} can be {done} without harm to any other never or must rule."
            return Message("reason.harmless", text, **said)
        rules = dict.fromkeys(condition.term.rule.name for condition in remedy.given_up)
        bent = few(Message("label.quoted-rule", '"{rule}"', rule=rule) for rule in rules)
        return Message("reason.by-bending", "{subject} can be {done} by bending {rules}.", rules=bent, **said)

    def _say_impossible(self, causes: list[str], local: bool) -> str:
        why = joined(causes, "; ") if causes else self._hopeless()
        said = {"subject": capitalised(self._subject()), "done": self._verb(), "causes": why}
        if not local:
            return Message("reason.impossible", "{subject} cannot be {done}: {causes}.", **said)
        text = (
            "{subject} cannot be {done} while the other duties stay as they are: {causes}. "
            "Time ran out before it was settled whether wider changes would do."
        )
        return Message("reason.impossible-nearby", text, **said)

    def _say_away(self, people: Iterable[int]) -> str:
        return Message("state.away", "{who_is} away", who_is=is_or_are(self._names(people)))

    def _verb(self) -> str:
        return Message("reason.filled", "filled") if self.is_open else Message("reason.kept", "kept")

    def _subject(self) -> str:
        if self.is_open:
            return Message("reason.duty", "the duty {slots}", slots=self._slots(self.term.cells))
        return self._rule_at(self.term, self.owner)

    def _rule_at(self, term: Term, owner: int) -> str:
        whom = term.rule.subject(term) if owner == NOBODY else self._names([owner])[0]
        said = {"rule": term.rule.name, "whom": whom, "span": self._span([term])}
        if term.first == term.last:
            return Message("reason.rule-on", 'the rule "{rule}" for {whom} on {span}', **said)
        return Message("reason.rule-from", 'the rule "{rule}" for {whom} from {span}', **said)

    def _span(self, terms: list[Term]) -> str:
        days = self.table.days
        return say_span(Period(days[min(term.first for term in terms)], days[max(term.last for term in terms)]))

    def _names(self, people: Iterable[int]) -> list[str]:
        return [self.problem.staff.people[p].name for p in sorted(set(people))]

    def _slots(self, cells: int) -> str:
        return few(say_slot(*self.table.slot(cell)) for cell in bits(cells))

    def _causes(self, conflict: list[Condition]) -> Iterator[str]:
        by_sort: defaultdict[str, list[Condition]] = defaultdict(list)
        for condition in conflict:
            sort: str = "rule" if condition.sort in ("never", "must") else condition.sort
            by_sort["staffed" if condition.term.rule.HEADCOUNT else sort].append(condition)
        others = mask_or(condition.term.cells for condition in by_sort["cover"])
        if others:
            yield self._say_to_fill(others, [condition.term for condition in by_sort["cover"]])
        if places := mask_or(condition.term.cells for condition in by_sort["staffed"]):
            yield Message("conflict.staffed", "{slots} must be staffed", slots=self._slots(places))
        yield from self._say_takers(others | self.term.cells * (self.owner == NOBODY and bool(self.term.least)))
        for sort in _STATES:
            for span, people in self._by_span(by_sort[sort]).items():
                yield Message(f"conflict.{sort}", _STATES[sort], who_is=is_or_are(self._names(people)), span=span)
        for condition in by_sort["pinned"]:
            name, slots = self._names([condition.owner])[0], self._slots(condition.term.cells)
            yield Message("conflict.pinned", "{name} is pinned to {slots}", name=name, slots=slots)
        yield from self._say_rules(by_sort["rule"])

    def _say_to_fill(self, cells: int, terms: list[Term]) -> str:
        if cells.bit_count() > MOST_NAMED:
            text = "{number} duties of {span} must be filled"
            if self.is_open:
                text = "{number} other duties of {span} must be filled"
            return Message("conflict.many-to-fill", text, number=cells.bit_count(), span=self._span(terms))
        text = "{slots} must also be filled" if self.is_open else "{slots} must be filled"
        return Message("conflict.to-fill", text, slots=self._slots(cells))

    def _by_span(self, conditions: list[Condition]) -> dict[str, list[int]]:
        by_span: defaultdict[str, list[int]] = defaultdict(list)
        for p in dict.fromkeys(condition.owner for condition in conditions):
            by_span[self._span([c.term for c in conditions if c.owner == p])].append(p)
        if len(by_span) <= MOST_SPANS:
            return by_span
        span = Message("conflict.some-of", "some or all of {span}", span=self._span([c.term for c in conditions]))
        return {span: [condition.owner for condition in conditions]}

    def _say_rules(self, conditions: list[Condition]) -> Iterator[str]:
        rules = {condition.term.rule.name: condition.term.rule for condition in conditions}
        for name, rule in rules.items():
            bound = self._names(c.owner for c in conditions if c.term.rule.name == name and c.owner != NOBODY)
            whom = few(bound) if len(bound) <= MOST_NAMED else counted(len(bound), "person", "people")
            clause = rule.clause()
            is_quoted = len(rules) <= MOST_RULES_QUOTED and len(clause) <= LONGEST_RULE_QUOTED
            if bound and is_quoted:
                text = 'the rule "{rule}" binds {whom}, and says that {clause}'
                yield Message("conflict.binds-and-says", text, rule=name, whom=whom, clause=clause)
            elif bound:
                yield Message("conflict.binds", 'the rule "{rule}" binds {whom}', rule=name, whom=whom)
            elif is_quoted:
                yield Message("conflict.says", 'the rule "{rule}" says that {clause}', rule=name, clause=clause)
            else:
                yield Message("conflict.holds", 'the rule "{rule}" holds', rule=name)

    def _say_takers(self, cells: int) -> Iterator[str]:
        staff = self.problem.staff
        pool = next((part.people for part in self.term.parts if part.people is not None), staff.everyone)
        by_takers: defaultdict[tuple[tuple[str, ...], bool], list[str]] = defaultdict(list)
        for d in dict.fromkeys(cell % self.table.width for cell in bits(cells)):
            own = cells & self.table.always(1 << d)
            narrowed = own & self.term.cells and pool != staff.everyone
            people = pool if narrowed else staff.everyone
            takers = self._names(p for p in people if staff.qualified[p] & own and not staff.people[p].external)
            if len(takers) <= MOST_NAMED:
                by_takers[tuple(takers), bool(narrowed)].append(labelled(self.table.duties[d].name))
        for (names, of_the_pool), duties in by_takers.items():
            said = Message("conflict.no-takers", "nobody may take {duties}", duties=listing(duties))
            if names:
                text = "only {names} may take {duties}"  # the verb has a plural in other languages
                said = counting("conflict.takers", len(names), text, text, names=few(names), duties=listing(duties))
            text = "of those whom the rule asks for, {takers}"
            yield Message("conflict.skilled-takers", text, takers=said) if of_the_pool else said

    def _moves(self, remedy: Remedy) -> tuple[list[Assignment], list[Assignment]]:
        changed = [(p, cell) for p, cells in self.matrix.differences(remedy.board).items() for cell in bits(cells)]
        given = {self.problem.assignment(p, cell) for p, cell in changed if remedy.board.rows[p] >> cell & 1}
        return sorted(given), sorted({self.problem.assignment(*pair) for pair in changed} - given)

    def _say_moves(self, remedy: Remedy) -> str:
        changed, said = self.matrix.differences(remedy.board), []
        for cell in bits(mask_or(changed.values())):
            before, after, slot = self.matrix.holders[cell], remedy.board.holders[cell], self._slots(1 << cell)
            coming, going = few(self._names(after - before)), few(self._names(before - after))
            if not after - before:
                said.append(Message("remedy.take", "take {going} off {slot}", going=going, slot=slot))
            elif before - after:
                text = "give {slot} to {coming} in place of {going}"
                said.append(Message("remedy.replace", text, slot=slot, coming=coming, going=going))
            else:
                said.append(Message("remedy.give", "give {slot} to {coming}", slot=slot, coming=coming))
        return listing(said, "and")

    def _say_remedy(self, remedy: Remedy | None) -> str:
        last_resort = self._last_resort()
        if remedy is None:
            return _sentence(last_resort)
        said = [self._say_given_up(condition, remedy) for condition in remedy.given_up if condition.sort != "cover"]
        if gaps := mask_or(condition.term.cells for condition in remedy.given_up if condition.sort == "cover"):
            said.append(Message("remedy.locum-elsewhere", "find a locum for {slots}", slots=self._slots(gaps)))
        steps = joined([listing(dict.fromkeys(said), "and"), self._say_moves(remedy)], "; then ")
        if any(condition.sort == "never" for condition in remedy.given_up):
            text = "{first} Or, only if law and safety allow, {steps}."
            return Message("remedy.or-unsafe", text, first=_sentence(last_resort), steps=steps)
        if self.is_open:
            return Message("remedy.or", "{first} Or {steps}.", first=_sentence(steps), steps=last_resort)
        return _sentence(steps)

    def _last_resort(self) -> str:
        if self.owner == NOBODY and self.problem.is_shortfall(self.term):
            text = "find a locum for {slots}, or lower the number that it needs"
            return Message("remedy.locum-or-fewer", text, slots=self._slots(self.term.cells))
        if not self.is_open:
            return Message("remedy.exception", 'make an exception to the rule "{rule}" here', rule=self.term.rule.name)
        slots = self._slots(self.term.cells)
        if self._locum_would_do():
            return Message("remedy.locum", "assign a locum to {slots}", slots=slots)
        return Message("remedy.fewer", "lower the number of people needed for {slots}", slots=slots)

    def _locum_would_do(self) -> bool:
        """Not if a joint limit on the duty is reached, or a rule for everyone bars the duty as such."""
        cells, missing = self.term.cells, self.matrix.breach(self.term, NOBODY)
        for term, owner in self.problem.touching(dict.fromkeys(range(len(self.matrix.rows)), cells)):
            rule = term.rule
            if rule.level == "prefer" or rule.people or not term.cells & cells:
                continue
            if rule.BINDS_LOCUMS and barred_singly(term) & cells:
                return False
            if owner == NOBODY and term.most is not None and not rule.absentees(self.problem, term):
                more = missing * sum(part.weight for part in term.parts if part.cells & cells and not part.fact)
                if more and self.matrix.amount(term, owner) + more > term.most:
                    return False
        return True

    def _say_given_up(self, condition: Condition, remedy: Remedy) -> str:
        sort, term, owner = condition
        if sort in ("never", "must"):
            return Message("remedy.relax", "relax {rule_at}", rule_at=self._rule_at(term, owner))
        name, held = self._names([owner])[0], term.cells & remedy.board.rows[owner]
        if sort == "pinned":
            return Message(
                "remedy.unpin", "lift the pin of {name} on {slots}", name=name, slots=self._slots(term.cells)
            )
        if sort == "unqualified":
            duties = listing((labelled(self.table.slot(cell).duty) for cell in bits(held)), "and")
            return Message("remedy.qualify", "let {name} qualify for {duties}", name=name, duties=duties)
        said = {"name": name, "slots": self._slots(held)}
        if sort == "free":
            return Message("remedy.free-day", "ask {name} to work {slots} in spite of a regular free day", **said)
        if sort == "restricted":
            return Message("remedy.unbar", "lift what bars {name} from {slots}", **said)
        return Message("remedy.away", "see whether the time that {name} is away can leave room for {slots}", **said)
