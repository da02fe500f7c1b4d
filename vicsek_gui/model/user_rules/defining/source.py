"""The text of users' functions, as it was when they were defined."""

import ast
import linecache
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, lru_cache
from pathlib import Path
from types import CodeType, ModuleType

Texts = dict[str, str]
"""By the name of the file or of the notebook's cell. Empty where Python keeps none, as for `python -c`."""
Definition = ast.FunctionDef | ast.Lambda

_INSTALLED = (Path(sysconfig.get_path("stdlib")), Path(__file__).parents[3])
_SCRIPT = ("__main__", "__mp_main__")


def text_of(filename: str, texts: Texts) -> str:
    if filename not in texts:
        linecache.checkcache(filename)
        texts[filename] = "".join(linecache.getlines(filename))
    return texts[filename]


@cache
def is_installed(filename: str) -> bool:
    """Whether a file belongs to Python or to a package, and so is not the user's."""
    if filename.startswith("<"):
        return filename.startswith("<frozen")
    path = Path(filename)
    # The standalone app keeps its packages in one folder, and their functions name files relative to that.
    if (bundle := getattr(sys, "_MEIPASS", None)) and Path(bundle, path).is_relative_to(bundle):
        return True
    in_package = not {"site-packages", "dist-packages"}.isdisjoint(path.parts)
    return in_package or any(map(path.is_relative_to, _INSTALLED))


def is_user_file(filename: str, rule_file: str) -> bool:
    """The file that defines a rule counts as the user's even if it is installed, as the examples are."""
    return filename == rule_file or not is_installed(filename)


def is_user_module(module: ModuleType) -> bool:
    """Whether a module is not installed. A folder with no __init__.py has a path and no file."""
    names = vars(module)
    if file := names.get("__file__"):
        return not is_installed(str(file))
    with suppress(KeyError, TypeError):  # The path of a forgotten package cannot be listed.
        return any(not is_installed(str(folder)) for folder in names.get("__path__", ()))
    return True


def user_modules() -> dict[str, Path | None]:
    """The user's imported modules, with their files; but no package with compiled parts, which load once."""
    files = {
        name: vars(module).get("__file__")
        for name, module in sys.modules.copy().items()
        if issubclass(type(module), ModuleType) and name not in _SCRIPT and is_user_module(module)
    }
    compiled = {name.partition(".")[0] for name, file in files.items() if file and not file.endswith(".py")}
    return {
        name: Path(file).resolve() if file else None
        for name, file in files.items()
        if name.partition(".")[0] not in compiled
    }


@lru_cache(16)
def tree_of(text: str) -> ast.Module:
    try:
        return ast.parse(text)
    except (SyntaxError, ValueError):
        return ast.Module([], [])


def definitions_of(code: CodeType, texts: Texts) -> list[Definition]:
    """The syntax nodes that define `code`: none without its text, several for lambdas on one line."""
    return [
        node
        for node in ast.walk(tree_of(text_of(code.co_filename, texts)))
        if isinstance(node, Definition)
        and getattr(node, "name", "<lambda>") == code.co_name
        and min(each.lineno for each in (node, *getattr(node, "decorator_list", ()))) == code.co_firstlineno
    ]


def nested_code(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from nested_code(constant)
