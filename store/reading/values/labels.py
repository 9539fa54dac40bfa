"""Duties by their labels, as the workbooks that come back have them."""

from planner.model import Department
from store.language.labels import duty_labels, with_name
from store.reading.values.names import Choices


def labelled_duties(department: Department) -> Choices:
    """A reader asks these last, so that a new label changes the meaning of no cell that had one."""
    labels = {name: label for name, label in duty_labels(department).items() if label != name}
    forms = {form: name for name, label in labels.items() for form in (label, with_name(label, name))}
    return Choices((), "a duty", forms)
