"""What a repair minimises, written as terms so that the plan's scorer and solver serve it too."""

from collections import Counter
from collections.abc import Mapping
from datetime import datetime, timedelta

from planner.board import Board
from planner.problem import Problem
from planner.refusal import Fault, Refusal
from planner.results import Place, Slot
from planner.roster import Assignment, Roster
from planner.rules import Rule
from planner.scoring import breach_of, place_of
from planner.terms import COVER_TIER, NEVER_TIER, NOBODY, Owned, Part, Term, bits, mask_of, mask_or
from planner.timetable import minute_of
from replanner.ranking import Ranking

SHORT_NOTICE = timedelta(hours=48)
OPEN, ADDED, RESTORED, CHANGES, PEOPLE, NOTICE, DROPPED = range(COVER_TIER, COVER_TIER + 7)
LEDGER, MOVES = 100, 101  # after the plan's own cost
SMALLEST = (OPEN, ADDED, RESTORED, CHANGES)
_CHANGE = Rule(name="change", kind="change")


def _term(tier: int, parts: list[Part], most: int, *, price: int = 1, once: bool = False) -> Term:
    term = Term(_CHANGE, parts, 0, 0, most=most)
    term.tier, term.over, term.charge = tier, price, "once" if once else "per-unit"
    return term


class Goal:
    """`problem` holds the vacated roster, which is the `baseline`. `start` adds the pins, and is a valid repair."""

    def __init__(
        self,
        problem: Problem,
        published: Roster,
        now: datetime,
        restore: frozenset[Assignment],
        mend: frozenset[Place],
        leave_open: frozenset[Slot],
    ) -> None:
        self.problem, self.mend, self.ranking = problem, mend, Ranking(problem)
        table, staff = problem.table, problem.staff
        self.baseline = Board(problem.held)
        kept = Roster(published.assignments, problem.situation.roster.missed)
        self.published = Board(problem.rows_for(kept))
        begun, soon = (mask_of(c for _, _, c in table.starting(0, minute_of(at))) for at in (now, now + SHORT_NOTICE))
        self.begun, self.soon = begun, soon & ~begun
        self.over = begun & ~table.overlapping(minute_of(now), minute_of(now) + 1)
        waiting = [table.cell(h.day, h.duty) for h in problem.situation.roster.handovers if not h.successor]
        rest_of = mask_of(cell for cell in waiting if cell is not None) & ~self.over
        self.newly_left = Counter(table.cell(h.day, h.duty) for h in problem.situation.roster.handovers)
        self.newly_left.subtract(table.cell(h.day, h.duty) for h in published.handovers)
        self.left_open = mask_of(cell for slot in leave_open if (cell := table.cell(*slot)) is not None)
        gone = problem.rows_of(published.assignments)
        self.new_pins = [pins & ~gone[p] & table.active for p, pins in enumerate(problem.pinned)]
        pinned = [
            pins & held | new for pins, held, new in zip(problem.pinned, problem.held, self.new_pins, strict=True)
        ]
        self.free = [
            ((staff.available[p] & (~begun | rest_of) & ~self.left_open & ~held) | (held & ~begun))
            & table.active
            & ~pinned[p]
            for p, held in enumerate(problem.held)
        ]
        self.restore = [row & self.free[p] & ~problem.held[p] for p, row in enumerate(problem.rows_of(restore))]
        self.excluded: list[Owned] = []
        self.start = self.baseline.copy()
        self.dropped = 0
        self._put_pins_in()
        self._clear_breaches()

    def _put_pins_in(self) -> None:
        for p, pins in enumerate(self.new_pins):
            self.start.set_row(p, self.start.rows[p] | pins)
        for term, owner in self.problem.touching(dict(enumerate(self.new_pins))):
            if term.tier == NEVER_TIER and not self._reduce(term, owner, self.baseline.breach(term, owner)):
                involved = self.start.involved(term, owner)
                if any((self.new_pins[p] & ~self.begun) >> cell & 1 for p, cell in involved):
                    text = breach_of(self.problem, self.start, term, owner).text
                    raise Refusal(Fault("", f"This would break a never rule. {text} Choose another person or day."))

    def _clear_breaches(self) -> None:
        self.to_mend = [
            (term, owner)
            for term, owner in (self.problem.all_terms() if self.mend else ())
            if self._mending(term, owner) and self.start.breach(term, owner)
        ]
        for term, owner in self.to_mend:
            if term.tier == NEVER_TIER:
                self._reduce(term, owner, 0)

    def _mending(self, term: Term, owner: int) -> bool:
        return bool(self.mend) and place_of(self.problem, term, owner) in self.mend

    def _reduce(self, term: Term, owner: int, tolerated: int) -> bool:
        """Takes people off, latest duty first, until the breach is tolerable. The search may choose better."""
        while self.start.breach(term, owner) > tolerated:
            movable = [(cell, p) for p, cell in self.start.involved(term, owner) if self.free[p] >> cell & 1]
            if not movable:
                return False
            self.start.flip(*max(movable)[::-1])
            self.dropped += 1
        return True

    def _opening(self, term: Term, owner: int) -> Term | None:
        """The part of a term that counts open duties. Where cover is priced, only what was published is owed."""
        if term.least is None or not term.rule.fills():
            return None
        opening = term.counted(OPEN)
        opening.most = None
        if term.rule.level != "cover" and not self._mending(term, owner):
            handed_over = self.newly_left[term.cells.bit_length() - 1] if owner == NOBODY else 0
            opening.least = min(term.least, self.published.amount(term, owner) + handed_over)
        return opening

    def gaps(self) -> list[Owned]:
        """The open-duty terms that the start falls short of, and that someone could still fill."""
        touched = {p: ~0 for p, row in enumerate(self.start.rows) if row != self.published.rows[p]}
        own = [(term, p) for p in touched for term in self.problem.own_terms(p) if term.least]
        terms = [*own, *((term, NOBODY) for term in self.problem.joint_terms if term.least)]
        short = [(self._opening(term, owner), owner) for term, owner in terms if self.start.breach(term, owner)]
        return [
            (term, owner)
            for term, owner in short
            if term and self.start.breach(term, owner) and self.takers(term, owner)
        ]

    def takers(self, term: Term, owner: int) -> dict[int, int]:
        """The free cells, by person, that would raise the term's amount."""
        found: Counter[int] = Counter()
        for part in (part for part in term.parts if part.weight > 0):
            for p in (owner,) if part.people is None else part.people:
                found[p] |= part.cells & self.free[p] & ~self.start.rows[p]
        return {p: cells for p, cells in found.items() if cells}

    def terms(self, free: Mapping[int, int]) -> list[Owned]:
        found = list(self.excluded)
        for term, owner in self.problem.touching(free):
            found += [(made, owner) for made in self.weighed(term, owner)]
        for p, cells in free.items():
            found += [(term, p) for term in self.disturbance(p, cells)]
        return found

    def weighed(self, term: Term, owner: int) -> list[Term]:
        if term.tier == NEVER_TIER:
            return [term]
        found = [] if term.tier == COVER_TIER else [term]
        if opening := self._opening(term, owner):
            return [*found, opening]
        if self._mending(term, owner):
            return [*found, term.counted(ADDED)]
        if term.rule.protected:
            inherited = self.baseline.breach(term, owner)
            found.append((term.tolerating(self.baseline.amount(term, owner)) if inherited else term).counted(ADDED))
        return found

    def disturbance(self, p: int, cells: int) -> list[Term]:
        """The terms that count how far the person's row is from the published one."""
        table, held = self.problem.table, self.baseline.rows[p]

        def changed(tier: int, among: int, *, given: int = 1, taken: int = 1, once: bool = False) -> Term:
            parts = [Part(among & ~held, given), Part(among & held, -taken)]
            return _term(tier, parts, -taken * (among & held).bit_count(), once=once)

        duties = table.active & ~table.placements
        wanted = self.restore[p]
        terms = [
            _term(RESTORED, [Part(wanted, -1)], -wanted.bit_count()),
            changed(CHANGES, duties, taken=0),
            changed(PEOPLE, duties, once=True),
            changed(NOTICE, duties & self.soon),
            changed(DROPPED, duties, given=0),
            changed(MOVES, table.active & table.placements),
        ]
        for cell in bits(cells & duties & ~held) if cells.bit_count() < 64 else ():
            ahead = self.ranking.ahead(cell)
            terms.append(_term(LEDGER, [Part(1 << cell)], 0, price=round(10 * (ahead[p] - min(ahead)))))
        return [term for term in terms if term.parts]

    def given(self, board: Board) -> dict[int, int]:
        """The duties, by person, that the board gives anew, pins apart."""
        duties = ~self.problem.table.placements
        rows = enumerate(zip(board.rows, self.baseline.rows, self.new_pins, strict=True))
        return {p: new for p, (row, held, pins) in rows if (new := row & ~held & ~pins & duties)}

    def exclude(self, board: Board) -> None:
        """From now on, no repair makes all of this one's changes."""
        given = self.given(board)
        parts = [Part(cells, people=frozenset({p})) for p, cells in given.items()]
        self.excluded.append((_term(NEVER_TIER, parts, sum(cells.bit_count() for cells in given.values()) - 1), NOBODY))

    def has_surplus(self) -> bool:
        """Whether someone could be taken off a duty without leaving it open."""
        removable = mask_or(row & free for row, free in zip(self.start.rows, self.free, strict=True))
        cells = bits(removable & ~self.problem.table.placements)
        return any(len(self.start.holders[cell]) > self.problem.seats(cell)[0] for cell in cells)
