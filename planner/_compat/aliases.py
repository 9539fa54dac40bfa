"""Lets a facade offer a renamed attribute under its released name."""

from typing import Any


def alias(name: str) -> Any:
    """A property that reads and sets the attribute `name`."""
    return property(lambda self: getattr(self, name), lambda self, value: setattr(self, name, value))
