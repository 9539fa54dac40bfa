"""The released atomic write of a private file, which gave a path to fill."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from store.system import atomic_file


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    with atomic_file(path, private=True) as file:
        yield Path(file.name)
