"""What the dialogs for a video and for a film share: a size, a frame rate, and a preview."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QImage, QPixmap
from PySide6.QtWidgets import QLabel, QWidget

from vicsek_gui.drawing.film.frame import VideoFrame
from vicsek_gui.export.data.replay import ExportCancelled
from vicsek_gui.export.video.settings import FORMATS, MAX_FPS, VideoSettings, size_from
from vicsek_gui.export.video.writer import open_video
from vicsek_gui.model.validation.spec import Spec
from vicsek_gui.scenarios.lesson import Lesson
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.window.jobs import BackgroundJob, Outcome
from vicsek_gui.window.recording.export_dialog import ExportDialog
from vicsek_gui.window.widgets.basic import named

_SIZES = (
    "1920 × 1080 (16:9)",
    "1080 × 1080 (square)",
    "1080 × 1920 (9:16)",
    "3840 × 2160",
    "2560 × 1440",
    "1280 × 720",
    "640 × 360",
)
_FPS = Spec("", "Such as 25, 29.97 or 60.", limits=(1, MAX_FPS))
_PREVIEW = QSize(480, 270)


class PreviewDialog(ExportDialog):
    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent, title, FORMATS)
        self._newest: QImage | None = None
        """The frame that the export has got to."""
        self._preview = named(QLabel(alignment=Qt.AlignmentFlag.AlignCenter), "preview", "Preview")
        self._preview.setFixedSize(_PREVIEW)
        self.columns.insertWidget(0, self._preview)

    def add_rate_and_size(self, fps: float) -> None:
        self._fps = self.add_number("Frames &a second", "fps", fps, _FPS)
        self._size = self.add_choice("&Size", "size", dict.fromkeys(_SIZES))
        self._size.setEditable(True)
        self._size.setInsertPolicy(self._size.InsertPolicy.NoInsert)
        self._size.editTextChanged.connect(self.refresh)

    def choices(self) -> tuple[int, float, str]:
        return self.format.currentIndex(), self._fps.value(), self._size.currentText()

    def set_choices(self, format_index: int, fps: float, size: str) -> None:
        self.format.setCurrentIndex(format_index)
        self._fps.setValue(fps)
        self._size.setCurrentText(size)
        self.refresh()

    def settings(self, path: Path | None = None) -> VideoSettings:
        """As chosen, and suited to a file, or else to the chosen format."""
        asked = VideoSettings(*size_from(self._size.currentText().partition("(")[0]), self._fps.value())
        return asked.suited_to(path or self._sample_path())

    def length_text(self, frames: int) -> str:
        settings = self.settings()
        length = f"{frames:,} frames of {settings.width} × {settings.height}"
        duration = f"{frames / settings.fps:,.1f} s at {settings.fps:g} a second"
        return f"{length}: {duration}. {settings.caveat(self._sample_path())}".rstrip()

    def preview(self, frame: VideoFrame) -> None:
        settings = self.settings()
        shrink = min(1, 720 / min(settings.width, settings.height))  # Any larger size is laid out alike.
        self._show(frame.image(round(settings.width * shrink), round(settings.height * shrink)))

    def writing(
        self,
        path: Path,
        documents: Sequence[Scenario | Lesson],
        frames: Callable[[BackgroundJob], Iterable[VideoFrame]],
        count: int,
    ) -> Callable[[BackgroundJob], Outcome]:
        """The work of a job that writes `count` frames."""
        settings = self.settings(path)
        try:
            # The file dialog has asked about this name, but not about numbered frames.
            video = open_video(
                path, settings, documents, overwrite=path.suffix.lower() != ".png", length=count
            )
        except FileExistsError:
            raise ValueError(f"There are frames called {path.stem} already. Choose another name.") from None

        def export(job: BackgroundJob) -> Outcome:
            with video:
                for frame in frames(job):
                    self._newest = frame.image(settings.width, settings.height)
                    video.add(self._newest)
                if job.cancelled or not video.frames:
                    raise ExportCancelled
            whole = "Exported" if video.is_complete else "Stopped early, and kept"
            return Outcome(f"{whole} {video} in {video.path}", video.path)

        return export

    def show_progress(self) -> None:
        super().show_progress()
        if self.job and self._newest is None:
            step = f": step {self.job.done:,}" if self.job.done else "…"
            self.note.setText(f"Playing the run again up to the first frame{step}")
        elif self.job and self._newest:
            self.note.setText(f"Frame {self.job.done:,} of {self.job.total:,}")
            self._show(self._newest)

    def _sample_path(self) -> Path:
        return Path(f"flock{self.format.currentData()}")

    def _show(self, image: QImage) -> None:
        density = self.devicePixelRatioF()
        small = image.scaled(
            _PREVIEW * density, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
        )
        small.setDevicePixelRatio(density)
        self._preview.setPixmap(QPixmap.fromImage(small))
