"""What the chart and the colours need to know of the flocks, measured on a thread of its own.

The simulation thread never waits for it. Steps in between go unmeasured.
"""

import math
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.drawing.overlays.measure_lines import Samples
from vicsek_gui.model.measures.cluster_colours import ClusterColours
from vicsek_gui.model.measures.mean_curve import MeanCurve
from vicsek_gui.model.measures.points import Points
from vicsek_gui.model.measures.table import is_measurable
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.simulation import Simulation
from vicsek_gui.model.snapshot import Snapshot
from vicsek_gui.model.state import State
from vicsek_gui.model.user_rules.defining.errors import RuleError
from vicsek_gui.runtime.priority import YieldingStop, lower_thread_priority
from vicsek_gui.runtime.stop import Stop

CURVES_AVERAGED = 40
_MOST_SAMPLES = 4000
_MOST_BIRDS = 2000
_FEW_BIRDS = 500  # For these the KD-tree will do, and nothing has to be compiled.
_CPU_SHARE, _SHORTEST_INTERVAL, _LONGEST_REST = 0.25, 1 / 20, 1.0


class MeasureRequest(NamedTuple):
    """What the window shows, and so needs measured."""

    measures: tuple[str, ...] = ()
    curve: str | None = None
    colours: bool = False


@dataclass(frozen=True, eq=False)
class Measurements:
    """Immutable, so that a frame can keep it. Each tuple is empty, or has one item for each flock."""

    samples: Mapping[str, Samples] = field(default_factory=dict)
    curves: tuple[MeanCurve, ...] = ()
    colours: tuple[NDArray[np.uint8], ...] = ()
    """By id."""
    error: str = ""
    """Why a user's measure failed, when it was last taken."""

    def coloured(self, side: int, snapshot: Snapshot) -> Snapshot:
        if side >= len(self.colours) or len(self.colours[side]) != len(snapshot.ids):
            return snapshot
        return replace(snapshot, clusters=self.colours[side].take(snapshot.ids))


class _Result(NamedTuple):
    step: int
    values: dict[str, list[float]]
    curves: tuple[MeanCurve, ...]
    colours: tuple[NDArray[np.uint8], ...]
    error: str
    next_due: float


class Measurer:
    """The simulation thread owns it. The worker calls `on_measured` if a paused flock needs a new frame."""

    def __init__(self, on_measured: Callable[[], None]) -> None:
        self.measurements, self._wanted, self._on_measured = Measurements(), MeasureRequest(), on_measured
        self._worker = ThreadPoolExecutor(1, "measuring", initializer=lower_thread_priority)
        self._history, self._stop = _History(), YieldingStop()
        self._submitted: tuple[Sequence[State], bool] | None = None
        self._result: Future[_Result] | None = None
        self._playing, self._due = False, 0.0
        self._branch_step = math.inf
        """The first step that has been dropped since the last task was submitted."""

    def want(self, wanted: MeasureRequest) -> None:
        self._wanted, old = wanted, self.measurements
        samples = {name: old.samples.get(name, np.empty((0, 3))) for name in wanted.measures}
        curves = tuple(curve for curve in old.curves if curve.name == wanted.curve)
        self._cancel_task(Measurements(samples, curves, old.colours if wanted.colours else ()))

    def drop_from(self, step: int) -> None:
        """The run has branched here. Work under way goes on, since a dragged slider branches every frame."""
        samples = {name: rows[rows[:, 0] < step] for name, rows in self.measurements.samples.items()}
        self.measurements = replace(self.measurements, samples=samples)
        self._branch_step = min(self._branch_step, step)

    def reset(self, keep_samples: bool) -> None:
        """Forget the history, since the next states do not follow on from the last."""
        kept, self._history = slice(None if keep_samples else 0), _History()
        self._cancel_task(
            Measurements({name: rows[kept] for name, rows in self.measurements.samples.items()})
        )

    def update(self, states: tuple[State, ...], playing: bool) -> None:
        """Take in a finished result, and have these states measured if the worker is free and rested."""
        self._playing = playing
        if (
            self._submitted
            and states
            and self._submitted[0][0].parameters.rules != states[0].parameters.rules
        ):
            self._cancel_task(replace(self.measurements, error=""))  # The old measure may never return.
        if self._result and self._result.done():
            self._collect(self._result)
        resting = playing and time.perf_counter() < self._due
        if not (
            self._result
            or resting
            or (states, playing) == self._submitted
            or self._wanted == MeasureRequest()
        ):
            self._submitted, self._branch_step, self._stop = (states, playing), math.inf, YieldingStop()
            self._result = self._worker.submit(
                self._history.measure, states, self._wanted, playing, self._stop
            )
            self._result.add_done_callback(lambda _: self._playing or self._on_measured())

    def shutdown(self) -> None:
        self._stop.set()
        self._worker.shutdown()

    def _cancel_task(self, kept: Measurements) -> None:
        self.measurements, self._submitted, self._result, self._due = kept, None, None, 0
        self._stop.set()

    def _collect(self, result: Future[_Result]) -> None:
        if error := result.exception():  # It is reported once, and the flock flies on unmeasured.
            self.want(MeasureRequest())
            sys.excepthook(type(error), error, error.__traceback__)
            return
        (step, values, curves, colours, failure, self._due), samples = (
            result.result(),
            self.measurements.samples,
        )
        if step < self._branch_step:
            samples = {name: _with_row(samples[name], step, values[name]) for name in values}
        self.measurements, self._result = Measurements(samples, curves, colours, failure), None


class _History:
    """The worker's own state: recent curves and cluster colours of an unbroken stretch of the run."""

    def __init__(self) -> None:
        self._simulation: Simulation | None = None
        self._colours = ClusterColours(), ClusterColours()
        self._recent: dict[int, list[Points]] = {}
        self._recent_of: object = None
        self._error = ""

    def measure(self, states: Sequence[State], wanted: MeasureRequest, playing: bool, stop: Stop) -> _Result:
        started, cpu_started, self._error = time.perf_counter(), time.thread_time(), ""
        values = {name: [self._value(name, state, stop) for state in states] for name in wanted.measures}
        curves = self._curves(wanted.curve, states) if wanted.curve and not stop.is_set() else ()
        coloured = zip(self._colours, states if wanted.colours and not stop.is_set() else (), strict=False)
        colours = tuple(each.update(state, not playing) for each, state in coloured)
        rest = min((time.thread_time() - cpu_started) * (1 / _CPU_SHARE - 1), _LONGEST_REST)
        due = max(started + _SHORTEST_INTERVAL, time.perf_counter() + rest)
        return _Result(states[0].step, values, curves, colours, self._error, due)

    def _simulation_at(self, state: State) -> Simulation:
        self._simulation = self._simulation or Simulation(Parameters(n=1), threads=1)
        self._simulation.prefer_tree = state.parameters.n <= _FEW_BIRDS
        self._simulation.restore(state)
        return self._simulation

    def _value(self, name: str, state: State, stop: Stop) -> float:
        if stop.is_set() or not is_measurable(name, state.parameters):
            return math.nan
        try:
            return self._simulation_at(state).measure(name, stop, sample=_MOST_BIRDS)
        except RuleError as error:
            self._error = str(error)
            return math.nan

    def _curves(self, name: str, states: Sequence[State]) -> tuple[MeanCurve, ...]:
        """A mean never mixes parameters, so it starts again whenever one changes."""
        step, subject = states[0].step, (name, [state.parameters for state in states])
        earlier = [each for each in self._recent.items() if each[0] < step and subject == self._recent_of]
        now = [self._simulation_at(state).curve(name) for state in states]
        self._recent, self._recent_of = dict([*earlier, (step, now)][-CURVES_AVERAGED:]), subject
        return tuple(
            MeanCurve.of(
                name, [(at, each[side]) for at, each in self._recent.items()], state.parameters, state.seed
            )
            for side, state in enumerate(states)
        )


def _with_row(rows: Samples, step: int, values: Sequence[float]) -> Samples:
    rows = rows[rows[:, 0] != step]
    rows = np.insert(rows, rows[:, 0].searchsorted(step), [step, *values, np.nan][:3], axis=0)
    return (
        np.vstack([rows[: _MOST_SAMPLES // 2 : 2], rows[_MOST_SAMPLES // 2 :]])
        if len(rows) > _MOST_SAMPLES
        else rows
    )
