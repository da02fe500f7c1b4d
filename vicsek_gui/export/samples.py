"""The further measures on a video's chart, taken at each of its frames."""

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from vicsek_gui.drawing.measure_lines import Samples
from vicsek_gui.model.measures.table import MEASURES
from vicsek_gui.model.simulation import Simulation
from vicsek_gui.model.stop import Stop


def no_samples(names: Iterable[str]) -> dict[str, Samples]:
    return {name: np.empty((0, 3)) for name in names if name != "order"}


def with_sample(
    samples: Mapping[str, Samples], flocks: Sequence[Simulation], stop: Stop | None = None
) -> dict[str, Samples]:
    def row(name: str) -> list[float]:
        values = (
            each.measure(name, stop) if MEASURES[name].applies(each.parameters) else math.nan
            for each in flocks
        )
        return [flocks[0].step_count, *values, math.nan][:3]

    return {name: np.vstack([rows, row(name)]) for name, rows in samples.items()}
