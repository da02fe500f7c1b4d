"""`vicsek open`, and `vicsek` alone."""

from pathlib import Path
from typing import Any

import typer

from vicsek_gui.commands import options
from vicsek_gui.commands.options import note_noise, print_note, scenario_from, settings_from, started_from


def open_window(
    scenario: options.ScenarioName = None,
    settings: options.Settings = None,
    seed: options.Seed = None,
    rules: options.RulesFiles = None,
    birds: options.BirdsFile = None,
    frame: options.BirdsFrame = None,
    columns: options.BirdsColumns = None,
    threads: options.Threads = None,
) -> None:
    """Open the window on a scenario, a preset, a lesson, a saved sweep or a file of birds."""
    from vicsek_gui.scenarios.birds.columns import UnclearTable
    from vicsek_gui.scenarios.birds.placing import is_file_of_birds
    from vicsek_gui.scenarios.files.lesson_reading import load_document
    from vicsek_gui.scenarios.lesson import Lesson
    from vicsek_gui.scenarios.user_rules import rules_from
    from vicsek_gui.storage.file_kinds import JOURNAL, TABLE, kind_of

    # The file is read first, so that a mistake in it is told without the wait for Qt.
    document = None
    file: Path | UnclearTable | None = None
    if scenario is not None and Path(scenario).suffix.lower() == ".py":
        raise ValueError(f"{scenario} is code, which opening a file never runs. Pass it with --rules.")
    if scenario is not None and birds is None and is_file_of_birds(Path(scenario)):
        birds = Path(scenario)
        kind = "a trajectory" if kind_of(birds) == "trajectory" else "a table of birds"
        print_note(f"{birds.name} is {kind}, so a new run starts from its birds, as with --birds.")
    elif scenario is not None and kind_of(Path(scenario)) in (TABLE, JOURNAL):
        file = _checked_sweep(Path(scenario))
    elif scenario is not None:
        document = load_document(scenario, print_note, rules_from(rules))
        document = document.overridden(settings_from(settings, _first_of(document).parameters), seed)
        note_noise(_first_of(document), settings)
    if document is None and (settings or rules or seed is not None):
        document = scenario_from(None, settings, seed, rules)
    if birds or columns or frame is not None:
        if isinstance(document, Lesson):
            raise ValueError("A lesson has its own flocks. Give --birds with a scenario or a preset.")
        document = document or scenario_from(None, None, None)
        try:
            document = started_from(document, birds, frame, settings, columns)
        except UnclearTable as error:
            if columns or frame is not None:  # The mistake may be in those.
                raise
            file = error
    if document and "memory" in _first_of(document).parameters.rules.sets:
        _first_of(document).first_state()  # If a memory's start fails, the window would have no flock.

    from vicsek_gui.window.application import launch

    raise typer.Exit(launch(document, file) if file else launch(document))


def _first_of(document: Any) -> Any:
    return document.pages[0].scenario if hasattr(document, "pages") else document


def _checked_sweep(path: Path) -> Path:
    from vicsek_gui.experiments.tables.reading import is_table_of_a_run, load_sweep
    from vicsek_gui.storage.file_kinds import TABLE, kind_of

    if kind_of(path) == TABLE and is_table_of_a_run(path):
        raise ValueError(f"{path} is a run's table of measures against time. Open it in a spreadsheet.")
    load_sweep(path)
    return path
