"""Exporting a web page: the data, the script and the style go into one HTML file."""

import base64
import hashlib
import html
import json
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from vicsek_gui.export.web.appearance import appearance
from vicsek_gui.export.web.inlining import PAGE, script_of
from vicsek_gui.export.web.labels import labels
from vicsek_gui.export.web.pages import Pages
from vicsek_gui.export.web.wasm.bundle import bundle
from vicsek_gui.runtime.progress import Progress, no_progress
from vicsek_gui.runtime.stop import NEVER, Stop
from vicsek_gui.scenarios.lesson import Lesson
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.storage.files import atomic_path, check_writable
from vicsek_gui.version import __version__


def export_web_page(
    document: Lesson | Sequence[Scenario],
    path: Path,
    overwrite: bool = False,
    note: Callable[[str], object] = lambda text: None,
    progress: Progress = no_progress,
    stop: Stop = NEVER,
) -> None:
    """Write a lesson, one flock or two that are compared. `note` is told of all that is simplified.

    A ValueError names what a page cannot carry.
    """
    if path.suffix.lower() not in (".html", ".htm"):
        raise ValueError(f"The name of a web page must end in .html, unlike {path.name}.")
    check_writable(path, overwrite)
    pages = Pages(document, progress, stop)
    data = {
        "title": pages.title,
        "description": pages.description,
        "lesson": isinstance(document, Lesson),
        "pages": pages.described,
        "states": list(pages.states),
        "bundle": bundle(sorted(pages.dimensions), sorted(pages.measures)),
        **labels(pages.colours),
        **appearance(pages.colours),
    }
    stop.check()
    with atomic_path(path, overwrite) as temporary:
        temporary.write_bytes(_html(data).encode("utf-8", "replace"))
    for text in dict.fromkeys(pages.notes):
        note(text)


def _html(data: dict[str, Any]) -> str:
    script, style = script_of("main.js"), (PAGE / "style.css").read_text("utf-8")
    parts = {
        "policy": (
            f"default-src 'none'; script-src {_hash(script)} 'wasm-unsafe-eval'; style-src {_hash(style)}; "
            "worker-src blob:; img-src data:; base-uri 'none'; form-action 'none'"
        ),
        "version": __version__,
        "title": html.escape(data["title"]),
        "style": style,
        # With no "<", no text of the user's can end the element that holds it.
        "data": json.dumps(
            data | {"worker": script_of("worker.js")}, separators=(",", ":"), allow_nan=False
        ).replace("<", r"\u003c"),
        "script": script,
    }
    template = (PAGE / "index.html").read_text("utf-8")
    return re.sub(r"\{\{(\w+)\}\}", lambda match: parts[match[1]], template)


def _hash(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
