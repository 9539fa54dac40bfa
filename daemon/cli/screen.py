"""Prints outcomes. All text is shown as it is: never as markup, and never as a terminal's control codes."""

import json
import os
import re
import sys
from collections.abc import Iterable

from rich import box
from rich.console import Console
from rich.table import Table as RichTable
from rich.text import Text

from daemon.cli.outcome import Block, CommandResult, Lines, Status, Table

_CONTROL_CODES = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_UNWRAPPED = 10_000  # columns: in a pipe or a file, a row is a line


class Screen(Console):
    """Standard output or standard error, for text that is shown as it is."""

    def __init__(self, *, errors: bool = False) -> None:
        super().__init__(stderr=errors, markup=False, emoji=False, highlight=False)
        if not self.file.isatty():
            self.width = _UNWRAPPED

    def on_broken_pipe(self) -> None:
        """The reader has seen enough, as `head` has. That changes nothing about how the command went."""
        self.quiet = True
        os.dup2(os.open(os.devnull, os.O_WRONLY), self.file.fileno())

    def say(self, text: str, style: str = "") -> None:
        """One line. On a terminal it wraps under its own indent, unless it has a link, which must stay in one piece."""
        indent = len(text) - len(text.lstrip(" "))
        if "://" in text or not self.file.isatty():
            self.out(_text(text).plain, style=style or None)
            return
        for number, line in enumerate(_text(text[indent:], style).wrap(self, max(self.width - indent - 2, 20))):
            line.rstrip()
            self.print(Text(" " * (indent + 2 * bool(number and indent))) + line, soft_wrap=True)

    def prose(self, text: str, style: str = "bold") -> None:
        """A use case's text: a headline, then sentences, and lists that are indented under their headings."""
        lines = text.split("\n")
        for number, line in enumerate(lines):
            heads_a_list = line.endswith(":") and not line.startswith(" ")
            ends_a_list = bool(line) and not line.startswith(" ") and lines[number - 1].startswith(" ")
            if number and (heads_a_list or ends_a_list):
                self.line()
            self.say(line, "bold" if heads_a_list else "" if number else style)

    def blocks(self, blocks: Iterable[Block]) -> None:
        for block in blocks:
            if block.lines if isinstance(block, Lines) else block.rows:
                self.line()
                if block.heading:
                    self.say(block.heading, "bold")
                if isinstance(block, Table):
                    self._table(block)
                else:
                    for line in block.lines:
                        self.say(f"  {line}")

    def _table(self, block: Table) -> None:
        table = RichTable(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0))
        table.show_header = any(block.columns)
        decimals = []
        for number, title in enumerate(block.columns):
            figures = [cell for row in block.rows if not isinstance(cell := row[number], str)]
            decimals.append(2 if any(round(cell, 2) % 1 for cell in figures) else 0)
            table.add_column(_text(title), justify="right" if figures else "left", overflow="fold", header_style="dim")
        for row in block.rows:
            cells = (x if isinstance(x, str) else f"{x:z.{places}f}" for x, places in zip(row, decimals, strict=True))
            table.add_row(*map(_text, cells))
        for segments in self.render_lines(table, self.options.update_width(self.width - 2), pad=False):
            line = Text.assemble("  ", *((segment.text, segment.style or "") for segment in segments))
            line.rstrip()
            self.print(line, soft_wrap=True)


def show(outcome: CommandResult, command: str, *, as_json: bool) -> None:
    if as_json:
        Screen().out(json.dumps(outcome.as_json(command)))
    elif outcome.status == Status.FAILED and not outcome.data:
        Screen(errors=True).say(outcome.message, "red")
    elif outcome.status == Status.REFUSED:
        screen = Screen(errors=True)
        for fault in outcome.faults:
            screen.say(str(fault))
        screen.say(outcome.message, "bold red")
    elif outcome.message:
        screen = Screen()
        screen.prose(outcome.message.rstrip(), "bold" if outcome.status == Status.DONE else "bold yellow")
        unsaid = [warning for warning in outcome.warnings if warning not in outcome.message]
        screen.blocks([*outcome.blocks, Lines("Warnings", unsaid)])


def figure(value: float) -> str:
    return f"{value:z.2f}".rstrip("0").rstrip(".")


def is_watched() -> bool:
    """Whether someone sees standard error as it is written."""
    return sys.stderr.isatty()


def _text(text: str, style: str = "") -> Text:
    return Text(_CONTROL_CODES.sub(lambda code: repr(code[0])[1:-1], text), style)
