"""What the chart and the colours need to know of the flocks, measured on a thread of its own.

The simulation thread only leaves its newest states here, so it never waits. Steps in between go unmeasured.
"""

import math
import sys
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.drawing.measure_lines import Samples
from vicsek_gui.model.measures.cluster_colours import ClusterColours
from vicsek_gui.model.measures.mean_curve import MeanCurve
from vicsek_gui.model.measures.points import Points
from vicsek_gui.model.measures.table import MEASURES
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.simulation import Simulation
from vicsek_gui.model.snapshot import Snapshot
from vicsek_gui.model.state import State
from vicsek_gui.priority import CourteousStop, stand_back

CURVES_AVERAGED = 40
_MOST_SAMPLES = 4000
_MOST_BIRDS = 2000
_FEW_BIRDS = 500  # For these the KD-tree will do, and nothing has to be compiled.
_SHARE_OF_TIME = 0.25
_SHORTEST_TURN, _LONGEST_REST = 1 / 20, 1.0


class Wanted(NamedTuple):
    measures: tuple[str, ...] = ()
    curve: str | None = None
    colours: bool = False


@dataclass(frozen=True, eq=False)
class Findings:
    """Replaced, never altered, so that a frame can keep it. Each tuple is empty or has an item a flock."""

    samples: Mapping[str, Samples] = field(default_factory=dict)
    curves: tuple[MeanCurve, ...] = ()
    colours: tuple[NDArray[np.uint8], ...] = ()
    """By id."""

    def coloured(self, side: int, snapshot: Snapshot) -> Snapshot:
        if side >= len(self.colours) or len(self.colours[side]) != len(snapshot.ids):
            return snapshot
        return replace(snapshot, clusters=self.colours[side].take(snapshot.ids))


class _Offer(NamedTuple):
    states: tuple[State, ...]
    wanted: Wanted
    playing: bool


class Measurer:
    """Its public methods are for the simulation thread. `announce` is called when there are new findings."""

    def __init__(self, announce: Callable[[], None]) -> None:
        self.findings, self._wanted, self._announce = Findings(), Wanted(), announce
        self._wake, self._stop = threading.Condition(), CourteousStop()
        """Once `_stop` is set, what is being measured is out of date."""
        self._offer: _Offer | None = None
        self._taken: _Offer | None = None
        self._closing, self._due = False, 0.0
        self._branched = math.inf
        """The first step that has been dropped since the last offer was taken."""
        self._thread = threading.Thread(target=self._work, name="measuring", daemon=True)
        self._gauge = _Gauge()

    def want(self, wanted: Wanted) -> None:
        with self._wake:
            self._wanted, found = wanted, self.findings
            samples = {name: found.samples.get(name, np.empty((0, 3))) for name in self._wanted.measures}
            curves = tuple(curve for curve in found.curves if curve.name == self._wanted.curve)
            self._outdate(Findings(samples, curves, found.colours if self._wanted.colours else ()))

    def drop_from(self, step: int) -> None:
        """The run has branched here. Work under way goes on, since a dragged slider branches every frame."""
        with self._wake:
            samples = {name: rows[rows[:, 0] < step] for name, rows in self.findings.samples.items()}
            self.findings, self._offer = replace(self.findings, samples=samples), None
            self._branched = min(self._branched, step)

    def start_afresh(self, keep_samples: bool) -> None:
        """The next states do not follow on from the last."""
        with self._wake:
            kept = slice(None if keep_samples else 0)
            self._outdate(Findings({name: rows[kept] for name, rows in self.findings.samples.items()}))
            self._gauge = _Gauge()

    def offer(self, states: Sequence[State], playing: bool) -> None:
        if self._wanted != Wanted():
            with self._wake:
                self._offer = _Offer(tuple(states), self._wanted, playing)
                if not playing or time.perf_counter() >= self._due:
                    self._wake.notify()
            if self._thread.ident is None:
                self._thread.start()

    def shutdown(self) -> None:
        with self._wake:
            self._closing = True
            self._stop.set()
            self._wake.notify()
        if self._thread.is_alive():
            self._thread.join()

    def _outdate(self, kept: Findings) -> None:
        self.findings, self._offer, self._taken, self._due = kept, None, None, 0
        self._stop.set()

    def _work(self) -> None:
        stand_back()
        while taken := self._next_offer():
            (offer, gauge), started, worked = taken, time.perf_counter(), time.thread_time()
            try:
                values, curves, colours = gauge.read(offer, self._stop)
            except BaseException as error:  # It is told once, and the flock flies on unmeasured.
                self.want(Wanted())
                sys.excepthook(type(error), error, error.__traceback__)
                continue
            rest = min((time.thread_time() - worked) * (1 / _SHARE_OF_TIME - 1), _LONGEST_REST)
            with self._wake:
                if self._stop.flag[0]:
                    continue
                step, samples = offer.states[0].step, self.findings.samples
                if step < self._branched:
                    samples = {name: _with_row(samples[name], step, values[name]) for name in values}
                self.findings = Findings(samples, curves, colours)
                self._due = max(started + _SHORTEST_TURN, time.perf_counter() + rest)
            if not offer.playing:  # Otherwise the next frame is on its way.
                self._announce()

    def _next_offer(self) -> tuple[_Offer, "_Gauge"] | None:
        with self._wake:
            while not self._closing:
                offer, wait = self._offer, self._due - time.perf_counter()
                if offer is None or offer == self._taken:
                    self._wake.wait()
                elif offer.playing and wait > 0:
                    self._wake.wait(wait)
                else:
                    self._taken, self._branched = offer, math.inf
                    self._stop.clear()
                    return offer, self._gauge
        return None


class _Gauge:
    """What the measuring thread remembers of an unbroken stretch of the run."""

    def __init__(self) -> None:
        self._simulation: Simulation | None = None
        self._colours = ClusterColours(), ClusterColours()
        self._recent: dict[int, list[Points]] = {}
        self._recent_of: object = None

    def read(
        self, offer: _Offer, stop: CourteousStop
    ) -> tuple[dict[str, list[float]], tuple[MeanCurve, ...], tuple[NDArray[np.uint8], ...]]:
        states, wanted = offer.states, offer.wanted
        values = {name: [self._value(name, state, stop) for state in states] for name in wanted.measures}
        curves = self._curves(wanted.curve, states) if wanted.curve and not stop.is_set() else ()
        coloured = zip(self._colours, states if wanted.colours and not stop.is_set() else (), strict=False)
        return values, curves, tuple(each.update(state, not offer.playing) for each, state in coloured)

    def _holding(self, state: State) -> Simulation:
        self._simulation = self._simulation or Simulation(Parameters(n=1), threads=1)
        self._simulation.prefer_tree = state.parameters.n <= _FEW_BIRDS
        self._simulation.restore(state)
        return self._simulation

    def _value(self, name: str, state: State, stop: CourteousStop) -> float:
        if stop.is_set() or not MEASURES[name].applies(state.parameters):
            return math.nan
        return self._holding(state).measure(name, stop, sample=_MOST_BIRDS)

    def _curves(self, name: str, states: Sequence[State]) -> tuple[MeanCurve, ...]:
        """A mean never mixes parameters, so it starts again whenever one changes."""
        step, subject = states[0].step, (name, [state.parameters for state in states])
        earlier = [each for each in self._recent.items() if each[0] < step and subject == self._recent_of]
        now = [self._holding(state).curve(name) for state in states]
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
