"""Keeps what has been worked out from the settings and tables alone, from one problem to the next."""

from collections.abc import Callable, Hashable
from functools import cached_property, wraps
from typing import Any, Protocol, TypeVar

T = TypeVar("T")


class Memo(dict[Hashable, Any]):
    """Threads may share one without a lock, so an entry is replaced and never changed: at worst it is made twice."""

    def of(self, key: Hashable, make: Callable[[], T]) -> T:
        found: T = self[key] if key in self else self.setdefault(key, make())
        return found


class _HasMemo(Protocol):
    """Anything with a memo, which it may share with others."""

    memo: Memo


Owner = TypeVar("Owner", bound=_HasMemo)


def memoised(method: Callable[[Owner], T]) -> "cached_property[T]":
    """A cached property that all who share a memo share."""
    return cached_property(wraps(method)(lambda self: self.memo.of(method.__name__, lambda: method(self))))
