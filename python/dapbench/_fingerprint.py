"""A hash of a function and of all that it uses, which decides whether stored runs are reused.

A pickle will not do: it holds the file names of notebook cells and the order of sets, which
change from one session to the next.
"""

import ast
import copyreg
import dis
import functools
import hashlib
import importlib.util
import site
import sys
import sysconfig
import types
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from dapbench import _core

PLAIN = (type(None), bool, int, float, complex, str, bytes, range, type(...))
#: Caches and positions in the source, which say nothing of what a class does.
INCIDENTAL = {"__dict__", "__weakref__", "__slotnames__", "__firstlineno__", "_abc_impl"}


def fingerprint(function: object) -> str:
    walk = _Walk()
    runs_on = sys.version_info[:2], _stamp(_core.__file__)
    return _digest(runs_on, walk.value(function), walk.modules())


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode("utf-8", "backslashreplace")).hexdigest()


def _stamp(file: str | Path) -> tuple[int, int]:
    """Changes when a package is installed again, even under the same version."""
    status = Path(file).stat()
    return status.st_size, status.st_mtime_ns


class _Walk:
    """Follows what goes to the run's process by value, and notes the modules that it imports."""

    def __init__(self) -> None:
        self._imported: set[str] = set()
        # Each value is kept, so that no other takes its id.
        self._seen: dict[int, tuple[object, str]] = {}

    def value(self, value: Any) -> str:
        if type(value) in PLAIN:
            return _digest(hex(value) if type(value) is int else value)
        if id(value) not in self._seen:
            self._seen[id(value)] = (value, "a cycle")
            self._seen[id(value)] = (value, _digest(type(value).__name__, self._parts(value)))
        return self._seen[id(value)][1]

    def _parts(self, value: Any) -> object:
        if type(value) in (list, tuple):
            return [self.value(item) for item in value]
        if type(value) in (set, frozenset):
            return sorted(self.value(item) for item in value)
        if type(value) in (dict, types.MappingProxyType):
            return self.value(list(value.items()))
        if isinstance(value, types.ModuleType):
            self._imported.add(value.__name__)
            return value.__name__
        if isinstance(value, types.CodeType):
            return self._code(value)
        if callable(value) and _is_importable(value):
            self._imported.add(value.__module__)
            return value.__module__, value.__qualname__
        return self.value(_contents(value))

    def _code(self, code: types.CodeType) -> str:
        steps = dis.get_instructions(code)
        self._imported.update(it.argval for it in steps if it.opname == "IMPORT_NAME")
        arguments = code.co_argcount, code.co_kwonlyargcount, code.co_varnames
        handlers = getattr(code, "co_exceptiontable", b"")
        return self.value((code.co_code, code.co_consts, code.co_names, arguments, handlers))

    def modules(self) -> list[tuple[str, object]]:
        """The user's own packages by their source, with what they import. Others by a stamp."""
        found: dict[str, object] = {}
        while self._imported:
            name = self._imported.pop().partition(".")[0]
            if name not in found and name not in {"", "__main__", *sys.stdlib_module_names}:
                found[name] = self._package(name)
        return sorted(found.items())

    def _package(self, name: str) -> object:
        try:
            spec = importlib.util.find_spec(name)
        except (ImportError, ValueError):
            return None
        if spec is None:
            return None
        origin = [Path(spec.origin)] if spec.origin and spec.has_location else []
        folders = [Path(folder) for folder in spec.submodule_search_locations or ()]
        if name == __package__ or all(map(_is_installed, origin + folders)):
            return [_stamp(file) for file in origin if file.exists()]
        within = [it for folder in folders for it in sorted(folder.rglob("*.[ps][yo]"))]
        return [self._file(file) for file in within or origin if file.is_file()]

    def _file(self, file: Path) -> str:
        content = file.read_bytes()
        if file.suffix == ".py":
            self._imported.update(_imports(content))
        return _digest(file.name, content)


def _contents(value: Any) -> object:
    """Plainer values that together make this one."""
    if isinstance(value, types.FunctionType):
        names = sorted(set(_global_names(value.__code__)) & value.__globals__.keys())
        used = [(name, value.__globals__[name]) for name in names]
        own = value.__closure__, value.__defaults__, value.__kwdefaults__, vars(value)
        # A relative import within it may reach anything in its package.
        package = sys.modules.get(value.__globals__.get("__package__") or "")
        return value.__code__, used, own, package
    if isinstance(value, type):
        members = {name: it for name, it in vars(value).items() if name not in INCIDENTAL}
        return value.__qualname__, value.__bases__, members
    if isinstance(value, types.CellType):
        try:
            return value.cell_contents
        except ValueError:
            return None
    if isinstance(value, property):
        return value.fget, value.fset, value.fdel
    if isinstance(value, functools.cached_property):
        return value.func
    if isinstance(value, types.MethodType):
        return value.__func__, value.__self__
    if hasattr(value, "__wrapped__"):
        settings = [it for it in getattr(value, "__dict__", {}).values() if type(it) in PLAIN]
        return value.__wrapped__, type(value), settings
    try:
        special = copyreg.dispatch_table.get(type(value))
        recipe = special(value) if special else value.__reduce_ex__(4)
    except TypeError:
        return type(value)
    if isinstance(recipe, str):
        return recipe
    return [list(part) if isinstance(part, Iterator) else part for part in recipe]


def _global_names(code: types.CodeType) -> Iterator[str]:
    for step in dis.get_instructions(code):
        if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            yield step.argval
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _global_names(constant)


def _is_importable(value: Any) -> bool:
    """Whether the run's process gets it by its name."""
    module = getattr(value, "__module__", None)
    found = sys.modules.get(module) if module and module != "__main__" else None
    for name in getattr(value, "__qualname__", "").split("."):
        found = getattr(found, name, None)
    return found is value or isinstance(value, type) and module == "builtins"


def _is_installed(path: Path) -> bool:
    places = [*site.getsitepackages(), site.getusersitepackages(), sysconfig.get_path("platlib")]
    return any(path.is_relative_to(place) for place in places)


def _imports(source: bytes) -> Iterator[str]:
    try:
        tree = ast.parse(source)
    except (SyntaxError, ValueError):
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module
