"""Shortages that plain counting shows, before any solve. Each is certain, but counting cannot find them all."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from difflib import get_close_matches
from itertools import groupby, islice

from planner.analysis.staffing import Bottleneck, Staffing, barred_by_free_days
from planner.domain import DAY, Message, Period, counting, joined, matches, words
from planner.indexing import bits, mask_of, mask_or
from planner.model import Problem, Situation
from planner.rules import NOBODY, Owned, Part, PersonalRule, Term
from planner.wording import counted, few, is_or_are, labelled, listing, say_people, say_span, those

MOST_DAYS_LISTED = 20
MOST_FOR_A_RULE = 3
MOST_DUTY_GROUPS = 6
_STATES = {
    "away": "{who_is} away",
    "free": "{who_is} on a regular free day",
    "barred": "{who_is} barred by a restriction or a rule",
}


def shortages(situation: Situation) -> list[str]:
    """Sentences for the scheduler about the situation's periods. They never say why someone is away."""
    staffing = Staffing(Problem(situation))
    deficits, explained = _deficits(staffing)
    found = [*_idle_rules(situation), *_odd_values(situation), *_cut_short(_short_days(staffing, deficits))]
    minimums = [*_joint_minimums(staffing, explained), *_own_minimums(staffing)]
    found += _out_of_reach(staffing, minimums, MOST_FOR_A_RULE)
    found += islice(_short_of_skills(staffing), MOST_DAYS_LISTED)
    if not any(rule.FILLS_SEATS and rule.level == "prefer" for rule in situation.department.rules):
        limits = _Limits(staffing, explained)
        found += [text for rule in staffing.firm_rules for text in islice(limits.exceeded(rule), MOST_FOR_A_RULE)]
    return found


def short_days(situation: Situation) -> list[str]:
    """Only the days on which too few people are there for the duties or the skills. None is left out for brevity."""
    staffing = Staffing(Problem(situation))
    deficits, explained = _deficits(staffing)
    unreached = _out_of_reach(staffing, _joint_minimums(staffing, explained))
    return [*_short_days(staffing, deficits), *unreached, *_short_of_skills(staffing)]


def _deficits(staffing: Staffing) -> tuple[list[Bottleneck], int]:
    """With the cells that they account for."""
    deficits = [bottleneck for t in staffing.table.active_days for bottleneck in staffing.deficits(t)]
    return deficits, mask_of(cell for bottleneck in deficits for cell in bottleneck.cells)


def _cut_short(lines: list[str]) -> list[str]:
    if (more := len(lines) - MOST_DAYS_LISTED) <= 0:
        return lines
    one, several = "There are {count} more shortage like these.", "There are {count} more shortages like these."
    return [*lines[:MOST_DAYS_LISTED], counting("shortage.more", more, one, several)]


def _idle_rules(situation: Situation) -> Iterator[str]:
    """Most often a misspelt value."""
    rows = [stint.columns for person in situation.department.people for stint in person.stints]
    for rule in situation.department.rules:
        if rule.people and not any(matches(rule.people, row) for row in rows):
            text = 'The rule "{rule}" is about people {whose}, and there are none.'
            yield Message("shortage.idle-rule", text, rule=rule.name, whose=say_people(rule.people))


def _odd_values(situation: Situation) -> Iterator[str]:
    """A cell of people.csv that is nearly a word by which people are chosen."""
    department, asked = situation.department, defaultdict[str, set[str]](set)
    for choice in (*(rule.people for rule in department.rules), *(duty.setting.who for duty in department.duties)):
        for column, tests in choice.items():
            asked[column] |= {word for test in tests if (word := test.removeprefix("not ").casefold()).isalpha()}
    for person in department.people:
        cells = ((c, word) for stint in person.stints for c in asked for word in words(stint.columns.get(c, "")))
        for column, word in dict.fromkeys(cells):
            near = get_close_matches(word.casefold(), asked[column], n=1, cutoff=0.85)
            if near and near[0] != word.casefold():
                text = '{name} has the {column} "{value}", which no rule or duty knows. Is it "{choice}"?'
                yield Message("shortage.odd-value", text, name=person.name, column=column, value=word, choice=near[0])


def _short_days(staffing: Staffing, deficits: list[Bottleneck]) -> list[str]:
    """Days running that are short in the same way make one sentence."""
    stretches: defaultdict[str, list[Period]] = defaultdict(list)
    for bottleneck in deficits:
        day, spans = staffing.table.days[bottleneck.day], stretches[_say_deficit(staffing.problem, bottleneck)]
        first = spans.pop().first if spans and spans[-1].last + DAY >= day else day
        spans.append(Period(first, day))
    lines = ((few(map(say_span, spans)), text) for text, spans in stretches.items())
    return [Message("shortage.days", "{when}: {what}.", when=when, what=text) for when, text in lines]


def _say_need(bottleneck: Bottleneck, duties: list[str], able: list[str]) -> str:
    one, several = "{duties} needs {people}", "{duties} need {people}"
    people = counted(bottleneck.needed, "person", "people")
    need = counting("shortage.need", len(duties), one, several, duties=few(duties), people=people)
    if not able:
        one, several = "{need}, and nobody can take it", "{need}, and nobody can take them"
        return counting("shortage.nobody", len(duties), one, several, need=need)
    text = "{need}, and only {names} can take them" if duties[1:] else "{need}, and only {names} can take it"
    return counting("shortage.only", len(able), text, text, need=need, names=few(able))  # for the verb's plural


def _say_deficit(problem: Problem, bottleneck: Bottleneck) -> str:
    staff, cells = problem.staff, mask_of(bottleneck.cells)
    able = [staff.people[p].name for p in bits(bottleneck.people)]
    said = [_say_need(bottleneck, bottleneck.names(problem.table), able)]
    qualified = (p for p, row in enumerate(staff.qualified) if row & cells and not staff.people[p].external)
    left_out = [p for p in qualified if not bottleneck.people >> p & 1]
    away = [p for p in left_out if staff.absent(p) & staff.qualified[p] & cells]
    barred = [p for p in left_out if p not in away]
    free = [p for p in away if not staff.absent(p) & staff.qualified[p] & cells & ~barred_by_free_days(staff, p)]
    away = [p for p in away if p not in free]
    for state, people in (("away", away), ("free", free), ("barred", barred)):
        if names := [staff.people[p].name for p in people]:
            said.append(Message(f"state.{state}", _STATES[state], who_is=is_or_are(names)))
    return joined(said, "; ")


def _short_of_skills(staffing: Staffing) -> Iterator[str]:
    table, people = staffing.table, staffing.problem.staff.people
    for rule, lack in staffing.lacking_skills():
        yield Message(
            "shortage.skill",
            '{day}: under the rule "{rule}", {duties} need {people}, and only {names} can take them.',
            day=table.days[lack.day],
            rule=rule.name,
            duties=few(lack.names(table)),
            people=those(counted(lack.needed, "person", "people"), rule.people),
            names=few(people[p].name for p in bits(lack.people)),
        )


def _most_of(staffing: Staffing, part: Part, row: int) -> int:
    """The most that one person with these possible cells can make of a part with a positive weight."""
    cells, width = row & part.cells, staffing.table.width
    if part.fact or not staffing.one_a_day:
        return int(bool(cells)) if part.fact else cells.bit_count()
    days = mask_or(cells >> d for d in range(width))
    return (days & staffing.table.always(1)).bit_count() + (cells & staffing.table.placements).bit_count()


def _joint_minimums(staffing: Staffing, explained: int) -> list[Owned]:
    terms = staffing.problem.joint_terms
    firm = [term for term in terms if term.rule.level != "prefer" and not term.rule.FILLS_SEATS]
    return [(term, NOBODY) for term in firm if term.least and not (term.rule.HEADCOUNT and term.cells & explained)]


def _own_minimums(staffing: Staffing) -> Iterator[Owned]:
    for rule in (rule for rule in staffing.firm_rules if not rule.only_limits()):
        lists = {p: staffing.problem.terms_of(rule, p) for p in range(len(staffing.possible))}
        with_least = {id(terms): [term for term in terms if term.least] for terms in _distinct(lists)}
        yield from ((term, p) for p, terms in lists.items() for term in with_least[id(terms)])


def _out_of_reach(staffing: Staffing, asked: list[Owned], most_for_a_rule: int | None = None) -> Iterator[str]:
    """Minimums that someone, or the people of a skill, cannot reach with every duty that is open to them."""
    problem, table = staffing.problem, staffing.table
    rows = [row | held & ~table.active for row, held in zip(staffing.possible, problem.held, strict=True)]

    def missed(term: Term, owner: int) -> Iterator[str]:
        reach = sum(
            part.weight * _most_of(staffing, part, rows[p])
            for part in term.parts
            if part.weight > 0
            for p in ([owner] if part.people is None else part.people)
        )
        if owner == NOBODY and term.rule.SHORTFALL and (most := problem.seats(next(bits(term.cells)))[1]) is not None:
            reach = min(reach, most)
        if reach < (term.least or 0):
            who = [problem.staff.people[owner].name] if owner != NOBODY else []
            where, best = joined([*who, _span(staffing, term)], ", "), term.rule.describe(term, reach, "")
            text = '{where}: the rule "{rule}" cannot be kept. At best: {best}.'
            yield Message("shortage.out-of-reach", text, where=where, rule=term.rule.name, best=best)

    for _, terms in groupby(sorted(asked, key=lambda pair: pair[0].rule.name), lambda pair: pair[0].rule.name):
        yield from islice((text for term, owner in terms for text in missed(term, owner)), most_for_a_rule)


def _distinct(lists: Mapping[int, list[Term]]) -> list[list[Term]]:
    return list({id(terms): terms for terms in lists.values()}.values())


def _span(staffing: Staffing, term: Term) -> str:
    return say_span(Period(staffing.table.days[term.first], staffing.table.days[term.last]))


class _Limits:
    """Compares the work of some days with what a rule's limits let everyone do between them."""

    def __init__(self, staffing: Staffing, explained: int) -> None:
        self.staffing, table, takers = staffing, staffing.table, staffing.problem.takers
        by_need: defaultdict[int, list[int]] = defaultdict(list)
        for cell, needed in staffing.needed.items():
            by_need[needed].append(cell)
        self.needing = {needed: mask_of(cells) & ~explained for needed, cells in by_need.items()}
        # The duties that only the same few can take may be too many for them, though the department has room.
        groups = sorted(set(takers), key=lambda people: (len(people), sorted(people)))[:MOST_DUTY_GROUPS]
        sets = [mask_of(d for d, people in enumerate(takers) if people <= group) for group in groups]
        self.duty_sets = [table.always(duties) for duties in dict.fromkeys([*sets, (1 << table.width) - 1])]

    def exceeded(self, rule: PersonalRule[Hashable]) -> Iterator[str]:
        problem = self.staffing.problem
        lists = {p: problem.terms_of(rule, p) for p in range(len(problem.staff.people))}
        places: defaultdict[tuple[int, int, int], dict[int, Term]] = defaultdict(dict)
        for terms in _distinct(lists):
            for term in terms:
                if term.most is not None and term.last > term.first and all(part.weight > 0 for part in term.parts):
                    places[term.first, term.last, term.cells][id(terms)] = term
        told_until = -1
        for (first, last, _), terms_by_list in sorted(places.items()):
            if first > told_until and (text := self._at(terms_by_list, lists)):
                told_until = last
                yield text

    def _at(self, terms_by_list: dict[int, Term], lists: Mapping[int, list[Term]]) -> str:
        sample = next(iter(terms_by_list.values()))
        for duties in self.duty_sets:
            parts = [part._replace(cells=part.cells & duties) for part in sample.parts if part.cells & duties]
            work = sum(part.weight * self._needed(part) for part in parts) / sample.scale
            allowed, takers = 0.0, []
            for p, row in enumerate(self.staffing.possible):
                if allowed >= work - 1e-9:
                    break
                if able := sum(part.weight * part.value(row) for part in parts) / sample.scale:
                    own = terms_by_list.get(id(lists[p]))
                    allowed += able if own is None else min(able, (own.most or 0) / own.scale)
                    takers.append(self.staffing.problem.staff.people[p].name)
            if allowed < work - 1e-9:
                return self._say(sample, mask_or(part.cells for part in parts), takers, work, allowed)
        return ""

    def _needed(self, part: Part) -> int:
        """The seats in its cells; for a fact, the people that they take at the least."""
        table = self.staffing.table

        def seats(some: int) -> int:
            return sum(needed * (cells & some).bit_count() for needed, cells in self.needing.items())

        if not part.fact:
            return seats(part.cells)
        one_day = next(bits(part.cells)) // table.width == (part.cells.bit_length() - 1) // table.width
        largest = max((needed for needed, cells in self.needing.items() if cells & part.cells), default=0)
        return max(largest, seats(part.cells & ~table.placements) if one_day and self.staffing.one_a_day else 0)

    def _say(self, term: Term, cells: int, takers: list[str], work: float, allowed: float) -> str:
        table, staff = self.staffing.table, self.staffing.problem.staff
        duties = dict.fromkeys(table.slot(cell).duty for cell in bits(cells & mask_or(self.needing.values())))
        said = [
            Message(
                "shortage.over-limit",
                '{when}: there is more of {duties} than {names} can take under the rule "{rule}".',
                when=_span(self.staffing, term),
                duties=listing(map(labelled, duties), "and"),
                names=few(takers),
                rule=term.rule.name,
            )
        ]
        if term.rule.NAMES_UNIT:
            text = "{needed:g} {unit} are needed, and the rule allows {allowed:g}."
            said.append(Message("shortage.amounts", text, needed=work, unit=term.about, allowed=allowed))
        if away := [one.name for p, one in enumerate(staff.people) if staff.qualified[p] & cells & staff.absent(p)]:
            said.append(Message("shortage.partly-away", "{who_is} away for some of it.", who_is=is_or_are(away)))
        return joined(said, " ")
