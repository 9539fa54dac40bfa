"""The `reading` part of rosterd.yaml: how this department writes its files."""

from typing import ClassVar, Literal, Protocol

from pydantic import Field, field_validator

from planner.domain.fields import Names, Setting, Text
from planner.model import Department

DateOrder = Literal["day-first", "month-first"]


class ReadingSettings(Setting):
    """How a department of format 1 writes its files."""

    format: ClassVar[int] = 1
    date_order: DateOrder | None = None
    encoding: str = ""  # of text files that are not Unicode
    codes: dict[Text, Names] = Field(default_factory=dict)  # a local code's duties, or `away` or `none`
    columns: dict[Text, Text] = Field(default_factory=dict)  # a local heading, and the column that it stands for
    ignore: Names = ()  # outsiders and headings that grids may hold

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, encoding: str) -> str:
        try:
            b"a".decode(encoding or "ascii", errors="replace")
        except (LookupError, ValueError):
            raise ValueError("use a code page such as cp1250, cp1252 or mac_roman") from None
        return encoding


class Format2Reading(ReadingSettings):
    """The same settings in format 2, where no code page is guessed."""

    format: ClassVar[int] = 2


class ReadingInputs(Protocol):
    """What the reader of an event or a roster needs of a department's configuration."""

    @property
    def department(self) -> Department: ...
    @property
    def reading(self) -> ReadingSettings: ...
