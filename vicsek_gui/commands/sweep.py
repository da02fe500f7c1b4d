"""`vicsek sweep`."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from vicsek_gui.commands import options
from vicsek_gui.commands.options import number_option, print_note, scenario_from, settings_from

if TYPE_CHECKING:
    from vicsek_gui.experiments.plan import Plan
    from vicsek_gui.experiments.sweeping import Sweeper
    from vicsek_gui.experiments.tables.points import Tables
    from vicsek_gui.model.parameters import Parameters
    from vicsek_gui.scenarios.scenario import Scenario

_MAX_LINES = 30


def _option(name: str, metavar: str | None, help: str) -> Any:
    return typer.Option(name, metavar=metavar, help=help)


def sweep(
    scenario: Annotated[
        str | None,
        typer.Argument(
            metavar="[SCENARIO]",
            help="A scenario file or preset to start from, an experiment's name, or a saved sweep to repeat.",
            show_default=False,
        ),
    ] = None,
    vary: Annotated[
        list[str] | None,
        _option("--vary", "NAME=VALUES", "first:last:count, or a list with commas. Repeat it for a grid."),
    ] = None,
    repeats: Annotated[
        int | None, number_option("--repeats", "K", "Runs at each point.  [default: 1]")
    ] = None,
    steps: Annotated[int | None, number_option("--steps", "N", "Steps to average.  [default: 5000]")] = None,
    discard: Annotated[
        int | None, number_option("--discard", "N", "Steps to drop first.  [default: detected]")
    ] = None,
    measure: Annotated[
        list[str] | None,
        _option("--measure", "NAME", "Also take this measure, such as clusters or rotation. Repeatable."),
    ] = None,
    distances: Annotated[
        bool, _option("--distances", None, "Measure the distances between birds too.")
    ] = False,
    hold_density: Annotated[
        bool, _option("--hold-density", None, "Let the box follow N, or N the box.")
    ] = False,
    hysteresis: Annotated[
        bool, _option("--hysteresis", None, "Carry each run up through the first --vary and down again.")
    ] = False,
    full: Annotated[bool, _option("--full", None, "Run a shipped experiment at its full length.")] = False,
    workers: Annotated[
        int | None, number_option("--workers", "K", "Runs at a time.  [default: all cores]")
    ] = None,
    scheduler: Annotated[str | None, _option("--scheduler", "ADDRESS", "Run on this Dask cluster.")] = None,
    out: Annotated[
        list[Path] | None,
        _option(
            "--out",
            "FILE",
            "The table: .csv or .xlsx. Repeatable.  [default: sweep.csv, or the experiment's name]",
        ),
    ] = None,
    plot: Annotated[
        list[Path] | None, _option("--plot", "FILE", "Also draw a figure: .png, .svg or .pdf. Repeatable.")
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
    """Measure order, susceptibility and more while parameters vary.

    Runs are saved as they finish, and the same command resumes.
    """
    from vicsek_gui.experiments.figures.report import check_figure, save_figure
    from vicsek_gui.experiments.shipped import experiments
    from vicsek_gui.experiments.sweeping import Sweeper
    from vicsek_gui.experiments.tables.saving import journal_for, save_sweep

    given = {
        "repeats": repeats,
        "steps": steps,
        "discard": discard,
        "seed": seed,
        "measures": measure or None,
    }
    switches = {"distances": distances, "hold_density": hold_density, "hysteresis": hysteresis}
    overrides = {name: value for name, value in given.items() if value is not None}
    overrides |= {name: True for name in switches if switches[name]}
    with_birds = partial(options.started_from, birds=birds, frame=frame, settings=settings, columns=columns)
    plan = _plan(scenario, full, settings, rules, vary, overrides, with_birds)
    default = Path(f"{scenario}{'-full' * full}.csv" if scenario in experiments() else "sweep.csv")
    (table, *copies), figures = options.distinct(out) or [default], options.distinct(plot)
    for path in figures:
        check_figure(path, overwrite)
    for path in copies:
        journal_for(plan, path, overwrite)
    sweeper = Sweeper(plan, table, overwrite, workers, scheduler)
    _print_plan(sweeper)
    try:
        with _progress(sweeper) as report:
            sweeper.run(report)
    except KeyboardInterrupt:
        done = f"{sweeper.saved_runs:,} of {plan.run_count:,}"
        print(f"Stopped with {done} runs saved. The same command resumes.", file=sys.stderr)
        raise
    result = sweeper.tally.result()
    for path in copies:
        save_sweep(result, path, overwrite)
    for path in figures:
        save_figure([result], path, overwrite)
    print("\n".join(_findings(result)))
    if sweeper.unsaved:
        print_note(sweeper.unsaved)
    saved = table.with_suffix(".journal") if sweeper.unsaved else table
    print(f"Saved {' and '.join(map(str, (saved, *copies, *figures)))}.")


def _print_plan(sweeper: "Sweeper") -> None:
    """Print how the command was understood, while there is still time to stop it."""
    from vicsek_gui.experiments.tables.wording import listed, plan_warnings

    plan, flock = sweeper.plan, sweeper.plan.parameters
    lines = [f"{name} takes {listed(name, values)}" for name, values in plan.vary.items()]
    if plan.hold_density:
        origin = f"n = {flock.n:,} in a box of " + " by ".join(f"{side:.4g}" for side in flock.sides)
        lines.append(f"The density is held at {flock.density:.4g}, that of {origin}.")
    lines += [f"Note: {warning}" for warning in plan_warnings(plan)]
    if count := len(sweeper.to_check):
        version = sweeper.other_version
        cause = f"Version {version} began this sweep" if version else "This sweep has rules"
        lines.append(
            f"{cause}, so {count} of its finished runs {'are' if count > 1 else 'is'} done again as a check."
        )
    elif sweeper.saved_runs:
        lines.append(sweeper.resuming)
    print("\n".join(lines), file=sys.stderr, flush=True)


def _axes(vary: list[str] | None, flock: "Parameters") -> dict[str, Any]:
    from vicsek_gui.experiments.axes import checked_axis

    axes = {}
    usage = "--vary takes name=values, such as noise=0:1:21 or n=100,400"
    for name, values in options.assignments(vary, usage):
        name, checked = checked_axis(name, values, flock.specs)
        if name in axes:
            raise ValueError(f"{name} is varied twice.")
        axes[name] = checked
    return axes


def _plan(
    name: str | None,
    full: bool,
    settings: list[str] | None,
    rules: list[str] | None,
    vary: list[str] | None,
    overrides: dict[str, Any],
    with_birds: Callable[["Scenario"], "Scenario"],
) -> "Plan":
    from vicsek_gui.experiments.plan import Plan
    from vicsek_gui.experiments.shipped import experiments
    from vicsek_gui.experiments.tables.journal import SUFFIX, read_journal
    from vicsek_gui.experiments.tables.saving import file_hash, main_table
    from vicsek_gui.scenarios.scenario import Scenario
    from vicsek_gui.scenarios.user_rules import RuleResolver, rules_from
    from vicsek_gui.storage.spreadsheets.writing import SUFFIXES

    names = ", ".join(experiments())
    if full and name not in experiments():
        raise ValueError(f"--full goes with the name of an experiment: {names}.")
    if name in experiments():
        base = experiments()[name].plan(full)
    elif name and Path(name).suffix.lower() in (*SUFFIXES, SUFFIX):
        journal = main_table(Path(name)).with_suffix(SUFFIX)
        if not journal.exists():
            raise ValueError(f"{name} cannot be repeated without its journal, and there is no {journal}.")
        saved, table = read_journal(journal), main_table(Path(name))
        if table != journal and table.is_file() and file_hash(table) not in saved.tables:
            print_note(f"{table} is not as the sweep in {journal} wrote it. That sweep is the one repeated.")
        base = saved.plan
    elif not (vary or name or settings or overrides or rules):
        raise ValueError(f"Say what to vary, such as --vary noise=0:1:21, or name an experiment: {names}.")
    elif name and (hint := _misspelt_experiment(name)):
        raise ValueError(f"There is no file, preset or experiment called {name!r:.80}.{hint}")
    else:
        scenario = with_birds(scenario_from(name, settings, overrides.get("seed"), rules))
        if scenario.timeline:
            print("A sweep uses the scenario's first parameters, not its timeline.", file=sys.stderr)
        base, overrides = None, overrides | {"seed": scenario.seed, "birds": scenario.birds}
        plan = Plan(scenario.parameters, _axes(vary, scenario.parameters), **overrides)
    if base:
        recorded = {"rules": base.parameters.rules.labels}
        flock = RuleResolver(recorded, rules_from(rules), print_note).applied_to(base.parameters)
        axes = _axes(vary, flock)
        # A new axis takes the place of the old one for the same parameter, whatever their units.
        merged = {
            axis.removesuffix("_rad"): (axis, values) for axis, values in [*base.vary.items(), *axes.items()]
        }
        start = Scenario(flock, base.seed, birds=base.birds)
        start = with_birds(start.overridden(settings_from(settings, flock), overrides.get("seed")))
        if "noise" in settings_from(settings, flock):
            options.note_noise(start, settings)
        measures = (*base.measures, *overrides.get("measures", ()))
        overrides = overrides | {"measures": measures, "birds": start.birds}
        plan = replace(base, parameters=start.parameters, vary=dict(merged.values()), **overrides)
    if base or vary:
        _check_settings(plan, set(settings_from(settings, plan.parameters)))
    return plan


def _misspelt_experiment(name: str) -> str:
    from vicsek_gui.experiments.shipped import experiments
    from vicsek_gui.model.validation.suggestions import suggestion
    from vicsek_gui.scenarios.files.documents import PRESETS, shipped_files

    if Path(name).exists() or Path(name).suffix:
        return ""
    hint = suggestion(name, [*experiments(), *shipped_files(PRESETS)])
    return hint if hint == suggestion(name, experiments()) else ""


def _check_settings(plan: "Plan", fixed: set[str]) -> None:
    """Raise ValueError for a `--set` that the sweep would override at every point."""
    from vicsek_gui.model.parameters import SIDES

    if plan.hold_density:
        fixed -= {"n", *SIDES}  # They give the density that is held.
    if plan.birds:
        fixed -= set(SIDES)  # They give the box in which the birds are placed.
    if both := fixed & {axis.removesuffix("_rad") for axis in plan.vary}:
        raise ValueError(
            f"This sweep varies {min(both)}, so --set cannot fix it. Give its values with --vary."
        )
    follower = "box" if "n" in plan.vary else "n"
    gives_shape = follower == "box" and any(getattr(plan.parameters, side) for side in SIDES[1:])
    if "density" in plan.vary and follower in fixed and not gives_shape:
        hint = " To keep it and change the box, give it with --vary." * (follower == "n")
        raise ValueError(f"{follower} follows from the density here, so --set cannot fix it.{hint}")


@contextmanager
def _progress(sweeper: "Sweeper") -> Iterator[Callable[[], None]]:
    """Runs differ in size and can take hours, so the time left comes from the sweeper, not from the bar."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress

    from vicsek_gui.experiments.sweeping import time_left

    console = Console(stderr=True)
    columns = ("Runs", BarColumn(), MofNCompleteColumn(), "{task.description}")
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("", total=sweeper.plan.run_count)

        def report() -> None:
            if sweeper.check_message:
                print(sweeper.check_message, file=sys.stderr, flush=True)
                sweeper.check_message = ""
            bar.update(task, completed=len(sweeper.tally.done), description=time_left(sweeper.seconds_left))

        yield report


def _findings(result: "Tables") -> Iterator[str]:
    from vicsek_gui.experiments.tables.wording import findings

    points, runs = len(result.table["order"]), len(result.readings)
    yield f"{points:,} point{'s' * (points > 1)} from {runs:,} run{'s' * (runs > 1)}."
    lines = findings(result)
    yield from lines[:_MAX_LINES]
    if len(lines) > _MAX_LINES:
        yield f"... and {len(lines) - _MAX_LINES:,} more curves."
    if unsettled := int((result.table["unsettled"] > 0).sum()):
        yield f"At {unsettled:,} of the points a run had not settled (column 'unsettled'). Try more --steps."
