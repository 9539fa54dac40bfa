"""The released roster workbook, which called its view `issue`."""

from store.exports import roster_workbook as workbook
from store.exports.sheets import StyledWorkbook
from store.exports.view import ExportView
from store.reading import ReadingSettings


def roster_workbook(issue: ExportView, appendix: workbook.Appendix, reading: ReadingSettings) -> bytes:
    return workbook.roster_workbook(issue, appendix, reading)


class Grids(workbook.EditableSheets):
    """Writes the sheets that an import can read back."""

    def __init__(self, book: StyledWorkbook, issue: ExportView, reading: ReadingSettings) -> None:
        super().__init__(book, issue, reading)
