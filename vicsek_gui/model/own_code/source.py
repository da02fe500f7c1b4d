"""The text of users' functions, as it was when they were defined."""

import ast
import linecache
import sys
import sysconfig
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from types import CodeType

Texts = dict[str, str]
"""By the name of the file or of the notebook's cell. Empty where Python keeps none, as for `python -c`."""
Definition = ast.FunctionDef | ast.Lambda

_INSTALLED = (Path(sysconfig.get_path("stdlib")), Path(__file__).parents[2])


def text_of(filename: str, texts: Texts) -> str:
    if filename not in texts:
        linecache.checkcache(filename)
        texts[filename] = "".join(linecache.getlines(filename))
    return texts[filename]


@lru_cache(1024)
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


@lru_cache(16)
def tree_of(text: str) -> ast.Module:
    try:
        return ast.parse(text)
    except (SyntaxError, ValueError):
        return ast.Module([], [])


def definitions_of(code: CodeType, texts: Texts) -> list[Definition]:
    """One; none without the text; or several, for lambdas on one line."""
    return [
        node
        for node in ast.walk(tree_of(text_of(code.co_filename, texts)))
        if isinstance(node, Definition)
        and getattr(node, "name", "<lambda>") == code.co_name
        and min(each.lineno for each in (node, *getattr(node, "decorator_list", ()))) == code.co_firstlineno
    ]


def with_inner(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from with_inner(constant)
