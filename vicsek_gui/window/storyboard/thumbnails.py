"""A picture of each page's flock, made in the background."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QRectF, QSize, QTimer, Signal
from PySide6.QtGui import QColor, QImage, QPainter

from vicsek_gui.drawing.scene import Scene
from vicsek_gui.runtime.stop import Cancelled, Stop
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.storyboard import Shot, shots_of
from vicsek_gui.window.jobs import BackgroundJob, JobList, Outcome
from vicsek_gui.window.storyboard.draft import Draft, DraftModel

_SIZE = QSize(256, 144)
_DELAY_MS = 150
Scenarios = tuple[Scenario, ...]


def flocks_of(shot: Shot) -> Scenarios:
    """What stands for a page: the flocks that it cuts to, or those at which its glide arrives."""
    step = shot.last_step if shot.before else shot.first_step
    return tuple(replace(each, step=step, fingerprint=None, title="") for each in shot.opening)


class Thumbnails(QObject):
    """A page keeps its old picture until the new one is made."""

    changed = Signal()
    error = Signal(str)
    """A page's values clash, in the course of a glide."""
    _made = Signal(object, int, QImage)

    def __init__(self, model: DraftModel) -> None:
        super().__init__(model)
        self._model, self._jobs, self._draft = model, JobList(serial=True), Draft()
        self.images: list[QImage | None] = []
        self._cache: list[tuple[Scenarios, QImage]] = []
        """The flocks carry a checkpoint at their step. Only a job replaces the list."""
        self._last_error, self._active = "", False
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self._start)
        self._made.connect(self._show)
        model.changed.connect(self._follow_draft)

    @property
    def busy(self) -> bool:
        return self._timer.isActive() or bool(self._jobs.running)

    def with_checkpoints(self, flocks: Scenarios) -> Scenarios:
        """Equal flocks that open without a replay, if their picture has been made."""
        return next((known for known, _ in self._cache if known == flocks), flocks)

    def set_active(self, active: bool) -> None:
        """Out of sight, and above all while presenting, it takes no time from the flock."""
        if active != self._active:
            self._active = active
            self._start()

    def shutdown(self) -> None:
        self._jobs.finish_all()

    def _follow_draft(self) -> None:
        old = {id(page.scenario): image for page, image in zip(self._draft.pages, self.images, strict=True)}
        self._draft = self._model.draft
        self.images = [old.get(id(page.scenario)) for page in self._draft.pages]
        self._timer.start()

    def _start(self) -> None:
        for job in self._jobs.running:
            job.cancel()
        if self._active and self._draft.pages:
            self._jobs.start(BackgroundJob(partial(self._render_all, self._draft)), self._report)

    def _render_all(self, draft: Draft, job: BackgroundJob) -> Outcome:
        made: list[tuple[Scenarios, QImage]] = []
        try:
            for index, shot in enumerate(shots_of(draft.lesson)):
                flocks = flocks_of(shot)
                entry = next((each for each in (*made, *self._cache) if each[0] == flocks), None)
                made.append(
                    entry or _render(_flown_on(made[-1][0], shot) if shot.before else flocks, job.stop)
                )
                self._made.emit(draft.pages, index, made[-1][1])
        except Cancelled:
            made += [entry for entry in self._cache if not any(entry is each for each in made)]
        finally:
            self._cache = made
        return Outcome("")

    def _show(self, pages: object, index: int, image: QImage) -> None:
        if pages == self._draft.pages:
            self.images[index] = image
            self.changed.emit()

    def _report(self, job: BackgroundJob) -> None:
        message = job.outcome.message if job.outcome.failed else ""
        if message and message != self._last_error:
            self.error.emit(message[:1].upper() + message[1:])
        self._last_error = message


def _flown_on(before: Scenarios, shot: Shot) -> Scenarios:
    """The glide's flocks, with the checkpoints of the page before wherever they are still valid."""
    flocks = []
    for earlier, scenario in zip((before[0], before[-1]), flocks_of(shot), strict=False):
        cache = earlier.with_timeline(scenario.timeline, earlier.step).replay_cache
        same_past = [
            [change for change in each.timeline if change.step < earlier.step] for each in (earlier, scenario)
        ]
        flocks.append(replace(scenario, replay_cache=cache) if same_past[0] == same_past[1] else scenario)
    return tuple(flocks)


def _render(flocks: Scenarios, stop: Stop) -> tuple[Scenarios, QImage]:
    scenes, played = [], []
    for scenario in flocks:
        run = Run(scenario, threads=1, budget=0)
        run.seek(scenario.step, stop)
        if stop.is_set():
            raise Cancelled
        scenes.append(Scene(look=scenario.look, tiled=True).with_snapshot(run.simulation.snapshot(stop)))
        played.append(replace(scenario, replay_cache=run.scenario().with_one_checkpoint().replay_cache))
    return tuple(played), _image(scenes)


def _image(scenes: Sequence[Scene]) -> QImage:
    image = QImage(_SIZE, QImage.Format.Format_RGB32)
    image.fill(QColor(scenes[0].theme.canvas))
    width = (_SIZE.width() + 6) / len(scenes)
    with QPainter(image) as painter:
        for side, scene in enumerate(scenes):
            scene.paint(painter, QRectF(side * width, 0, width - 6, _SIZE.height()), keys=False)
    return image
