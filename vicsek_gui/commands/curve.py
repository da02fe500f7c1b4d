"""`vicsek curve`."""

from pathlib import Path
from typing import Annotated

import typer

from vicsek_gui.commands import options
from vicsek_gui.commands.options import distinct, number_option, scenario_from, started_from
from vicsek_gui.commands.run import DEFAULT_STEPS
from vicsek_gui.runtime.progress import progress_bar

_STEPS = (0, 10**15)


def curve(
    name: Annotated[
        str,
        typer.Argument(
            metavar="CURVE", help="correlation, cluster_sizes, number_fluctuations or density_profile."
        ),
    ],
    scenario: options.ScenarioName = None,
    discard: Annotated[
        int | None,
        number_option(
            "--discard",
            "N",
            "Steps to drop first. Default: up to where the scenario was saved, 0 with --birds, "
            f"or else {DEFAULT_STEPS}.",
            limits=_STEPS,
        ),
    ] = None,
    steps: Annotated[
        int, number_option("--steps", "N", "Steps to average, or 0 for a single moment.", limits=_STEPS)
    ] = DEFAULT_STEPS,
    out: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE", help="Save a table (.csv, .xlsx) or a figure (.png, .svg, .pdf). Repeatable."
        ),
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
    """Measure a curve of the flock's structure, and print or save it."""
    from vicsek_gui.export.data.curves import check_curve_file, mean_curve, save_curves
    from vicsek_gui.export.data.replay import run_from_checkpoint
    from vicsek_gui.model.measures.table import CURVE_NAME, CURVES

    name, paths = CURVE_NAME.read("curve", name), distinct(out)
    chosen = started_from(scenario_from(scenario, settings, seed, rules), birds, frame, settings, columns)
    for path in paths:
        check_curve_file(path, overwrite)
    if discard is None and (chosen.step or chosen.fingerprint or chosen.birds):
        first = chosen.step
    else:
        first = chosen.first_step + (DEFAULT_STEPS if discard is None else discard)
    with progress_bar("Running") as progress:
        found = mean_curve(run_from_checkpoint(chosen, first), name, first, first + steps, progress)
    print(f"{CURVES[name].label}, {found.when}" + f": {found.finding}" * bool(found.finding))
    for path in paths:
        save_curves([found], path, overwrite)
        print(f"Saved {path}.")
    if not paths:
        print("{:>12}  {}".format(*CURVES[name].columns))
        for x, y in zip(found.x, found.y, strict=True):
            print(f"{x:12.6g}  {y:.6g}")
