"""Events, from JSON, YAML, rows, typed lines or the fields of a form."""

from .files import event_tables, in_json, in_rows, in_typed_lines, in_yaml
from .reader import RawEvent, event_from
