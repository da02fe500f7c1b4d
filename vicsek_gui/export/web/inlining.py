"""The page's ES modules as one classic script, since a page on a disk can import nothing."""

import re
from pathlib import Path

PAGE = Path(__file__).with_name("page")
_IMPORT = re.compile(r'^import (\{[^}]*\}) from "(.+)";$', re.MULTILINE)
_EXPORT = re.compile(r"^export ((?:async )?(?:function|class|const) (\w+))", re.MULTILINE)
_JSDOC = re.compile(r"/\*\*.*?\*/", re.DOTALL)


def script_of(entry: str) -> str:
    """A module, after all that it imports. Each keeps its own scope.

    Modules may use only `import { a } from "./b.js"`, and `export` before a function, class or constant.
    """
    bodies: dict[str, str] = {}

    def add(path: Path) -> str:
        name = path.resolve().relative_to(PAGE.resolve()).as_posix()
        if name not in bodies:
            source = _JSDOC.sub("", path.read_text("utf-8"))
            source = _IMPORT.sub(lambda m: f'const {m[1]} = modules["{add(path.parent / m[2])}"];', source)
            exported = ", ".join(name for _, name in _EXPORT.findall(source))
            bodies[name] = _EXPORT.sub(r"\1", source) + f"return {{ {exported} }};"
        return name

    add(PAGE / entry)
    modules = "".join(f'modules["{name}"] = (() => {{\n{body}\n}})();\n' for name, body in bodies.items())
    return f'"use strict";\n{{\nconst modules = {{}};\n{modules}}}\n'
