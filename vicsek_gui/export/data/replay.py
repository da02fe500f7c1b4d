"""Replaying a scenario for an export, with progress and cancelling."""

from vicsek_gui.runtime.progress import Progress
from vicsek_gui.runtime.stop import Stop
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.scenario import Scenario


class ExportCancelled(Exception):
    """The user cancelled an export, so its unfinished file is deleted."""


def check_step_range(scenario: Scenario, first: int, last: int, every: int) -> None:
    if not 0 <= first <= last:
        raise ValueError(f"The first step must be from 0 to the last step, {last}, not {first}.")
    if first < scenario.first_step:
        raise ValueError(
            f"This run is known only from step {scenario.first_step:,} on, not at step {first:,}."
        )
    if every < 1:
        raise ValueError(f"every must be 1 or more, not {every}.")


def run_from_checkpoint(scenario: Scenario, step: int) -> Run:
    """A run at its last checkpoint before `step`. It stores no new checkpoints."""
    run = Run(scenario, budget=0)
    run.restore_nearest(step)
    return run


def replay_to(run: Run, step: int, last: int, progress: Progress, stop: Stop | None) -> None:
    """Advance to `step`, and report progress out of `last`."""
    for _ in run.batches(step, stop):
        progress(run.step, last)
    if stop is not None and stop.is_set():
        raise ExportCancelled
