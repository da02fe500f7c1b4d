"""`vicsek web`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from vicsek_gui.commands import documents, options
from vicsek_gui.commands.options import settings_from
from vicsek_gui.runtime.progress import progress_bar

if TYPE_CHECKING:
    from vicsek_gui.scenarios.scenario import Scenario


def web(
    out: Annotated[Path, typer.Option(metavar="FILE.html", help="The page to write.")],
    scenario: documents.DocumentName = None,
    compare: documents.Compare = None,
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
    from vicsek_gui.scenarios.lesson import Lesson

    looks, loaded = documents.looks_from(look), documents.document_from(scenario, rules)
    document: Lesson | list[Scenario]
    if isinstance(loaded, Lesson):
        documents.refuse_for_a_lesson(compare=compare, birds=birds, frame=frame, columns=columns)
        document = documents.lesson_with(loaded, settings, seed, looks)
    else:
        chosen = loaded.overridden(settings_from(settings, loaded.parameters), seed)
        options.note_noise(chosen, settings)
        chosen = options.started_from(chosen, birds, frame, settings, columns)
        document = documents.flocks_from(chosen, looks, compare)
    with progress_bar("Exporting") as progress:
        export_web_page(document, out, overwrite, options.print_note, progress)
    print(f"Wrote a web page of {out.stat().st_size / 1000:,.0f} kB to {out}")
