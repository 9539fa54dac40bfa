"""Rows of bits as NumPy arrays, and back. NumPy is slow to load, so only those who need it import this."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray


def unpacked(rows: Sequence[int], cells: int) -> NDArray[np.uint8]:
    """A byte for each person and cell."""
    size = -(-cells // 8)
    data = np.frombuffer(b"".join(row.to_bytes(size, "little") for row in rows), np.uint8).reshape(len(rows), size)
    return np.ascontiguousarray(np.unpackbits(data, axis=1, count=cells, bitorder="little"))


def rows_of(held: NDArray[np.uint8]) -> list[int]:
    return [int.from_bytes(row.tobytes(), "little") for row in np.packbits(held, axis=1, bitorder="little")]
