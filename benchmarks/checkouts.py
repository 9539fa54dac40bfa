"""An earlier commit, built in a temporary folder, so that a benchmark can run it beside today's code."""

import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


@contextmanager
def sides(commit: str | None) -> Iterator[dict[str, Path]]:
    """By name, the folders in which `python -m daemon` is today's code, and that commit's."""
    if commit is None:
        yield {"product": ROOT}
        return
    with tempfile.TemporaryDirectory(prefix="rosterd-") as scratch:
        archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True).stdout
        subprocess.run(["tar", "-x"], cwd=scratch, input=archive, check=True)
        build = ["c++", "-std=c++17", "-O3", "-pthread", "-shared", "-fPIC", "native/library.cpp", "-o", "_native.so"]
        subprocess.run(build, cwd=Path(scratch) / "planner/search", check=True)
        yield {"product": ROOT, commit: Path(scratch)}
