"""What people read in place of the duties' names."""

from collections import Counter

from planner.domain.duties import Duty
from planner.model import Department


def duty_labels(department: Department) -> dict[str, str]:
    """By name, and no two alike. The halves of a workplace share their row's label, and so get their half added."""
    duties = (*department.duties, *department.dropped_duties())
    labels = {duty.name: duty.label for duty in duties}
    for longer in (_with_half, lambda duty: with_name(duty.label, duty.name)):
        uses = Counter(label.casefold() for label in labels.values())
        labels |= {d.name: longer(d) for d in duties if d.label != d.name and uses[labels[d.name].casefold()] > 1}
    return labels


def _with_half(duty: Duty) -> str:
    return f"{duty.label} {duty.name.replace(duty.family, '', 1).strip(':- ')}".strip()


def with_name(label: str, name: str) -> str:
    return label if label == name else f"{label} ({name})"
