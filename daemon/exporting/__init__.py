"""Exports: on request to a file or a page, and kept fresh in out/."""

from daemon.exporting.files import check_target, export, export_call_sheet, export_report, export_wishes
from daemon.exporting.out import refresh, seconds_needed
from daemon.exporting.refresher import Refresher
from daemon.exporting.rendering import calendar_feed, wish_workbook

__all__ = [
    "Refresher",
    "calendar_feed",
    "check_target",
    "export",
    "export_call_sheet",
    "export_report",
    "export_wishes",
    "refresh",
    "seconds_needed",
    "wish_workbook",
]
