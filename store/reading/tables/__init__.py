"""Tables with named columns: finding them on a sheet, and reading those of a department."""

from .headings import columns_in, is_remark, is_total
from .people import PEOPLE, TOO_MANY_PEOPLE, read_people
from .table import Layout, Table, find_table, header_row, missing_columns
from .unknown_lists import unknown_list
