"""Gives a function back the parameter names under which it was released."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Any


def with_names(function: Callable[..., Any], adapt: Callable[[Any], Any] | None = None, /, **old: str) -> Any:
    """`old` has the released name of each parameter that was renamed. `adapt` converts the first of those."""
    now = inspect.signature(function)
    then = now.replace(parameters=[one.replace(name=old.get(name, name)) for name, one in now.parameters.items()])

    @wraps(function)
    def released(*args: Any, **kwargs: Any) -> Any:
        bound = then.bind(*args, **kwargs)
        if adapt:
            first = next(iter(old.values()))
            bound.arguments[first] = adapt(bound.arguments[first])
        return function(*bound.args, **bound.kwargs)

    released.__signature__ = then  # type: ignore[attr-defined]
    released.unnamed = True  # type: ignore[attr-defined]
    return released
