"""Each type of event has all of its parts."""

from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import get_args

import pytest

from replanner.events.entering import HANDLERS
from replanner.record import Event, EventType, entered
from replanner.record.describing import told
from store.reading.events.vocabulary import FIELDS, event_type

MANUAL = (Path(__file__).parents[3] / "docs/events.md").read_text()


@pytest.mark.parametrize("kind", get_args(EventType))
def test_a_type_is_handled_read_worded_and_in_the_manual(ward, kind):
    snapshot, event = ward.snapshot(), Event(kind, "A", day=date(2027, 3, 5), duty="night", partner="B")
    assert kind in HANDLERS and kind in FIELDS and event_type(kind) == kind
    event = replace(event, type="absence") if kind == "grant" else event  # as which it goes on record
    assert told(snapshot.department, entered(event, snapshot.department, 1, snapshot.now, 1)).code.startswith("event.")
    assert f"`{kind}`" in MANUAL
