"""One run of a sweep, from its seed to its numbers. This is what a worker does."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vicsek_gui.experiments.measuring.series import SHORTEST, Series, has_settled, mean_of, transient
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.simulation import Simulation
from vicsek_gui.runtime.stop import Cancelled, Stop
from vicsek_gui.scenarios.birds.given import GivenBirds

_SAMPLES = 200

Reading = dict[str, float]
"""What one run found at one point. NaN stands for what it cannot tell."""


class Segment(NamedTuple):
    """A run's part at one point: drop `discard` steps (None: detect), average `steps` (0: read once)."""

    parameters: Parameters
    discard: int | None
    steps: int


class Job(NamedTuple):
    seed: int
    segments: tuple[Segment, ...]
    measures: tuple[str, ...]
    """Beside the order."""
    birds: GivenBirds | None = None


def run_job(job: Job, threads: int = 1, stop: Stop | None = None) -> list[Reading] | None:
    """A reading for each leg, or None if the run was stopped."""
    simulation = Simulation(job.segments[0].parameters, seed=job.seed, threads=threads)
    if job.birds:
        simulation.restore(job.birds.state_under(simulation.parameters, job.seed))
    try:
        return [_run_segment(simulation, segment, job.measures, stop or Stop()) for segment in job.segments]
    except Cancelled:
        return None


def reading_names(measures: Sequence[str]) -> list[str]:
    """The keys of a reading, in order."""
    errors = [name + ending for name in measures for ending in ("", "_error")]
    return [*order_statistics(np.ones(1), 1), "discarded", *errors]


def readings_match(readings: list[Reading], others: list[Reading]) -> bool:
    """Whether two runs' readings are equal, but for the rounding of sums on another machine."""
    pairs = zip(readings, others, strict=True)
    ours, theirs = np.array([(one[name], other[name]) for one, other in pairs for name in one], float).T
    return bool(np.allclose(ours, theirs, rtol=1e-10, atol=1e-13, equal_nan=True))


def order_statistics(orders: Series, area: float) -> Reading:
    """⟨ψ⟩, χ = area·(⟨ψ²⟩ − ⟨ψ⟩²) and Binder's 1 − ⟨ψ⁴⟩ / 3⟨ψ²⟩², each with its error.

    To first order each is the mean of a series of its own, whose autocorrelation gives the error.
    """
    order = mean_of(orders)
    variance = mean_of((orders - order.value) ** 2)
    squares = orders**2
    second, fourth = float(squares.mean()), float((squares**2).mean())
    binder = binder_error = math.nan
    if second > 0:
        binder = 1 - fourth / (3 * second**2)
        binder_error = mean_of(squares * (2 * fourth / second - squares)).error / (3 * second**2)
    return {
        "order": order.value,
        "order_error": order.error,
        "susceptibility": area * variance.value,
        "susceptibility_error": area * variance.error,
        "binder": binder,
        "binder_error": binder_error,
        "correlation_time": order.correlation_time,
        "unsettled": int(not has_settled(orders, order)) if len(orders) >= SHORTEST else math.nan,
        "order_squared": second,
        "order_fourth": fourth,
    }


def _run_segment(simulation: Simulation, segment: Segment, measures: Sequence[str], stop: Stop) -> Reading:
    if segment.parameters != simulation.parameters:
        simulation.change(**segment.parameters.as_dict())
    samples: list[list[float]] = []

    def advance(steps: int, sampled: Sequence[str]) -> Series:
        stride = math.ceil(segment.steps / _SAMPLES) if sampled else steps
        parts = [np.empty(0)]
        for done in range(0, steps, max(1, stride)):
            parts.append(simulation.run(min(stride, steps - done), stop))
            if sampled:
                sample()
            stop.check()
        return np.concatenate(parts)

    def sample() -> None:
        samples.append([simulation.step_count, *(simulation.measure(name, stop) for name in measures)])

    began = simulation.step_count
    advance(segment.discard or 0, ())
    orders = advance(segment.steps, measures)
    if segment.discard is None:
        cut = transient(orders)
        orders = np.concatenate([orders[cut:], advance(cut, measures)])
    if segment.steps == 0:
        orders = np.array([simulation.order])
        sample()
    stop.check()

    reading = order_statistics(orders, segment.parameters.volume)
    reading["discarded"] = simulation.step_count - began - segment.steps if segment.steps else math.nan
    kept = np.array([row for row in samples if row[0] > simulation.step_count - len(orders)])
    for column, name in enumerate(measures, 1):
        values = kept[:, column]
        reading[name], reading[f"{name}_error"], _ = mean_of(values[np.isfinite(values)])
    return reading
