"""Load a file of rules. That runs the file, so only the user's own act may lead here."""

import itertools
import linecache
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from types import ModuleType

from vicsek_gui.model.user_rules.defining.errors import (
    RuleError,
    describe_error,
    is_user_error,
    line_of,
    quote_line,
)
from vicsek_gui.model.user_rules.defining.imports import fresh_imports
from vicsek_gui.model.user_rules.defining.rule import Rule

_NUMBERS = itertools.count(1)


def rules_defined(text: str, path: Path) -> list[Rule]:
    """The rules that the text of a file defines or imports, in its order."""
    module = ModuleType(f"rules_{next(_NUMBERS)}")
    module.__file__ = filename = str(path)
    with fresh_imports(path, text), _as_if_imported(module, filename, text):
        try:
            exec(compile(text, filename, "exec", dont_inherit=True), vars(module))
        except BaseException as error:
            if not is_user_error(error, filename):
                raise
            place = quote_line(line_of(error, filename), {filename: text})
            raise RuleError(f"{path.name} could not be loaded. {describe_error(error)}{place}") from error
        found = {id(each): each for each in vars(module).values() if isinstance(each, Rule)}
        rules = [replace(each, file=path).rehashed() for each in found.values()]
    if not rules:
        raise RuleError(f"{path.name} has no rule. Put @rule above a function that takes the birds.")
    return rules


@contextmanager
def _as_if_imported(module: ModuleType, filename: str, text: str) -> Iterator[None]:
    linecache.cache[filename] = len(text), None, [f"{line}\n" for line in text.split("\n")], filename
    sys.modules[module.__name__] = module
    try:
        yield
    finally:
        linecache.cache.pop(filename, None)
        sys.modules.pop(module.__name__, None)
