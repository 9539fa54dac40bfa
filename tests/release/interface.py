"""A package's Python names as lines of text, and the ways in which today's code falls short of such lines.

A line is `MODULE NAME KIND [DETAIL]`, where a class's member is `Class.member`. A default is shown if it is a plain
literal, and as `...` otherwise.
"""

import ast
import dataclasses
import enum
import importlib
import importlib.util
import inspect
import re
from contextlib import suppress
from functools import cached_property
from inspect import Parameter
from pathlib import Path

from pydantic import BaseModel

PACKAGES = ("daemon", "planner", "replanner", "store")
SCRIPTS = ("store.database.migrations.env",)  # Alembic runs it; importing it would start a migration
_POSITIONAL = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
_BY_NAME = (Parameter.POSITIONAL_OR_KEYWORD, Parameter.KEYWORD_ONLY)
_STARRED = (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD)
_MISSING = object()


def described(root):
    """The lines for the checkout at `root`, which must be the one that is imported."""
    for path in sorted(path for package in PACKAGES for path in (root / package).rglob("*.py")):
        parts = path.relative_to(root).with_suffix("").parts
        name = ".".join(parts).removesuffix(".__init__")
        if any(part.startswith("_") and not part.endswith("__") for part in parts):
            continue
        if name in SCRIPTS:
            yield f"{name} - script"
        elif path.stem == "__main__":
            yield f"{name} - script python -m {name.removesuffix('.__main__')}"
        else:
            yield f"{name} - module"
            yield from (f"{name} {line}" for line in _of_module(importlib.import_module(name), path))


def _of_module(module, path):
    statements = ast.parse(path.read_text("utf-8")).body
    for node in statements:
        for name in filter(_is_public, _defined_by(node)):
            value = getattr(module, name)
            if isinstance(node, ast.ClassDef):
                yield from _of_class(value, node)
            else:
                yield f"{name} function {_signature(value)}" if inspect.isfunction(value) else f"{name} value"
        if path.stem == "__init__" and isinstance(node, ast.ImportFrom):
            own = [alias.name for alias in node.names if node.module.startswith(module.__name__)]
            for alias in node.names:
                if alias.name in getattr(module, "__all__", own):
                    yield f"{alias.name} export {node.module}:{alias.name}"


def _of_class(cls, node):
    name, fields = node.name, _fields(cls)
    made = not issubclass(cls, enum.Enum) and not getattr(cls, "_is_protocol", False)
    yield f"{name} class {_signature(cls) if made else ''}".strip()
    for base in cls.__bases__:
        if base is not object and base.__module__.partition(".")[0] in (*PACKAGES, "builtins", "enum", "pydantic"):
            yield f"{name} base {base.__module__}:{base.__name__}"
    if dataclasses.is_dataclass(cls):
        yield f"{name} dataclass"
    if issubclass(cls, tuple):
        yield f"{name} unpacks {','.join(fields)}"
    members = dict.fromkeys(member for statement in node.body for member in _defined_by(statement))
    for member in members:
        protocol = re.fullmatch(r"__\w+__", member) and member != "__post_init__" and not hasattr(object, member)
        found = inspect.getattr_static(cls, member, _MISSING)
        if protocol and inspect.isfunction(found):
            yield f"{name}.{member} value"
        elif not _is_public(member):
            continue
        elif member in fields:
            yield f"{name}.{member} attribute"
        elif issubclass(cls, enum.Enum) and member in cls.__members__:
            yield f"{name}.{member} member {cls[member].value!r}"
        elif isinstance(found, staticmethod | classmethod) or inspect.isfunction(found):
            yield f"{name}.{member} function {_signature(getattr(cls, member))}"
        else:
            readable = found is _MISSING or isinstance(found, property | cached_property)
            yield f"{name}.{member} {'attribute' if readable else 'value'}"
    starts = [one for one in node.body if isinstance(one, ast.FunctionDef) and one.name == "__init__"]
    for member in sorted({member for start in starts for member in _set_on_self(start)} - set(members)):
        if _is_public(member):
            yield f"{name}.{member} attribute"


def _is_public(name):
    return not name.startswith("_")


def _defined_by(node):
    if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
        return [node.name]
    targets = node.targets if isinstance(node, ast.Assign) else [node.target] if isinstance(node, ast.AnnAssign) else []
    names = (one for target in targets for one in ast.walk(target) if isinstance(one, ast.Name))
    return [name.id for name in names if isinstance(name.ctx, ast.Store)]


def _set_on_self(tree):
    stores = (node for node in ast.walk(tree) if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store))
    return {node.attr for node in stores if isinstance(node.value, ast.Name) and node.value.id == "self"}


def _fields(cls):
    if dataclasses.is_dataclass(cls):
        return [field.name for field in dataclasses.fields(cls)]
    return list(getattr(cls, "model_fields", None) or getattr(cls, "_fields", ()))


def _parameters(function):
    """A pydantic model's own signature is `**data` until its first use, so its fields stand in for that."""
    if not (inspect.isclass(function) and issubclass(function, BaseModel)):
        return inspect.signature(function).parameters
    return {
        name: Parameter(name, Parameter.KEYWORD_ONLY, default=Parameter.empty if field.is_required() else field.default)
        for name, field in function.model_fields.items()
    }


def _signature(function):
    try:
        parameters = _parameters(function).values()
    except ValueError:  # an exception that takes whatever its built-in base does
        return ""
    plain = [one.replace(annotation=Parameter.empty, default=_literal(one.default)) for one in parameters]
    return str(inspect.Signature(plain)).replace("=Ellipsis", "=...")


def _literal(default):
    is_plain = type(default) in (bool, int, float, str, type(None)) and repr(default) not in ("inf", "-inf", "nan")
    return default if is_plain or default is Parameter.empty else ...


def faults(module_name, lines):
    """`lines` are those of one module, each without the module's name."""
    if lines[0].startswith("- script"):
        return [] if importlib.util.find_spec(module_name) else ["the script is gone"]
    module, found = importlib.import_module(module_name), []
    home = Path(importlib.import_module(module_name.partition(".")[0]).__file__).parent
    if not Path(getattr(module, "__file__", None) or home).is_relative_to(home):
        return [f"it is gone, and an installed copy stood in for it: {module.__file__}"]
    for line in lines[1:]:
        name, kind, detail = [*line.split(" ", 2), ""][:3]
        try:
            found += [f"{name}: {fault}" for fault in _faults(module, name, kind, detail)]
        except (AttributeError, ImportError, TypeError) as error:
            found.append(f"{name}: {error}")
    return found


def _faults(module, name, kind, detail):
    owner_name, _, member = name.rpartition(".")
    owner = getattr(module, owner_name) if owner_name else module
    if kind == "attribute":
        if not _instances_have(owner, member):
            yield "instances no longer have it"
        elif inspect.isfunction(inspect.getattr_static(owner, member, None)):
            yield "it has become a method"
        return
    value = getattr(owner, member)
    if kind == "class" and not inspect.isclass(value):
        yield "it is no longer a class"
    elif kind in ("class", "function") and detail:
        yield from _call_faults(detail, value)
    elif kind == "base" and not issubclass(value, _named(detail)):
        yield f"it no longer derives from {detail}"
    elif kind == "export" and value != _named(detail):
        yield f"it is no longer {detail}"
    elif kind == "dataclass" and not dataclasses.is_dataclass(value):
        yield "it is no longer a dataclass, so `replace` and `asdict` fail"
    elif kind == "unpacks" and ",".join(value._fields) != detail:
        yield f"it no longer unpacks as {detail}"
    elif kind == "member" and repr(value.value) != detail:
        yield f"its value is no longer {detail}"


def _named(address):
    module, _, name = address.partition(":")
    return getattr(importlib.import_module(module), name)


def _instances_have(cls, member):
    """As far as that shows without an instance: the class has it, declares it, or sets it in some method."""
    if member in _fields(cls) or hasattr(cls, member):
        return True
    for one in cls.__mro__:
        if member in inspect.get_annotations(one):
            return True
        with suppress(OSError, TypeError):  # a built-in class has no source
            if member in _set_on_self(ast.parse(inspect.getsource(one).strip())):
                return True
    return False


def _call_faults(recorded, function):
    """Every call that the recorded signature allowed must still be allowed, and mean the same."""
    old = inspect.signature(eval(f"lambda {recorded[1:-1]}: None")).parameters
    new = _parameters(function)
    positional, kept = [one for one in new.values() if one.kind in _POSITIONAL], set()
    for place, was in enumerate(old.values()):
        if was.kind in _STARRED:
            if all(one.kind != was.kind for one in new.values()):
                yield f"{was} is gone"
            elif was.kind == Parameter.VAR_POSITIONAL and len(positional) > place:
                yield f"a new parameter comes before {was}"
            continue
        at_place = positional[place] if place < len(positional) else None
        now = at_place if was.kind == Parameter.POSITIONAL_ONLY else new.get(was.name)
        if now is None:
            yield f"`{was.name}` is gone"
            continue
        kept.add(now.name)
        if was.kind in _POSITIONAL and now is not at_place:
            yield f"`{was.name}` is no longer number {place + 1}"
        if was.kind in _BY_NAME and now.kind not in _BY_NAME:
            yield f"`{was.name}` can no longer be given by name"
        if was.default is not Parameter.empty and now.default is Parameter.empty:
            yield f"`{was.name}` has lost its default"
        elif was.default not in (Parameter.empty, ...) and now.default != was.default:
            yield f"`{was.name}` defaults to {now.default!r}, not {was.default!r}"
    for now in new.values():
        if now.name not in kept and now.kind not in _STARRED and now.default is Parameter.empty:
            yield f"the new `{now.name}` has no default"
