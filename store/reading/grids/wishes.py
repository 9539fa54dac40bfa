"""Request grids: what each person wants, would rather not, or cannot do on each day."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cache, cached_property

from planner.domain import Fault, Message, Request, refused, way_out
from planner.domain.edits import Names
from planner.domain.tables import WishWord, split_wish
from planner.model import Department
from store.reading.grids.blocks import Block, Lane
from store.reading.grids.reader import GridReader, check_headings, check_second_headings
from store.reading.limits import Faults
from store.reading.settings import ReadingSettings
from store.reading.sheet import Sheet
from store.reading.tables import Layout, header_row
from store.reading.text import Unreadable, excerpt, fold, key
from store.reading.values import MONTHS, Choices, PersonNames, is_blank, labelled_duties, parts, plain_number, tag_names

KEEP = "keep"  # a cell that leaves the earlier wish as it is
CHOICES, OWN_NOTES = "Choices", "As handed out"  # a blank workbook's hidden sheets: its drop-downs, and its notes
_KINDS: dict[str, WishWord] = {
    "want": "want",
    "avoid": "avoid",
    "pleasenot": "avoid",
    "stronglywant": "strongly want",
    "stronglyavoid": "strongly avoid",
    "away": "away",
    "leave": "away",
}
_OWN_COLUMN = {"wish", "wishes", "mywish", "request", "requests", "wunsch", "wunsche", "code"}
_LIST = Layout(("date", "person", "wish"))

Meaning = tuple[tuple[WishWord, str], ...]


@dataclass(frozen=True)
class Wishes:
    """A request grid. It speaks for each of its people on each of its days, with or without a wish."""

    people: tuple[str, ...]
    days: tuple[date, ...]
    requests: Mapping[date, tuple[Request, ...]]
    unstated: frozenset[tuple[str, date]] = frozenset()  # exceptions, as when its sheets list different people

    def laid_over(self, earlier: Mapping[date, tuple[Request, ...]]) -> dict[date, tuple[Request, ...]]:
        """The requests of its days, once it has replaced its people's earlier ones."""
        people = set(self.people)

        def kept(day: date) -> tuple[Request, ...]:
            return tuple(r for r in earlier.get(day, ()) if r.person not in people or (r.person, day) in self.unstated)

        return {day: kept(day) + self.requests.get(day, ()) for day in self.days}


class WishCodes:
    """The meaning of a grid's cells. The department's codes come first, then duties' names, tags and labels."""

    def __init__(self, department: Department, reading: ReadingSettings) -> None:
        self._codes, self._local = department.policy.requests.codes, reading.codes
        self._duties = Choices(department.duty, "a duty", department.former_duties)
        self._tags, self._labels = tag_names(department), labelled_duties(department)
        # A bare `home` or `AM` could mean time off, so only the tags that a department gave may stand alone.
        self._own_tags = {tag for duty in department.duties for tag in duty.setting.tags}
        self._code_names, self._local_names = Choices(self._codes, "a code"), Choices(self._local, "a code")

    def meaning(self, text: str) -> Meaning:
        if (found := self._single(text)) is not None:
            return found
        pieces = [self._single(piece) for piece in parts(text, "|\n;,/")]
        if len(pieces) > 1 and None not in pieces and not text[0].isdigit():
            return tuple(dict.fromkeys(wish for piece in pieces for wish in piece or ()))
        if tag := self._tags.get(text):
            words = '"{text}" could mean either. Write "{want}" or "{avoid}".'
            raise Unreadable(
                Message("wish.either", words, text=excerpt(text), want=f"want {tag}", avoid=f"avoid {tag}")
            )
        choices = [*self._codes, *self._local, *(name for name in self._duties.names if not name.startswith("float:"))]
        verb, rest = split_wish(text)
        if rest and _KINDS.get(key(verb), "away") != "away":
            named = way_out(rest[:80], [*self._duties.names, *sorted(self._own_tags)])
            words = '"{text}" is neither a wish nor a duty: "{rest}" is no duty or tag. {advice}'
            raise Unreadable(Message("wish.no-duty", words, text=excerpt(text), rest=excerpt(rest), advice=named))
        choices += ["strongly want", "strongly avoid"] if "strong" in key(text) else []
        words = '"{text}" is neither a wish nor a duty. {advice}'
        raise Unreadable(Message("wish.unknown", words, text=excerpt(text), advice=way_out(text[:80], choices)))

    def splits_a_day(self, text: str) -> bool:
        """Whether it is away for only a part: `U/2`, or `U/N` with a duty."""
        if len(pieces := parts(text, "|\n;,/")) < 2 or self._single(text) is not None:
            return False
        meanings = [self._single(piece) or () for piece in pieces]
        others = [(piece, wishes) for piece, wishes in zip(pieces, meanings, strict=True) if ("away", "") not in wishes]
        is_part = any(piece.isdigit() or ("/" in text and any(d for _, d in wishes)) for piece, wishes in others)
        return is_part and len(others) < len(pieces)

    def _single(self, text: str) -> Meaning | None:
        if text in ("want", "avoid", "away"):
            return ((_KINDS[text], ""),)
        if code := self._code_names.get(plain_number(text)):
            kind = self._codes[code]
            return () if kind == "none" else ((kind, ""),)
        if code := self._local_names.get(plain_number(text)):
            words = (word for word in self._local[code] if word != "none")
            return tuple(("away", "") if word == "away" else ("want", word) for word in words)
        if duty := self._duties.get(text):
            return (("want", duty),)
        verb, rest = split_wish(text)
        word = _KINDS.get(key(verb))
        if word and (duty := self._duties.get(rest) or (None if word == "away" else self._tags.get(rest))):
            return ((word, duty),)
        if key(text) in _KINDS:
            return ((_KINDS[key(text)], ""),)
        # "n/a" may mean "not available", so it is not taken for an empty cell here.
        if (is_blank(text) and key(text) != "na") or key(text) in ("none", "nowish"):
            return ()
        if (tag := self._tags.get(text)) and tag in self._own_tags:
            return (("want", tag),)
        if duty := self._labels.get(text):
            return (("want", duty),)
        return ((word, duty),) if word and (duty := self._labels.get(rest)) else None


@dataclass
class WishReader:
    """Reads request grids for one department."""

    department: Department
    reading: ReadingSettings
    by_id: bool = False  # rosterd wrote the grids, so an unknown id is someone who has since been removed
    since: Names = field(default_factory=Names)  # what has been renamed since it wrote them
    _names: PersonNames = field(init=False)

    def __post_init__(self) -> None:
        self._names = PersonNames(self.department.people)
        self._requests = cache(self._requests_in)
        codes = WishCodes(self.department, self.reading)
        self._meaning, self._splits_a_day = cache(codes.meaning), cache(codes.splits_a_day)

    def read(self, sheets: Sequence[Sheet]) -> Wishes:
        if (wishes := self.find(sheets)) is None:
            if self.by_id or self._is_blank_form(sheets):
                return Wishes((), (), {})
            advice = "A request grid has a date column and a column for each person, or the same the other way round."
            raise refused(sheets[0].file, "wishes.no-grid", f"no dates and people were found in it. {advice}")
        return wishes

    def find(self, sheets: Sequence[Sheet]) -> Wishes | None:
        """None if no sheet is a grid."""
        if any(header_row(sheet, _LIST, self.reading) is not None for sheet in sheets if sheet.alone):
            advice = "A list of wishes belongs in wishes.csv. Here, use a grid with a column for each person."
            raise refused(sheets[0].file, "wishes.a-list", f"this is a list of date, person and wish. {advice}")
        faults = Faults()
        grids = GridReader(self.department, self.reading, self._heads_a_lane, faults)
        blocks = [block for sheet in sheets if not sheet.hidden for block in grids.blocks(sheet)]
        sheets[0].tally.notes += (Fault(*note.params["parts"]) for note in grids.notes if isinstance(note, Message))
        cells: dict[str, dict[date, tuple[Request, ...] | None]] = defaultdict(dict)
        for block in blocks:
            if not self.by_id and not check_headings(block, self._heads_a_lane, faults):
                continue
            check_second_headings(block, self._names, faults)
            for line in block.lines:
                if line.continues:
                    message = Message("wishes.no-date", "these wishes have no date. Fill it in.")
                    faults.add(block.place(line.number, block.day_lane), message)
            for lane in block.lanes:
                if person := self._person(block, lane, faults):
                    block.use_lane(lane)
                    self._read_lane(block, lane, person, cells[person], faults)
        faults.refuse_if_any()
        _use_own_words(sheets, blocks)
        return _gathered(cells) if any(cells.values()) else None

    def _is_blank_form(self, sheets: Sequence[Sheet]) -> bool:
        """A row of names with nothing below it yet."""
        rows = [cells for sheet in sheets for cells in sheet.rows if any(cells)]
        return len(rows) == 1 and any(rows[0][1:]) and all(map(self._names.candidates, filter(None, rows[0][1:])))

    def _heads_a_lane(self, text: str) -> bool:
        return bool(self._names.candidates(self.since.person(text))) or key(text) in _OWN_COLUMN

    def _person(self, block: Block, lane: Lane, faults: Faults) -> str | None:
        if self.by_id:
            return person if (person := self.since.person(lane.label)) in self.department.person else None
        try:
            if not lane.label or lane.continues:
                if not any(map(self._is_wish, block.filled(lane.number))):
                    return None
                raise Unreadable(Message("wishes.no-name", "these wishes have no name at their head. Fill it in."))
            if key(lane.label) in _OWN_COLUMN and not self._names.candidates(lane.label):
                return self._owner(block)
            return self._names.find(lane.label)
        except Unreadable as error:
            faults.add(block.place(block.label_line, lane.number), error.message)
            return None

    def _is_wish(self, text: str) -> bool:
        try:
            return bool(self._meaning(text))
        except Unreadable:
            return False

    def _owner(self, block: Block) -> str:
        """A personal sheet may name its person only in a title, or in its own or its file's name."""
        stem = block.sheet.file.rpartition("/")[2].rpartition(".")[0]
        named = set().union(*map(self._named_in, (*block.titles, block.sheet.name)))
        in_file_name = self._named_in(stem) if block.sheet.alone or not named else set()
        if len(named := (named & in_file_name) or (named | in_file_name)) == 1:
            for row, cells in enumerate(block.sheet.rows[: block.top if block.across else block.label_line]):
                block.sheet.use([row], (n for n, text in enumerate(cells) if self._named_in(text) == named))
            return named.pop()
        words = "it does not say whose wishes these are. Put the person's name in this cell."
        raise Unreadable(Message("wishes.no-owner", words))

    def _named_in(self, text: str) -> set[str]:
        """The `May` of `May 2027` is nobody."""
        pieces = (text, *parts(text.replace(" - ", ":"), ":_()"), *parts(text, " _-"))
        words = (piece for piece in pieces if piece and not piece.isdigit() and fold(piece) not in MONTHS)
        return {found[0] for word in words if len(found := self._names.candidates(word)) == 1}

    def _requests_in(self, person: str, text: str) -> tuple[Request, ...] | None:
        if text == KEEP:
            return None
        wishes = self._own_words(text) if self.by_id else self._meaning(text)
        return tuple(self.department.policy.requests.request(person, word, duty) for word, duty in wishes)

    def _own_words(self, text: str) -> Meaning:
        """In a grid that rosterd wrote, a wish about a duty that has since been dropped lapses."""
        wishes = [(kind, self.since.duty(duty)) for kind, duty in map(split_wish, text.split("|"))]
        if any(kind not in _KINDS.values() for kind, _ in wishes):
            return self._meaning(text)
        return tuple((_KINDS[key(kind)], duty) for kind, duty in wishes if not duty or duty in self._duty_words)

    @cached_property
    def _duty_words(self) -> set[str]:
        return {word for duty in self.department.duties for word in (duty.name, duty.family, *duty.tags)}

    def _read_lane(
        self, block: Block, lane: Lane, person: str, by_day: dict[date, tuple[Request, ...] | None], faults: Faults
    ) -> None:
        for line in block.lines:
            try:
                wished = self._requests(person, text := block.cells[line.number][lane.number])
                if not self.by_id and self._splits_a_day(text):
                    words = '"{text}" could be half a day, and a grid holds whole days. Send half a day as an event.'
                    message = Message("wishes.half-day", words, text=excerpt(text))
                    block.sheet.doubt(faults, block.place(line.number, lane.number), message)
                if by_day.setdefault(line.day, wished) != wished:
                    words = "{person} has two different entries for {day}. Remove the repeated day or name."
                    raise Unreadable(Message("wishes.twice", words, person=person, day=line.day))
            except Unreadable as error:
                faults.add(block.place(line.number, lane.number), error.message)


def _use_own_words(sheets: Sequence[Sheet], blocks: Sequence[Block]) -> None:
    """What rosterd itself wrote round the grid of a blank workbook is no news to anyone."""
    own = {sheet.name: sheet for sheet in sheets if sheet.hidden and sheet.name in (CHOICES, OWN_NOTES)}
    for sheet in own.values():
        sheet.tally.is_own = True
    notes = own[OWN_NOTES].rows[0] if OWN_NOTES in own else ()
    for block in (block for block in blocks if own and not block.across):
        block.sheet.use_own_titles()
        block.use((row for row, cells in enumerate(block.cells) if cells[-1] in notes), [len(block.labels) - 1])


def _gathered(cells: Mapping[str, Mapping[date, tuple[Request, ...] | None]]) -> Wishes:
    days = sorted({day for by_day in cells.values() for day in by_day})
    requests: dict[date, list[Request]] = defaultdict(list)
    unstated = []
    for person in sorted(cells):
        for day in days:
            if wished := cells[person].get(day):
                requests[day] += wished
            elif wished is None:
                unstated.append((person, day))
    in_order = {day: tuple(requests[day]) for day in days if day in requests}
    return Wishes(tuple(sorted(cells)), tuple(days), in_order, frozenset(unstated))
