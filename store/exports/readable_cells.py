"""What the workbook's editable cells say: names, labels and local words, as far as an import reads them back."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache

from store.exports.view import OPEN, ExportView
from store.language.labels import with_name
from store.reading import ReadingSettings, Unreadable, tidy
from store.reading.rosters import RosterCells
from store.reading.values import date_parts

_STATES = {"away": "away", "after call": "after call"}  # as a catalogue finds them


class ReadableCells:
    """Tries each text on the reader, and falls back on a plainer one that it understands."""

    def __init__(self, view: ExportView, reading: ReadingSettings) -> None:
        self._view, self._reader = view, RosterCells(view.department, reading, exported=True)
        self.holder, self.duty, self.state = cache(self._holder), cache(self._duty), cache(self._state)

    def _holder(self, person: str, marks: str) -> str:
        """The name, unless an import would take it for something else, as it would someone called "Open"."""
        name = self._view.name(person)
        texts = (name, f"{name} ({person})") if person else (self._view.words(OPEN),)
        meant = [person] if person else []
        return (
            next((text for text in texts if _means(self._reader.people, text + marks, meant)), person or OPEN) + marks
        )

    def _duty(self, duty: str, marks: str) -> str:
        """The label, unless it could be another duty, a code, a person or a day."""
        if (label := self._view.words.duty(duty)) == duty:
            return duty + marks
        forms = map(tidy, (label, with_name(label, duty)))
        texts = (t for t in forms if not self._reader.names.candidates(t) and not date_parts(t))
        return next((text for text in texts if _means(self._reader.duties, text + marks, [duty])), duty) + marks

    def _state(self, state: str) -> str:
        """Why someone has no duty on a day."""
        text = self._view.words.say(_STATES[state])
        return text if _means(self._reader.duties, text, []) else state


def _means(read: Callable[[str], list[str]], text: str, meant: list[str]) -> bool:
    """Alone in its cell, and as one line of several."""
    with suppress(Unreadable):
        return read(text) == meant and read(f"{text}\n{text}") == meant * 2
    return False
