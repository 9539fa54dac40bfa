"""Records a release, in a folder beside this file that is named after its commit.

    git worktree add ../release COMMIT
    ./run python tests/release/record.py ../release COMMIT

The environment must hold that release's libraries. The tests find every such folder by themselves. Record a release
once, and never again to make a test pass: its folder stands for what users already have.
"""

import ast
import importlib
import inspect
import json
import lzma
import os
import re
import sys
import tarfile
import tempfile
import zipfile
from contextlib import chdir, contextmanager
from gzip import decompress
from pathlib import Path

HERE = Path(__file__).resolve().parent
_READ_BY_DEFAULT = {"day": ["date"], "person": ["person"], "slot": ["date", "duty"]}


def main(checkout, commit):
    checkout, target = Path(checkout).resolve(), HERE / commit
    sys.path[:1] = [str(checkout)]
    for package in ("daemon", "planner", "replanner", "store"):
        assert Path(importlib.import_module(package).__file__).is_relative_to(checkout)
    sys.path.insert(0, str(HERE.parents[1]))  # only now, so that it supplies the tests and not the product
    os.environ |= {"SUDO_USER": "admin", "PYTHONPATH": str(checkout)}
    from tests.release import answers, interface, story
    from tests.release.department import NOW, Release

    def write(name, content):
        text = (
            json.dumps(content, indent=1, ensure_ascii=False, sort_keys=True) if ".json" in name else "\n".join(content)
        )
        (target / name).write_text(text + "\n", "utf-8")

    def asked(ask, *arguments):
        with _scratch() as scratch, Release(target).unpack(scratch) as ward:
            return ask(ward, *arguments)

    target.mkdir()
    write("python.txt", interface.described(checkout))
    write("commands.txt", _commands())
    write("routes.txt", routes := sorted(_routes(checkout)))
    with _scratch() as scratch:
        write("facts.json", story.tell())
        _pack(scratch, target / "department.tar.xz", [scratch, checkout, HERE, sys.prefix])
    os.environ["ROSTERD_NOW"] = NOW
    write("json-keys.json", {run: asked(answers.shapes, run) for run in answers.RUNS})
    forms = [line.split()[1] for line in routes if line.startswith("POST") and "/sign-" not in line]
    asks = {
        "commands": answers.of_commands,
        "pages": answers.of_pages,
        "service": answers.of_service,
        "parameters": answers.heeded,
    }
    write(
        "answers.json", {name: asked(ask) for name, ask in asks.items()} | {"access": asked(answers.of_access, forms)}
    )


@contextmanager
def _scratch():
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        yield Path(folder)


def _pack(scratch, archive, places):
    for path in filter(Path.is_file, scratch.glob("ward/**/*")):
        data = decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as packed:
                data = b"".join(map(packed.read, packed.namelist()))
        assert not any(os.fsencode(place) in data for place in places), f"{path} names a path of this machine"
    with tarfile.open(archive, "w:xz", preset=9 | lzma.PRESET_EXTREME) as tar:
        tar.add("ward", filter=lambda entry: entry.replace(uid=0, gid=0, uname="", gname="", deep=False))


def _commands():
    """`COMMAND: ARGUMENT [OPTIONAL] --flag --takes-a-value=`"""
    import typer

    from daemon.cli.app import _app

    def lines(name, command):
        words = []
        for one in command.params:
            if one.param_type_name == "argument":
                words.append(one.metavar)
            else:
                words += [flag + "=" * (not one.is_flag) for flag in (*one.opts, *one.secondary_opts)]
        yield " ".join([f"{name}:", *words, "-h", "--help"])
        for word, inner in getattr(command, "commands", {}).items():
            yield from lines(f"{name} {word}", inner)

    return lines("rosterd", typer.main.get_command(_app()))


def _routes(checkout):
    """`METHOD PATH PARAMETER...`. Handlers declare no parameters, so these come from what their code reads."""
    from daemon.web.app import ROUTERS

    for route in (route for router in ROUTERS for route in router.routes):
        names = _read_by(route.endpoint, checkout / "daemon/web/templates", set())
        for method in route.methods:
            yield " ".join([method, route.path, *sorted(names)])
    yield from (f"GET /static/{path.name}" for path in (checkout / "daemon/web/static").iterdir())


def _read_by(function, templates, seen):
    source = inspect.getsource(function)
    pending = [f"{name}.html" for name in re.findall(r'visit\.page\(\s*"(\w+)"', source)]
    while pending:
        source += (text := (templates / pending.pop()).read_text("utf-8"))
        pending += re.findall(r'{% from "(\S+)"', text)
    names = set(re.findall(r'visit\.(?:text|required|number|day|person|sent\.getlist)\("(\w+)"', source))
    names |= set(re.findall(r'"(\w+)" (?:not )?in (?:visit\.)?sent', source))
    for listed in re.findall(r"visit\.text\(name\).* for name in (\(.*?\))", source):
        names |= set(ast.literal_eval(listed))
    names |= {name for call in re.findall(r"visit\.(day|person|slot)\(\)", source) for name in _READ_BY_DEFAULT[call]}
    for word in set(re.findall(r"(?<![\w.\"/])\w+(?=[()])", inspect.getsource(function))):
        called = function.__globals__.get(word)
        if inspect.isfunction(called) and called.__module__ == function.__module__ and called not in seen:
            names |= _read_by(called, templates, seen | {function, called})
    return names


if __name__ == "__main__":
    main(*sys.argv[1:])
