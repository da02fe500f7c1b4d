"""The presets and lessons that come with the program, by name and in the order of the menus."""

from functools import cache
from pathlib import Path

from vicsek_gui.scenarios.files.documents import LESSONS, PRESETS, shipped_files
from vicsek_gui.scenarios.files.lesson_reading import load_lesson
from vicsek_gui.scenarios.files.reading import load_scenario
from vicsek_gui.scenarios.lesson import Lesson
from vicsek_gui.scenarios.scenario import Scenario


@cache
def presets() -> dict[str, Scenario]:
    return {name: load_scenario(path) for name, path in shipped_files(PRESETS).items()}


@cache
def lessons() -> dict[str, Lesson]:
    return {name: load_lesson(path) for name, path in shipped_files(LESSONS).items()}


def groups(folder: Path) -> dict[str, list[str]]:
    """The names in PRESETS or LESSONS by heading. The folder "2_kinds-of-noise" gives "Kinds of noise"."""
    grouped: dict[str, list[str]] = {}
    for name, path in shipped_files(folder).items():
        heading = path.parent.name.partition("_")[2].replace("-", " ").capitalize()
        grouped.setdefault(heading, []).append(name)
    return grouped
