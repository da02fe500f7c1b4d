"""The options that subcommands share, and the scenario that they describe."""

import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from vicsek_gui.model.parameters import Parameters
    from vicsek_gui.scenarios.scenario import Scenario


def number_option(
    flag: str,
    metavar: str,
    help: str,
    whole: bool = True,
    limits: tuple[int, int] | None = None,
    **details: Any,
) -> Any:
    """An option that takes a number however it is written: 1e3, 12 000, 30000/1001, 0,5."""

    def read(written: Any) -> int | float:
        from vicsek_gui.model.validation.notation import Ambiguous, quantity_in, whole_if_near

        try:
            quantity = quantity_in(str(written), whole)
        except Ambiguous as error:
            raise typer.BadParameter(f"{written} {error}") from None
        if quantity and not quantity.unit and abs(quantity.number) < 1e300:
            number = whole_if_near(quantity.number) if whole else float(quantity.number)
            if isinstance(number, int) or not whole:
                if limits and not limits[0] <= number <= limits[1]:
                    raise typer.BadParameter(f"{written} is not from {limits[0]:,} to {limits[1]:,}.")
                return number
        raise typer.BadParameter(f"{written!r:.80} is not a {'whole ' * whole}number.")

    return typer.Option(flag, metavar=metavar, help=help, parser=read, **details)


ScenarioName = Annotated[
    str | None,
    typer.Argument(metavar="[SCENARIO]", help="A scenario file, or a preset's name.", show_default=False),
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Start with this value of a parameter. Repeatable."),
]
Seed = Annotated[int | None, number_option("--seed", "SEED", "Use this seed for the random numbers.")]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace the output if it exists.")]
RulesFiles = Annotated[
    list[str] | None,
    typer.Option("--rules", metavar="FILE.py", help="Run this file, and apply its rules. Repeatable."),
]
BirdsFile = Annotated[
    Path | None,
    typer.Option(
        "--birds", metavar="FILE", help="Start from the birds in a table, or in a GSD, LAMMPS or XYZ file."
    ),
]
BirdsFrame = Annotated[
    float | None,
    number_option("--frame", "F", "The frame of --birds to start from. Default: the last.", whole=False),
]
BirdsColumns = Annotated[
    list[str] | None,
    typer.Option(
        "--columns",
        metavar="ROLE=COLUMN,…",
        help="Which column of --birds is what, by name or number: x=xBody,y=yBody,frame=2,z=none.",
    ),
]


def _limit_threads(context: typer.Context, count: int | None) -> None:
    """Set VICSEK_THREADS until the command ends, so that the limit holds for every flock it makes."""
    if count is None:
        return
    before, name = dict(os.environ), "VICSEK_THREADS"
    os.environ[name] = str(count)
    context.call_on_close(
        lambda: os.environ.update({name: before[name]}) if name in before else os.environ.pop(name)
    )


Threads = Annotated[
    int | None,
    number_option(
        "--threads", "K", "Use at most this many cores.", limits=(1, 1024), callback=_limit_threads
    ),
]


def scenario_from(
    name: str | None, settings: list[str] | None, seed: int | None, rules: list[str] | None = None
) -> "Scenario":
    """The named scenario, or the default flock, with `--rules`, `--set` and `--seed` applied."""
    from vicsek_gui.model.parameters import Parameters
    from vicsek_gui.scenarios.files.reading import load_scenario
    from vicsek_gui.scenarios.scenario import Scenario
    from vicsek_gui.scenarios.user_rules import rules_from

    user_rules = rules_from(rules)
    scenario = (
        Scenario(Parameters(rules=user_rules))
        if name is None
        else load_scenario(name, print_note, user_rules)
    )
    scenario = scenario.overridden(settings_from(settings, scenario.parameters), seed)
    note_noise(scenario, settings)
    return scenario


def started_from(
    scenario: "Scenario",
    birds: Path | None,
    frame: float | None,
    settings: list[str] | None,
    columns: list[str] | None,
) -> "Scenario":
    """The scenario with `--birds`, `--frame` and `--columns` applied."""
    if birds is None:
        if frame is not None:
            raise ValueError("--frame chooses a frame in the file of --birds. A video's length is --frames.")
        if columns:
            raise ValueError("--columns names the columns in the file of --birds, and there is none.")
        return scenario
    from vicsek_gui.scenarios.birds.columns import columns_from
    from vicsek_gui.scenarios.birds.placing import with_birds

    given = columns_from(",".join(columns)) if columns else {}
    fixed = settings_from(settings, scenario.parameters)
    return with_birds(scenario, birds, print_note, frame, fixed, given, print_note)


def note_noise(scenario: "Scenario", settings: list[str] | None) -> None:
    """Print a note if the noise looks like radians without their unit."""
    from vicsek_gui.model.parameters import noise_note

    flock = scenario.parameters
    noise = settings_from(settings, flock).get("noise", flock.noise)
    if note := noise_note(noise, flock.noise_type, flock.dimensions):
        print_note(note)


def distinct(paths: list[Path] | None) -> list[Path]:
    """The files that a repeatable option names, each once."""
    return list({os.path.normcase(os.path.realpath(path)): path for path in paths or ()}.values())


def print_note(note: str) -> None:
    print(f"Note: {note}", file=sys.stderr)


def settings_from(settings: list[str] | None, flock: "Parameters") -> dict[str, str]:
    """The values of `--set` by parameter. Of two values for one parameter, the later counts."""
    from vicsek_gui.model.parameters import canonical_name

    pairs = assignments(settings, "--set takes name=value, such as noise=0.3")
    return {canonical_name(name, flock.specs): value for name, value in pairs}


def assignments(texts: list[str] | None, usage: str) -> Iterator[tuple[str, str]]:
    """Split each `name=value`. `usage` begins the message for a text that has no `=`."""
    for text in texts or ():
        name, equals, value = text.partition("=")
        if not equals:
            raise ValueError(f"{usage}, not {text!r:.80}.")
        yield name, value
