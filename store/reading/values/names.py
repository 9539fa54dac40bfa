"""Who and which duty a text means. A near miss is never taken, only suggested."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from planner.domain import Fault, Message, Person, Refusal, joined, way_out
from planner.model import Department
from store.reading.text import Unreadable, excerpt, fold, key, tidy

_TITLES = re.compile(
    r"dr|dres|drs|doctor|prof|professor|pd|priv|oa|oberarzt|oberarztin|mrs?|ms|miss|mx|herr|frau|hr|fr|mme"
)
# Never the first word: Nat is a name.
_DEGREES = re.compile(r"med|dent|rer|nat|habil|univ|dipl|doz|md|phd|msc|mbbs|frcs")
_MOST_SUGGESTIONS = 40  # each costs a comparison with everyone
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})
_IS_NOT = {  # whole sentences, since other languages inflect
    "a duty": '"{text}" is not a duty. {advice}',
    "a duty or a tag": '"{text}" is not a duty or a tag. {advice}',
    "a counter": '"{text}" is not a counter. {advice}',
    "a kind of day": '"{text}" is not a kind of day. {advice}',
    "a slot": '"{text}" is not a slot. {advice}',
    "a wish": '"{text}" is not a wish. {advice}',
}


def _words(name: str) -> tuple[str, ...]:
    text = re.sub(r"\bm\.d\.|\bph\.d\.|['\u2019`]", "", fold(name))
    words = re.findall(r"[^\W_]+", text)
    kept = (word for n, word in enumerate(words) if not (_TITLES.fullmatch(word) or (n and _DEGREES.fullmatch(word))))
    return tuple(kept) or tuple(words)


def without_titles(name: str) -> str:
    """`Anna Weber` for `Prof. Dr. med. Anna Weber`."""
    words = name.split()
    for n, word in enumerate(words):
        parts = re.findall(r"[^\W_]+", fold(word))
        if not parts or not all(
            _TITLES.fullmatch(p) or ((n or m) and _DEGREES.fullmatch(p)) for m, p in enumerate(parts)
        ):
            return " ".join(words[n:])
    return name


def _spellings(name: str) -> set[tuple[str, ...]]:
    """Müller is also typed Muller and Mueller."""
    return {_words(name), _words(name.casefold().translate(_UMLAUTS))} - {()}


def _is_part_of(typed: Sequence[str], name: Sequence[str]) -> bool:
    """Some of a name's words, and perhaps the initials of others: `Weber` or `A. Weber`."""
    left = list(name)
    for word in sorted(typed, key=len, reverse=True):
        match = next((w for w in left if w == word or (len(word) == 1 and word.isalpha() and w[0] == word)), None)
        if match is None:
            return False
        left.remove(match)
    return any(len(word) > 1 and not word.isdigit() for word in typed)


class PersonNames:
    """Finds whom a text means, by the strictest way of matching that fits anybody."""

    def __init__(self, people: Iterable[Person]) -> None:
        self._people = {person.id: person for person in people}
        self._found: dict[str, list[str]] = {person_id: [person_id] for person_id in self._people}
        self._advice: dict[str, str] = {}

    def find(self, text: str) -> str:
        found = self.candidates(text)
        if len(found) == 1:
            return found[0]
        if found:
            listed, others = joined(map(self.label, found[:6]), " or "), " or others" if found[6:] else ""
            words = '"{text}" is ambiguous: it could be {people}' + others + ". Use the id."
            raise Unreadable(Message("name.ambiguous", words, text=excerpt(text), people=listed))
        if text not in self._advice and len(self._advice) < _MOST_SUGGESTIONS:
            self._advice[text] = self._suggestion(text)
        advice = self._advice.get(text) or Message(
            "advice.people", "Use an id or a name from people.csv, or add the person or an alias there."
        )
        words = '"{text}" is not a known person. {advice}'
        raise Unreadable(Message("name.unknown", words, text=excerpt(text), advice=advice))

    def disagreement(self, text: str, other: str) -> str:
        first, second = (self.label(self.candidates(name)[0]) for name in (text, other))
        words = '"{text}" means {one}, but beside it stands {other}. Mend one of them.'
        return Message("name.disagrees", words, text=excerpt(text), one=first, other=second)

    def label(self, person_id: str) -> str:
        name = self._people[person_id].name
        return person_id if name == person_id else f"{name} ({person_id})"

    def candidates(self, text: str) -> list[str]:
        if text not in self._found:
            self._found[text] = sorted(self._search(tidy(text))) if len(text) < 300 else []
        return self._found[text]

    def _search(self, text: str) -> set[str]:
        for exact in (text, text.casefold(), text.rstrip("* ").casefold()):
            if exact in self._exact:
                return self._exact[exact]
        if labelled := re.fullmatch(r"(.+) \((.+)\)\*?", text):
            owners = {labelled[2]} if labelled[2] in self._people else self._former.get(labelled[2].casefold())
            if owners:
                return owners & set(self.candidates(labelled[1]))
        if whole := re.fullmatch(r"(\d+)([.,]0+)?", text):  # a spreadsheet drops an id's leading zeros
            figure = whole[1].lstrip("0")
            found = {person_id for person_id in self._people if person_id.lstrip("0") == figure}
            return found or {owner for old, ids in self._former.items() if old.lstrip("0") == figure for owner in ids}
        typed = _words(text)
        tried = [typed, *(_spellings(text) - {typed})]
        for words in tried:
            if named := self._by_words.get(tuple(sorted(words))):
                return named
        pool = {entry for words in tried for word in words for entry in self._by_word.get(word, ())}
        return {person_id for person_id, name in pool if any(_is_part_of(words, name) for words in tried)}

    @cached_property
    def _exact(self) -> dict[str, set[str]]:
        named = defaultdict(set)
        for person in self._people.values():
            for name in (person.id, person.name, *person.aliases):
                named[name].add(person.id)
                named[name.casefold()].add(person.id)
        return {**self._former, **named, **{person_id: {person_id} for person_id in self._people}}

    @cached_property
    def _former(self) -> dict[str, set[str]]:
        return {old.casefold(): {person.id} for person in self._people.values() for old in person.formerly}

    @cached_property
    def _by_words(self) -> dict[tuple[str, ...], set[str]]:
        named = defaultdict(set)
        for person in self._people.values():
            for name in (person.id, person.name, f"{person.id} {person.name}", *person.aliases):
                for words in _spellings(name):
                    named[tuple(sorted(words))].add(person.id)
        return named

    @cached_property
    def _by_word(self) -> dict[str, set[tuple[str, tuple[str, ...]]]]:
        named = defaultdict(set)
        for person in self._people.values():
            for words in _spellings(person.name):
                for word in words:
                    named[word].add((person.id, words))
        return named

    def _suggestion(self, text: str) -> str:
        spelt = {" ".join(words): ids for words, ids in self._by_words.items()}
        spelt |= {word: {i for i, _ in named} for word, named in self._by_word.items() if len(named) <= 2}
        typed = " ".join(sorted(_words(text[:80])))
        padded = re.sub(r"(?<!\d)(?=\d(?!\d))", "0", typed)  # Physician 4 is nearer to 04 than to 48
        near = re.fullmatch(r'Did you mean "(.*)"\?', way_out(padded if padded in spelt else typed, spelt))
        if near:
            people = joined(map(self.label, sorted(spelt[near[1]])[:3]), " or ")
            return Message("advice.person", "Did you mean {people}?", people=people)
        return ""


class Choices:
    """Names that may be typed in any case and spacing, such as those of duties.

    `also` are further words, each with the name that it stands for. They are understood, but never suggested.
    """

    def __init__(self, names: Iterable[str], what: str, also: Mapping[str, str] | None = None) -> None:
        self.names, self._what = dict.fromkeys(names), what
        self._also, self._further = also or {}, Choices(also, what) if also else None
        self._similar = defaultdict(list)
        for name in self.names:
            for form in {name.casefold(), _squeezed(name)}:
                self._similar[form].append(name)

    def get(self, text: str) -> str | None:
        if text in self.names:
            return text
        found = self._similar.get(text.casefold()) or self._similar.get(_squeezed(text), [])
        if not found and self._further and (word := self._further.get(text)):
            return self._also[word]
        return found[0] if len(found) == 1 else None

    def find(self, text: str) -> str:
        if (name := self.get(text)) is None:
            said = {"text": excerpt(text), "advice": way_out(text[:80], self.names)}
            if self._what in _IS_NOT:
                raise Unreadable(Message("choice.unknown", _IS_NOT[self._what], **said))
            raise Unreadable(Message("choice.unknown", '"{text}" is not {what}. {advice}', what=self._what, **said))
        return name


def _squeezed(text: str) -> str:
    """Signs such as + and ? carry meaning in a duty's name, so only spacing, a star or a full stop is dropped."""
    return (
        re.sub(r"(?<=\w)[\s_:-]+(?=\w)", "", re.sub(r"(?<=[a-z]{3})\.$", "", fold(text).rstrip("* ")))
        if key(text)
        else text
    )


def duty_names(department: Department) -> Choices:
    """Former names are understood too, and so are dropped duties, whose past can still be looked up and recorded."""
    dropped = {duty.name: duty.name for duty in department.dropped_duties()}
    return Choices(department.duty, "a duty", {**department.former_duties, **dropped})


def tag_names(department: Department) -> Choices:
    """Those that a wish may name in place of a duty."""
    return Choices(sorted({tag for duty in department.duties for tag in duty.tags} - department.duty.keys()), "a tag")


def find_person(text: str, department: Department, place: str = "") -> str:
    """The id of the one person who is meant."""
    try:
        return PersonNames(department.people).find(text)
    except Unreadable as error:
        raise Refusal(Fault(place, error.message)) from None


def find_duty(text: str, department: Department, place: str = "") -> str:
    try:
        return duty_names(department).find(tidy(text))
    except Unreadable as error:
        raise Refusal(Fault(place, error.message)) from None
