"""The use cases, each written once. Every door opens a `Desk` and calls them."""

from daemon.desk.desk import Desk

__all__ = ["Desk"]
