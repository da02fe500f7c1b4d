"""What the commands that take a scenario or a lesson share: reading it, and applying options to it."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated

import typer

from vicsek_gui.commands.options import assignments, print_note, scenario_from, settings_from

if TYPE_CHECKING:
    from vicsek_gui.scenarios.lesson import Lesson
    from vicsek_gui.scenarios.scenario import Scenario

DocumentName = Annotated[
    str | None,
    typer.Argument(
        metavar="[SCENARIO-or-LESSON]", help="A file, or the name of a shipped one.", show_default=False
    ),
]
Compare = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME=VALUE", help="Show a second flock that differs in this. Repeatable."),
]


def document_from(name: str | None, rules: list[str] | None) -> "Scenario | Lesson":
    """The named scenario or lesson, or the default flock, with `--rules` applied."""
    from vicsek_gui.scenarios.files.lesson_reading import load_document
    from vicsek_gui.scenarios.user_rules import rules_from

    if name is None:
        return scenario_from(None, None, None, rules)
    return load_document(name, print_note, rules_from(rules))


def looks_from(look: list[str] | None) -> dict[str, str]:
    return dict(assignments(look, "--look takes name=value, such as trails=20"))


def refuse_for_a_lesson(**options: object) -> None:
    """Raise ValueError if any of these options was given."""
    for name, value in options.items():
        if value not in (None, [], ()):
            flag = name.replace("_", "-")
            raise ValueError(f"--{flag} is for a scenario. In a lesson, each page says what it shows.")


def lesson_with(
    lesson: "Lesson", settings: list[str] | None, seed: int | None, looks: dict[str, str]
) -> "Lesson":
    """The lesson with `--set`, `--seed` and `--look` on every page."""
    from vicsek_gui.scenarios.files.reading import restyled

    lesson = lesson.overridden(settings_from(settings, lesson.pages[0].scenario.parameters), seed)
    pages = tuple(replace(page, scenario=restyled(page.scenario, looks)) for page in lesson.pages)
    return replace(lesson, pages=pages)


def flocks_from(scenario: "Scenario", looks: dict[str, str], compare: list[str] | None) -> list["Scenario"]:
    """The scenario with `--look`, and a second flock if `--compare` asks for one."""
    from vicsek_gui.scenarios.files.reading import restyled

    first = restyled(scenario, looks)
    return [first, first.overridden(settings_from(compare, first.parameters))] if compare else [first]
