"""What the text of one cell means: a number, a date, a person or a duty."""

from .cells import is_blank, parts, plain_number, plain_value, read_count, read_number, read_tick, read_weight
from .dates import MONTHS, WEEKDAYS, DateParts, DateReader, both_ends, date_parts, is_weekday, order_shown, typed_day
from .labels import labelled_duties
from .names import Choices, PersonNames, duty_names, find_duty, find_person, tag_names
