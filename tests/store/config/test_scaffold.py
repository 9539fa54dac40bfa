from datetime import date

import pytest

from store.config.inputs import load, snapshot
from store.config.scaffold import create, templates
from tests.store.reading.samples import TODAY, refusal


@pytest.mark.parametrize("template", templates())
def test_every_template_makes_a_folder_that_loads(tmp_path, template):
    create(tmp_path, template, None, "Europe/Berlin", TODAY)
    inputs = load(snapshot(tmp_path))
    assert (inputs.department.policy.timezone, inputs.warnings) == ("Europe/Berlin", ())
    assert inputs.reading.format == 2
    assert all((tmp_path / name).is_dir() for name in ("inbox", "out", "requests"))


def test_the_starter_begins_next_month(tmp_path):
    assert create(tmp_path, None, None, None, TODAY).department.policy.first_day == date(2027, 4, 1)


@pytest.fixture
def source(tmp_path):
    (tmp_path / "own/published").mkdir(parents=True)
    (tmp_path / "own/people.csv").write_text("id,name,duties\nA,Ann,D1\n")
    (tmp_path / "own/periods.csv").write_text("from,to\n2027-03-01,2027-03-28\n")
    (tmp_path / "own/LICENSE").touch()
    return tmp_path / "own"


def test_own_tables_replace_all_the_samples(tmp_path, source):
    create(tmp_path / "ward", "on-call", source, None, TODAY)
    made = sorted(path.name for path in (tmp_path / "ward").rglob("*") if path.is_file())
    assert made == ["people.csv", "periods.csv", "rosterd.yaml"]


def test_tables_that_are_refused_leave_nothing_behind(tmp_path, source):
    (source / "people.csv").write_text("id,name,duties\nA,Ann,D99\n")
    assert "people.csv, line 2" in refusal(create, tmp_path / "new/ward", "on-call", source, None, TODAY)
    assert not (tmp_path / "new").exists()


def test_a_folder_in_use_is_left_alone(source):
    assert "not an empty folder" in refusal(create, source, None, None, None, TODAY)
    assert not (source / "rosterd.yaml").exists()


def test_misspelt_choices_get_a_suggestion(tmp_path):
    assert 'Did you mean "orthopedics"?' in refusal(create, tmp_path, "orthopaedics", None, None, TODAY)
    assert 'Did you mean "Europe/Berlin"?' in refusal(create, tmp_path, None, None, "Europe/Berln", TODAY)
    assert "no such folder" in refusal(create, tmp_path, None, tmp_path / "none", None, TODAY)
