"""The released converter of Nottingham instances, which decoded them as format 1 does."""

from store._compat.text import decode
from store.config import nottingham
from store.reading import check_size


def convert(name: str, data: bytes) -> dict[str, bytes]:
    check_size(name, len(data))
    return nottingham.convert(name, decode(name, data).encode())
