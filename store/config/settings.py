"""rosterd.yaml: the policy, and beside it the settings of the service and of reading."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from planner.domain import Fault, Refusal, way_out
from planner.domain.fields import Names
from planner.model import Policy
from store.config.service_settings import ServiceSettings
from store.config.settings_faults import explain
from store.language import language_named, languages
from store.reading import Faults, Format2Reading, ReadingSettings, check_size, quoted
from store.reading.formats import Node, read_text, read_yaml

SETTINGS_FILE = "rosterd.yaml"
FORMAT = 2
_PRESETS = Path(__file__).parents[1] / "presets"
_OLD_PRESETS = (
    "format 1 keeps the first edition of the presets, which lacks some limits and exceptions of their sources. "
    "For today's, write `format: 2` in rosterd.yaml, and read the rules back with `rosterd check`."
)


class _WholeFile(Policy):
    """Every key that rosterd.yaml may have."""

    format: int = 1
    presets: Names = ()
    service: ServiceSettings = ServiceSettings()
    reading: ReadingSettings = ReadingSettings()


@dataclass(frozen=True)
class Settings:
    """What rosterd.yaml says, and on which lines."""

    policy: Policy
    service: ServiceSettings
    reading: ReadingSettings
    written: Node
    warnings: tuple[str, ...] = ()

    def place(self, keys: Sequence[str]) -> str:
        return _place(self.written, keys)


def read_settings(data: bytes) -> Settings:
    """The file names its own format and code page, so it counts as format 1 until it has been read once."""
    check_size(SETTINGS_FILE, len(data))
    text = read_text(SETTINGS_FILE, data, ReadingSettings())
    settings = _parse(text)
    if settings.reading.format > 1 and (proper := read_text(SETTINGS_FILE, data, settings.reading)) != text:
        return _parse(proper)
    return settings


def _parse(text: str) -> Settings:
    documents = read_yaml(SETTINGS_FILE, text)
    if len(documents) != 1 or not isinstance(documents[0].value, dict):
        message = "it must hold one set of `key: value` lines, with at least name and duties."
        raise Refusal(Fault(SETTINGS_FILE, message))
    written, faults = documents[0], Faults()
    values = {key: value for key, value in _typed(written).items() if value is not None}
    if isinstance(stated := values.get("format"), int | float) and stated > FORMAT:
        message = f"format {stated} is from a newer rosterd, and this one reads format {FORMAT}. Upgrade rosterd."
        raise Refusal(Fault(_place(written, ["format"]), message))
    if stated == 2:
        _add_defaults_of_format_2(values)
    _add_presets(values, written, faults, _PRESETS if stated == 2 else _PRESETS / "format_1")
    try:
        whole = _WholeFile.model_validate(values)
    except ValidationError as error:
        faults.extend(Fault(_place(written, keys), message) for keys, message in explain(error, _WholeFile, values))
    if not language_named(language := str(values.get("language", "en"))):
        faults.add(_place(written, ["language"]), f"there is no {quoted(language)}. {way_out(language, languages())}")
    faults.refuse_if_any()
    policy = Policy.model_construct(**{field: getattr(whole, field) for field in Policy.model_fields})
    reading = Format2Reading.model_construct(**dict(whole.reading)) if stated == 2 else whole.reading
    outdated = [f"{_place(written, ['presets'])}: {_OLD_PRESETS}"] if whole.presets and stated != 2 else []
    return Settings(policy, whole.service, reading, written, tuple(outdated))


def _add_defaults_of_format_2(values: dict[str, Any]) -> None:
    if isinstance(absence := values.setdefault("absence", {}), dict):
        absence.setdefault("free_days", "free_days")
    for rule in rules.values() if isinstance(rules := values.get("rules"), dict) else ():
        if isinstance(rule, dict) and rule.get("kind") == "spare":
            rule.setdefault("overnight", "duties" not in rule)


def _add_presets(values: dict[str, Any], written: Node, faults: Faults, folder: Path) -> None:
    """The department's own rule replaces a preset's of the same name, or adjusts it if it gives no kind."""
    known = {path.stem: path for path in sorted(folder.glob("*.yaml"))}
    names = values.get("presets", [])
    rules: dict[str, Any] = {}
    for name in map(str, names if isinstance(names, list) else [names]):
        if name in known:
            rules |= _typed(read_yaml(known[name].name, known[name].read_text("utf-8"))[0])["rules"]
        else:
            faults.add(_place(written, ["presets"]), f"{quoted(name)} is not a preset. {way_out(name, known)}")
    if isinstance(own := values.get("rules", {}), dict):
        for name in own.keys() & rules.keys():
            if isinstance(own[name], dict) and "kind" not in own[name]:
                own[name] = rules[name] | own[name]
        values["rules"] = own | {name: rule for name, rule in rules.items() if name not in own}


def _typed(node: Node) -> Any:
    if isinstance(node.value, dict):
        return {key: _typed(child) for key, child in node.value.items()}
    if isinstance(node.value, list):
        return [_typed(child) for child in node.value]
    if not node.plain or node.is_null:
        return None if node.is_null else node.value
    if re.fullmatch(r"[-+]?(0|[1-9][0-9]{0,17})", node.value):
        return int(node.value)
    if re.fullmatch(r"[-+]?[0-9]*\.[0-9]+", node.value):
        return float(node.value)
    return {"true": True, "false": False}.get(node.value.lower(), node.value)


def _place(written: Node, keys: Sequence[str]) -> str:
    """The line of the deepest of these keys that the file has."""
    node, line = written, ""
    for key in keys:
        if not isinstance(node.value, dict) or key not in node.value:
            break
        node = node.value[key]
        line = f", line {node.line}"
    return SETTINGS_FILE + line + (f", {'.'.join(keys)}" if keys else "")
