"""Playing scenarios again, as the sheets of a video."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from vicsek_gui.drawing.scene import Scene
from vicsek_gui.drawing.sheet import Sheet
from vicsek_gui.export.data.replay import ExportCancelled, replay_to
from vicsek_gui.export.data.samples import no_samples, with_sample
from vicsek_gui.export.snapshots import snapshots_in
from vicsek_gui.runtime.progress import Progress
from vicsek_gui.runtime.stop import Stop
from vicsek_gui.scenarios.playback.run import Run


def video_sheets(
    runs: Sequence[Run],
    scenes: Sequence[Scene],
    steps: range,
    chart: bool,
    progress: Progress = lambda done, total: None,
    stop: Stop | None = None,
    close_up: int | None = None,
    measures: Sequence[str] = (),
) -> Iterator[Sheet]:
    """A sheet for each of `steps`, seen as in `scenes`. It ends early if stopped.

    If they explain a bird's rule, so does each sheet, for as long as that bird exists. `close_up`
    names a bird to explain instead, and brings the camera close to it. `measures` go on the chart.
    `progress` counts steps on the way to the first frame, and then frames.
    """
    seen = tuple(replace(scene, snapshot=None, trails=()) for scene in scenes)
    bird = scenes[0].explanation.bird if scenes[0].explanation and close_up is None else close_up
    title = runs[0].scenario(fingerprint=False).title
    # Begin early, so that the first frame already has its trails.
    early = min(scenes[0].look.trails, steps.start // steps.step)
    for run in runs:
        run.restore_nearest(steps.start - early * steps.step)
        if run.step > steps.start:
            raise ValueError(
                f"This run is known only from step {run.step:,} on, not at step {steps.start:,}."
            )
    takes = [snapshots_in(scene.look) for scene in scenes]
    samples = no_samples(measures if chart else ())
    for number in range(-early, len(steps)):
        step = steps.start + number * steps.step
        for run in runs:
            try:
                replay_to(run, step, steps.start, progress if number <= 0 else _quietly, stop)
            except ExportCancelled:
                return
        seen = tuple(
            scene.with_snapshot(take(run.simulation))
            for scene, take, run in zip(seen, takes, runs, strict=True)
        )
        if number >= 0:
            near = close_up is not None and seen[0].explanation is None
            seen = tuple(_explaining(scene, run, bird, near) for scene, run in zip(seen, runs, strict=True))
            orders = tuple(run.orders for run in runs) if chart else ()
            samples = with_sample(samples, [run.simulation for run in runs], stop)
            yield Sheet(seen, orders, (steps[0], steps[-1]), title, runs[0].change_steps, samples)
            progress(number + 1, len(steps))


def _explaining(scene: Scene, run: Run, bird: int | None, close_in: bool) -> Scene:
    if bird is None or bird >= run.simulation.parameters.n:
        return scene.with_explanation(None)
    told = run.simulation.explain(bird)
    return (scene.zoomed_to(told) if close_in else scene).with_explanation(told)


def _quietly(done: int, total: int) -> None:
    pass
