"""Load a file of rules. That runs the file, so only the user's own act may lead here."""

import itertools
import linecache
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from types import ModuleType

from vicsek_gui.model.own_code.blame import RuleError, in_words, line_of, quoted
from vicsek_gui.model.own_code.rule import Rule
from vicsek_gui.model.own_code.source import is_installed

_NUMBERS = itertools.count(1)


def rules_defined(text: str, path: Path) -> list[Rule]:
    """The rules that the text of a file defines or imports, in its order."""
    module = ModuleType(f"rules_{next(_NUMBERS)}")
    module.__file__ = filename = str(path)
    with _as_if_imported(module, path, text):
        try:
            exec(compile(text, filename, "exec", dont_inherit=True), vars(module))
        except (Exception, SystemExit) as error:
            place = quoted(line_of(error, filename), {filename: text})
            raise RuleError(f"{path.name} could not be loaded. {in_words(error)}{place}") from error
        found = {id(each): each for each in vars(module).values() if isinstance(each, Rule)}
        rules = [replace(each, file=path).as_it_stands() for each in found.values()]
    if not rules:
        raise RuleError(f"{path.name} has no rule. Put @rule above a function that takes the birds.")
    return rules


@contextmanager
def _as_if_imported(module: ModuleType, path: Path, text: str) -> Iterator[None]:
    """It may import its neighbours. They are forgotten afterwards, so that a reload reads them too."""
    before, writes = set(sys.modules), sys.dont_write_bytecode
    linecache.cache[str(path)] = len(text), None, [f"{line}\n" for line in text.split("\n")], str(path)
    # Last, so that a neighbour called random.py hides nothing from the threads that import meanwhile.
    sys.path.append(str(path.parent))
    sys.modules[module.__name__], sys.dont_write_bytecode = module, True
    try:
        yield
    finally:
        sys.dont_write_bytecode = writes
        del sys.path[-1 - sys.path[::-1].index(str(path.parent))]
        linecache.cache.pop(str(path), None)
        for name in set(sys.modules) - before:
            file = str(getattr(sys.modules.get(name), "__file__", None) or "")
            if name == module.__name__ or (Path(file).is_relative_to(path.parent) and not is_installed(file)):
                sys.modules.pop(name, None)
