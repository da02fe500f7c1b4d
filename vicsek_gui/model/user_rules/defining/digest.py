"""A hash of a rule's syntax, and of the user's functions and plain values that it names.

It labels a rule in files, and proves nothing: only results show that a rule is unchanged. It is taken
from syntax rather than bytecode, so it is alike for all versions of Python.
"""

import ast
import dis
import hashlib
from collections.abc import Iterator
from contextlib import suppress
from types import FunctionType, ModuleType
from typing import Any

import numpy as np

from vicsek_gui.model.user_rules.defining.source import (
    Texts,
    definitions_of,
    is_user_file,
    is_user_module,
    nested_code,
)

FULL_DIGITS = 16
"""The digits of a hash that covers all that its rule names. Such a hash is the one that 1.1.0 gave."""
_PARTIAL_DIGITS = 12
"""The digits of one that passed something over, such as a class or a list that the rule writes to."""
_IGNORED_FIELDS = {"decorator_list", "annotation", "returns", "type_comment", "kind", "ctx"}
_MUTATING_METHODS = {"append", "extend", "add", "update", "setdefault", "insert"}


class CodeDigest:
    """Follows a function to its helpers and constants."""

    def __init__(self, function: object, rule_file: str, sets: str, texts: Texts) -> None:
        self._texts, self._rule_file, self._digits = texts, rule_file, FULL_DIGITS
        self._seen: dict[int, tuple[int, Any]] = {}
        described = ascii(self._describe((function, sets)))
        self.digest = hashlib.sha256(described.encode()).hexdigest()[: self._digits]

    def _describe(self, value: Any) -> Any:
        if isinstance(value, np.generic):
            value = value.item()
        if value is None or isinstance(value, int | float | complex | str | bytes | range | slice):
            return value
        if isinstance(value, tuple):
            return [self._describe(item) for item in value]
        if isinstance(value, ModuleType) and not is_user_module(value):
            return value.__name__
        if id(value) in self._seen:
            return "again", self._seen[id(value)][0]
        self._seen[id(value)] = len(self._seen), value  # Kept alive, or another could get its id.
        match value:
            case list():
                return self._describe(tuple(value))
            case dict():
                return self._describe(tuple(value.items()))
            case np.ndarray() if not value.dtype.hasobject:
                little = value.astype(value.dtype.newbyteorder("<"), copy=False)
                return little.dtype.str, value.shape, hashlib.sha256(little.tobytes()).hexdigest()
            case FunctionType(__code__=code) if is_user_file(code.co_filename, self._rule_file):
                return self._function(value)
            case object(function=function, parameters=_):  # Another rule.
                return self._describe((function, (), {}))
        self._digits = _PARTIAL_DIGITS
        return self._describe(getattr(value, "__dict__", {}).get("__wrapped__"))

    def _function(self, function: FunctionType) -> Any:
        definitions = definitions_of(function.__code__, self._texts)
        nodes = [node for definition in definitions for node in ast.walk(definition)]
        values, written = _values_named(function), set(_names_written(nodes))
        imports = any(isinstance(node, ast.Import | ast.ImportFrom) for node in nodes)
        if not nodes or imports or vars(function) or written & values.keys():
            self._digits = _PARTIAL_DIGITS
        return [
            _syntax(definitions),
            self._describe((function.__defaults__, function.__kwdefaults__)),
            *((name, self._describe(values[name])) for name in sorted(values.keys() - written)),
        ]


def _values_named(function: FunctionType) -> dict[str, Any]:
    steps = (step for code in nested_code(function.__code__) for step in dis.get_instructions(code))
    names = {step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")}
    values = {name: function.__globals__[name] for name in names & function.__globals__.keys()}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # It has no value yet.
            values[name] = cell.cell_contents
    return {name: value for name, value in values.items() if not name.startswith("__")}


def _names_written(nodes: list[ast.AST]) -> Iterator[str]:
    """The names that the code assigns or mutates. A log or a cache must not change the hash."""
    for node in nodes:
        match node:
            case ast.Global(names) | ast.Nonlocal(names):
                yield from names
            case ast.Subscript(ast.Name(name), _, ast.Store()):
                yield name
            case ast.Expr(ast.Call(ast.Attribute(ast.Name(name), method))) if method in _MUTATING_METHODS:
                yield name


def _syntax(node: Any) -> Any:
    """A syntax tree as nested lists, without docstrings and empty fields, which vary between Pythons."""
    match node:
        case ast.Constant(value):
            return [] if value == "" else ["Constant", value]
        case ast.Expr(ast.Constant()):
            return []
        case ast.AST():
            fields = ((name, _syntax(each)) for name, each in ast.iter_fields(node))
            kept = (pair for pair in fields if pair[0] not in _IGNORED_FIELDS and pair[1] not in (None, []))
            return [type(node).__name__, *sorted(kept)]
        case list():
            return [part for part in map(_syntax, node) if part != []]
    return node
