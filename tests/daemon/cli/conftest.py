import pytest

from tests.daemon.service.conftest import mail, webhook
from tests.ward import make_folder, roster_file

__all__ = ["mail", "webhook"]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A ward with nothing planned, on the morning of 1 March 2027. Beside it lies a roster for its first period."""
    monkeypatch.setenv("ROSTERD_NOW", "2027-03-01T06:00")
    monkeypatch.delenv("ROSTERD_TRACEBACK", raising=False)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "roster.csv").write_bytes(roster_file(night="ABCDABCDABCDAB"))
    return make_folder(tmp_path / "ward", service={"repair_seconds": 60})
