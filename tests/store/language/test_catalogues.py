"""Every message has its text in every language."""

import re
from string import Formatter

import pytest

from store.language import languages
from tests.store.language.extraction import PACKAGES, Source, Unknown, catalogue, extracted


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def fields(template):
    return {re.split(r"\W", name)[0] for _, name, _, _ in Formatter().parse(template) if name}


@pytest.mark.parametrize("package", PACKAGES)
@pytest.mark.parametrize("language", languages()[1:])
def test_every_message_is_translated_with_its_parameters(language, package):
    """After a change of wording, run `python -m tests.store.language.extraction` and fill in the empty entries."""
    wanted = {tuple(forms(one.id)) for one in extracted(package) if one.id}
    known = {
        tuple(forms(one.id)): forms(one.string) for one in catalogue(language, package) if one.id and not one.fuzzy
    }
    assert [english for english in wanted if not all(known.get(english, [""]))] == []
    assert known.keys() - wanted == set()
    for english, translated in known.items():
        assert all(fields(one) - {"count"} == fields(english[-1]) - {"count"} for one in translated), english


@pytest.mark.parametrize("language", languages()[1:])
def test_a_template_that_two_packages_share_has_one_translation(language):
    seen = {}
    for one in (one for package in PACKAGES for one in catalogue(language, package) if one.id):
        assert seen.setdefault(forms(one.id)[0], forms(one.string)) == forms(one.string), one.id


def test_a_template_is_followed_into_its_variables(tmp_path):
    (path := tmp_path / "some.py").write_text(
        'END = "Try again."\n'
        "def f(late):\n"
        '    words = f"It is {{n}}. {END}"\n'
        "    if late:\n"
        '        words = "Too late."\n'
        '    return Message("code", words, n=1), counting("code", 2, "{count} day", "{count} days")\n'
    )
    assert {*Source(path).templates()} == {"It is {n}. Try again.", "Too late.", ("{count} day", "{count} days")}


def test_a_template_that_cannot_be_found_is_an_error(tmp_path):
    (path := tmp_path / "some.py").write_text('def f(words):\n    return Message("code", words)\n')
    with pytest.raises(Unknown, match=r"some\.py:2"):
        list(Source(path).templates())
