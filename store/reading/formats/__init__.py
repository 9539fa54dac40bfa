"""File formats: bytes become text, and CSV, workbooks and YAML become sheets and values."""

from .decoding import code_page_notes, code_page_warnings, naming_code_pages, read_text
from .delimited import csv_bytes
from .files import TABLE_SUFFIXES, SheetFiles, is_temporary, read_sheets
from .workbooks import is_workbook
from .yaml_text import Node, NotYaml, read_yaml
