"""The released reader of several events, which called its raw events `told`."""

from collections.abc import Iterable
from datetime import date

from replanner.record import Event
from store.reading import Faults, ReadingInputs
from store.reading.events import reader


def events_from(
    told: Iterable[reader.RawEvent], inputs: ReadingInputs, today: date, faults: Faults | None = None
) -> list[Event]:
    return reader.events_from(told, inputs, today, faults)
