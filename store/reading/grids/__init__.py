"""Grids of days against people or duties: finding them on a sheet, and reading wishes from them."""

from .blocks import Block, Lane, Line
from .reader import NEARLY_A_YEAR, GridReader, check_headings, check_second_headings
from .wishes import KEEP, Wishes, WishReader
