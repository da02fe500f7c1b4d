"""`vicsek picture`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from vicsek_gui.commands import documents, options
from vicsek_gui.commands.options import distinct, number_option, print_note
from vicsek_gui.runtime.progress import progress_bar

if TYPE_CHECKING:
    from vicsek_gui.scenarios.lesson import Lesson


def picture(
    out: Annotated[list[Path], typer.Option(metavar="FILE", help="A .pdf, .svg or .png. Repeatable.")],
    sources: Annotated[
        list[str] | None,
        typer.Argument(metavar="[SCENARIO-or-LESSON]...", help="Files or shipped names.", show_default=False),
    ] = None,
    width: Annotated[str, typer.Option(metavar="LENGTH", help="In mm, cm, in or pt.")] = "86mm",
    dpi: Annotated[int, number_option("--dpi", "DPI", "Of a PNG.", limits=(50, 2400))] = 600,
    step: Annotated[
        int | None,
        number_option("--step", "STEP", "Of every panel. Default: each page's own.", limits=(0, 10**15)),
    ] = None,
    look: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=VALUE", help="Set colour, arrow_size, trails, zoom and so on. Repeatable."
        ),
    ] = None,
    settings: options.Settings = None,
    seed: options.Seed = None,
    rules: options.RulesFiles = None,
    threads: options.Threads = None,
    overwrite: options.Overwrite = False,
) -> None:
    """Make a figure for print: a lettered panel for each flock, a scale bar and a colour key."""
    from vicsek_gui.export.headless import start_qt
    from vicsek_gui.export.pictures.paper import checked_suffix, width_from
    from vicsek_gui.scenarios.files.reading import changed_look
    from vicsek_gui.scenarios.look import Look
    from vicsek_gui.storage.files import check_writable

    millimetres, paths = width_from(width), distinct(out)
    for path in paths:  # Before the flocks are run, which may take long.
        checked_suffix(path)
        check_writable(path, overwrite)
    look_settings = documents.looks_from(look)
    theme = changed_look(Look("light"), look_settings).theme or "light"
    lessons = [_lesson(source, settings, seed, rules, look_settings) for source in sources or [""]]

    start_qt()
    from vicsek_gui.export.pictures.figure import Figure
    from vicsek_gui.export.pictures.figure_file import save_figure
    from vicsek_gui.export.pictures.panels import lesson_panels, letter

    with progress_bar("Steps") as progress:
        panels = [panel for lesson in lessons for panel in lesson_panels(lesson, step, progress)]
    unflown = [letter(index) for index, panel in enumerate(panels) if not panel.snapshot.step]
    if unflown and step is None:
        which = "The figure" if len(unflown) == len(panels) else f"In {', '.join(unflown)} the figure"
        print_note(f"{which} shows step 0, before the birds have flown. --step chooses another.")
    figure = Figure(panels, millimetres, theme)
    for path in paths:
        save_figure(figure, path, overwrite, lessons[0].title if len(lessons) == 1 else "", dpi)
        count = f"{len(panels)} panel{'s' * (len(panels) > 1)}"
        print(f"Wrote {count}, {millimetres:.4g} × {figure.height:.0f} mm, to {path}")


def _lesson(
    source: str, settings: list[str] | None, seed: int | None, rules: list[str] | None, look: dict[str, str]
) -> "Lesson":
    """A lesson with the options applied. A scenario is a lesson of one page."""
    from vicsek_gui.scenarios.lesson import Lesson, Page

    document = documents.document_from(source or None, rules)
    if not isinstance(document, Lesson):
        title = document.title or Path(source).stem or "The Vicsek model"
        document = Lesson(title, (Page(title, "", "", document),))
    return documents.lesson_with(document, settings, seed, look)
