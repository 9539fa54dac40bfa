"""The `reading` part of rosterd.yaml: how this department writes its files."""

import re
from typing import ClassVar, Literal, Protocol, Self

from pydantic import Field, field_validator, model_validator

from planner.domain.fields import Names, Setting, Text
from planner.model import Department

DateOrder = Literal["day-first", "month-first"]
IGNORE = "ignore"


class FileLayout(Setting):
    """Which column or row of a file is what, where its own headings do not say."""

    columns: dict[Text, Text] = Field(default_factory=dict)  # by letter: the heading that it should have, or `ignore`
    rows: dict[int, Literal["headings", "ignore"]] = Field(default_factory=dict)  # by number
    every_row: dict[Text, Text] = Field(default_factory=dict)  # columns that the file lacks, with their one value

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if not all(re.fullmatch("[A-Z]{1,3}", letter) for letter in self.columns):
            raise ValueError("name columns by their capital letters, such as A or AB")
        headings = [number for number, word in self.rows.items() if word != IGNORE]
        if min(self.rows, default=1) < 1 or headings[1:]:
            raise ValueError("count rows from 1, and give only one of them as headings")
        if self.every_row and not headings and set(self.columns.values()) <= {IGNORE}:
            raise ValueError("with every_row, say which row has the headings, as in rows: {1: headings}")
        return self


class ReadingSettings(Setting):
    """How a department of format 1 writes its files."""

    format: ClassVar[int] = 1
    date_order: DateOrder | None = None
    encoding: str = ""  # of text files that are not Unicode
    codes: dict[Text, Names] = Field(default_factory=dict)  # a local code's duties, or `away` or `none`
    columns: dict[Text, Text] = Field(default_factory=dict)  # a local heading, and the column that it is, or `ignore`
    ignore: Names = ()  # outsiders and headings that grids may hold
    values: dict[Text, Text] = Field(default_factory=dict)  # a local word for a status, a type or a half, and ours
    layouts: dict[Text, FileLayout] = Field(default_factory=dict)  # by a pattern for the file's name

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
