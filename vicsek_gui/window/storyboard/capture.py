"""From what is on screen to a page."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

from vicsek_gui.model.measures.table import CURVES, measures_of
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.scenarios.easing import changes_between
from vicsek_gui.scenarios.lesson import Page
from vicsek_gui.scenarios.look import Look
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.timeline import checked, entries_without, parameters_at
from vicsek_gui.window.simulation_thread.flocks import Frame
from vicsek_gui.window.storyboard.draft import Draft


def flock_keys(frame: Frame, look: Look, pace: float, charted: Iterable[str]) -> dict[str, Any]:
    """The keys of a `Page` that hold the frame's flocks, and what is charted of them."""
    left, right = frame.snapshots[0].parameters, frame.snapshots[-1].parameters
    compare = changes_between(left, right)
    if look.bird is not None and look.bird >= left.n:
        look = replace(look, bird=None)
    scenario = replace(frame.scenarios[0], look=look, pace=pace).with_one_checkpoint()
    if compare:
        scenario = _for_both_flocks(scenario, left, compare)
    measurable = {*CURVES, *(name for name, measure in measures_of(left).items() if measure.applies(left))}
    chart = tuple(name for name in charted if name in measurable)
    return {"scenario": scenario, "compare": compare, "chart": chart}


def replays(keys: Mapping[str, Any], frame: Frame) -> bool:
    """Whether `flock_keys` gave the frame's very runs. It cannot once a compared value has been moved."""
    first = keys["scenario"]
    kept = (first, first.overridden(keys["compare"]))
    return all(one.run_key == other.run_key for one, other in zip(kept, frame.scenarios, strict=False))


def with_flocks(page: Page, flocks: Mapping[str, Any]) -> Page:
    """The page with other flocks, less any control or change of a rule that these do not have."""
    specs = replace(page, then={}, **flocks).final_parameters.specs
    if "order" in page.chart:  # The window always charts it, but a film only if it is named.
        flocks = {**flocks, "chart": ("order", *flocks["chart"])}
    return replace(
        page,
        controls=tuple(name for name in page.controls if name in specs),
        then={name: value for name, value in page.then.items() if name in specs},
        collect=page.collect if page.collect in specs else None,
        **flocks,
    )


def flew_on(draft: Draft, page: Page) -> bool:
    """Whether a new page shows the flock of the selected page, as late as its cut or later."""
    if not draft.page or bool(page.compare) != bool(draft.page.compare):
        return False
    cut = draft.pages[draft.last_cut]
    return _start(page.scenario) == _start(cut.scenario) and page.scenario.step >= cut.scenario.step


def _for_both_flocks(scenario: Scenario, now: Parameters, compare: Mapping[str, Any]) -> Scenario:
    """A page has one timeline for both flocks, which must suit both and not even out their difference."""
    with suppress(ValueError):
        shared = scenario
        if any(compare.keys() & change.values.keys() for change in scenario.timeline):
            timeline = entries_without(scenario.timeline, compare)
            start = scenario.parameters.replace(**{name: getattr(now, name) for name in compare})
            shared = replace(scenario, parameters=start, timeline=checked(start, timeline), replay_cache=None)
        shared.overridden(compare)
        if shared is scenario or parameters_at(shared.parameters, shared.timeline, shared.step) == now:
            return shared
    # For example, an obstacle was placed in a box of another size.
    return replace(scenario, parameters=now, timeline=(), birds=None, fingerprint=None, replay_cache=None)


def _start(scenario: Scenario) -> object:
    return scenario.parameters, scenario.seed, scenario.birds
