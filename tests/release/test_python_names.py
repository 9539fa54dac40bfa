"""Every released module still imports, with its names, and takes every call that it took."""

from collections import defaultdict

import pytest

from tests.release import interface
from tests.release.department import RELEASES


def modules():
    for release in RELEASES:
        lines = defaultdict(list)
        for line in release.lines("python.txt"):
            module, _, rest = line.partition(" ")
            lines[module].append(rest)
        yield from (pytest.param(module, own, id=f"{release}-{module}") for module, own in lines.items())


def test_a_release_is_pinned():
    assert "2d566db" in map(str, RELEASES)


@pytest.mark.parametrize(("module", "lines"), list(modules()))
def test_a_module_keeps_its_names(module, lines):
    faults = interface.faults(module, lines)
    assert not faults, "\n".join([f"{module}:", *faults])
