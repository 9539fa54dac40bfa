"""A new department's folder, from a template."""

import re
import shutil
from datetime import date
from pathlib import Path
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from planner.domain import Fault, Refusal, month_start, way_out
from store.config.inputs import Inputs, input_names, load, snapshot
from store.config.settings import SETTINGS_FILE
from store.config.wish_files import REQUESTS
from store.reading import quoted, read_file

DEFAULT_TEMPLATE = "starter"
_TEMPLATES = Path(__file__).parents[1] / "templates"


def templates() -> list[str]:
    return sorted(path.parent.name for path in _TEMPLATES.glob(f"*/{SETTINGS_FILE}"))


def create(folder: Path, template: str | None, source: Path | None, timezone: str | None, today: date) -> Inputs:
    """Nothing is written unless the result is a department that loads."""
    template = template or DEFAULT_TEMPLATE
    if template not in templates():
        raise Refusal(Fault("--template", f"{quoted(template)} is not a template. {way_out(template, templates())}"))
    files = snapshot(_TEMPLATES / template)
    if source is not None:
        files = {SETTINGS_FILE: files[SETTINGS_FILE], **_from_source(source, template)}
    if timezone is not None:
        files[SETTINGS_FILE] = _with_setting(files[SETTINGS_FILE], "timezone", _checked_zone(timezone))
    if not any(name.lower().startswith("periods.") for name in files):
        files[SETTINGS_FILE] = _with_setting(files[SETTINGS_FILE], "first_day", str(month_start(today, 1)))
    try:
        if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
            raise Refusal(Fault(str(folder), "it exists and is not an empty folder. Choose a new name."))
        inputs = load(files)
        _write(folder, files)
    except (PermissionError, NotADirectoryError, FileExistsError) as error:
        message = f"the folder cannot be made: {error.strerror}. Choose another place."
        raise Refusal(Fault(str(folder), message)) from None
    return inputs


def _from_source(source: Path, template: str) -> dict[str, bytes]:
    if template == "nottingham" and source.is_file():
        from store.config.nottingham import convert

        return convert(source.name, read_file(source))
    if not source.is_dir():
        problem = "this is not a folder" if source.exists() else "there is no such folder"
        raise Refusal(Fault(str(source), f"{problem}. Give --from a folder of tables, with at least people.csv."))
    return {name: read_file(source / name) for name in input_names(source) if name != SETTINGS_FILE}


def _checked_zone(timezone: str) -> str:
    try:
        ZoneInfo(timezone)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        near = way_out(timezone, sorted(available_timezones()))
        advice = near if near.startswith("Did") else "Use a name such as Europe/Berlin or UTC."
        raise Refusal(Fault("--timezone", f"{quoted(timezone)} is not a time zone. {advice}")) from None
    return timezone


def _with_setting(settings: bytes, name: str, value: str) -> bytes:
    """Changes one line, and keeps the comments."""
    return re.sub(rf"(?m)^{name}: *[^\s#]*".encode(), f"{name}: {value}".encode(), settings, count=1)


def _write(folder: Path, files: dict[str, bytes]) -> None:
    made = next((path for path in reversed([folder, *folder.parents]) if not path.exists()), None)
    try:
        for name in ("inbox", "out", REQUESTS):
            (folder / name).mkdir(parents=True)
        for name, data in files.items():
            (folder / name).write_bytes(data)
    except OSError:
        for path in [made] if made else list(folder.glob("*")):
            if path.is_file():
                path.unlink()
            shutil.rmtree(path, ignore_errors=True)
        raise
