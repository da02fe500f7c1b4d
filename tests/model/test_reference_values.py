"""Figures from public programs, an exact result and sums over all pairs. Each row names its source."""

import csv
from pathlib import Path

import numpy as np
import pytest

from tests.model.all_pairs import mean_measure
from vicsek_gui import Parameters, Simulation
from vicsek_gui.model.parameters import SPECS

with Path(__file__).with_name("reference_values.csv").open(encoding="utf-8") as file:
    ROWS = list(csv.DictReader(file))


def parameters_of(row):
    return Parameters(**{name: value for name, value in row.items() if name in SPECS and value})


@pytest.mark.parametrize(
    "row", [pytest.param(row, marks=[pytest.mark.long] * (int(row["n"]) > 1000)) for row in ROWS]
)
def test_a_reference_value_is_met(row):
    parameters, values = parameters_of(row), []
    for seed in range(1, int(row["runs"]) + 1):
        sim = Simulation(parameters, seed)
        sim.run(int(row["discard"]))
        if row["measure"] == "order":
            values.extend(sim.run(int(row["steps"])))
        else:
            for _ in range(int(row["steps"])):
                sim.run(1)
                values.append(sim.measure(row["measure"]))
    print(f"\n{parameters} {row['measure']}: {np.mean(values):.4f}, expected {row['value']}")
    assert np.mean(values) == pytest.approx(float(row["value"]), abs=float(row["tolerance"]))


@pytest.mark.long
@pytest.mark.parametrize("row", [row for row in ROWS if row["source"] == "all-pairs calculation"])
def test_all_pairs_give_a_reference_value_again(row):
    lengths = (int(row[name]) for name in ("runs", "discard", "steps"))
    mean, error = mean_measure(parameters := parameters_of(row), row["measure"], *lengths)
    print(f"\n{parameters} {row['measure']}, all pairs: {mean:.4f} ± {error:.4f}, expected {row['value']}")
    assert mean == pytest.approx(float(row["value"]), abs=float(row["tolerance"]))


@pytest.mark.long
@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ({"n": 128, "box": 4, "speed": 0.5, "noise": 0.2}, 0.762),
        ({"n": 128, "box": 4, "speed": 0.5, "noise": 0.45, "noise_type": "vectorial"}, 0.9045),
        ({"n": 100, "box": 5, "speed": 0.2, "noise": 0.25, "attraction": 0.5}, 0.707),
    ],
)
def test_all_pairs_give_a_reference_value_in_space_again(values, expected):
    mean, error = mean_measure(parameters := Parameters(dimensions=3, **values), "order", 4, 500, 2000)
    print(f"\n{parameters} order, all pairs: {mean:.4f} ± {error:.4f}, expected {expected}")
    assert mean == pytest.approx(expected, abs=0.01)
