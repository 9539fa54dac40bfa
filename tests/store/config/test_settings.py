import pickle

import pytest

from store.config.settings import read_settings
from tests.store.reading.samples import SETTINGS, refusal, ward


def read(more):
    return read_settings((SETTINGS + more).encode())


def test_the_sections_of_the_file():
    settings = read("format: 1\nservice:\n  auto_publish: yes\nreading:\n  date_order: day-first\nrules:\n")
    assert settings.service.auto_publish
    assert settings.reading.date_order == "day-first"
    assert pickle.loads(pickle.dumps(settings.policy)).duties["Night"].tags == ("nights",)


def test_names_stay_text():
    assert list(read("  no: {time: 08:00-09:00}\n  010: {time: 08:00-09:00}").policy.duties)[2:] == ["no", "010"]


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("format: 3\nnovelty: 1", "line 7, format: format 3 is from a newer rosterd"),
        ("reading: {format: 2}", '"format" is not a setting here.'),
        ("rythm: 1 month", 'line 7, rythm: "rythm" is not a setting here. Did you mean "rhythm"?'),
        (
            "service:\n  repair: apply",
            'line 8, service.repair: "repair" is not a setting here. Did you mean "repairs"?',
        ),
        ("service:\n  repairs: aply", 'service.repairs: "aply" is not allowed here. Did you mean "apply"?'),
        ("service:\n  plan_seconds: -1", 'service.plan_seconds: "-1" is not allowed here. Use more than 0.'),
        ("service: 3", 'service: "3" is not allowed here. Use `key: value` lines'),
        ("  Late: {time: late}", 'line 7, duties.Late.time: "late" is not allowed here. Write the time as 16:00-07:15'),
        ("  Late: {needs: 1}", "line 7, duties.Late.time: this setting is missing."),
        ("  Late: {time: 08:00-09:00, needs: two}", 'duties.Late.needs: "two" is not allowed here.'),
        ("rules:\n  a:\n    kind: rst", 'line 8, rules.a: "rst" is not a kind. Did you mean "rest"?'),
        ("rules:\n  a:\n    hours: 11", "line 8, rules.a: it needs a line kind:"),
        (
            "rules:\n  a:\n    kind: rest\n    huors: 11",
            'line 10, rules.a.huors: "huors" is not a setting here. Did you',
        ),
        ("name: Again", 'line 7: "name" is given twice, first on line 1.'),
        ("service:\n\trepairs: apply", "line 8: this is not valid YAML"),
        ("presets: [mars]", 'line 7, presets: "mars" is not a preset.'),
        ("reading: {encoding: klingon}", "Use a code page"),
    ],
)
def test_a_bad_setting_is_refused_with_its_line_and_the_way_out(more, message):
    assert message in refusal(read, more)


def test_all_bad_settings_come_together():
    assert len(refusal(read, "rythm: 1\nservice: {repairs: 2}").split("\n")) == 2


def test_a_setting_that_does_not_fit_the_tables_is_refused_with_its_line():
    assert 'line 9, reading.codes.N: "Nigt" is not a duty' in refusal(ward, "reading:\n  codes:\n    N: Nigt")
    assert "rosterd.yaml, line 7, duties.Late.time" in refusal(ward, "  Late: {time: {wekend: 08:00-09:00}}")


def test_a_preset_adds_rules_which_the_department_may_adjust_or_replace():
    first, second, *others = (rules := read("presets: [eu]").policy.rules)
    own = read(f"presets: eu\nrules:\n  {first}: {{enabled: false}}\n  {second}: {{kind: rest, hours: 5}}").policy.rules
    assert own[first] == rules[first].model_copy(update={"enabled": False})
    assert own[second].hours == 5
    assert all(own[name] == rules[name] for name in others)
