"""The released way from bytes to text, which is that of format 1."""

from store.reading import ReadingSettings
from store.reading.formats import read_text


def decode(name: str, data: bytes, code_page: str = "") -> str:
    return read_text(name, data, ReadingSettings.model_construct(encoding=code_page))
