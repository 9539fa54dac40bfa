"""Matches people to places, where each person can fill only one seat."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from planner.indexing.bitsets import bits, mask_or


@dataclass
class BipartiteMatching:
    """A largest matching, grown seat by seat along augmenting paths. Sets of people are ints with a bit for each."""

    candidates: Mapping[int, int]  # by place
    place_of: dict[int, int] = field(default_factory=dict)  # by person
    seated: int = 0
    crowded: list[int] = field(default_factory=list)  # after a failure: the places that share too few people

    def copy(self) -> "BipartiteMatching":
        return BipartiteMatching(self.candidates, self.place_of.copy(), self.seated)

    def add_seat(self, place: int) -> bool:
        """Seats one more person at the place, moving others if need be."""
        wanted_by: dict[int, tuple[int, int] | None] = {place: None}  # who would move out of a place, and where to
        queue, asked = [place], 0
        for at in queue:
            if free := self.candidates[at] & ~self.seated:
                person = next(bits(free))
                self.seated |= 1 << person
                move: tuple[int, int] | None = person, at
                while move:
                    self.place_of[move[0]] = move[1]
                    move = wanted_by[move[1]]
                return True
            for person in bits(self.candidates[at] & ~asked):
                if self.place_of[person] not in wanted_by:
                    wanted_by[self.place_of[person]] = person, at
                    queue.append(self.place_of[person])
            asked |= self.candidates[at]
        self.crowded = sorted(queue)
        return False

    def people_for(self, places: list[int]) -> int:
        return mask_or(self.candidates[place] for place in places)
