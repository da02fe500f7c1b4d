"""The panels of a figure: which moment of a page each shows, and what its label says."""

from collections.abc import Iterator, Sequence
from html import escape
from string import ascii_lowercase
from typing import NamedTuple

from vicsek_gui.drawing.camera import middle_bird, position_of
from vicsek_gui.drawing.scene import Scene
from vicsek_gui.drawing.sheet import format_value
from vicsek_gui.export.data.replay import check_step_range, replay_to, run_from_checkpoint
from vicsek_gui.export.snapshots import snapshots_in
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.snapshot import Snapshot
from vicsek_gui.runtime.progress import Progress, no_progress
from vicsek_gui.runtime.stop import Stop
from vicsek_gui.scenarios.lesson import Lesson
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.storyboard import shots_of

_MOST_SETTINGS = 3
"""Panels that differ in more parameters are told apart by their titles, if they have any."""


class Panel(NamedTuple):
    scene: Scene
    title: str = ""

    @property
    def snapshot(self) -> Snapshot:
        assert self.scene.snapshot
        return self.scene.snapshot


def lesson_panels(
    lesson: Lesson, step: int | None = None, progress: Progress = no_progress, stop: Stop | None = None
) -> Iterator[Panel]:
    """A panel for each flock of each page: a cut at its own step and a glide at its end, or all at `step`."""
    for number, shot in enumerate(shots_of(lesson), 1):
        title = "" if shot.page.title == f"Page {number}" else shot.page.title
        own_step = shot.last_step if shot.page.glide else shot.first_step
        for scenario in shot.opening:
            scene = _scene_at(
                scenario, own_step if step is None else step, shot.page.follow_bird, progress, stop
            )
            yield Panel(scene, title)


def _scene_at(scenario: Scenario, step: int, rule: bool, progress: Progress, stop: Stop | None) -> Scene:
    """With its trails, and if `rule` with the diagram of one bird's rule."""
    check_step_range(scenario, step, step, 1)
    first = max(step - scenario.look.trails, scenario.first_step)
    run, take = run_from_checkpoint(scenario, first), snapshots_in(scenario.look)
    scene = Scene(look=scenario.look)
    for each in range(first, step + 1):
        replay_to(run, each, step, progress, stop)
        scene = scene.with_snapshot(take(run.simulation))
    if not (rule and scene.snapshot):
        return scene
    bird = scene.look.bird if position_of(scene.snapshot, scene.look.bird) else None
    explanation = run.simulation.explain(middle_bird(scene.snapshot) if bird is None else bird)
    return (scene.zoomed_to(explanation) if scene.look.zoom == 1 else scene).with_explanation(explanation)


def letter(index: int) -> str:
    """(a) to (z), then (aa), (ab) and so on."""
    high, low = divmod(index, 26)
    return f"({ascii_lowercase[high - 1] if high else ''}{ascii_lowercase[low]})"


def labels(panels: Sequence[Panel]) -> list[str]:
    """For each panel, its letter and what tells it from the others, as HTML. A single panel has none."""
    if len(panels) == 1:
        return [""]
    texts = _settings(panels)
    if max(map(len, texts)) > _MOST_SETTINGS and all(panel.title for panel in panels):
        titles = [panel.title for panel in panels]
        texts = []
        for index, title in enumerate(titles):
            namesakes = [panel for panel in panels if panel.title == title]
            own = ", ".join(_settings(namesakes)[titles[:index].count(title)])
            texts.append([escape(title) + (own and f" ({own})")])
    return [f"<b>{letter(index)}</b> {', '.join(text)}" for index, text in enumerate(texts)]


def _settings(panels: Sequence[Panel]) -> list[list[str]]:
    """The parameters in which the panels differ; or else the seed, the step or the zoom."""
    flocks = [panel.snapshot.parameters for panel in panels]
    specs = {name: spec for p in flocks for name, spec in p.specs.items() if spec.kind != "point"}
    changed = {name for p in flocks for name in (*p.differences(flocks[0]), *flocks[0].differences(p))}
    names = [name for name in specs if name in changed]
    settings = [
        [_setting(p, name, flocks) for name in names if name in p.specs and specs[name].applies(p)]
        for p in flocks
    ]
    rules = [" + ".join(rule.name.replace("_", " ") for rule in p.rules) or "plain" for p in flocks]
    if len(set(rules)) > 1:
        settings = [[*own, escape(rule)] for own, rule in zip(settings, rules, strict=True)]
    for further in (
        [f"seed&nbsp;{panel.snapshot.seed}" for panel in panels],
        [f"<i>t</i>&nbsp;=&nbsp;{panel.snapshot.step:,}" for panel in panels],
        [f"zoom&nbsp;{panel.scene.look.zoom:.3g}×" for panel in panels],
    ):
        extended = [[*own, one] for own, one in zip(settings, further, strict=True)]
        if len(set(map(tuple, extended))) > len(set(map(tuple, settings))):
            settings = extended
    return settings


def _setting(p: Parameters, name: str, flocks: Sequence[Parameters]) -> str:
    spec, value = p.specs[name], format_value(p, name)
    exact = getattr(p, name)
    others = [other for other in flocks if name in other.specs and getattr(other, name) != exact]
    if spec.kind == "number" and any(format_value(other, name) == value for other in others):
        value = f"{p.in_effect(name):.9g}"  # Three digits would not tell them apart.
    if name == "nearest":
        return f"{p.nearest} nearest" if p.nearest else "all within <i>R</i>"
    if spec.symbol:
        return f"<i>{escape(spec.symbol)}</i>&nbsp;=&nbsp;{escape(value)}"
    return escape(f"{spec.label.lower()}{':' if spec.kind == 'choice' else ' ='} {value}")
