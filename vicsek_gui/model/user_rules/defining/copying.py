"""A copy of a user's rule and of all that it can change, which may be called without disturbing a run.

cloudpickle will not do: within one process it hands back the original of a class, and rewrites it.
"""

# ruff: noqa: NPY002, PTH123
import builtins
import io
import pickle
import random
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import Field, replace
from enum import EnumType
from functools import lru_cache
from types import CellType, FunctionType, GetSetDescriptorType, MemberDescriptorType, ModuleType
from typing import Any

import numpy as np

from vicsek_gui.model.user_rules.defining.errors import ControlFlow
from vicsek_gui.model.user_rules.defining.rule import Rule
from vicsek_gui.model.user_rules.defining.source import is_user_file, is_user_module, nested_code

_MOST_BYTES = 32_000_000
_CACHED = type(lru_cache(abs))
_CODE = (FunctionType, ModuleType, type, classmethod, staticmethod, property, Rule, Field, _CACHED)
_GENERATORS_LOCK = threading.RLock()


class NotCopied(ControlFlow):
    """The copy needs something that cannot be copied, such as an open file."""


def isolated_copy(rule: Rule) -> Rule:
    return _Copier(rule.code.co_filename).copy(rule)


def pickled_variables(rule: Rule) -> list[bytes]:
    """The pickled data that a rule can reach, by which a change of its state is detected."""
    (copier := _Copier(rule.code.co_filename)).copy(rule)
    return copier.pickles


@contextmanager
def preserve_random_state() -> Iterator[None]:
    """Restore `np.random` and `random` afterwards, since a copy shares them with the original."""
    with _GENERATORS_LOCK:
        numpys, pythons = np.random.get_state(legacy=False), random.getstate()
        try:
            yield
        finally:
            if pickle.dumps(np.random.get_state(legacy=False)) != pickle.dumps(numpys):
                np.random.set_state(numpys)
            if random.getstate() != pythons:
                random.setstate(pythons)


class _Buffer(io.BytesIO):
    def write(self, data: Any) -> int:
        if self.tell() + memoryview(data).nbytes > _MOST_BYTES:
            raise NotCopied
        return super().write(data)


class _Copier:
    """Data is copied by pickling, and the user's code is built anew round it. Installed code is shared."""

    def __init__(self, rule_file: str) -> None:
        self._rule_file = rule_file
        self.pickles: list[bytes] = []
        self._copies: dict[int, Any] = {}
        self._originals: list[Any] = []  # Kept alive, or others could get their ids.
        self._builtins = vars(builtins) | {
            "print": lambda *_, **__: None,
            "open": _open_to_read,
            "__import__": lambda *given, **named: self.copy(__import__(*given, **named)),
        }

    def copy(self, value: Any) -> Any:
        if id(value) in self._copies:
            return self._copies[id(value)]
        try:
            return self._remember(value, self._code(value) if _is_code(value) else self._data(value))
        except Exception as error:
            raise NotCopied from error

    def _remember(self, original: Any, copy: Any) -> Any:
        self._originals.append(original)
        return self._copies.setdefault(id(original), copy)

    def _data(self, value: Any) -> Any:
        code: list[Any] = []

        class Pickler(pickle.Pickler):
            def persistent_id(self, part: Any) -> int | None:
                if not _is_code(part):
                    return None
                code.append(part)
                return len(code) - 1

        class Unpickler(pickle.Unpickler):
            def persistent_load(_, number: int) -> Any:
                return self.copy(code[number])

        Pickler(buffer := _Buffer(), 5).dump(value)
        self.pickles.append(buffer.getvalue())
        buffer.seek(0)
        return Unpickler(buffer).load()

    def _code(self, value: Any) -> Any:
        match value:
            case FunctionType():
                own = is_user_file(value.__code__.co_filename, self._rule_file)
                # A library's decorator holds the user's function in its closure.
                return self._function(value) if own or "__wrapped__" in vars(value) else value
            case ModuleType() if is_user_module(value) or value.__name__ == "__main__":
                return self._module(vars(value))
            case type() if not isinstance(value, EnumType) and _is_user_class(value):
                return self._class(value)
            case classmethod() | staticmethod():
                return type(value)(self.copy(value.__func__))
            case Rule():
                return replace(value, function=self.copy(value.function))
            case property():
                return property(self.copy(value.fget), self.copy(value.fset))
            case _ if isinstance(value, _CACHED):
                return lru_cache(**value.cache_parameters())(self.copy(value.__wrapped__))
            case object(py_func=FunctionType(__code__=code)) if "random" in code.co_names:
                raise NotCopied  # What it draws from numba's generator could not be put back.
        return value

    def _module(self, names: dict[str, Any]) -> ModuleType:
        """A lazy copy of a module's namespace, since a notebook's variables may be many and large."""
        if id(names) not in self._copies:
            module = self._remember(names, ModuleType(names.get("__name__", "")))

            def fetch(name: str) -> Any:
                if name not in names:
                    raise AttributeError(name)
                return vars(module).setdefault(name, self.copy(names[name]))

            vars(module).update(__getattr__=fetch, __builtins__=self._builtins)
            vars(module).update({name: names.get(name) for name in ("__package__", "__file__")})
        return self._copies[id(names)]

    def _function(self, function: FunctionType) -> FunctionType:
        code, names, cells = function.__code__, function.__globals__, function.__closure__ or ()
        namespace = vars(self._module(names)) if is_user_file(code.co_filename, self._rule_file) else names
        closure = tuple(self._remember(cell, CellType()) for cell in cells)
        copy = self._remember(function, FunctionType(code, namespace, function.__name__, None, closure))
        for cell, new in zip(cells, closure, strict=True):
            with suppress(ValueError):  # It has no value yet.
                new.cell_contents = self.copy(cell.cell_contents)
        for name in {name for each in nested_code(code) for name in each.co_names} & names.keys():
            if name not in namespace:
                namespace[name] = self.copy(names[name])
        copy.__defaults__ = self.copy(function.__defaults__)
        copy.__kwdefaults__ = self.copy(function.__kwdefaults__)
        vars(copy).update(self.copy(vars(function)))
        return copy

    def _class(self, original: type) -> type:
        members = {
            name: member
            for name, member in vars(original).items()
            if not isinstance(member, GetSetDescriptorType | MemberDescriptorType) and name != "_abc_impl"
        }
        bases = tuple(map(self.copy, original.__bases__))
        copy = self._remember(original, self.copy(type(original))(original.__name__, bases, members))
        for name, member in members.items():
            if _is_code(member) or not name.startswith("__"):
                setattr(copy, name, self.copy(member))
        return copy


def _is_code(value: Any) -> bool:
    return isinstance(value, _CODE) or hasattr(type(value), "recompile")  # That is a function under numba.


def _is_user_class(kind: type) -> bool:
    module = sys.modules.get(kind.__module__)  # Those that a file of rules loaded are forgotten.
    return module is None or kind.__module__ == "__main__" or is_user_module(module)


def _open_to_read(file: Any, mode: str = "r", *given: Any, **named: Any) -> Any:
    if set(mode) & set("wax+"):
        raise NotCopied
    return open(file, mode, *given, **named)
