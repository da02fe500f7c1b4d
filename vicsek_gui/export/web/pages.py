"""A lesson's pages, or a scenario as one page, as the script reads them. `page/types.js` names the keys."""

import base64
import gzip
import json
from collections.abc import Iterable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from vicsek_gui.drawing.sheet import differences
from vicsek_gui.export.web.wasm.arrays import MOST_BIRDS
from vicsek_gui.export.web.wasm.bundle import given_birds
from vicsek_gui.export.web.wasm.measures import MEASURES
from vicsek_gui.model.parameters import SPECS, Parameters
from vicsek_gui.model.state import State
from vicsek_gui.runtime.progress import Progress
from vicsek_gui.runtime.stop import Stop
from vicsek_gui.scenarios.easing import easing_names
from vicsek_gui.scenarios.files.documents import within
from vicsek_gui.scenarios.lesson import Lesson, Page
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.rich_text import rich_text
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.storyboard import THEN_SECONDS, TOP_PACE, Shot, shots_of
from vicsek_gui.scenarios.timeline import Change, checked, parameters_at, timeline_at

_CHARTED_STEPS = 3000
"""How much of the order's past a flock brings along."""
_QUICK_REPLAY = 2_000_000
"""Birds times steps that a browser flies in a moment."""
_MOST_STATE_BYTES, _BYTES_AN_AXIS = 350_000, 14
"""The room in a lesson for birds as they are at a later step, and about what a bird takes of it."""


class Pages:
    """`described` is the pages. The other attributes say what they need, and what was simplified."""

    def __init__(self, document: Lesson | Sequence[Scenario], progress: Progress, stop: Stop) -> None:
        self._progress, self._stop = progress, stop
        self.states: dict[str, int] = {}
        """Packed birds, each with the index by which flocks refer to it."""
        self.dimensions: set[int] = set()
        self.measures: set[str] = set()
        self.colours: set[str] = set()
        self.notes: list[str] = []
        self._known: list[tuple[object, dict[str, Any]]] = []
        self._is_lesson = isinstance(document, Lesson)
        if isinstance(document, Lesson):
            self.title, self.description, shots = document.title, "", shots_of(document)
        else:
            self.title, self.description = document[0].title or "A flock", document[0].description
            shots = [_only_shot(document)]
        for number, shot in enumerate(shots, 1):
            with within(f"page {number}") if self._is_lesson else nullcontext():
                self._check(shot)
        self._any_controls = any(shot.page.controls for shot in shots)
        self.described = list(map(self._page, shots, [None, *shots]))

    def _check(self, shot: Shot) -> None:
        for scenario in shot.scenarios:
            now = parameters_at(scenario.parameters, scenario.timeline, scenario.step)
            later = [each.values for each in scenario.timeline if (each.until or each.step) > scenario.step]
            if problem := _problem([now.as_dict(), *later]):
                raise ValueError(problem)
            self.dimensions |= {now.dimensions, *(each.get("dimensions", now.dimensions) for each in later)}

    def _page(self, shot: Shot, previous: Shot | None) -> dict[str, Any]:
        page, scenarios = shot.page, shot.opening
        if page.glide and previous:  # The page makes the glide itself, from where the one before ends.
            flown = (previous.scenarios[0], previous.scenarios[-1])[: len(scenarios)]
            scenarios = tuple(replace(each, step=shot.first_step, fingerprint=None) for each in flown)
        own, look = page.scenario, page.scenario.look
        if look.colour == "cluster":
            self.notes.append("A web page finds no clusters, so it colours the birds by heading.")
            look = replace(look, colour="heading")
        self.colours.add(look.colour)
        for name in page.chart:
            if name not in (*MEASURES, "order"):
                self.notes.append(f"A web page cannot chart {name}, only order, {', '.join(MEASURES)}.")
        chart = [name for name in page.chart if name in MEASURES]
        self.measures.update(chart)
        arrivals = [parameters_at(each.parameters, each.timeline, shot.first_step) for each in shot.opening]
        if page.glide:
            arrivals = [own.parameters, own.parameters.replace(**page.compare)][: len(scenarios)]
        main = [name for name, spec in SPECS.items() if not spec.group]
        return {
            "title": page.title if page.has_title else "",
            "ask": rich_text(page.ask),
            "explain": rich_text(page.explain),
            "caption": page.caption,
            "card": page.card,
            "seconds": shot.seconds,
            "controls": page.controls if self._any_controls else main,
            "followBird": page.follow_bird,
            "collect": page.collect,
            "paused": page.paused or page.follow_bird,
            "playsOnExplain": page.paused or bool(page.then and not page.follow_bird),
            "chart": chart,
            "look": asdict(look),
            "pace": min(own.pace, 100 * TOP_PACE),
            "flocks": [self._flock(scenario, page.glide) for scenario in scenarios],
            "differs": list(page.compare),
            "labels": differences(arrivals),
            "glide": _glide(arrivals[0], shot.live_glide_values, shot.seconds) if page.glide else None,
            "then": _glide(arrivals[0], shot.then_values, THEN_SECONDS) if page.then else None,
        }

    def _flock(self, scenario: Scenario, glides: bool) -> dict[str, Any]:
        timeline, start = checked(scenario.parameters, scenario.timeline), None
        saved: dict[str, Any] | None
        past = [change for change in timeline if change.step <= scenario.step]
        if _problem([scenario.parameters.as_dict(), *(change.values for change in past)]):
            self.notes.append("Restart will not replay this run, whose past a web page cannot carry.")
            timeline, saved = timeline[len(past) :], self._saved(scenario, past) | {"done": 0}
        else:
            birds = self._packed(scenario.first_state()) if scenario.birds else None
            start = {"values": _values(scenario.parameters), "birds": birds}
            saved = self._saved(scenario, past) if not glides and self._is_worth_saving(scenario) else None
        return {
            "seed": str(scenario.seed),
            "step": scenario.step,
            "timeline": [[change.step, change.until, dict(change.values)] for change in timeline],
            "start": start,
            "saved": saved,
        }

    def _is_worth_saving(self, scenario: Scenario) -> bool:
        """Whether to pack its birds as they are at its step. Otherwise the page flies them there."""
        p, steps = scenario.parameters, scenario.step - scenario.first_step
        if not self._is_lesson or any(key == (scenario.run_key, scenario.step) for key, _ in self._known):
            return steps > 0
        size = sum(map(len, self.states)) + _BYTES_AN_AXIS * p.dimensions * p.n
        return p.n * steps > _QUICK_REPLAY and size < _MOST_STATE_BYTES

    def _saved(self, scenario: Scenario, past: Sequence[Change]) -> dict[str, Any]:
        for key, saved in self._known:
            if key == (scenario.run_key, scenario.step):
                return saved
        run = self._run_to_its_step(scenario)
        first = max(scenario.first_step, run.step - _CHARTED_STEPS)
        orders = np.asarray(run.orders[first : run.step + 1], float).round(3).tolist()
        ramps = timeline_at(scenario.parameters, past, run.step)[1].ramps
        saved = {
            "values": _values(run.simulation.parameters),
            "birds": self._packed(run.simulation.save()),
            "done": len(past),
            "ramps": {name: asdict(ramp) for name, ramp in ramps.items() if name in SPECS},
            "orders": [None if np.isnan(order) else order for order in orders],
        }
        self._known.append(((scenario.run_key, scenario.step), saved))
        return saved

    def _run_to_its_step(self, scenario: Scenario) -> Run:
        run = Run(scenario)
        run.restore_nearest(scenario.step)
        for _ in run.batches(scenario.step, self._stop):
            self._progress(run.step, scenario.step)
        self._stop.check()
        if run.mismatch:
            self.notes.append(run.mismatch)
        return run

    def _packed(self, state: State) -> int:
        packed = base64.b64encode(gzip.compress(json.dumps(given_birds(state)).encode(), mtime=0))
        return self.states.setdefault(packed.decode(), len(self.states))


def _only_shot(scenarios: Sequence[Scenario]) -> Shot:
    first, last = (parameters_at(s.parameters, s.timeline, s.step) for s in (scenarios[0], scenarios[-1]))
    # As in the window, a saved run waits at its step.
    saved = scenarios[0].fingerprint is not None
    page = Page("", "", "", scenarios[0], compare=last.differences(first), paused=saved)
    return Shot(page, None, 0, scenarios[0].step, tuple(scenarios), tuple(scenarios))


def _problem(changes: Iterable[Mapping[str, Any]]) -> str:
    """Why a page cannot carry some of these values; empty if it can."""
    for values in changes:
        if rules := values.get("rules"):
            names = ", ".join(rule.name for rule in rules)
            return f"A web page runs no Python, so it cannot carry rules of your own: {names}."
        if values.get("n", 0) > MOST_BIRDS:
            return f"A web page flies at most {MOST_BIRDS:,} birds, not n = {values['n']:,}."
    return ""


def _values(parameters: Parameters) -> dict[str, Any]:
    return {name: value for name, value in parameters.differences().items() if name in SPECS}


def _glide(parameters: Parameters, values: Sequence[Mapping[str, Any]], seconds: float) -> dict[str, Any]:
    return {
        "values": values,
        "eased": [easing_names(parameters, each) for each in values],
        "seconds": seconds,
    }
