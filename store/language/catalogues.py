"""The translations: a folder of `.po` files for each language, in which a message's id is its English template."""

import gettext
import io
from functools import cache
from pathlib import Path

ENGLISH = "en"
FOLDER = Path(__file__).with_name("locale")


@cache
def languages() -> tuple[str, ...]:
    return (ENGLISH, *sorted(path.name for path in FOLDER.iterdir() if path.is_dir()))


@cache
def language_named(text: str) -> str | None:
    """The language that `de`, `de-AT`, `German` or `Deutsch` means, if there is a catalogue for it."""
    code = text.strip().casefold().replace("_", "-").partition("-")[0]
    if not code or code in languages():
        return code or None
    from babel import Locale

    names = ((one, Locale.parse(one).get_language_name(shown)) for one in languages() for shown in (one, ENGLISH))
    return next((one for one, name in names if name and name.casefold() == code), None)


class Catalogue:
    """One language's templates. What it lacks stays English."""

    def __init__(self, language: str) -> None:
        self._translations = gettext.NullTranslations()
        self._singular: dict[str, str] = {}  # by either English form
        for path in sorted((FOLDER / language).glob("*.po")):
            self._add(path)

    def _add(self, path: Path) -> None:
        from babel.messages import mofile, pofile

        with path.open("rb") as file:
            read, compiled = pofile.read_po(file), io.BytesIO()
        mofile.write_mo(compiled, read)
        self._translations.add_fallback(gettext.GNUTranslations(io.BytesIO(compiled.getvalue())))
        self._singular |= {form: one.id[0] for one in read if one.pluralizable for form in one.id}

    def template(self, english: str, count: object = None) -> str:
        """`english` is the form that English has for that count."""
        if english not in self._singular or not isinstance(count, int | float):
            return english and self._translations.gettext(english)
        return self._translations.ngettext(self._singular[english], english, int(count) if count % 1 == 0 else 2)


catalogue = cache(Catalogue)
