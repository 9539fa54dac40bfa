"""Each limit of each preset at its boundary, in a department that has no tags and no columns."""

import json
from datetime import date

import pytest

from planner.analysis.shortages import shortages
from store.config.inputs import load
from tests.planner.departments import MONDAY, broken_rules, held, with_roster
from tests.planner.samples import TEMPLATES, first_period, template_files

PRESETS = sorted(path.stem for path in TEMPLATES.with_name("presets").glob("*.yaml"))
TIMES = {
    "D": "08:00-16:00", "E": "14:00-21:00", "F": "14:00-21:30", "L": "08:00-20:00", "M": "08:00-21:00",
    "X": "08:00-21:30", "N": "22:00-10:00", "C": "08:00-08:00", "Y": "08:00-12:00+1", "Z": "08:00-12:30+1",
}  # fmt: skip


def breaks(preset, row, people="id,name\nA,Ada\n", first=MONDAY, rhythm="4 weeks"):
    duties = {duty: {"time": time, "needs": "any"} for duty, time in TIMES.items()}
    duties["H"] = {"time": "17:00-08:00", "needs": "any", "call": "home"}
    settings = {"name": "Ward", "first_day": str(first), "rhythm": rhythm, "duties": duties, "presets": [preset]}
    case = first_period({"rosterd.yaml": json.dumps(settings).encode(), "people.csv": people.encode()})
    return broken_rules(with_roster(case, held(first, A=row)))


LIMITS = [
    ("eu-average-week", "LLLL..." * 4, "LLLL..." * 3 + "LLLLD"),
    ("eu-daily-rest", "ED", "FD"),
    ("eu-working-day", "M", "X"),
    ("eu-weekly-rest", "DDDDD.H", "DDDDDD"),
    ("germany-on-site-calls", "N.N.N..N.N", "N.N.N..N.N....N"),
    ("germany-calls-from-home", "HHHH..." * 3 + "H", "HHHH..." * 3 + "HH"),
    ("germany-weekends", ".....DD" * 3 + "....E", ".....DD" * 3 + "....F"),
    ("germany-longest-duty", "C", "CD"),
    ("england-average-week", "LLLL..." * 4, "LLLL..." * 3 + "LLLLD"),
    ("england-any-week", "LLLLLL", "LLLLLM"),
    ("england-longest-shift", "M", "X"),
    ("england-rest", "ED", "FD"),
    ("england-nights-running", "NNNN", "NNNNN"),
    ("england-rest-after-nights", "NN..D", "NN.E"),
    ("england-rest-between-nights", "N..N", "N.N"),
    ("england-weekends", ".....DD" + "." * 12 + "DD", "......D.....D"),
    ("acgme-average-week", "MMMMMM." * 4, "MMMMMM." * 3 + "MMMMC.C"),
    ("acgme-days-free", "DDDDDD." * 4, "DDDDDD." * 3 + "DDDDDDD"),
    ("acgme-in-house-call", "N.." * 9, "N.." * 9 + "N"),
    ("acgme-longest-duty", "Y", "Z"),
    ("acgme-rest-after-24-hours", "CN", "CE"),
]


@pytest.mark.parametrize(("rule", "kept", "broken"), LIMITS, ids=[limit[0] for limit in LIMITS])
def test_a_limit(rule, kept, broken):
    preset = rule.partition("-")[0]
    assert breaks(preset, kept) == set()
    assert rule in breaks(preset, broken)


def test_every_limit_is_tested():
    files = template_files("starter")
    files["rosterd.yaml"] += f"presets: [{', '.join(PRESETS)}]\n".encode()
    names = {name for name in load(files).department.policy.rules if name.partition("-")[0] in PRESETS}
    assert names == {limit[0] for limit in LIMITS}


def test_the_fifth_german_call_comes_once_a_quarter():
    five, keys = "N..N...N..N...N".ljust(31, "."), {"first": date(2027, 7, 1), "rhythm": "2 months"}
    assert "germany-on-site-calls" not in breaks("germany", five + five[:-17], **keys)
    assert "germany-on-site-calls" in breaks("germany", five + five, **keys)


def test_german_part_timers_have_their_part_with_halves_rounded_up():
    people = "id,name,contract\nA,Ada,50\n"
    assert not breaks("germany", "HHHH...HHH", people)
    assert breaks("germany", "HHHH...HHHH", people) == {"germany-calls-from-home"}


@pytest.mark.parametrize("template", sorted(path.name for path in TEMPLATES.iterdir() if path.is_dir()))
def test_one_line_switches_the_presets_on_in_every_template(template):
    files = template_files(template)
    files["rosterd.yaml"] += f"presets: [{', '.join(PRESETS)}]\n".encode()
    assert "eu-daily-rest" in load(files).department.policy.rules


@pytest.mark.parametrize("preset", PRESETS)
def test_a_preset_names_its_source_and_leaves_the_starter_no_shortage(preset):
    heading = (TEMPLATES.with_name("presets") / f"{preset}.yaml").read_text("utf-8")
    assert heading.startswith("# Source: ")
    assert "against your" in heading
    files = template_files("starter")
    files["rosterd.yaml"] = files["rosterd.yaml"].replace(b"# presets: [eu]", f"presets: [{preset}]".encode())
    case = first_period(files)
    assert any(name.startswith(preset) for name in case.department.policy.rules)
    assert shortages(case) == []
