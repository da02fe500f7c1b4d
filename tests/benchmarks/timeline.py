"""Opening a run in which the pointer was used for hours."""

import tomllib
from functools import partial

from tests.benchmarks.timing import Row, best_seconds
from vicsek_gui.scenarios.files.reading import parse_scenario
from vicsek_gui.scenarios.files.writing import scenario_text
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.timeline import Change


def text_of(entries):
    moves = (Change(step, {"pointer_predator": (step % 2100 / 99, 1 / 3)}) for step in range(entries))
    return scenario_text(Scenario(timeline=tuple(moves)))


def opened(text):
    Run(parse_scenario(text))


def rows():
    short, long = text_of(100_000), text_of(400_000)
    actions = partial(opened, long), partial(opened, short), partial(tomllib.loads, long)
    ours, quarter, bare = best_seconds(*actions, rounds=1)
    what, took = "open a timeline of 400,000 entries", f"{ours:.1f} s"
    yield Row(what, took, f"{bare:.1f} s, `tomllib` alone", ours / bare, at_most=1)
    yield Row(what, took, f"{quarter:.1f} s, a quarter of it", ours / quarter, at_most=5)
