"""`vicsek run`."""

import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from vicsek_gui.commands import options
from vicsek_gui.commands.options import distinct, number_option, scenario_from, started_from
from vicsek_gui.commands.signals import stopped_by_signals
from vicsek_gui.runtime.progress import Progress, progress_bar

if TYPE_CHECKING:
    from vicsek_gui.scenarios.playback.run import Run
    from vicsek_gui.scenarios.scenario import Scenario

DEFAULT_STEPS = 1000


def run(
    scenario: options.ScenarioName = None,
    steps: Annotated[
        int | None,
        number_option(
            "--steps",
            "N",
            f"Run from step 0 to this step. Default: where the scenario was saved, or {DEFAULT_STEPS}.",
            limits=(0, 10**15),
        ),
    ] = None,
    settings: options.Settings = None,
    seed: options.Seed = None,
    rules: options.RulesFiles = None,
    birds: options.BirdsFile = None,
    frame: options.BirdsFrame = None,
    columns: options.BirdsColumns = None,
    threads: options.Threads = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as one JSON object.")] = False,
    out: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE",
            help="Write measures (.csv, .xlsx), trajectories (.gsd) or the scenario (.toml). Repeatable.",
        ),
    ] = None,
    measure: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME", help="Also take this measure, such as clusters or rotation. Repeatable."
        ),
    ] = None,
    every: Annotated[
        int, number_option("--every", "K", "Write only every K-th step.", limits=(1, 10**15))
    ] = 1,
    overwrite: options.Overwrite = False,
) -> None:
    """Run a flock with no window, and print its final order and fingerprint."""
    from vicsek_gui.storage.files import check_writable

    chosen = started_from(scenario_from(scenario, settings, seed, rules), birds, frame, settings, columns)
    if steps is None:
        steps = chosen.step if chosen.step or chosen.fingerprint else DEFAULT_STEPS
    if steps < (first := chosen.first_step):
        raise ValueError(f"This run begins at step {first:,}, so --steps cannot be {steps:,}.")
    paths = distinct(out)
    for path in paths:
        if path.suffix.lower() not in (".csv", ".xlsx", ".gsd", ".toml"):
            raise ValueError(f"--out must end in .csv, .xlsx, .gsd or .toml, not {str(path)!r}.")
        check_writable(path, overwrite)
    sampled = [path for path in paths if path.suffix.lower() != ".toml"]
    if every > 1 and not sampled:
        raise ValueError("--every needs --out with a .csv, .xlsx or .gsd file.")

    from vicsek_gui.export.data.samples import check_ever_measurable, measure_names_in, measured
    from vicsek_gui.export.data.tables import export_measures
    from vicsek_gui.export.data.trajectories import export_trajectory

    measures = measure_names_in(["order", *(measure or ())], chosen)
    check_ever_measurable(measures, chosen)
    try:
        for file in paths or (None,):  # Each file has a replay of its own.
            kind = file.suffix.lower() if file else None
            with progress_bar("Running") as progress:
                if file and kind in (".csv", ".xlsx"):
                    done = export_measures(
                        chosen, file, first, steps, measures, overwrite, progress, every=every
                    )
                elif file and kind == ".gsd":
                    done = export_trajectory(chosen, file, first, steps, every, overwrite, progress)
                else:
                    done = _play(chosen, steps, file, overwrite, progress)
    except KeyboardInterrupt as interrupt:
        print(f"vicsek: Interrupted. {interrupt}".rstrip(), file=sys.stderr)
        raise

    left_over = (steps - first) % every
    for path in sampled if left_over else ():
        print(
            f"vicsek: {path} ends at step {steps - left_over:,}, the last that --every {every:,} reaches. "
            f"What is printed here is of step {steps:,}.",
            file=sys.stderr,
        )
    if done.mismatch:
        print(f"vicsek: {done.mismatch}", file=sys.stderr)
    flock = done.simulation
    values = {name: measured(flock, name) for name in measures}
    result = {"steps": done.step, "seed": flock.seed, **values, "fingerprint": flock.fingerprint}
    if as_json:
        # JSON has no NaN, which is what an undefined measure gives.
        defined = {name: value if value == value else None for name, value in result.items()}
        extra = {
            "matches_saved": done.matches_saved,
            "parameters": flock.parameters.as_dict() | flock.parameters.recorded(),
        }
        print(json.dumps(defined | extra))
        return
    width = max(map(len, result))
    for name, value in result.items():
        print(f"{name:<{width}}  {value:{'.6g' if name in values else ''}}")
    if done.matches_saved:
        print(f"The flock at step {chosen.step} is the one that was saved.")


def _play(scenario: "Scenario", steps: int, out: Path | None, overwrite: bool, progress: Progress) -> "Run":
    """Run to a step, and save the run if there is an `out`. KeyboardInterrupt says how far it came."""
    from vicsek_gui.scenarios.files.writing import save_scenario
    from vicsek_gui.scenarios.playback.run import BUDGET, Run
    from vicsek_gui.storage.files import partial_name

    run = Run(scenario, budget=BUDGET if out else 0)
    if steps > scenario.step:  # To go up to the saved step is to check it, which takes a real replay.
        run.restore_nearest(scenario.step)
    with stopped_by_signals() as stop:
        for _ in run.batches(steps, stop):
            progress(run.step, steps)
        if out:
            out = out if run.step == steps else partial_name(out)
            save_scenario(run.scenario(), out, overwrite)
    if run.step < steps:
        kept = f" The run up to there is in {out}." if out else ""
        raise KeyboardInterrupt(f"At step {run.step:,} the order was {run.simulation.order:.6g}.{kept}")
    return run
