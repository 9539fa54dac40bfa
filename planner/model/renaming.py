"""A department under other names: its people, its duties, and every setting and table that mentions them."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from planner.domain import Person, Stint, words
from planner.domain.edits import Names
from planner.domain.fields import People, Setting
from planner.domain.policy import Counter
from planner.model.situation import Department, Policy
from planner.rules import Rule
from planner.rules.sequences import Link

S = TypeVar("S", bound=Setting)


def renamed(department: Department, names: Names) -> Department:
    """Its lineage stays as it is."""
    if not names:
        return department
    lists, people = _listing_columns(department.policy), dict[str, Person]()
    for person in department.people:  # leavers come last, and give way to whoever turns out to be the same person
        new_id = names.person(person.id)
        stints = tuple(_stint(stint, new_id, lists, names) for stint in person.stints)
        people.setdefault(new_id, replace(person, id=new_id, stints=stints))
    tables = ("requests", "previous", "corrections", "cover", "ideal")
    return replace(
        department,
        policy=reworded(department.policy, names),
        people=tuple(people.values()),
        called=Names(duties=department.called).then(names).duties,
        former_duties={old: names.duty(new) for old, new in department.former_duties.items()},
        **{table: names.of(getattr(department, table)) for table in tables},
    )


def _listing_columns(policy: Policy) -> set[str]:
    """The columns of people.csv that name duties."""
    fixed = {counter.fixed for counter in policy.fairness.counters.values() if counter.fixed}
    mentions = (mention for rule in policy.rules.values() for mention in rule.mentions())
    return (
        fixed
        | {one.value for one in mentions if one.what == "duty column"}
        | {duty.listed_in for duty in policy.duties.values()}
    )


def _stint(stint: Stint, person: str, lists: set[str], names: Names) -> Stint:
    def listed(word: str) -> str:
        duty, _, count = word.rpartition(":")  # a fixed number
        return f"{names.duty(duty)}:{count}" if count.isdecimal() and duty in names.duties else names.duty(word)

    cells = {column: "|".join(map(listed, words(cell))) for column, cell in stint.columns.items() if column in lists}
    return replace(stint, columns={**stint.columns, **cells, **({"id": person} if "id" in stint.columns else {})})


def reworded(policy: Policy, names: Names) -> Policy:
    """With the names replaced wherever a rule, a counter or a duty's `who` chooses duties or people."""
    if not names:
        return policy
    lists = _listing_columns(policy)

    def chosen(people: People) -> People:
        by_column = {**dict.fromkeys(lists, names.duty), "id": names.person}
        return {column: _words(tests, by_column.get(column, str)) for column, tests in people.items()}

    def with_duties(setting: S, *keys: str, **more: Any) -> S:
        return setting.model_copy(update={key: _words(getattr(setting, key), names.duty) for key in keys} | more)

    def rule(old: Rule) -> Rule:
        keys = {mention.key for mention in old.mentions() if mention.what == "duties"}
        return with_duties(old, *keys, **{key: chosen(getattr(old, key)) for key in old.PEOPLE_KEYS})

    def counter(old: Counter) -> Counter:
        also = tuple(with_duties(slots, "duties") for slots in old.also)
        return with_duties(old, "duties", also=also, people=chosen(old.people))

    counters = {name: counter(old) for name, old in policy.fairness.counters.items()}
    return with_duties(
        policy,
        duties={name: with_duties(duty, "backs_up", who=chosen(duty.who)) for name, duty in policy.duties.items()},
        rules={name: rule(old) for name, old in policy.rules.items()},
        absence=with_duties(policy.absence, "bars_day_before"),
        fairness=with_duties(policy.fairness, counters=counters),
    )


def _words(value: Any, rename: Callable[[str], str]) -> Any:
    """A name, `not NAME`, a pattern's `no NAME|OTHER`, a block's link, or lists of such."""
    if isinstance(value, Link):
        parts = (text.partition(" ") for text in (value.given, *value.then))
        texts = [f"{weekday} {_words(duties, rename)}" for weekday, _, duties in parts]
        return value.model_copy(update={"given": texts[0], "then": tuple(texts[1:])})
    if not isinstance(value, str):
        return tuple(_words(part, rename) for part in value)
    prefix = next((prefix for prefix in ("not ", "no ") if value.startswith(prefix)), "")
    old = words(value.removeprefix(prefix))
    new = [rename(word) for word in old]
    return value if new == old else prefix + "|".join(new)
