"""Changes of name. What is stored keeps the names of its time, and is put into today's when it is read."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, is_dataclass, replace
from typing import Any, TypeVar, cast

T = TypeVar("T")

# The fields that hold a name, in whichever value. A new field with another name must be added here.
_PERSON_FIELDS = frozenset({"person", "partner", "replaces", "before", "after", "successor"})
_DUTY_FIELDS = frozenset({"duty", "partner_duty", "about"})


@dataclass(frozen=True)
class Names:
    """New ids of people and new names of duties, by the old ones. It is true if there are any."""

    people: Mapping[str, str] = field(default_factory=dict)
    duties: Mapping[str, str] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.people or self.duties)

    def person(self, name: str) -> str:
        return self.people.get(name, name)

    def duty(self, name: str) -> str:
        return self.duties.get(name, name)

    def then(self, later: "Names") -> "Names":
        return Names(
            {**later.people, **{old: later.person(new) for old, new in self.people.items()}},
            {**later.duties, **{old: later.duty(new) for old, new in self.duties.items()}},
        )

    def of(self, value: T) -> T:
        """A roster, an event, a proposal or any such value, with every name in it replaced."""
        return cast(T, self._within(value)) if self else value

    def _within(self, value: Any, name: str = "") -> Any:
        if isinstance(value, str):
            return self.person(value) if name in _PERSON_FIELDS else self.duty(value) if name in _DUTY_FIELDS else value
        if isinstance(value, tuple) and hasattr(value, "_fields"):
            return type(value)(*map(self._within, value, value._fields))
        if isinstance(value, tuple | list | set | frozenset):
            return type(value)(map(self._within, value))
        if isinstance(value, Mapping):
            return {self._within(key): self._within(item) for key, item in value.items()}
        if is_dataclass(value) and not isinstance(value, type):
            return replace(value, **{f.name: self._within(getattr(value, f.name), f.name) for f in fields(value)})
        return value


@dataclass(frozen=True)
class Renaming:
    """The changes of name that one edit made."""

    names: Names
    revision: int  # the first with the new names
    version: int  # the first that wrote the new names
    received: int = 0  # the number of the last request grid that was sent in under the old ones


def composed(renamings: Iterable[Renaming]) -> Names:
    """What these come to, one after the other."""
    names = Names()
    for renaming in renamings:
        names = names.then(renaming.names)
    return names


def former_names(renamings: Iterable[Renaming]) -> Names:
    """Each name that was ever given up, with what its last bearer is called now."""
    former = Names()
    for names in (renaming.names for renaming in renamings):
        moved = former.then(names)
        former = Names({**moved.people, **names.people}, {**moved.duties, **names.duties})
    return former


def first_name(name: str, changes: Sequence[Mapping[str, str]]) -> str:
    """A name that never changes, for the ids of calendar entries. Whoever reuses a name does not share its ids."""
    for number, change in reversed([*enumerate(changes, 1)]):
        if earlier := sorted(old for old, new in change.items() if new == name):
            name = name if name in earlier else earlier[0]
        elif name in change:
            return f"{name}#{number}"
    return name
