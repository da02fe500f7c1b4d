"""Replaying scenarios to make the frames of a video."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from vicsek_gui.drawing.film.frame import VideoFrame
from vicsek_gui.drawing.overlays.chart import Chart
from vicsek_gui.drawing.scene import Scene
from vicsek_gui.export.data.replay import ExportCancelled, replay_to
from vicsek_gui.export.data.samples import no_samples, with_sample
from vicsek_gui.export.snapshots import snapshots_in
from vicsek_gui.runtime.progress import Progress, no_progress
from vicsek_gui.runtime.stop import Stop
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.timeline import names_changed


def run_frames(
    runs: Sequence[Run],
    scenes: Sequence[Scene],
    steps: range,
    chart: bool,
    progress: Progress = no_progress,
    stop: Stop | None = None,
    close_up: int | None = None,
    measures: Sequence[str] = (),
) -> Iterator[VideoFrame]:
    """Yield a frame for each of `steps`, with the looks and cameras of `scenes`, until stopped.

    If they explain a bird's rule, so does each frame, for as long as that bird exists. `close_up`
    names a bird to explain instead, and brings the camera close to it. `measures` go on the chart.
    `progress` counts steps on the way to the first frame, and then frames.
    """
    current = tuple(replace(scene, snapshot=None, trails=()) for scene in scenes)
    bird = scenes[0].explanation.bird if scenes[0].explanation and close_up is None else close_up
    scenario = runs[0].scenario(fingerprint=False)
    readouts = names_changed(scenario.timeline, steps[0], steps[-1])
    # Begin early, so that the first frame already has its trails.
    lead_in = min(scenes[0].look.trails, steps.start // steps.step)
    for run in runs:
        run.restore_nearest(steps.start - lead_in * steps.step)
        if run.step > steps.start:
            raise ValueError(
                f"This run is known only from step {run.step:,} on, not at step {steps.start:,}."
            )
    takes = [snapshots_in(scene.look) for scene in scenes]
    samples = no_samples(measures if chart else ())
    for number in range(-lead_in, len(steps)):
        step = steps.start + number * steps.step
        for run in runs:
            try:
                replay_to(run, step, steps.start, progress if number <= 0 else no_progress, stop)
            except ExportCancelled:
                return
        snapshots = [take(run.simulation) for take, run in zip(takes, runs, strict=True)]
        current = tuple(map(Scene.with_snapshot, current, snapshots))
        if number >= 0:
            zoom_in = close_up is not None and current[0].explanation is None
            current = tuple(
                _with_explanation(*pair, bird, zoom_in) for pair in zip(current, runs, strict=True)
            )
            samples = with_sample(samples, [run.simulation for run in runs], stop)
            plot = Chart(
                tuple(run.orders for run in runs), (steps[0], steps[-1]), runs[0].change_steps, samples
            )
            yield VideoFrame(current, (), plot, readouts, scenario.title) if chart else VideoFrame(current)
            progress(number + 1, len(steps))


def _with_explanation(scene: Scene, run: Run, bird: int | None, zoom_in: bool) -> Scene:
    if bird is None or bird >= run.simulation.parameters.n:
        return replace(scene, explanation=None, highlighted=scene.look.bird)
    explanation = run.simulation.explain(bird)
    return (scene.zoomed_to(explanation) if zoom_in else scene).with_explanation(explanation)
