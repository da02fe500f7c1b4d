"""From a `Lesson` to a file that reads back equal."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from vicsek_gui.scenarios.files.documents import FORMAT, SIZE_LIMIT
from vicsek_gui.scenarios.files.lesson_reading import parse_document
from vicsek_gui.scenarios.files.writing import flock_tables, toml_lines, written_parameters
from vicsek_gui.scenarios.lesson import Lesson, Page
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.storyboard import shots_of
from vicsek_gui.scenarios.user_rules import OptionalRules, is_example, rule_sets_of
from vicsek_gui.storage.files import atomic_path

_OWN = ("card", "seconds", "caption", "ask", "explain", "then", "paused")
_INHERITED = ("controls", "compare", "follow_bird", "collect", "chart")
_BLANK = Page("", "", "", Scenario())


def lesson_text(lesson: Lesson) -> str:
    blocks = [toml_lines({"format": FORMAT, "title": lesson.title})]
    glides = any(page.glide for page in lesson.pages)
    changes = [shot.glide_values for shot in shots_of(lesson)] if glides else []
    for number, (before, page) in enumerate(zip((_BLANK, *lesson.pages), lesson.pages, strict=False), 1):
        before = before if page.glide else _BLANK
        untitled = page.title == f"Page {number}" and not page.card
        keys: dict[str, Any] = {"title": None if untitled else page.title, "glide": page.glide or None}
        keys |= {name: getattr(page, name) or None for name in _OWN}
        for name in _INHERITED:
            if (value := getattr(page, name)) != getattr(before, name):
                keys[name] = "" if value is None else value
        values = (
            changes[number - 1][0] or None if page.glide else written_parameters(page.scenario.parameters)
        )
        blocks.append("[[page]]\n" + toml_lines(keys | _flock_keys(page, before, values)))
        blocks += flock_tables(page.scenario, prefix="page.")
    return "\n".join(blocks)


def save_lesson(lesson: Lesson, path: str | Path, overwrite: bool = False) -> None:
    """Nothing is written that would not open again: ValueError names the page and the key."""
    text = lesson_text(lesson)
    if len(data := text.encode()) > SIZE_LIMIT:
        raise ValueError(f"The pages' given birds and changes do not fit in {SIZE_LIMIT / 1e6:g} MB.")
    rule_sets = (rules for page in lesson.pages for rules in rule_sets_of(page.scenario))
    own = OptionalRules(rule for rules in rule_sets for rule in rules if not is_example(rule))
    parse_document(text, "", own, lambda note: None)
    with atomic_path(path, overwrite) as temporary:
        temporary.write_bytes(data)


def _flock_keys(page: Page, before: Page, parameters: dict[str, Any] | None) -> dict[str, Any]:
    """Only what differs from the page before, or for a cut from the defaults."""
    scenario, inherited = page.scenario, asdict(before.scenario.look)
    look = {name: value for name, value in asdict(scenario.look).items() if value != inherited[name]}
    if look.keys() & {"bird", "centre"} and scenario.look.centre and scenario.look.bird is not None:
        look |= {"centre": scenario.look.centre, "bird": scenario.look.bird}  # Each alone clears the other.
    keys: dict[str, Any] = {"pace": scenario.pace if scenario.pace != before.scenario.pace else None}
    if not page.glide:
        keys |= {"seed": scenario.seed, "step": scenario.step or None, "fingerprint": scenario.fingerprint}
    keys["parameters"] = parameters
    return keys | {"look": {name: "none" if value is None else value for name, value in look.items()} or None}
