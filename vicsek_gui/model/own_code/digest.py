"""A hash of all that a function's result depends on: its syntax, and every helper and value that it names.

It is taken from syntax rather than bytecode, so it is alike for all versions of Python. Comments,
docstrings and layout do not count. Installed packages count by name alone.
"""

import ast
import dis
import hashlib
import sys
from collections.abc import Iterator
from contextlib import suppress
from enum import Enum, EnumType
from importlib.machinery import PathFinder
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from vicsek_gui.model.own_code.source import Texts, definitions_of, is_installed, text_of, tree_of, with_inner

_WITHOUT_EFFECT = {"decorator_list", "annotation", "returns", "type_comment", "kind", "ctx"}
_ADDING = {"append", "extend", "add", "update", "setdefault", "insert"}


class Survey:
    """Follows a function to all that it uses."""

    def __init__(self, function: object, home: str, sets: str, texts: Texts) -> None:
        self.words: set[str] = set()
        """The names of attributes and globals in all that code."""
        self.modules: set[str] = set()
        """The user's modules that it comes from."""
        self._texts, self._home = texts, home
        self._met: dict[int, tuple[int, Any]] = {}
        self.digest = hashlib.sha256(ascii(self._described((function, sets))).encode()).hexdigest()[:16]

    def _described(self, value: Any) -> Any:
        if isinstance(value, np.generic):
            value = value.item()
        if value is None or isinstance(value, int | float | complex | str | bytes | range | slice):
            return value
        if isinstance(value, tuple):
            return [self._described(item) for item in value]
        if isinstance(value, ModuleType):
            return value.__name__
        if id(value) in self._met:
            return "again", self._met[id(value)][0]
        self._met[id(value)] = len(self._met), value  # Kept alive, or another could get its id.
        match value:
            case list():
                return [self._described(item) for item in value]
            case dict():
                return self._described(tuple(value.items()))
            case set() | frozenset():
                return [self._described(item) for item in sorted(value, key=repr)]
            case np.ndarray() if not value.dtype.hasobject:
                little = value.astype(value.dtype.newbyteorder("<"), copy=False)
                return little.dtype.str, value.shape, hashlib.sha256(little.tobytes()).hexdigest()
            case FunctionType() if self._is_own(value.__code__.co_filename):
                return self._function(value)
            case EnumType():
                return self._described(tuple(value))
            case type() if self._is_own_module(sys.modules.get(value.__module__)):
                self.modules.add(value.__module__)
                members = {name: each for name, each in vars(value).items() if _is_written(name, each)}
                return value.__name__, self._described(value.__bases__), self._described(members)
            case Enum():
                return value.name, self._described(value.value)
            case property():
                return self._described(value.fget)
        return self._object(value)

    def _object(self, value: Any) -> Any:
        with suppress(Exception):  # What cannot be taken apart, such as a lock, counts by its kind.
            ours = self._is_own_module(sys.modules.get(type(value).__module__))
            for inner in () if ours or not callable(value) else ("__wrapped__", "pyfunc", "func", "function"):
                if callable(getattr(value, inner, None)):
                    given = getattr(value, "args", ()), getattr(value, "keywords", {})
                    return self._described((getattr(value, inner), *given))
            if callable(value) and hasattr(value, "__name__") and not ours:
                bound, owner = getattr(value, "__func__", None), getattr(value, "__self__", None)
                if bound or isinstance(owner, dict | list | tuple | np.ndarray):
                    return self._described((bound or value.__name__, owner))
                return value.__name__
            recipe = value.__reduce_ex__(2)
            return self._described((*recipe[:3], *(list(items) for items in recipe[3:5] if items)))
        return type(value).__name__

    def _function(self, function: FunctionType) -> Any:
        code, nodes = function.__code__, definitions_of(function.__code__, self._texts)
        words = {name for each in with_inner(code) for name in each.co_names}
        self.words |= words
        self.modules.add(function.__module__)
        parts = [_syntax(nodes) or _bytecode(code)]
        parts.append(self._described((function.__defaults__, function.__kwdefaults__)))
        if attributes := {name: each for name, each in vars(function).items() if name in words}:
            parts.append(self._described(attributes))
        parts += [_syntax(tree_of(text_of(file, self._texts))) for file in _own_files_imported(nodes)]
        written = set(_names_written(nodes))
        for name, value in sorted(_values_named(function).items()):
            if name in written and not isinstance(value, ModuleType):
                parts += self._beginning(name, function)
            else:
                parts.append((name, self._named(value, words)))
        return parts

    def _beginning(self, name: str, function: FunctionType) -> list[Any]:
        """A log or a memo changes as the rule runs, so it counts by the lines that set it up."""
        file = tree_of(text_of(function.__code__.co_filename, self._texts))
        lines = [line for line in file.body if _sets_up(line, name)]
        used = {node.id for line in lines for node in ast.walk(line) if isinstance(node, ast.Name)}
        values = function.__globals__
        words = {node.attr for line in lines for node in ast.walk(line) if isinstance(node, ast.Attribute)}
        return [
            _syntax(lines),
            *(self._named(values[each], words) for each in sorted(used & values.keys() - {name})),
        ]

    def _named(self, value: Any, words: set[str]) -> Any:
        """Of a module, only what is called by one of the words counts."""
        return self._module(value, words, ()) if isinstance(value, ModuleType) else self._described(value)

    def _module(self, module: ModuleType, words: set[str], outer: tuple[ModuleType, ...]) -> Any:
        if module in outer or not self._is_own_module(module):
            return module.__name__
        self.modules.add(module.__name__)
        return [
            self._module(each, words, (*outer, module))
            if isinstance(each, ModuleType)
            else self._described(each)
            for each in (vars(module)[name] for name in sorted(words & vars(module).keys()))
        ]

    def _is_own(self, filename: str) -> bool:
        return filename == self._home or not is_installed(filename)

    def _is_own_module(self, module: ModuleType | None) -> bool:
        if module is None or module.__name__ == "__main__":
            return True
        return bool(file := getattr(module, "__file__", None)) and self._is_own(str(file))


def _values_named(function: FunctionType) -> dict[str, Any]:
    steps = (step for code in with_inner(function.__code__) for step in dis.get_instructions(code))
    names = {step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")}
    values = {name: function.__globals__[name] for name in names & function.__globals__.keys()}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # It has no value yet.
            values[name] = cell.cell_contents
    return {name: value for name, value in values.items() if not name.startswith("__")}


def _names_written(definitions: list[Any]) -> Iterator[str]:
    for node in (node for definition in definitions for node in ast.walk(definition)):
        match node:
            case ast.Global(names) | ast.Nonlocal(names):
                yield from names
            case ast.Subscript(ast.Name(name), _, ast.Store()):
                yield name
            case ast.Expr(ast.Call(ast.Attribute(ast.Name(name), method))) if method in _ADDING:
                yield name


def _sets_up(statement: ast.stmt, name: str) -> bool:
    if not isinstance(statement, ast.Assign | ast.AnnAssign | ast.AugAssign | ast.Expr):
        return False
    return name in _names_written([statement]) or any(
        isinstance(node, ast.Name) and node.id == name and isinstance(node.ctx, ast.Store)
        for node in ast.walk(statement)
    )


def _own_files_imported(definitions: list[Any]) -> Iterator[str]:
    """By an `import` within a function, which may not have run yet."""
    for node in (node for definition in definitions for node in ast.walk(definition)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            names = [each.name for each in node.names] if isinstance(node, ast.Import) else [node.module]
            for spec in filter(
                None, (PathFinder.find_spec(name) for name in names if name and "." not in name)
            ):
                if spec.origin and not is_installed(spec.origin):
                    yield spec.origin


def _is_written(name: str, member: Any) -> bool:
    """Whether a member of a class is the user's, and not one that Python adds."""
    if isinstance(member, FunctionType):
        return member.__code__.co_filename != "<string>" and not is_installed(member.__code__.co_filename)
    return not name.startswith(("__", "_abc_"))


def _syntax(node: Any) -> Any:
    """Empty fields are left out, since versions of Python add some."""
    match node:
        case ast.Constant(value):
            return [] if value == "" else ["Constant", value]
        case ast.Expr(ast.Constant()):
            return []
        case ast.AST():
            fields = ((name, _syntax(each)) for name, each in ast.iter_fields(node))
            kept = (pair for pair in fields if pair[0] not in _WITHOUT_EFFECT and pair[1] not in (None, []))
            return [type(node).__name__, *sorted(kept)]
        case list():
            return [part for part in map(_syntax, node) if part != []]
    return node


def _bytecode(code: CodeType) -> Any:
    """For a function without a text. This does depend on the version of Python."""

    def spelt(constant: Any) -> Any:
        if isinstance(constant, CodeType):
            return _bytecode(constant)
        return sorted(map(repr, constant)) if isinstance(constant, frozenset) else constant

    return code.co_code, code.co_names, [spelt(constant) for constant in code.co_consts]
