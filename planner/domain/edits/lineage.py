"""All that earlier revisions of the settings and tables have left behind."""

from bisect import bisect_left
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property, reduce
from itertools import accumulate, islice

from planner.domain.edits.definitions import Begun, Definitions, Superseded
from planner.domain.edits.names import Names, Renaming, composed, first_name
from planner.domain.periods import Period
from planner.domain.roster import Assignment


@dataclass(frozen=True)
class RuleEdit:
    """Rules that a revision added or changed. What had `begun` by then is not held against them."""

    revision: int
    rules: frozenset[str]
    begun: Begun


@dataclass(frozen=True)
class Lineage:
    """What edits have replaced, oldest first. Duties in it have today's names."""

    superseded: tuple[Superseded, ...] = ()
    rule_edits: tuple[RuleEdit, ...] = ()
    renamings: tuple[Renaming, ...] = ()

    def definitions_of(self, day: date, duty: str) -> Definitions | None:
        """Those that were in force when the duty began, unless they still are."""
        for old in islice(self.superseded, bisect_left(self._last_days, day), None):
            if old.begun.holds(day, duty):
                return old.definitions
        return None

    @cached_property
    def _last_days(self) -> list[date]:
        return list(accumulate((old.begun.last for old in self.superseded), max))

    def within(self, days: Period) -> "Lineage":
        """Without what cannot matter to these days."""
        return replace(
            self,
            superseded=tuple(old for old in self.superseded if days.overlaps(Period(old.first, old.begun.last))),
            rule_edits=tuple(edit for edit in self.rule_edits if days.first <= edit.begun.last),
        )

    def names_since(self, version: int) -> Names:
        """What has become of the names in a row that this version wrote."""
        return composed(renaming for renaming in self.renamings if renaming.version > version)

    def first_named(self, seat: Assignment) -> Assignment:
        """The seat under names that no edit changes."""
        if not self.renamings:
            return seat
        duty = first_name(seat.duty, [renaming.names.duties for renaming in self.renamings])
        return Assignment(seat.day, duty, first_name(seat.person, [one.names.people for one in self.renamings]))

    def minus(self, earlier: "Lineage") -> "Lineage":
        """What one revision has added."""
        return Lineage(
            self.superseded[len(earlier.superseded) :],
            self.rule_edits[len(earlier.rule_edits) :],
            self.renamings[len(earlier.renamings) :],
        )

    def plus(self, added: "Lineage") -> "Lineage":
        own = reduce(Lineage.after, added.renamings, self)
        return Lineage(own.superseded + added.superseded, own.rule_edits + added.rule_edits, own.renamings)

    def after(self, renaming: Renaming) -> "Lineage":
        names = renaming.names

        def renamed(old: Superseded) -> Superseded:
            duties = tuple(duty.renamed(names.duties) for duty in old.definitions.duties)
            definitions = replace(old.definitions, duties=duties, cover=names.of(old.definitions.cover))
            return Superseded(old.first, names.of(old.begun), definitions)

        return Lineage(tuple(map(renamed, self.superseded)), names.of(self.rule_edits), (*self.renamings, renaming))
