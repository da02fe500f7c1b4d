"""Figures from independent programs and exact results. Each row of the table names its source."""

import csv
from pathlib import Path

import numpy as np
import pytest

from vicsek_gui import Parameters, Simulation
from vicsek_gui.model.parameters import SPECS

with Path(__file__).with_name("reference_values.csv").open(encoding="utf-8") as file:
    ROWS = list(csv.DictReader(file))


@pytest.mark.parametrize(
    "row", [pytest.param(row, marks=[pytest.mark.long] * (int(row["n"]) > 1000)) for row in ROWS]
)
def test_a_reference_value_is_met(row):
    parameters = Parameters(**{name: value for name, value in row.items() if name in SPECS and value})
    values = []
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
