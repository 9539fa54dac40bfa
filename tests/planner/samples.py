"""The templates, with their own sample tables or with those of a case in ../shared."""

from pathlib import Path

import pytest

import store
from planner.model import Situation
from store.config.inputs import input_names, load, snapshot

TEMPLATES = Path(store.__file__).with_name("templates")
SHARED = Path(__file__).parents[3] / "shared"

needs_shared = pytest.mark.skipif(not (SHARED / "referee").is_dir(), reason="../shared is not there")


def template_files(template: str, case: Path | None = None) -> dict[str, bytes]:
    files = snapshot(TEMPLATES / template)
    if case is None:
        return files
    return {name: (case / name).read_bytes() for name in input_names(case)} | {"rosterd.yaml": files["rosterd.yaml"]}


def first_period(files: dict[str, bytes]) -> Situation:
    department = load(files).department
    return Situation(department, (next(department.all_periods()),))
