"""A lesson laid out in time: what each page shows at any moment, whatever the frame rate or size."""

import math
import operator
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from vicsek_gui.model.parameters import Parameters
from vicsek_gui.scenarios import easing
from vicsek_gui.scenarios.files.documents import within
from vicsek_gui.scenarios.lesson import Lesson, Page
from vicsek_gui.scenarios.look import Look
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.timeline import Change, checked, entries_without, parameters_at

DEFAULT_SECONDS = 6.0
THEN_SECONDS = 2.0
"""How long the values of `then` take to arrive."""
TOP_PACE = 1200.0
"""The steps a second that stand for "as fast as the machine goes" in a film."""
_LETTERS_A_SECOND = 15
_RAMPS_A_GLIDE = 16
"""An eased value goes into the timeline as this many straight ramps."""


@dataclass(frozen=True)
class Shot:
    """A page in time. `t` is always in seconds from the start of the page."""

    page: Page
    before: Page | None
    """The page that it glides on from; None for a cut."""
    start: float
    """When it begins in the film."""
    first_step: int
    opening: tuple[Scenario, ...] = ()
    """Its one or two flocks, saved at `first_step`. Their timelines hold the glide, but not `then`."""
    scenarios: tuple[Scenario, ...] = ()
    """The same with `then`: the flocks as they are filmed, up to `last_step`."""
    glide_values: tuple[dict[str, Any], ...] = ()
    """For each flock, the parameter values that the glide changes; none for a cut."""

    @property
    def seconds(self) -> float:
        return self.page.seconds or default_seconds(self.page)

    @property
    def explain_at(self) -> float:
        """When the explanation and `then` come; `seconds` if the page has neither."""
        asking, explaining = _text_seconds(self.page)
        return self.seconds * asking / (asking + explaining) if explaining else self.seconds

    @property
    def last_step(self) -> int:
        return self.first_step + max(round(self._steps_by(self.seconds)), 1)

    def step_at(self, t: float) -> float:
        """Fractional between two steps. It is `first_step` at 0, and `last_step` at `seconds`."""
        share = self._steps_by(min(max(t, 0), self.seconds)) / self._steps_by(self.seconds)
        # Rounded, so that a step that is whole on paper is whole here.
        return round(self.first_step + (self.last_step - self.first_step) * share, 6)

    def pace_at(self, t: float) -> float:
        first, last = self._paces
        return first + (last - first) * easing.ease(t / self.seconds)

    def look_at(self, t: float) -> Look:
        """Its `centre` and `bird` are the page's own: `pan_at` says how far the camera has got to them."""
        return easing.eased_look(*self.looks, t / self.seconds, self.first_step)

    def pan_at(self, t: float) -> float:
        return easing.eased_pan(*self.looks, t / self.seconds)

    @property
    def looks(self) -> tuple[Look, Look]:
        """At its start and at its end."""
        return (self.before or self.page).scenario.look, self.page.scenario.look

    @property
    def live_glide_values(self) -> tuple[dict[str, Any], ...]:
        """`glide_values` for a presenter, who may stay on the page before until its timeline has ended."""
        if not self.before:
            return ()
        starts, targets = (
            _sides(self.before.final_parameters, self.before),
            _sides(self.page.scenario.parameters, self.page),
        )
        late = map(easing.changes_between, (starts[0], starts[-1]), targets)
        return tuple(map(operator.or_, late, self.glide_values))

    @property
    def then_values(self) -> tuple[dict[str, Any], ...]:
        """For each flock, the values of `then`. The second keeps those that it is compared in."""
        then, compare = self.page.then, self.page.compare
        second = {name: value for name, value in then.items() if name not in compare}
        return (dict(then), second) if compare else (dict(then),)

    @property
    def _paces(self) -> tuple[float, float]:
        first, last = (self.before or self.page).scenario.pace, self.page.scenario.pace
        return TOP_PACE if math.isinf(first) else first, TOP_PACE if math.isinf(last) else last

    def _steps_by(self, t: float) -> float:
        """The integral of `pace_at`."""
        (first, last), share = self._paces, t / self.seconds
        return t * (first + (last - first) * share * share * (1 - share / 2))


def shots_of(lesson: Lesson) -> list[Shot]:
    """A shot for each page. It simulates nothing. ValueError names a page whose values clash on the way."""
    shots: list[Shot] = []
    for number, page in enumerate(lesson.pages, 1):
        with within(f"page {number}"):
            shots.append(next_shot(page, shots[-1] if shots else None))
    return shots


def frame_count(shots: Sequence[Shot], fps: float) -> int:
    return max(round(math.fsum(shot.seconds for shot in shots) * fps), 1)


def frame_times(shots: Sequence[Shot], fps: float) -> Iterator[tuple[Shot, float]]:
    """The shot and the `t` of each frame of a film of these consecutive shots."""
    index = 0
    for frame in range(frame_count(shots, fps)):
        time = shots[0].start + frame / fps
        while index + 1 < len(shots) and shots[index + 1].start <= time + 1e-9:
            index += 1
        yield shots[index], max(time - shots[index].start, 0)


def default_seconds(page: Page) -> float:
    """Six, or as long as the page's texts take to read."""
    over_the_flock = reading_seconds(page.caption + page.title * page.card)
    return max(DEFAULT_SECONDS, float(math.ceil(sum(_text_seconds(page)) + over_the_flock)))


def reading_seconds(text: str) -> float:
    """A Chinese or Japanese character says as much as about three letters."""
    letters = sum(3 if unicodedata.east_asian_width(letter) == "W" else 1 for letter in text)
    return 1 + letters / _LETTERS_A_SECOND if text else 0.0


def _text_seconds(page: Page) -> tuple[float, float]:
    """The time that a page needs before its explanation, and from then on."""
    asking, explaining = reading_seconds(page.ask), reading_seconds(page.explain)
    return (max(asking, 2), max(explaining, 2 * THEN_SECONDS)) if page.then else (asking, explaining)


def _sides(first: Parameters, page: Page) -> tuple[Parameters, ...]:
    return (first, first.replace(**page.compare)) if page.compare else (first,)


def inherited_parameters(page: Page, previous: Shot, side: int = 0) -> Parameters:
    """What a flock would have at the end of a gliding page if that changed nothing.

    So a timeline plays on through the glide, and only the values that differ from these ease.
    """
    flown = previous.scenarios[-1 if side else 0]  # A second flock that is new splits off from the first.
    last_step = Shot(page, previous.page, 0, previous.last_step).last_step
    return parameters_at(flown.parameters, flown.timeline, last_step)


def next_shot(page: Page, previous: Shot | None) -> Shot:
    start = previous.start + previous.seconds if previous else 0.0
    if previous and page.glide:
        values = tuple(
            easing.changes_between(inherited_parameters(page, previous, side), target)
            for side, target in enumerate(_sides(page.scenario.parameters, page))
        )
        shot = Shot(page, previous.page, start, previous.last_step, glide_values=values)
        flown = previous.scenarios[0], previous.scenarios[-1]
        own = page.scenario
        flown_on = (
            replace(
                each, step=shot.first_step, fingerprint=None, look=own.look, pace=own.pace, title=own.title
            )
            for each in flown
        )
        end = shot.explain_at if page.then else shot.seconds
        with within("parameters"):
            opening = tuple(map(_easing_in(shot, 0, end), flown_on, shot.glide_values))
    else:
        shot = Shot(page, None, start, page.scenario.step)
        opening = (page.scenario, page.scenario.overridden(page.compare))[: len(shot.then_values)]
    with within("then"):
        end = min(shot.explain_at + THEN_SECONDS, shot.seconds)
        scenarios = tuple(map(_easing_in(shot, shot.explain_at, end), opening, shot.then_values))
    return replace(shot, opening=opening, scenarios=scenarios)


def _easing_in(shot: Shot, begin: float, end: float) -> Callable[[Scenario, Mapping[str, Any]], Scenario]:
    """A function that gives a scenario timeline entries which ease to some values between two times."""
    shares = [knot / _RAMPS_A_GLIDE for knot in range(_RAMPS_A_GLIDE + 1)]
    share_at = {round(shot.step_at(begin + share * (end - begin))): share for share in shares}
    first = min(share_at)

    def eased(scenario: Scenario, values: Mapping[str, Any]) -> Scenario:
        if not values:
            return scenario
        start = parameters_at(scenario.parameters, scenario.timeline, first)
        names = easing.easing_names(start, values) if len(share_at) > 1 else []
        at_once = {name: value for name, value in values.items() if name not in names}
        numbers = {name: values[name] for name in names}
        entries = [Change(first, at_once)] if at_once else []
        for step, until in pairwise(share_at) if names else ():
            entries.append(Change(step, easing.eased_values(start, numbers, share_at[until]), until))
        # As with a slider, the page takes these parameters over from the scenario's own timeline.
        earlier = [change for change in scenario.timeline if change.step <= first]
        entries += entries_without(scenario.timeline[len(earlier) :], values)
        return scenario.with_timeline((*earlier, *checked(start, entries)), same_until=first)

    return eased
