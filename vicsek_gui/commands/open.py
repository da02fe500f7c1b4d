"""`vicsek open`, and `vicsek` alone."""

import typer

from vicsek_gui.commands.options import ScenarioName, Seed, Settings, scenario_from, settings_from


def open_window(scenario: ScenarioName = None, settings: Settings = None, seed: Seed = None) -> None:
    """Open the window on a scenario, a preset or a lesson."""
    from vicsek_gui.scenarios.lesson import load_document

    # The file is read first, so that a mistake in it is told without the wait for Qt.
    document = None
    if scenario is not None:
        document = load_document(scenario).overridden(settings_from(settings), seed)
    elif settings or seed is not None:
        document = scenario_from(None, settings, seed)

    from vicsek_gui.window.application import launch

    raise typer.Exit(launch(document))
