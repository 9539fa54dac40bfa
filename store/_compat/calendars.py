"""The released calendars, which called their view `issue`."""

from store.exports import calendar_files
from store.exports.view import ExportView


class Calendars(calendar_files.Calendars):
    """Writes the calendars of a department and its people."""

    def __init__(self, issue: ExportView) -> None:
        super().__init__(issue)
