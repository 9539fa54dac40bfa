"""The wording of an export, which has a language and no single reader."""

from functools import cached_property

from planner.model import Department
from store.language import ENGLISH, Wording, language_named, language_of


class ExportWording(Wording):
    """In the language that is asked for, or else in the person's or the department's."""

    def __init__(self, department: Department, language: str = "", person: str = "") -> None:
        super().__init__(language_named(language) or language_of(department, person), department)
        self._labelled = department

    def finding(self, text: str) -> str:
        """A breach or a warning. With nothing to translate or relabel, it reads as on the command line."""
        return str(text) if self._is_plain else self(text)

    @cached_property
    def _is_plain(self) -> bool:
        rules = self._labelled.policy.rules.values()
        has_labels = any(name != label for name, label in self._labels.items()) or any(rule.label for rule in rules)
        return self.language == ENGLISH and not has_labels
