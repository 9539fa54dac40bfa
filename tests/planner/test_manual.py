"""The manual's pages on rules and settings say what the product does."""

import json
import re
from pathlib import Path

import pytest
import yaml

from planner.domain.duties import DutySetting
from planner.domain.policy import AbsenceSettings, Counter, FairnessSettings, RequestSettings
from planner.model import Policy, score
from planner.rules import KINDS, Rule
from store.config.service_settings import ServiceSettings
from tests.planner.samples import first_period, template_files

DOCS = Path(__file__).parents[2] / "docs"
PAGES = ["rules.md", "settings.md", "presets.md", "own-department.md", *(f"rules/{kind}.md" for kind in KINDS)]
TABLES = {
    "people.csv": b"id,name,grade,contract,years,team,float_teams,fixed_nights,max_nights,couple,home,offset\n"
    b"P07,Ada,resident,80,3,G1,G1,night:2,4,1,,3\n",
    "workplaces.csv": b"workplace,least,wanted,most,seniors\ntheatre,1,2,3,1\n",
    "teams.csv": b"team,max_absent\nG1,1\n",
}


def page(name):
    return (DOCS / name).read_text("utf-8")


def merged(settings, example, depth=2):
    """Duties and rules are added or replaced whole, and so are counters."""
    if not depth or not isinstance(settings, dict):
        return example
    return settings | {
        key: merged(settings.get(key), value, depth - (key != "fairness")) for key, value in example.items()
    }


def starter_with(example):
    settings = merged(yaml.safe_load(template_files("starter")["rosterd.yaml"]), yaml.safe_load(example))
    return first_period(TABLES | {"rosterd.yaml": json.dumps(settings, default=str).encode()})


def examples(name):
    in_tables = [f"rules: {{it: {rule}}}" for rule in re.findall(r"\| `(\{kind: .*\})` \|", page(name))]
    return re.findall(r"```yaml\n(.*?)```", page(name), re.DOTALL) + in_tables


def keys(model):
    return {field.alias or name for name, field in model.model_fields.items()}


def named_in(text):
    return set(re.findall(r"`([\w-]+)`", text))


@pytest.mark.parametrize("name", PAGES)
def test_every_example_works_in_the_starter(name):
    assert examples(name)
    for example in examples(name):
        rules = yaml.safe_load(example).get("rules", {})
        switched_on = {rule for rule in rules if rules[rule].get("enabled", True)}
        assert score(starter_with(example)).rules.keys() & rules.keys() == switched_on


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_has_a_page_with_its_keys_and_its_sentence(kind):
    text, example = page(f"rules/{kind}.md"), examples(f"rules/{kind}.md")[0]
    rules = starter_with(example).department.policy.rules
    shown = [rules[name] for name in yaml.safe_load(example)["rules"] if rules[name].kind == kind]
    assert shown
    assert all(rule.sentence() in text for rule in shown)
    assert keys(KINDS[kind]) - keys(Rule) <= named_in(text)
    assert f"level is `{KINDS[kind].model_fields['level'].default}`" in text
    assert f"(rules/{kind}.md)" in page("rules.md")


def test_every_setting_is_in_the_reference():
    models = (Policy, DutySetting, RequestSettings, AbsenceSettings, FairnessSettings, Counter, ServiceSettings)
    assert set().union(*map(keys, models)) <= named_in(page("settings.md"))
    assert keys(Rule) - {"name"} <= named_in(page("rules.md"))


@pytest.mark.parametrize(
    "template", ["anaesthesia", "hospitalist", "orthopedics", "emergency", "minimax", "master", "on-call", "nottingham"]
)
def test_the_table_of_a_template_names_its_rules(template):
    section = page("templates.md").partition(f"## `{template}`")[2].partition("\n## ")[0]
    named = named_in("\n".join(line for line in section.splitlines() if line.startswith("|")))
    department = first_period(template_files(template)).department
    assert named <= {*department.policy.rules, *(rule.name for rule in department.rules)}
    assert {name for name, rule in department.policy.rules.items() if rule.level == "must"} <= named
