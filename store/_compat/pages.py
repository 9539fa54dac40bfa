"""The released pages, which called their view `issue`."""

from datetime import date

from replanner.results import SubstituteLists
from store.exports import html_pages
from store.exports.view import ExportView


def roster_page(issue: ExportView) -> bytes:
    return html_pages.roster_page(issue)


def call_sheet(issue: ExportView, substitutes: SubstituteLists, first: date) -> bytes:
    return html_pages.call_sheet(issue, substitutes, first)
