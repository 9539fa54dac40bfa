"""The one way from a file to its sheets. Its content decides how it is read, not its suffix."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace

from planner.domain import Refusal, refused
from store.reading.formats.decoding import read_text
from store.reading.formats.delimited import read_delimited
from store.reading.formats.layouts import laid_out, layout_for
from store.reading.formats.workbooks import is_workbook, read_workbooks
from store.reading.limits import check_size
from store.reading.settings import ReadingSettings
from store.reading.sheet import Sheet

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_TEMPORARY_SUFFIXES = (".tmp", ".temp", ".part", ".partial", ".filepart", ".crdownload", ".swp", ".lock", ".lck", "~")


def is_temporary(name: str) -> bool:
    """A lock file, or one that an editor, a download or a file manager is still working with."""
    base = name.rpartition("/")[2].lower()
    return (
        base.startswith((".", "~"))
        or base.endswith(_TEMPORARY_SUFFIXES)
        or (base.startswith("#") and base.endswith("#"))
        or base in ("thumbs.db", "desktop.ini")
        or bool(re.fullmatch(r"(?!\d+$)[0-9a-f]{8}", base))  # Excel saves through such a name
    )


class SheetFiles:
    """Files whose sheets will be asked for. Their workbooks are unpacked together, which is much quicker.

    Those that are `lenient` were taken in by an earlier release, and are read as they were then.
    """

    def __init__(self, files: Mapping[str, bytes], reading: ReadingSettings, lenient: Collection[str] = ()) -> None:
        for name, data in files.items():
            check_size(name, len(data))
        self._files, self._reading, self._lenient = files, reading, lenient
        self._workbooks = read_workbooks({name: data for name, data in files.items() if is_workbook(data)}, lenient)

    def sheets(self, name: str) -> list[Sheet]:
        """Those with anything on them, and at least one."""
        read = self._workbooks.get(name)
        if isinstance(read, Refusal):
            raise read
        if read is None:
            read = [read_delimited(name, read_text(name, self._files[name], self._reading))]
        if filled := [replace(sheet, lenient=name in self._lenient) for sheet in read if any(map(any, sheet.rows))]:
            pattern = layout_for(name, self._reading)
            if pattern is None:
                return filled
            return [laid_out(one, self._reading.layouts[pattern], self._reading) for one in filled]
        raise refused(name, "file.empty", "the file is empty. Fill it in, or remove it.")


def read_sheets(name: str, data: bytes, reading: ReadingSettings) -> list[Sheet]:
    return SheetFiles({name: data}, reading).sheets(name)
