"""Export video: any stretch of the run so far, played again at any size."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QWidget

from vicsek_gui.drawing.film.frame import VideoFrame
from vicsek_gui.drawing.overlays.chart import Chart
from vicsek_gui.drawing.scene import Scene
from vicsek_gui.export.video.run_frames import run_frames
from vicsek_gui.export.video.settings import steps_per_frame
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.timeline import names_changed
from vicsek_gui.window.jobs import BackgroundJob, Outcome
from vicsek_gui.window.recording.preview_dialog import PreviewDialog
from vicsek_gui.window.widgets.basic import named


class VideoDialog(PreviewDialog):
    def __init__(
        self, parent: QWidget, scenarios: Sequence[Scenario], now: Sequence[Scene], chart: Chart, pace: float
    ) -> None:
        super().__init__(parent, "Export video")
        assert now[0].snapshot
        self._scenarios, self._now, self._chart, self._shown = scenarios, now, chart, now[0].snapshot.step
        self._previewed: object = None
        every, last = steps_per_frame(pace), chart.steps[1]
        # From where the user has rewound to; or else the last half minute.
        first = self._shown if self._shown < last else max(last - 1800 * every, scenarios[0].first_step)
        self.add_steps(first, last)
        self._every = self.add_count("Steps a fra&me", "steps_per_frame", every, (1, 10**9))
        self.add_rate_and_size(round(min(pace, 60)))
        self._layout = self.add_choice(
            "&Layout", "layout", {"With a small chart": True, "The flock alone": False}
        )
        self._rule = named(QCheckBox("The followed &bird's rule"), "rule", "The followed bird's rule")
        self._rule.setChecked(True)
        self._rule.toggled.connect(self.refresh)
        self.form.addRow("", self._rule)
        self.form.setRowVisible(self._rule, now[0].explanation is not None)
        self.refresh()

    def summary(self) -> str:
        self.check_steps()
        steps, charted, shown = self._steps(), self._layout.currentData(), self._shown
        within = self.first.value() <= shown <= self.last.value()
        ends = (steps[0], max(steps[-1], shown)) if within else self._chart.steps
        if self._previewed != (choices := (self.settings(), charted, ends, self._rule.isChecked())):
            self._previewed, frame, scenario = choices, VideoFrame(self._scenes()), self._scenarios[0]
            if charted:
                readouts = names_changed(scenario.timeline, *ends)
                frame = VideoFrame(
                    frame.scenes, (), replace(self._chart, steps=ends), readouts, scenario.title
                )
            self.preview(frame)
        aside = "" if within else f" The preview is of step {shown:,}, which is not among them."
        return self.length_text(len(steps)) + aside

    def work(self, path: Path) -> Callable[[BackgroundJob], Outcome]:
        scenes, steps, charted = self._scenes(), self._steps(), self._layout.currentData()

        def frames(job: BackgroundJob) -> Iterator[VideoFrame]:
            runs, measures = [Run(each, budget=0) for each in self._scenarios], tuple(self._chart.samples)
            return run_frames(runs, scenes, steps, charted, job.progress, job.stop, measures=measures)

        return self.writing(path, self._scenarios, frames, len(steps))

    def _scenes(self) -> tuple[Scene, ...]:
        return tuple(scene if self._rule.isChecked() else scene.with_explanation(None) for scene in self._now)

    def _steps(self) -> range:
        return range(self.first.value(), self.last.value() + 1, self._every.value())
