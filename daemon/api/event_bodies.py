"""The body that holds events: its part of the document, and reading one that keeps to it."""

from collections.abc import Iterator
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError, create_model
from pydantic_core import from_json

from daemon.api.errors import Failure, misfits
from daemon.api.limits import MOST_EVENTS
from planner.domain import Fault, Message, Refusal, refused, way_out
from store.reading.events import RawEvent, in_json
from store.reading.events.vocabulary import ALL_FIELDS, FIELDS, ON_EVERY_EVENT, Fields
from store.reading.places import in_event
from store.reading.text import excerpt

BODY = "body"
_SICK_CALL = {"id": "hr-4711", "type": "illness", "person": "P07", "from": "2027-03-10", "to": "2027-03-12"}
_SWAP = {"id": "app-18", "type": "swap", "date": "2027-03-20", "duty": "night", "person": "P03", "with": "P12"}
_LEAVE = {"id": "hr-4712", "type": "absence", "person": "P12", "from": "2027-04-06", "leave_kind": "study"}
_SAMPLES = _SWAP | _LEAVE | _SICK_CALL | {"event": "hr-4711", "proposal": "3", "half": "morning", "replaces": "P03"}
_SAMPLES |= {"with_date": "2027-03-27", "with_duty": "night", "note": "By phone", "by": "Front desk"}


def _model(kind: str, takes: Fields) -> type[BaseModel]:
    def shown(name: str) -> list[str] | None:
        return [_SAMPLES[name]] if name in _SAMPLES else None

    optional = (name for name in (*takes.optional, *ON_EVERY_EVENT) if name != "type")
    fields: dict[str, Any] = {"type": Literal[kind]}
    fields |= {name: (str | int, Field(examples=shown(name))) for name in takes.required}
    fields |= {name: (str | int | None, Field(None, examples=shown(name))) for name in optional}
    config = ConfigDict(extra="forbid", strict=True, defer_build=True)
    return create_model(f"{kind.title().replace('-', '')}Event", __config__=config, **fields)


_MODELS: dict[str, type[BaseModel]] = {kind: _model(kind, takes) for kind, takes in FIELDS.items()}
_SCHEMAS = "#/components/schemas"
_ONE = {"$ref": f"{_SCHEMAS}/Event"}
_CONTENT = {
    "schema": {"anyOf": [_ONE, {"type": "array", "items": _ONE, "minItems": 1, "maxItems": MOST_EVENTS}]},
    "examples": {
        "one": {"summary": "A sick call", "value": _SICK_CALL},
        "list": {"summary": "A swap and a day of leave, both or neither", "value": [_SWAP, _LEAVE]},
    },
}
REQUEST_BODY = {"required": True, "content": {"application/json": _CONTENT}}


def components() -> dict[str, Any]:
    """The schemas that `REQUEST_BODY` refers to."""
    addresses = {kind: f"{_SCHEMAS}/{model.__name__}" for kind, model in _MODELS.items()}
    event = {
        "description": "With the fields of event files. People and duties go by id or name, and null is left out.",
        "oneOf": [{"$ref": address} for address in addresses.values()],
        "discriminator": {"propertyName": "type", "mapping": addresses},
    }
    return {"Event": event} | {model.__name__: model.model_json_schema() for model in _MODELS.values()}


def events_in(body: bytes) -> list[RawEvent]:
    """A program must keep to the document's names. The values are then read as in any file."""
    try:
        sent = from_json(body, allow_inf_nan=False)
    except ValueError as error:
        words = "this is not valid JSON: {why}. Check the brackets, commas and quotes."
        raise Failure(400, Fault(BODY, Message("json.invalid", words, why=str(error)))) from None
    if not (sent := sent if isinstance(sent, list) else [sent]):
        raise refused(BODY, "inbox.no-event", "there is no event in it. Write one, with at least its type and person.")
    if len(sent) > MOST_EVENTS:
        words = "it has {n} events, and the limit is {most}. Send them in smaller lists."
        raise refused(BODY, "api.events", words, n=len(sent), most=MOST_EVENTS)
    places = [in_event(BODY, number) if sent[1:] else BODY for number in range(1, len(sent) + 1)]
    if faults := [fault for place, event in zip(places, sent, strict=True) for fault in _misfits(place, event)]:
        raise Refusal(*dict.fromkeys(faults))
    return in_json(BODY, body.decode())


def _misfits(place: str, event: object) -> Iterator[Fault]:
    if not isinstance(event, dict):
        yield Fault(
            place, Message("event.none", "this is not an event. Give fields such as type, person, from and to.")
        )
    elif "type" not in event:
        words = 'the event has no "type". Give one of {types}.'
        yield Fault(place, Message("type.missing", words, types=", ".join(FIELDS)))
    elif (kind := str(event["type"])) not in _MODELS:
        words, advice = '"{text}" is not a type of event. {advice}', way_out(kind[:80], FIELDS)
        yield Fault(place, Message("type.unknown", words, text=excerpt(kind), advice=advice))
    else:
        try:
            _MODELS[kind].model_validate(event)
        except ValidationError as error:
            yield from misfits(place, error.errors()[: len(ALL_FIELDS)], _MODELS[kind])
