"""Events, from JSON, YAML, rows, typed lines or the fields of a form."""

from .files import in_json, in_typed_lines, in_yaml
from .reader import RawEvent, event_from
from .rows import event_tables, in_rows
