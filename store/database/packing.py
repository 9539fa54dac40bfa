"""Messages as they are stored, in a row's `data`. The row has their text too, and an older row has nothing else."""

import json
import zlib
from datetime import date, datetime
from typing import Any

from planner.domain import Message, Period


def packed(*texts: str) -> bytes:
    return zlib.compress(json.dumps(_encoded([*texts])).encode())


def unpacked(data: bytes, *texts: str) -> list[str]:
    """The messages, or else the texts that were stored without any."""
    return json.loads(zlib.decompress(data), object_hook=_decoded) if data else [*texts]


def _encoded(value: Any) -> Any:
    if isinstance(value, Message):
        return {"message": [value.code, value.template, [*value.params], _encoded([*value.params.values()])]}
    if isinstance(value, Period):
        return {"period": _encoded([value.first, value.last])}
    if isinstance(value, date):
        return {"moment" if isinstance(value, datetime) else "day": value.isoformat()}
    return list(map(_encoded, value)) if isinstance(value, list) else value


def _decoded(tagged: dict[str, Any]) -> object:
    [(kind, value)] = tagged.items()
    if kind == "message":
        return Message(*value[:2], **dict(zip(*value[2:], strict=True)))
    return Period(*value) if kind == "period" else (date if kind == "day" else datetime).fromisoformat(value)
