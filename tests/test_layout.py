"""The layout that a newcomer is promised: small folders, and a first line that says what each thing is for."""

import ast
import importlib
import re
import subprocess
import sys
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import grimp
import pytest

ROOT = Path(__file__).parent.parent
PACKAGES = ("daemon", "planner", "replanner", "store")
SOURCES = sorted(path for package in PACKAGES for path in (ROOT / package).rglob("*.py"))


def test_every_module_and_class_has_a_docstring():
    bare = [
        f"{path.relative_to(ROOT)} {getattr(node, 'name', '')}"
        for path in SOURCES
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Module | ast.ClassDef) and not ast.get_docstring(node)
    ]
    assert bare == []


def test_no_folder_has_more_than_fifteen_modules():
    sizes = Counter(path.parent.relative_to(ROOT) for path in SOURCES if path.name != "__init__.py")
    assert {folder: size for folder, size in sizes.items() if size > 15} == {}


def test_no_module_imports_itself_by_way_of_others():
    """import-linter compares siblings, and so cannot see a cycle through a folder's `__init__`."""
    graph = grimp.build_graph(*PACKAGES, cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(graph.modules)


def test_each_folder_of_tests_is_named_after_one_of_the_product():
    folders = {path.parent.relative_to(ROOT / "tests") for path in (ROOT / "tests").rglob("test_*.py")}
    assert {folder for folder in folders if not (ROOT / folder).is_dir()} == {Path("release")}


def test_the_product_runs_without_the_old_names():
    """Only each package's table is loaded, and the decoder for format 1."""
    modules = [".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__") for path in SOURCES]
    own = [name for name in modules if not re.search(r"_compat|__main__|migrations", name)]
    program = f"import sys\nfor name in {own}: __import__(name)\nprint(*(m for m in sys.modules if '._compat.' in m))"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True, cwd=ROOT)
    assert {name for name in loaded.stdout.split() if name.startswith(PACKAGES)} == {
        "planner._compat.old_names",
        "store._compat.format_1",
    }


@pytest.mark.parametrize("package", PACKAGES)
def test_the_manual_has_every_name_that_a_package_offers(package):
    module, manual = importlib.import_module(package), (ROOT / "docs/python.md").read_text()
    assert [name for name in module.__all__ if f"`{name}" not in manual or not hasattr(module, name)] == []


def test_the_files_that_the_contributor_is_sent_to_exist():
    named = re.findall(
        r"`((?:daemon|planner|replanner|store|tests)/[\w./]*)`", (ROOT / "docs/contributing.md").read_text()
    )
    assert len(named) > 20
    assert [name for name in named if not (ROOT / name).exists()] == []
