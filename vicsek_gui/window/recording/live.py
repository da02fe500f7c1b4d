"""Recording the run as it is played: the simulation thread offers frames, and a job encodes them."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from queue import Empty, Full, Queue
from typing import TYPE_CHECKING

from vicsek_gui.drawing.film.frame import VideoFrame
from vicsek_gui.drawing.overlays.chart import Chart
from vicsek_gui.drawing.scene import Scene
from vicsek_gui.export.video.settings import steps_per_frame
from vicsek_gui.export.video.slow_motion import interpolated
from vicsek_gui.window.flock_view.canvas import FlockCanvas
from vicsek_gui.window.jobs import BackgroundJob, Outcome
from vicsek_gui.window.simulation_thread.flocks import POINTER_RELEASED, Frame

if TYPE_CHECKING:
    from vicsek_gui.export.video.writer import Video

_CHART_SECONDS = 10


class LiveRecording:
    def __init__(self, video: "Video", canvases: Sequence[FlockCanvas], pace: float) -> None:
        self.video = video
        self.canvases, self.pace = canvases, pace
        """The window keeps these two up to date."""
        self.job = BackgroundJob(self._encode)
        self._waiting: Queue[tuple[Frame, list[Scene], float]] = Queue(maxsize=2)

    def offer(self, frame: Frame) -> None:
        """Waits while the encoder is behind, which slows the run instead of dropping a frame."""
        item = frame, [canvas.flock for canvas in self.canvases], self.pace
        while not self.job.stop.is_set():
            with suppress(Full):
                return self._waiting.put(item, timeout=0.05)

    def _encode(self, job: BackgroundJob) -> Outcome:
        video, frames_due, before = self.video, 0.0, None
        size = video.settings.width, video.settings.height
        try:
            with video:
                for frame, pace in self._frames():
                    # A step of a slow run takes several frames, so that the video keeps its pace.
                    frames_due += video.settings.fps / min(pace, video.settings.fps)
                    count, frames_due = int(frames_due), frames_due % 1
                    if before and _one_step_apart(before, frame):
                        for number in range(1, count):
                            video.add(_between(before, frame, number / count).image(*size))
                        count = 1
                    video.add(frame.image(*size), count)
                    before = frame
        finally:
            job.stop.set()  # After a failure, the run must not wait for an encoder that is gone.
        if not video.frames:
            return Outcome("Nothing was recorded, because the flock made no step.")
        return Outcome(f"Recorded {video} to {video.path}", video.path)

    def _frames(self) -> Iterator[tuple[VideoFrame, float]]:
        scenes: list[Scene] = []
        changed: list[str] = []  # The parameters changed since the recording began.
        while not (self.job.stop.is_set() and self._waiting.empty()):
            try:
                frame, shown, pace = self._waiting.get(timeout=0.05)
            except Empty:
                continue
            before, scenes = scenes, []
            for side, snapshot in enumerate(frame.snapshots):
                scene = shown[min(side, len(shown) - 1)]
                if side < len(before):  # The window's own frames fall on other steps.
                    previous = before[side]
                    scene = replace(
                        scene, snapshot=previous.snapshot, anchor=previous.anchor, trails=previous.trails
                    )
                explanation = frame.explanations[side] if scene.explanation and frame.explanations else None
                scenes.append(scene.with_snapshot(snapshot).with_explanation(explanation))
            for old, new in zip(before, frame.snapshots, strict=False):
                p = new.parameters
                names = p.differences(old.snapshot.parameters) if old.snapshot else {}
                shown_already = (*changed, *POINTER_RELEASED)
                changed += [name for name in names if name not in shown_already]
            span = round(_CHART_SECONDS * self.video.settings.fps) * steps_per_frame(pace)
            last = max(frame.snapshots[0].step, span)
            chart = Chart(frame.orders, (last - span, last), frame.marks, frame.measurements.samples)
            yield VideoFrame(tuple(scenes), (), chart, tuple(changed), frame.scenarios[0].title), pace


def _one_step_apart(before: VideoFrame, after: VideoFrame) -> bool:
    """False too while a bird's rule is drawn, since that diagram is of a whole step."""
    steps = [(snapshot.seed, snapshot.step + 1) for snapshot in before.snapshots]
    follows = steps == [(snapshot.seed, snapshot.step) for snapshot in after.snapshots]
    return follows and not (before.scenes[0].explanation or after.scenes[0].explanation)


def _between(before: VideoFrame, after: VideoFrame, share: float) -> VideoFrame:
    snapshots = (interpolated(*pair, share) for pair in zip(before.snapshots, after.snapshots, strict=True))
    return replace(after, scenes=tuple(map(Scene.with_snapshot, before.scenes, snapshots)))
