"""Runs of each released version, across all its rules. It needs no pytest, so that it can run anywhere:

python -m tests.model.released_runs SEARCH [EVERY]
"""

import json
import sys
from pathlib import Path

from vicsek_gui import Parameters, Simulation
from vicsek_gui.scenarios.user_rules import rules_from

SAMPLES = Path(__file__).parents[1] / "samples"
_FILES = [SAMPLES / f"fingerprints{version}.jsonl" for version in ("", "-1.1", "-1.2")]
RUNS = [json.loads(line) for file in _FILES for line in file.read_text("utf-8").splitlines()]


def moved(runs, search):
    """The parameters of the runs that no longer come out the same."""
    return [run["parameters"] for run in runs if _replayed(run, search) != run["fingerprint"]]


def _replayed(run, search):
    name = run.get("rules", "")
    rules = rules_from(SAMPLES / name if name.endswith(".py") else name) if name else ()
    p = Parameters(rules=rules, **run["parameters"])
    sim = Simulation(p, run["seed"], search=search)
    sim.run(25)
    sim.change(**{"n": p.n + 11, "box": p.box * 1.25} | run.get("then", {}))
    sim.run(15)
    return sim.fingerprint


if __name__ == "__main__":
    runs = RUNS[:: int(sys.argv[2]) if sys.argv[2:] else 1]
    print(len(runs), "runs; moved:", moved(runs, sys.argv[1]))
