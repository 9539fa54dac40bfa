"""Each test here runs once for every pinned release, on a copy of the department that it wrote."""

import pytest

from tests.release.department import NOW, RELEASES


@pytest.fixture(params=RELEASES, ids=str)
def release(request):
    return request.param


@pytest.fixture
def stored(release, tmp_path, monkeypatch):
    monkeypatch.setenv("ROSTERD_NOW", NOW)
    monkeypatch.chdir(tmp_path)
    with release.unpack(tmp_path) as department:
        yield department
