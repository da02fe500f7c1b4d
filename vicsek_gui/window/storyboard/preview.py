"""Plays the film in place of the flock, from the selected page to the end, again and again."""

import time
from functools import partial

from PySide6.QtCore import QEvent, QObject, QRect, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QButtonGroup, QToolButton, QWidget

from vicsek_gui.export.video.film import film_frames
from vicsek_gui.scenarios.storyboard import frame_times, shots_of
from vicsek_gui.window.actions import Actions
from vicsek_gui.window.jobs import BackgroundJob, JobList, Outcome
from vicsek_gui.window.storyboard.draft import Draft, DraftModel
from vicsek_gui.window.widgets.basic import column, cross_button, keyboard_focus_only, label, named, row
from vicsek_gui.window.widgets.style import Style

_SHAPES = {"16:9": QSize(16, 9), "Square": QSize(1, 1), "9:16": QSize(9, 16)}
_FPS = 30
_RESTART_MS = 200
_MOST_FRAMES_SKIPPED = 3
_MARGIN = 8


class Preview(QWidget):
    """It covers its parent. Frames are made on a thread, which drops some rather than fall behind."""

    played = Signal(object)
    """The index of the page on show and the share of it that has been played, or None."""
    error = Signal(str)
    _rendered = Signal()

    def __init__(self, parent: QWidget, actions: Actions, model: DraftModel) -> None:
        super().__init__(parent)
        named(self, "film_preview", "Preview of the film")
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self._model, self._style, self._jobs = model, Style(), JobList(serial=True)
        self.image = QImage()
        self._newest: tuple[QImage, int, float] | None = None
        self._shape, self._pixels = _SHAPES["16:9"], QSize()
        self._status, shapes = label(role="muted"), QButtonGroup(self)
        for name, shape in _SHAPES.items():
            button = keyboard_focus_only(named(QToolButton(), f"preview_{name}", f"Preview as {name}"))
            button.setText(name)
            button.setCheckable(True)
            button.setChecked(shape == self._shape)
            button.clicked.connect(partial(self._choose_shape, shape))
            shapes.addButton(button)
        close = cross_button("preview_close", "Close the preview")
        self._header = row(label("Preview", "title"), self._status, None, *shapes.buttons(), close)
        self.setLayout(column(self._header, None, margin=_MARGIN))
        self._timer = QTimer(self, singleShot=True, interval=_RESTART_MS)
        self._timer.timeout.connect(self._play)
        close.clicked.connect(actions["preview"].trigger)
        self._rendered.connect(self._show_newest)
        model.selectionChanged.connect(self.restart)
        parent.installEventFilter(self)
        self.hide()

    def set_style(self, style: Style) -> None:
        self._style = style

    def set_shown(self, shown: bool) -> None:
        self.setVisible(shown)
        self.image = QImage()
        if shown:
            self.raise_()
            self._cover_parent()
            self._play()
        else:
            self._stop()
            self.played.emit(None)

    def restart(self) -> None:
        if not self.isHidden():
            self._timer.start()

    def shutdown(self) -> None:
        self._jobs.finish_all()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._cover_parent()
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, screen = self._style.theme, self._screen()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.window))
            painter.fillRect(screen.adjusted(-1, -1, 1, 1), QColor(theme.line))
            painter.fillRect(screen, QColor(theme.canvas))
            painter.drawImage(screen, self.image)

    def _screen(self) -> QRect:
        free = self.rect().adjusted(
            _MARGIN, self._header.sizeHint().height() + 2 * _MARGIN, -_MARGIN, -_MARGIN
        )
        screen = QRect(free.topLeft(), self._shape.scaled(free.size(), Qt.AspectRatioMode.KeepAspectRatio))
        screen.moveCenter(free.center())
        return screen

    def _cover_parent(self) -> None:
        if parent := self.parentWidget():
            self.setGeometry(parent.rect())
        self._pixels = (self._screen().size() * self.devicePixelRatioF()).expandedTo(QSize(16, 16))

    def _choose_shape(self, shape: QSize) -> None:
        self._shape, self.image = shape, QImage()
        self._cover_parent()
        self.update()

    def _stop(self) -> None:
        self._timer.stop()
        for job in self._jobs.running:
            job.cancel()

    def _play(self) -> None:
        self._stop()
        if self._model.draft.pages:
            self._status.setText("Flying to the page…")
            self._jobs.start(BackgroundJob(partial(self._render, self._model.draft)), self._report)

    def _render(self, draft: Draft, job: BackgroundJob) -> Outcome:
        shots = shots_of(draft.lesson)[draft.selected :]
        indices = {id(shot): index for index, shot in enumerate(shots, draft.selected)}
        due, skipped = None, 0
        frames = film_frames(shots, _FPS, job.progress, job.stop)
        for frame, (shot, t) in zip(frames, frame_times(shots, _FPS), strict=False):
            now = time.perf_counter()
            due = now if due is None else max(due + 1 / _FPS, now - _MOST_FRAMES_SKIPPED / _FPS)
            if now > due + 1 / _FPS and skipped < _MOST_FRAMES_SKIPPED:
                skipped += 1
                continue
            image, skipped = frame.image(*self._pixels.toTuple()), 0
            time.sleep(max(due - time.perf_counter(), 0))
            if job.stop.is_set():
                break
            self._newest = image, indices[id(shot)], t / shot.seconds
            self._rendered.emit()
        return Outcome("")

    def _show_newest(self) -> None:
        if self._newest and not self.isHidden():
            self.image, index, share = self._newest
            self._status.setText(f"Page {index + 1} of {len(self._model.draft.pages)}")
            self.played.emit((index, share))
            self.update()

    def _report(self, job: BackgroundJob) -> None:
        if job.outcome.failed:
            self.error.emit(job.outcome.message[:1].upper() + job.outcome.message[1:])
        elif not job.cancelled:
            self.restart()
