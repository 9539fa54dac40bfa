"""The `reading` part of rosterd.yaml: how this department writes its files."""

from typing import Literal

from pydantic import Field, field_validator

from planner.fields import Names, Setting, Text

DateOrder = Literal["day-first", "month-first"]


class ReadingSettings(Setting):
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
