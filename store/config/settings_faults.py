"""The validator's errors in plain words: the key, the value, and what to write instead."""

import re
from collections.abc import Iterator, Sequence
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from planner.domain import way_out
from store.reading import quoted

_WANTED = {
    "int": "a whole number",
    "float": "a number",
    "finite": "a number",
    "bool": "true or false",
    "string": "a single word or text",
    "date": "a date such as 2027-03-01",
    "time": "a time such as 03:30",
    "dict": "`key: value` lines, indented below it",
    "model": "`key: value` lines, indented below it",
    "tuple": "a list such as [a, b]",
    "list": "a list such as [a, b]",
    "greater_than_equal": "{ge} or more",
    "greater_than": "more than {gt}",
    "less_than_equal": "{le} or less",
    "less_than": "less than {lt}",
    "too_short": "at least {min_length} entry",
    "too_long": "at most {max_length} entries",
    "literal_error": "{expected}",
}


def explain(error: ValidationError, model: type[BaseModel], values: Any) -> Iterator[tuple[tuple[str, ...], str]]:
    """One message for each key, although a value that may take several forms fails once for each of them."""
    by_keys: dict[tuple[str, ...], list[ErrorDetails]] = {}
    for details in error.errors():
        by_keys.setdefault(_keys(details, values), []).append(details)
    for keys, errors in by_keys.items():
        has_deeper = any(other[: len(keys)] == keys != other for other in by_keys)
        if not (has_deeper and all(_wanted(details) for details in errors)):
            yield keys, _message(errors, model)


def _keys(details: ErrorDetails, values: Any) -> tuple[str, ...]:
    """The error's path, without the steps that name a form of value and are not in the file."""
    keys, steps = [], details["loc"]
    for number, step in enumerate(steps):
        if isinstance(values, list) and isinstance(step, int) and step < len(values):
            values = values[step]
        # The third step of a rule is its kind, which may also be one of its keys.
        elif isinstance(values, dict) and step in values and (number, step) != (2, values.get("kind")):
            keys.append(str(step))
            values = values[step]
    return (*keys, str(steps[-1])) if details["type"] == "missing" else tuple(keys)


def _message(errors: Sequence[ErrorDetails], model: type[BaseModel]) -> str:
    details = next((details for details in errors if not _wanted(details)), errors[0])
    about, value = details.get("ctx", {}), details["input"]
    match details["type"]:
        case "missing":
            return "this setting is missing. Add it."
        case "extra_forbidden":
            name = str(details["loc"][-1])
            return f"{quoted(name)} is not a setting here. {way_out(name, _settings_at(model, details['loc'][:-1]))}"
        case "union_tag_invalid":
            return f"{quoted(about['tag'])} is not a kind. {way_out(about['tag'], _listed(about['expected_tags']))}"
        case "union_tag_not_found":
            return f"it needs a line {about['discriminator'].strip(chr(39))}: to say what it is."
        case "literal_error" if len(errors) == 1 and isinstance(value, str):
            return f"{quoted(value)} is not allowed here. {way_out(value, _listed(about['expected']))}"
    wanted = " or ".join(dict.fromkeys(map(_wanted, errors))).replace("'", "")
    advice = f"use {wanted}" if _wanted(details) else str(about.get("error", details["msg"])).rstrip(".")
    if isinstance(value, dict | list | tuple):
        return f"{advice}."
    shown = "an empty value" if value is None else quoted(str(value))
    return f"{shown} is not allowed here. {advice[0].upper()}{advice[1:]}."


def _wanted(details: ErrorDetails) -> str:
    wanted = _WANTED.get(details["type"]) or _WANTED.get(details["type"].partition("_")[0], "")
    return re.sub(r"\.0\b", "", wanted.format(**details.get("ctx", {})))


def _listed(expected: str) -> list[str]:
    return re.findall(r"'([^']*)'", expected)


def _settings_at(model: type[BaseModel], steps: Sequence[int | str]) -> list[str]:
    models = [model]
    for step in steps:
        tagged = [m for m in models if any(step in get_args(f.annotation) for f in m.model_fields.values())]
        fields = [f for m in models for name, f in m.model_fields.items() if step in (name, f.alias)]
        if tagged and len(models) > 1:
            models = tagged
        elif inner := [found for field in fields for found in _models_in(field.annotation)]:
            models = inner
    return [field.alias or name for m in models for name, field in m.model_fields.items()]


def _models_in(annotation: Any) -> list[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [model for argument in get_args(annotation) for model in _models_in(argument)]
