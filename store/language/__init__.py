"""Puts messages into a reader's language, with local dates and numbers, and with names in place of ids."""

from store.language.catalogues import ENGLISH, language_named, languages
from store.language.wording import Wording, language_of, with_filters

__all__ = ["ENGLISH", "Wording", "language_named", "language_of", "languages", "with_filters"]
