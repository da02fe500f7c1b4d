"""`vicsek web`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from vicsek_gui.commands import options
from vicsek_gui.commands.options import settings_from
from vicsek_gui.runtime.progress import progress_bar

if TYPE_CHECKING:
    from vicsek_gui.scenarios.scenario import Scenario


def web(
    out: Annotated[Path, typer.Option(metavar="FILE.html", help="The page to write.")],
    scenario: Annotated[
        str | None,
        typer.Argument(
            metavar="[SCENARIO-or-LESSON]", help="A file, or the name of a shipped one.", show_default=False
        ),
    ] = None,
    compare: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUE", help="Show a second flock that differs in this. Repeatable."),
    ] = None,
    look: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUE", help="Set theme, colour, trails or the camera. Repeatable."),
    ] = None,
    settings: options.Settings = None,
    seed: options.Seed = None,
    rules: options.RulesFiles = None,
    birds: options.BirdsFile = None,
    frame: options.BirdsFrame = None,
    columns: options.BirdsColumns = None,
    threads: options.Threads = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Write a flock or a lesson as one live web page."""
    from vicsek_gui.export.web.writing import export_web_page
    from vicsek_gui.scenarios.files.lesson_reading import load_document
    from vicsek_gui.scenarios.files.reading import changed_look
    from vicsek_gui.scenarios.lesson import Lesson
    from vicsek_gui.scenarios.user_rules import rules_from

    looks = dict(options.assignments(look, "--look takes name=value, such as trails=20"))

    def restyled(each: "Scenario") -> "Scenario":
        return replace(each, look=changed_look(each.look, looks))

    if scenario is None:
        loaded: Scenario | Lesson = options.scenario_from(None, None, None, rules)
    else:
        loaded = load_document(scenario, options.print_note, rules_from(rules))
    document: Lesson | list[Scenario]
    if isinstance(loaded, Lesson):
        for name, value in {"compare": compare, "birds": birds, "frame": frame, "columns": columns}.items():
            if value not in (None, [], ()):
                raise ValueError(f"--{name} is for a scenario. In a lesson, each page says what it shows.")
        lesson = loaded.overridden(settings_from(settings, loaded.pages[0].scenario.parameters), seed)
        pages = tuple(replace(page, scenario=restyled(page.scenario)) for page in lesson.pages)
        document = replace(lesson, pages=pages)
    else:
        chosen = loaded.overridden(settings_from(settings, loaded.parameters), seed)
        options.note_noise(chosen, settings)
        document = [restyled(options.started_from(chosen, birds, frame, settings, columns))]
        if compare:
            document.append(document[0].overridden(settings_from(compare, chosen.parameters)))
    with progress_bar("Exporting") as progress:
        export_web_page(document, out, overwrite, options.print_note, progress)
    print(f"Wrote a web page of {out.stat().st_size / 1000:,.0f} kB to {out}")
