"""The import hook through which the module paths and names of earlier releases go on resolving.

Each package hands it a table. Nothing is imported for an entry until a program asks for it.
"""

import sys
from collections.abc import Mapping, Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from types import FunctionType, ModuleType
from typing import Any

TABLE: dict[str, "Moved"] = {}
_REPLACED: dict[tuple[str, str], object] = {}


class Moved:
    """Where the names of an old module are now: in the first of `homes` that has them, unless they are `renamed`.

    A new name may say its own home, as `module:name`. The old module may be gone, or live on with fewer names.
    """

    def __init__(self, *homes: str, **renamed: str) -> None:
        self.homes, self.renamed, self.keywords = homes, renamed, dict[str, str]()
        self._released: dict[FunctionType, Any] = {}

    def taking(self, **old: str) -> "Moved":
        """Its functions had these names for parameters that are now called otherwise."""
        self.keywords = old
        return self

    def as_released(self, value: Any) -> Any:
        if not (self.keywords and isinstance(value, FunctionType)):
            return value
        import inspect

        from planner._compat.signatures import with_names

        renamed = self.keywords.keys() & inspect.signature(value).parameters
        return self._released.setdefault(value, with_names(value, **self.keywords)) if renamed else value

    def find(self, name: str) -> tuple[ModuleType, str] | None:
        home, _, new = self.renamed.get(name, name).rpartition(":")
        modules = map(import_module, [home] if home else self.homes)
        return next(((module, new) for module in modules if new in vars(module)), None)

    def names(self) -> list[str]:
        found = {name for home in self.homes for name in vars(import_module(home))}
        return sorted(name for name in found | self.renamed.keys() if not name.startswith("_"))


class _OldModule(ModuleType):
    """A module that looks up what it lacks in the table. Setting such a name sets it where it now lives."""

    def __getattr__(self, name: str) -> Any:
        if name == "__all__":
            return [one for one in dir(self) if not one.startswith("_")]
        if found := _home(self, name):
            value = TABLE[self.__name__].as_released(getattr(*found))
            if isinstance(value, FunctionType) and vars(value).pop("unnamed", False):  # so that pickle finds it
                value.__module__, value.__qualname__ = self.__name__, name
            return value
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")

    def __setattr__(self, name: str, value: object) -> None:
        if name not in vars(self) and (found := _home(self, name)):
            _REPLACED.setdefault((self.__name__, name), getattr(*found))
            setattr(*found, value)
        else:
            super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        """A patch of a name that was not in the module's own dictionary is undone by deleting it."""
        if (self.__name__, name) in _REPLACED and (found := _home(self, name)):
            setattr(*found, _REPLACED.pop((self.__name__, name)))
        else:
            super().__delattr__(name)

    def __dir__(self) -> list[str]:
        return sorted({*vars(self), *TABLE[self.__name__].names()})


def _home(module: ModuleType, name: str) -> tuple[ModuleType, str] | None:
    """None for a submodule, which the import system asks its package for before it loads it."""
    inner, folders = f"{module.__name__}.{name}", vars(module).get("__path__")
    if name.startswith("_") or inner in TABLE or (folders and PathFinder.find_spec(inner, folders)):
        return None
    return TABLE[module.__name__].find(name)


class _Loader:
    """Loads a module of the table with its own loader, if it still has a file, and then adds the look-up."""

    def __init__(self, own: Any) -> None:
        self._own = own

    def __getattr__(self, name: str) -> Any:
        return getattr(self._own, name)

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if self._own:
            module.__loader__ = module.__spec__.loader = self._own  # type: ignore[union-attr]
            self._own.exec_module(module)
        module.__class__ = _OldModule


class _Finder:
    """Answers for the modules of the table, and for no others."""

    @staticmethod
    def find_spec(name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name not in TABLE:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec is None or spec.origin is None:  # a folder that holds only a stale __pycache__ is no package
            spec = ModuleSpec(name, None, is_package=any(other.startswith(f"{name}.") for other in TABLE))
        spec.loader = _Loader(spec.loader)  # type: ignore[assignment]
        return spec


def install(table: Mapping[str, Moved]) -> None:
    if _Finder not in sys.meta_path:
        sys.meta_path.insert(0, _Finder)
    TABLE.update(table)
