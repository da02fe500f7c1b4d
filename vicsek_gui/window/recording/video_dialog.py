"""Export video: any stretch of the run so far, played again at any size."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import QCheckBox, QLabel, QWidget

from vicsek_gui.drawing.scene import Scene
from vicsek_gui.drawing.sheet import Sheet
from vicsek_gui.export.data.replay import ExportCancelled
from vicsek_gui.export.video.settings import FORMATS, MAX_FPS, VideoSettings, size_from, steps_per_frame
from vicsek_gui.export.video.sheets import video_sheets
from vicsek_gui.export.video.writer import open_video
from vicsek_gui.model.validation.spec import Spec
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.window.jobs import BackgroundJob, Outcome
from vicsek_gui.window.recording.export_dialog import ExportDialog
from vicsek_gui.window.widgets.basic import named

_SIZES = (
    "1920 × 1080",
    "3840 × 2160",
    "2560 × 1440",
    "1280 × 720",
    "640 × 360",
    "1080 × 1080",
    "1080 × 1920",
)
_FPS = Spec("", "Such as 25, 29.97 or 60.", limits=(1, MAX_FPS))
_PREVIEW = QSize(480, 270)


class VideoDialog(ExportDialog):
    def __init__(self, parent: QWidget, scenarios: Sequence[Scenario], now: Sheet, pace: float) -> None:
        every = steps_per_frame(pace)
        shown, last = now.snapshots[0].step, now.steps[1]
        # From where the user has rewound to; or else the last half minute.
        first = shown if shown < last else max(last - 1800 * every, scenarios[0].first_step)
        super().__init__(parent, "Export video", FORMATS, first, last)
        self._scenarios, self._now = scenarios, now
        self._newest: QImage | None = None
        self._previewed: object = None
        self._preview = named(QLabel(alignment=Qt.AlignmentFlag.AlignCenter), "preview", "Preview")
        self._preview.setFixedSize(_PREVIEW)
        self.columns.insertWidget(0, self._preview)
        self._every = self.add_count("Steps a fra&me", "steps_per_frame", every, (1, 10**9))
        self._fps = self.add_number("Frames &a second", "fps", round(min(pace, 60)), _FPS)
        self._size = self.add_choice("&Size", "size", dict.fromkeys(_SIZES))
        self._layout = self.add_choice(
            "&Layout", "layout", {"With chart and caption": True, "The flock alone": False}
        )
        self._rule = named(QCheckBox("The followed &bird's rule"), "rule", "The followed bird's rule")
        self._rule.setChecked(True)
        self._rule.toggled.connect(self.refresh)
        self.form.addRow("", self._rule)
        self.form.setRowVisible(self._rule, now.scenes[0].explanation is not None)
        self._size.setEditable(True)
        self._size.setInsertPolicy(self._size.InsertPolicy.NoInsert)
        self._size.editTextChanged.connect(self.refresh)
        self.refresh()

    def summary(self) -> str:
        path = Path(f"flock{self.format.currentData()}")
        settings, steps = self._settings(path), self._steps()
        chart = self._layout.currentData()
        shown = self._now.snapshots[0].step
        within = self.first.value() <= shown <= self.last.value()
        ends = (steps[0], max(steps[-1], shown)) if within else self._now.steps
        if self._previewed != (settings, chart, ends, self._rule.isChecked()):
            self._previewed = settings, chart, ends, self._rule.isChecked()
            # At most full HD, which is laid out as any larger size is.
            shrink = min(1, 1080 / min(settings.width, settings.height))
            sheet = replace(
                self._now, scenes=self._scenes(), steps=ends, orders=self._now.orders if chart else ()
            )
            self._show(sheet.image(round(settings.width * shrink), round(settings.height * shrink)))
        length = f"{len(steps):,} frames of {settings.width} × {settings.height}"
        aside = "" if within else f" The preview is of step {shown:,}, which is not among them."
        duration = f"{len(steps) / settings.fps:,.1f} s at {settings.fps:g} a second"
        return f"{length}: {duration}.{aside} {settings.caveat(path)}".rstrip()

    def work(self, path: Path) -> Callable[[BackgroundJob], Outcome]:
        settings, steps, chart = self._settings(path), self._steps(), self._layout.currentData()
        scenes, measures = self._scenes(), tuple(self._now.samples)
        try:
            # The file dialog has asked about this name, but not about numbered frames.
            video = open_video(path, settings, self._scenarios, overwrite=path.suffix.lower() != ".png")
        except FileExistsError:
            raise ValueError(f"There are frames called {path.stem} already. Choose another name.") from None

        def export(job: BackgroundJob) -> Outcome:
            with video:
                runs = [Run(scenario, budget=0) for scenario in self._scenarios]
                for sheet in video_sheets(
                    runs, scenes, steps, chart, job.progress, job.stop, measures=measures
                ):
                    self._newest = sheet.image(settings.width, settings.height)
                    video.add(self._newest)
                if job.cancelled or not video.frames:
                    raise ExportCancelled
            whole = "Exported" if video.frames == len(steps) else "Stopped early, and kept"
            return Outcome(f"{whole} {video} in {video.path}", video.path)

        return export

    def show_progress(self) -> None:
        super().show_progress()
        if self.job and self._newest is None:
            self.note.setText(f"Playing the run again up to the first frame: step {self.job.done:,}")
        elif self.job and self._newest:
            self.note.setText(f"Frame {self.job.done:,} of {self.job.total:,}")
            self._show(self._newest)

    def _settings(self, path: Path) -> VideoSettings:
        return VideoSettings(*size_from(self._size.currentText()), self._fps.value()).suited_to(path)

    def _scenes(self) -> tuple[Scene, ...]:
        return tuple(
            scene if self._rule.isChecked() else scene.with_explanation(None) for scene in self._now.scenes
        )

    def _steps(self) -> range:
        return range(self.first.value(), self.last.value() + 1, self._every.value())

    def _show(self, image: QImage) -> None:
        density = self.devicePixelRatioF()
        small = image.scaled(
            _PREVIEW * density, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
        )
        small.setDevicePixelRatio(density)
        self._preview.setPixmap(QPixmap.fromImage(small))
