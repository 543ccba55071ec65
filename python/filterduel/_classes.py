"""Carries a user's classes to the processes that serve them."""

import ast
import importlib
import io
import json
import linecache
import marshal
import os
import pickle
import sys
from contextlib import suppress
from functools import partial
from importlib.machinery import PathFinder
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

import cloudpickle

from . import _tracebacks
from ._command import Error

Class = type[Any] | partial[Any]
Filter = str | Class

# Names the file of packed classes. It stays out of a spec, so that a run can be repeated.
VARIABLE = "FILTERDUEL_CLASSES"


class Shipment:
    """The classes of one call, each under a name."""

    def __init__(self, folder: Path, timeout: float | None) -> None:
        self.file = folder / "classes.pickle"
        self.timeout = timeout
        self.packed: dict[str, bytes] = {}
        self.labels: dict[str, str] = {}

    def spec(self, filter: Filter) -> str:
        if isinstance(filter, str):
            return filter
        kind, keywords = parts_of(filter)
        if not hasattr(kind, "contains"):
            raise Error(f"{kind.__qualname__} needs a method `contains(self, item)`")
        name = f"{kind.__module__}:{kind.__qualname__}{spelled(keywords)}"
        label = label_of(filter)
        # A factory gives all its classes one name.
        if name in self.packed or label in self.labels.values():
            name, label = (f"{word} {len(self.packed) + 1}" for word in (name, label))
        self.packed[name] = pack(kind, keywords)
        command = [Path(sys.executable).name, "-m", "filterduel.serve", name]
        spec = f"process(command: {json.dumps(command, ensure_ascii=False)}"
        self.labels[spec] = label
        return spec + (")" if self.timeout is None else f", timeout: {self.timeout})")

    def environment(self) -> dict[str, str]:
        """In which the specs start this interpreter, and it finds the classes."""
        # A notebook's cells are in no file, and a traceback should still quote them.
        cells = {name: entry for name, entry in linecache.cache.items() if is_cell(entry)}
        self.file.write_bytes(pickle.dumps((sys.path, cells, self.packed)))
        path = os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])
        places = {VARIABLE: str(self.file), _tracebacks.VARIABLE: str(self.file.parent)}
        return {**os.environ, "PATH": path, **places}


class Setting:
    """A class with keywords for its constructor. What it makes is of the class itself."""

    def __init__(self, kind: type[Any], keywords: dict[str, Any]) -> None:
        self._kind, self._keywords = kind, keywords
        self.name = f"{label_of(kind)}{spelled(keywords)}"

    def __call__(self, *arguments: Any) -> Any:
        return self._kind(*arguments, **self._keywords)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._kind, name)


def parts_of(filter: Class) -> tuple[type[Any], dict[str, Any]]:
    kind, keywords = (filter.func, filter.keywords) if isinstance(filter, partial) else (filter, {})
    if not isinstance(kind, type):
        raise Error(f"a filter is a spec or a class, not {filter!r}")
    if isinstance(filter, partial) and filter.args:
        raise Error(f"give the parameters of {kind.__qualname__} by keyword, not as {filter.args}")
    return kind, keywords


def spelled(keywords: dict[str, Any]) -> str:
    """Such as `(hashes=3)`. A function goes by its name, since its address differs in each run."""
    words = [f"{key}={getattr(it, '__name__', None) or repr(it)}" for key, it in keywords.items()]
    return f"({', '.join(words)})" if words else ""


def label_of(filter: Class) -> str:
    kind, keywords = parts_of(filter)
    return f"{getattr(kind, 'name', kind.__name__)}{spelled(keywords)}"


def is_cell(entry: tuple[Any, ...]) -> bool:
    return len(entry) == 4 and entry[1] is None


def is_importable(module: ModuleType) -> bool:
    """Whether a new process would find this module under its name."""
    folders = sys.path
    parts = module.__name__.split(".")
    for depth in range(1, len(parts) + 1):
        found = PathFinder.find_spec(".".join(parts[:depth]), folders)
        if found is None:
            return False
        folders = list(found.submodule_search_locations or [])
    return found is not None and found.origin == getattr(module, "__file__", None)


class Packer(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        # cloudpickle would drop the file's name, which a traceback needs.
        if isinstance(value, CodeType):
            return marshal.loads, (marshal.dumps(value),)
        return super().reducer_override(value)


def pack(kind: type[Any], keywords: dict[str, Any]) -> bytes:
    module = sys.modules.get(kind.__module__)
    # Some of pytest's ways to load a test module leave it off the path.
    stray = module and module.__name__ != "__main__" and not is_importable(module)
    if stray:
        cloudpickle.register_pickle_by_value(module)
    packed = io.BytesIO()
    try:
        Packer(packed).dump((kind, keywords))
    except Exception as cause:
        raise Error(
            f"{kind.__qualname__} cannot be sent to another process: {cause}. Make that object in "
            "`__init__`, or define the class in a module that can be imported"
        ) from cause
    finally:
        if stray:
            cloudpickle.unregister_pickle_by_value(module)
    return packed.getvalue()


def unpack(name: str) -> Setting:
    """The class that was shipped under this name, or else the one that the name imports."""
    if VARIABLE in os.environ:
        sys.path[:], cells, packed = pickle.loads(Path(os.environ[VARIABLE]).read_bytes())
        linecache.cache.update(cells)
        if name in packed:
            kind, keywords = pickle.loads(packed[name])
            return Setting(settle(kind), keywords)
    path, bracket, given = name.partition("(")
    module, _, inside = path.partition(":")
    if module == "__main__" or "<locals>" in inside or not inside:
        sys.exit(
            f"{name} is no MODULE:CLASS that can be imported; in Python, pass the class itself"
        )
    found: Any = importlib.import_module(module)
    for part in inside.split("."):
        found = getattr(found, part)
    return Setting(found, literals(bracket + given) if bracket else {})


def literals(given: str) -> dict[str, Any]:
    """Reads what `spelled` writes, where each value is a literal."""
    with suppress(SyntaxError, ValueError):
        match ast.parse(f"_{given}", mode="eval").body:
            case ast.Call(args=[], keywords=keywords):
                return {str(each.arg): ast.literal_eval(each.value) for each in keywords}
    sys.exit(f"{given} must be keywords with literal values, such as (hashes=3)")


def settle(kind: type[Any]) -> type[Any]:
    """Puts a class that came by value, and those that it uses, where `pickle` looks for them."""
    home = sys.modules.setdefault(kind.__module__, ModuleType(kind.__module__))
    if "<locals>" in kind.__qualname__:
        kind.__qualname__ = kind.__name__
    members = [member for base in kind.__mro__ for member in vars(base).values()]
    used = [value for member in members for value in getattr(member, "__globals__", {}).values()]
    for other in [kind, *used]:
        if isinstance(other, type) and other.__module__ == home.__name__:
            vars(home).setdefault(other.__qualname__, other)
    return kind
