"""Export film: a lesson or the storyboard, at any size."""

from collections.abc import Callable, Iterator
from pathlib import Path

from PySide6.QtWidgets import QWidget

from vicsek_gui.drawing.film.frame import VideoFrame
from vicsek_gui.export.video.film import film_frames, page_frame
from vicsek_gui.scenarios.lesson import Lesson
from vicsek_gui.scenarios.storyboard import Shot, frame_count
from vicsek_gui.window.documents.dialogs import stem_for
from vicsek_gui.window.jobs import BackgroundJob, Outcome
from vicsek_gui.window.recording.preview_dialog import PreviewDialog


class FilmDialog(PreviewDialog):
    def __init__(self, parent: QWidget, lesson: Lesson, shots: list[Shot]) -> None:
        super().__init__(parent, "Export film")
        self._lesson, self._shots = lesson, shots
        self.add_rate_and_size(60)
        # The first page may be a long replay away.
        self._first_frame = BackgroundJob(
            lambda job: Outcome("", value=page_frame(shots, 0, min(shots[0].seconds / 2, 1), job.stop))
        )
        self._first_frame.ended.connect(self._show_first_frame)
        self._first_frame.start()
        self.finished.connect(self._first_frame.finish)
        self.refresh()

    def summary(self) -> str:
        if frame := self._first_frame.outcome.value:
            self.preview(frame)
        return self.length_text(frame_count(self._shots, self.settings().fps))

    def stem(self) -> str:
        """The same film is often made in several shapes, so each is offered a name of its own."""
        settings = self.settings()
        return f"{stem_for(self._lesson.title, 'film')}-{settings.width}x{settings.height}"

    def work(self, path: Path) -> Callable[[BackgroundJob], Outcome]:
        shots, fps = self._shots, self.settings(path).fps

        def frames(job: BackgroundJob) -> Iterator[VideoFrame]:
            return film_frames(shots, fps, job.progress, job.stop)

        return self.writing(path, [self._lesson], frames, frame_count(shots, fps))

    def _show_first_frame(self) -> None:
        if self.job is None:
            self.refresh()
