"""Finds every template in the source, and brings the catalogues up to date with them.

    python -m tests.store.language.extraction [LANGUAGE...]

A language that has no folder yet gets one. Templates are often built in a variable first, which `pybabel extract`
would not follow.
"""

import ast
import re
import sys
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from string import Formatter

from babel.messages import Catalog, pofile
from jinja2 import Environment
from jinja2.ext import extract_from_ast

from store.language import languages
from store.language.catalogues import FOLDER

ROOT = Path(__file__).parents[3]
PACKAGES = ("planner", "replanner", "store", "daemon")
# Where each function takes its template, or its singular and plural.
FUNCTIONS = {"Message": (1,), "refused": (2,), "joined": (1,), "translatable": (0,), "counting": (2, 3)}
METHODS = {"say": (0,), "count": (0, 1)}
# These pass on templates that are found elsewhere, or stay English.
LEFT_OUT = ("planner/domain/messages.py", "store/database/packing.py", "daemon/cli/", "/_compat/")


class Unknown(Exception):
    """A template that cannot be read from the source."""


def has_words(template: str) -> bool:
    return any(re.search(r"[^\W\d_]", words) for words, *_ in Formatter().parse(template))


class Source:
    def __init__(self, path: Path):
        self.path, self.tree = path, ast.parse(path.read_text())
        self.parents = {child: node for node in ast.walk(self.tree) for child in ast.iter_child_nodes(node)}

    def templates(self) -> Iterator[str | tuple[str, str]]:
        for call in sorted((n for n in ast.walk(self.tree) if isinstance(n, ast.Call)), key=lambda n: n.lineno):
            name = ast.unparse(call.func)
            places = METHODS.get(name.rpartition(".")[2]) if "." in name else FUNCTIONS.get(name)
            if not places or (places[-1] >= len(call.args) and name.rpartition(".")[2] in ("joined", "count")):
                continue
            if len(places) == 2 and len(call.args) < 3:  # a list's or a string's own `count`
                continue
            try:
                forms = [self.values(call.args[n]) for n in places]
            except (Unknown, IndexError):
                raise Unknown(f"{self.path}:{call.lineno}: write the template out, or mark it `translatable`") from None
            yield from forms[0] if len(forms) == 1 else zip(*forms, strict=True)

    def values(self, node: ast.expr) -> list[str]:
        """All that the expression can be. One that is marked `translatable` is found where it is marked."""
        match node:
            case ast.Constant(str(text)):
                return [text]
            case ast.Call(func=ast.Name("translatable")):
                return []
            case ast.IfExp():
                return self.values(node.body) + self.values(node.orelse)
            case ast.JoinedStr() | ast.BinOp(op=ast.Add()):
                parts = node.values if isinstance(node, ast.JoinedStr) else [node.left, node.right]
                return ["".join(pieces) for pieces in product(*map(self.values, parts))]
            case ast.FormattedValue(value) | ast.Subscript(value):
                return self.values(value)
            case ast.Dict(values=items) | ast.Tuple(elts=items):
                return [text for item in items for text in self.values(item)]
            case ast.Name():
                return [text for value in self.assigned(node) for text in self.values(value)]
        raise Unknown

    def assigned(self, name: ast.Name) -> list[ast.expr]:
        """The last assignment above it, and those before that one as far as they may still hold."""
        scope = self.parents[name]
        while True:
            if isinstance(scope, ast.FunctionDef | ast.AsyncFunctionDef | ast.Module):
                nodes = scope.body if isinstance(scope, ast.Module) else ast.walk(scope)
                found = [
                    (node, value) for node in nodes for value in _given(node, name.id) if node.lineno < name.lineno
                ]
                if found or isinstance(scope, ast.Module):
                    break
            scope = self.parents[scope]
        if not found:
            raise Unknown
        around, node = set(), name
        while node := self.parents.get(node):
            around.add(node)
        certain = max((node.lineno for node, _ in found if self.parents[node] in around), default=0)
        return [value for node, value in found if node.lineno >= certain or self.parents[node] is not scope]


def _given(node: ast.AST, name: str) -> Iterator[ast.expr]:
    if isinstance(node, ast.Assign | ast.AnnAssign) and node.value:
        target = node.targets[0] if isinstance(node, ast.Assign) else node.target
        unpacks = isinstance(target, ast.Tuple) and isinstance(node.value, ast.Tuple)
        pairs = zip(target.elts, node.value.elts, strict=False) if unpacks else [(target, node.value)]
        yield from (value for one, value in pairs if isinstance(one, ast.Name) and one.id == name)


def in_template(path: Path) -> Iterator[str | tuple[str, str]]:
    for line, function, given in extract_from_ast(Environment().parse(path.read_text()), ("_", "ngettext")):
        forms = (given if isinstance(given, tuple) else (given,))[: 1 + (function == "ngettext")]
        if None in forms:
            raise Unknown(f"{path}:{line}: write the template out")
        yield forms if forms[1:] else forms[0]


def extracted(package: str) -> Catalog:
    found = Catalog(project="rosterd")
    for path in sorted(path for kind in ("py", "html") for path in (ROOT / package).rglob(f"*.{kind}")):
        name = path.relative_to(ROOT).as_posix()
        if not any(part in name for part in LEFT_OUT):
            for template in Source(path).templates() if path.suffix == ".py" else in_template(path):
                if has_words(template if isinstance(template, str) else template[1]):
                    found.add(template, locations=[(name, None)])
    return found


def catalogue(language: str, package: str) -> Catalog:
    if not (path := FOLDER / language / f"{package}.po").exists():
        return Catalog(
            language, project="rosterd", header_comment=f"# rosterd: the messages of {package}/.", fuzzy=False
        )
    with path.open("rb") as file:
        return pofile.read_po(file, language)


def save(translated: Catalog, language: str, package: str) -> None:
    (FOLDER / language).mkdir(exist_ok=True)
    unfilled = re.compile(
        rb'^"(POT-Creation-Date|PO-Revision-Date|Last-Translator|Language-Team|Report-Msgid).*\n', re.M
    )
    with (path := FOLDER / language / f"{package}.po").open("wb") as file:
        pofile.write_po(file, translated, width=120, ignore_obsolete=True, include_lineno=False)
    path.write_bytes(unfilled.sub(b"", path.read_bytes()))


if __name__ == "__main__":
    for language, package in product(sys.argv[1:] or languages()[1:], PACKAGES):
        translated = catalogue(language, package)
        translated.update(extracted(package), no_fuzzy_matching=True, update_creation_date=False)
        save(translated, language, package)
