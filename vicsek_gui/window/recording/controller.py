"""The window's commands that make videos, pictures and data files."""

import sys
from dataclasses import replace
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from vicsek_gui.drawing.overlays.chart import Chart
from vicsek_gui.drawing.sheet import Sheet
from vicsek_gui.export.pictures import figure_file
from vicsek_gui.export.pictures import single as pictures
from vicsek_gui.export.pictures.figure import Figure
from vicsek_gui.export.pictures.panels import Panel
from vicsek_gui.export.pictures.paper import COLUMN
from vicsek_gui.export.video.settings import VideoSettings, steps_per_frame
from vicsek_gui.scenarios.files.writing import scenario_text
from vicsek_gui.scenarios.lesson import Lesson
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.storyboard import Shot
from vicsek_gui.storage.files import make_folder, reason_for, unused_name
from vicsek_gui.storage.folders import videos_folder
from vicsek_gui.window.actions import Actions
from vicsek_gui.window.documents import dialogs
from vicsek_gui.window.flock_view.canvas import FlockCanvas
from vicsek_gui.window.jobs import BackgroundJob, JobList, Outcome
from vicsek_gui.window.recording import last_recording
from vicsek_gui.window.recording.export_dialog import ExportDialog
from vicsek_gui.window.recording.live import LiveRecording
from vicsek_gui.window.simulation_thread.engine import Engine
from vicsek_gui.window.start.desktop import show_folder

_PICTURES = "PNG picture (*.png);;SVG drawing (*.svg);;PDF document (*.pdf)"


class RecordingController(QObject):
    changed = Signal(bool, str)
    """Whether a recording is under way, and its length so far, such as "0:07"."""
    message = Signal(str, object)
    error = Signal(str)
    errorWithOffer = Signal(str, object)
    """An error, and the text and handler of a button that gets round it."""

    def __init__(
        self, window: QWidget, actions: Actions, engine: Engine, canvases: tuple[FlockCanvas, ...]
    ) -> None:
        super().__init__(window)
        self._window, self._engine, self._canvases = window, engine, canvases
        self._live: LiveRecording | None = None
        self._jobs = JobList()
        self._chosen_folder: Path | None = None
        self._film_choices: tuple[int, float, str] | None = None
        self._timer = QTimer(self, interval=100)
        self._timer.timeout.connect(self._tick)
        engine.prepared.connect(self._report_last_recording)
        actions.bind(
            record=self.toggle,
            export_video=self.export_video,
            export_data=self.export_data,
            save_picture=self.save_picture,
            save_for_print=self.save_for_print,
            copy_picture=self.copy_picture,
        )

    @property
    def active(self) -> bool:
        return self._live is not None

    @property
    def busy(self) -> bool:
        return bool(self._jobs.running)

    def toggle(self) -> None:
        """Start recording to a new file in the videos folder, or stop."""
        if self._live:
            self._stop_live()
            return
        try:
            if self._sheet():
                self._start_live()
        except OSError as error:
            self.errorWithOffer.emit(
                f"Cannot record in {self._folder()}: {reason_for(error)}.",
                ("Choose a folder…", self._record_elsewhere),
            )
        self.changed.emit(self.active, "0:00" if self.active else "")

    def export_video(self) -> None:
        from vicsek_gui.window.recording.video_dialog import VideoDialog

        if sheet := self._sheet():
            self._open(
                VideoDialog(self._window, self._scenarios(), sheet.scenes, self._chart(), self._engine.pace)
            )

    def export_film(self, lesson: Lesson, shots: list[Shot]) -> None:
        """Ask for a size and a file, and film a lesson in the background."""
        from vicsek_gui.window.recording.film_dialog import FilmDialog

        dialog = FilmDialog(self._window, lesson, shots)
        if self._film_choices:
            dialog.set_choices(*self._film_choices)

        def remember_choices() -> None:
            self._film_choices = dialog.choices()

        dialog.started.connect(remember_choices)
        self._open(dialog)

    def export_data(self) -> None:
        from vicsek_gui.window.recording.data_dialog import DataDialog

        if self._sheet():
            self._open(DataDialog(self._window, self._scenarios(), self._chart().steps[1]))

    def save_picture(self) -> None:
        """Save the flock as it is now, not as it will be once a name has been chosen."""
        if (sheet := self._sheet()) is None:
            return
        step = sheet.snapshots[0].step
        text = scenario_text(replace(self._scenarios()[0], step=step, fingerprint=None))
        path = dialogs.ask_save_path(self._window, "Save picture", f"flock-{step}.png", _PICTURES)
        if path is None:
            return

        def save(_job: BackgroundJob) -> Outcome:
            pictures.save_picture(sheet, path, overwrite=True, scenario=text)
            return Outcome(f"Saved the picture to {path}", path)

        self.run(BackgroundJob(save))

    def save_for_print(self) -> None:
        """The flock as it is now, one column of a journal wide."""
        if (sheet := self._sheet()) is None:
            return
        name = f"flock-{sheet.snapshots[0].step}.pdf"
        if (path := dialogs.ask_save_path(self._window, "Save for print", name, figure_file.FILTERS)) is None:
            return

        def save(_job: BackgroundJob) -> Outcome:
            figure = Figure([Panel(scene) for scene in sheet.scenes], COLUMN)
            figure_file.save_figure(figure, path, overwrite=True, title=sheet.title)
            return Outcome(f"Saved the picture, {COLUMN:g} mm wide, to {path}", path)

        self.run(BackgroundJob(save))

    def copy_picture(self) -> None:
        if sheet := self._sheet():
            size = pictures.picture_size(sheet) * 2 / 3
            QGuiApplication.clipboard().setImage(sheet.image(size.width(), size.height()))
            self.message.emit("Copied a picture of the flock.", None)

    def shutdown(self) -> None:
        """Finish every file, print its path, and keep that for the next window."""
        self._stop_live()
        for outcome in self._jobs.finish_all():
            print(f"vicsek: {outcome.message}", file=sys.stderr)
            last_recording.save(outcome)
        for dialog in self._window.findChildren(ExportDialog):
            dialog.close()

    def _report_last_recording(self) -> None:
        if self._engine.running and (outcome := last_recording.take()):
            self._show_outcome(outcome)

    def _shown_canvases(self) -> tuple[FlockCanvas, ...]:
        return self._canvases[: len(self._engine.frame.snapshots) if self._engine.frame else 1]

    def _sheet(self) -> Sheet | None:
        """What the window shows now."""
        frame, scenes = self._engine.frame, tuple(canvas.flock for canvas in self._shown_canvases())
        if frame is None or not all(scene.snapshot for scene in scenes):
            self.message.emit("The flock is not ready yet.", None)
            return None
        return Sheet(scenes, frame.scenarios[0].title)

    def _chart(self) -> Chart:
        """Up to the furthest step reached."""
        frame = self._engine.frame
        assert frame
        steps = 0, min(map(len, frame.orders)) - 1
        return Chart(frame.orders, steps, frame.marks, frame.measurements.samples)

    def _scenarios(self) -> list[Scenario]:
        return [replace(scenario, look=self._canvases[0].flock.look) for scenario in self._engine.scenarios()]

    def _folder(self) -> Path:
        return self._chosen_folder or videos_folder()

    def _record_elsewhere(self) -> None:
        if folder := dialogs.ask_folder(self._window, "Record into"):
            self._chosen_folder = folder
            if not self.active:
                self.toggle()

    def _start_live(self) -> None:
        from vicsek_gui.export.video.writer import open_video

        window = self._window.window()
        path = unused_name(make_folder(self._folder()) / f"flock-{datetime.now():%Y-%m-%d-%H%M%S}.mp4")
        large = window.height() * window.devicePixelRatioF() > 900
        video = open_video(path, VideoSettings() if large else VideoSettings(1280, 720), self._scenarios())
        self._live = LiveRecording(video, self._shown_canvases(), self._engine.pace)
        self.run(self._live.job)
        self._engine.record(self._live.offer, steps_per_frame(self._live.pace))
        self._timer.start()
        if not large:
            self.message.emit("Recording at 1280 × 720. A taller window, or Export video, gives more.", None)

    def _tick(self) -> None:
        live, engine = self._live, self._engine
        if live is None:
            return
        live.canvases = self._shown_canvases()
        if live.pace != engine.pace:
            live.pace = engine.pace
            engine.record(live.offer, steps_per_frame(live.pace))
        minutes, seconds = divmod(live.video.frames // live.video.settings.fps, 60)
        self.changed.emit(True, f"{minutes}:{seconds:02}")

    def _stop_live(self) -> None:
        live, self._live = self._live, None
        if live:
            self._timer.stop()
            self._engine.record(None)
            live.video.scenarios = self._scenarios()
            live.job.stop.set()
            self.changed.emit(False, "")

    def _open(self, dialog: ExportDialog) -> None:
        dialog.started.connect(self.run)
        dialog.show()

    def run(self, job: BackgroundJob) -> None:
        self._jobs.start(job, self._report)

    def _report(self, job: BackgroundJob) -> None:
        if self._live and job is self._live.job:
            self._stop_live()
        self._show_outcome(job.outcome)

    def _show_outcome(self, outcome: Outcome) -> None:
        if outcome.failed:
            self.error.emit(outcome.message)
        elif outcome.path:
            folder = outcome.path.absolute().parent
            self.message.emit(outcome.message, ("Show folder", partial(show_folder, folder)))
        else:
            self.message.emit(outcome.message, None)
