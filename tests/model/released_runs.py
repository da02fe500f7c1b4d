"""A hundred runs of version 1.0.0, across all its rules. It needs no pytest, so that it can run anywhere:

python -m tests.model.released_runs SEARCH [EVERY]
"""

import json
import sys
from pathlib import Path

from vicsek_gui import Parameters, Simulation

_LINES = (Path(__file__).parents[1] / "samples/fingerprints.jsonl").read_text("utf-8").splitlines()
RUNS = [json.loads(line) for line in _LINES]


def moved(runs, search):
    """The parameters of the runs that no longer come out the same."""
    return [run["parameters"] for run in runs if _replayed(run, search) != run["fingerprint"]]


def _replayed(run, search):
    p = Parameters(**run["parameters"])
    sim = Simulation(p, run["seed"], search=search)
    sim.run(25)
    sim.change(n=p.n + 11, box=p.box * 1.25)
    sim.run(15)
    return sim.fingerprint


if __name__ == "__main__":
    runs = RUNS[:: int(sys.argv[2]) if sys.argv[2:] else 1]
    print(len(runs), "runs; moved:", moved(runs, sys.argv[1]))
