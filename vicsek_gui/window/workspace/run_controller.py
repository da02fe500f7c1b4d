"""Which scenario runs: opening one or a lesson's page, restarting, comparing, and seeking."""

import random
from collections.abc import Callable, Collection, Mapping, Sequence
from concurrent.futures import Future
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal

from vicsek_gui.scenarios.files.documents import PRESETS
from vicsek_gui.scenarios.files.values import seed_from
from vicsek_gui.scenarios.lesson import Lesson, Page
from vicsek_gui.scenarios.look import Look
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.shipped.catalogue import groups, lessons, presets
from vicsek_gui.scenarios.storyboard import Shot, shots_of
from vicsek_gui.window.actions import Actions
from vicsek_gui.window.controls.comparison import Comparison, first_difference
from vicsek_gui.window.lessons.navigator import LessonNavigator
from vicsek_gui.window.simulation_thread.engine import Engine
from vicsek_gui.window.simulation_thread.flocks import Flocks, Frame, SavedFlocks


class SuspendedRun(NamedTuple):
    """All that Undo needs to bring a run back."""

    flocks: Future[SavedFlocks]
    scenario: Scenario
    """The one that it was started from, with the look and the pace that it had last."""
    compared: tuple[str, ...] | None
    playing: bool
    preset: str | None
    place: tuple[Lesson, int] | None
    """The lesson and the number of the page that it was on."""


class RunController(QObject):
    aboutToReplace = Signal(str)
    """The run is about to be thrown away, by what this text names."""
    started = Signal(Scenario)
    wasReset = Signal()
    followingChosen = Signal(bool)
    comparingChanged = Signal(bool)
    presetChanged = Signal(object)
    """The name of the preset or shipped lesson that is running, or None."""
    titleChanged = Signal(str)
    message = Signal(str, object)
    error = Signal(str)

    def __init__(
        self,
        engine: Engine,
        actions: Actions,
        pages: LessonNavigator,
        comparison: Comparison,
        look: Callable[[], Look],
    ) -> None:
        super().__init__(engine)
        self._engine, self._actions, self._pages = engine, actions, pages
        self._comparison, self._look = comparison, look
        self._title: str | None = None
        self._preset: str | None = None
        self._scenario, self._comparing = Scenario(), False
        self._place: tuple[Lesson, int] | None = None
        """The lesson and page of the run. While a page is turned, the navigator is ahead of it."""
        pages.pageChanged.connect(self._follow_place)
        engine.frameReady.connect(self._show_frame)
        pages.left.connect(partial(engine.request, Flocks.forget_title))
        pages.turned.connect(self._start_page)
        pages.glided.connect(self._glide_to_page)
        comparison.edited.connect(partial(engine.change, {}))
        actions["compare"].triggered.connect(self._compare)
        actions.bind(
            play=lambda: engine.set_playing(not engine.playing),
            step=partial(engine.step_by, 1),
            step_back=partial(engine.step_by, -1),
            to_start=partial(engine.go_to, 0),
            to_end=lambda: engine.go_to(len(engine.frame.orders[0]) - 1 if engine.frame else 0),
            restart=partial(self._restart, None),
            new_seed=lambda: self._restart(random.randrange(2, 1_000_000)),
            reset=self._reset,
        )
        for heading, names in groups(PRESETS).items():
            menu = actions.submenu("Presets", heading)
            for name in names:
                action = menu.addAction(presets()[name].title, partial(self.open_preset, name))
                action.setToolTip(presets()[name].description)
            menu.setToolTipsVisible(True)

    def open(self, document: Scenario | Lesson, name: str = "", shots: list[Shot] | None = None) -> None:
        """A lesson's `shots` may have been worked out in the background."""
        if isinstance(document, Lesson):
            self._pages.begin_timed(document, shots or shots_of(document))
            return
        self.aboutToReplace.emit(f"open {name or document.title or 'a flock'}")
        self._open_scenario(document, name)

    def open_flocks(self, scenarios: Sequence[Scenario], compared: Collection[str]) -> None:
        """Open one flock or two, and go on playing or pausing. The caller sees to Undo."""
        self._pages.leave()
        self.followingChosen.emit(False)
        self._start(scenarios, compared or None, self._engine.playing)

    def suspended(self) -> SuspendedRun:
        engine, scenario = self._engine, self._scenario
        flocks: Future[SavedFlocks] = Future()
        engine.request(lambda live: flocks.set_result(live.save()))
        if engine.frame and engine.frame.parameters.rules != scenario.parameters.rules:
            scenario = Scenario(engine.frame.parameters)  # Rules were opened on the way.
        scenario = replace(scenario, look=self._look(), pace=engine.pace)
        compared = self._comparison.names if self._comparing else None
        return SuspendedRun(flocks, scenario, compared, engine.playing, self._preset, self._place)

    def resume(self, run: SuspendedRun) -> None:
        if run.place is None:
            self._pages.leave()
            self.followingChosen.emit(False)
        elif run.place != self._place:
            if run.place[0] is not self._pages.lesson:
                self._pages.begin(run.place[0])
            self._pages.turn_to(run.place[1])
        self._pages.glides.stop()
        # Requests are handled in order, so the flocks have been saved by then.
        self._engine.request(lambda flocks: flocks.restore(run.flocks.result(timeout=0)))
        self._show_start(run.scenario, run.compared, run.playing)
        self._set_preset(run.preset)

    def _open_scenario(self, document: Scenario, name: str = "") -> None:
        self._pages.leave()
        self.followingChosen.emit(False)
        # A saved run waits at its step, so that everyone sees the very same picture.
        saved = document.fingerprint is not None
        self._start([document], None, playing=not saved)
        self._set_preset(next((name for name, each in presets().items() if each == document), None))
        if saved:
            self.message.emit(
                f"{name or 'The run'} opens at step {document.step:,}. Press Space to play on.", None
            )
        elif document.description:
            self.message.emit(document.description, None)

    def open_preset(self, name: str) -> None:
        self.open(lessons()[name] if name in lessons() else presets()[name])
        self._set_preset(name)

    def open_default(self) -> None:
        name, scenario = next(iter(presets().items()))
        self._open_scenario(replace(scenario, description=""))
        self._set_preset(name)

    def change(self, values: Mapping[str, Any]) -> None:
        self._pages.leave_to_user(values)
        self._engine.change(values, self.shared(values))

    def shared(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Those of the left flock's new values that the right one takes too."""
        return self._comparison.shared(values)

    def rewind(self, step: int) -> None:
        if self._engine.playing:
            self.message.emit("Rewound. Play on to see the same again, or move a slider to branch.", None)
        self._engine.go_to(step)

    def enter_seed(self, text: str) -> None:
        try:
            self._restart(seed_from(text))
        except ValueError as error:
            self.error.emit(str(error))

    def _start(self, scenarios: Sequence[Scenario], compared: Collection[str] | None, playing: bool) -> None:
        """Start one flock, or two that differ in the `compared` parameters."""
        self._engine.request(lambda flocks: flocks.open(scenarios))
        self._show_start(scenarios[0], compared, playing)

    def _show_start(self, scenario: Scenario, compared: Collection[str] | None, playing: bool) -> None:
        self._scenario = replace(scenario, replay_cache=None)
        self._engine.set_playing(playing)
        self._engine.set_pace(scenario.pace)
        self._comparison.follow_rules(scenario.parameters)
        self._show_comparing(compared)
        self.started.emit(scenario)
        self._title = None
        self._set_preset(None)
        self.titleChanged.emit(self._pages.lesson.title if self._pages.lesson else scenario.title)

    def _set_preset(self, name: str | None) -> None:
        self._preset = name
        self.presetChanged.emit(name)

    def _show_frame(self, frame: Frame) -> None:
        lesson = self._pages.lesson
        title = lesson.title if lesson else frame.scenarios[0].title
        if self._engine.up_to_date and title != self._title:
            self._title = title
            self.titleChanged.emit(title)
            if lesson:
                self.presetChanged.emit(
                    next((name for name, each in lessons().items() if each == lesson), None)
                )
            else:
                preset = presets().get(self._preset or "")
                self.presetChanged.emit(self._preset if preset and preset.title == title else None)

    def _follow_place(self) -> None:
        self._place = (self._pages.lesson, self._pages.number) if self._pages.lesson else None

    def _start_page(self, page: Page, scenarios: Sequence[Scenario]) -> None:
        if self._place != (self._pages.lesson, self._pages.number):
            self.aboutToReplace.emit("turn the page" if self._place else "begin the lesson")
        self._start(scenarios, page.compare or None, playing=not (page.follow_bird or page.paused))
        self.followingChosen.emit(page.follow_bird)

    def _glide_to_page(self, page: Page) -> None:
        """Keep the flock. A second one splits off from it, or is dropped."""
        comparing = self._actions["compare"].isChecked()
        if page.compare and not comparing:
            self._engine.request(lambda flocks: flocks.open([flocks.runs[0].scenario()] * 2))
        elif comparing and not page.compare:
            self._engine.request(lambda flocks: flocks.compare(None))
        self._show_comparing(page.compare or None)
        self._engine.set_playing(not (page.follow_bird or page.paused))
        if page.follow_bird != self._actions["follow_bird"].isChecked():
            self.followingChosen.emit(page.follow_bird)

    def _restart(self, seed: int | None) -> None:
        self.aboutToReplace.emit("restart" if seed is None else "change the seed")
        self._engine.request(lambda flocks: flocks.restart(seed))

    def _reset(self) -> None:
        self.aboutToReplace.emit("reset")
        if self._pages.page:
            self._pages.turn_to(self._pages.number)
        else:
            self.wasReset.emit()
            self.open_default()

    def _compare(self, comparing: bool) -> None:
        engine = self._engine
        differences = first_difference(engine.frame.parameters) if comparing and engine.frame else None
        self.aboutToReplace.emit("compare" if comparing else "stop comparing")
        self._pages.leave()
        if differences:
            self.message.emit("Two flocks now start from one seed.", ("Undo", self._actions["undo"].trigger))
            engine.set_playing(True)
        engine.request(lambda flocks: flocks.compare(differences))
        self._show_comparing(differences)

    def _show_comparing(self, differences: Collection[str] | None) -> None:
        self._comparing = differences is not None
        self._actions["compare"].setChecked(differences is not None)
        self._comparison.set_names(differences or ())
        self.comparingChanged.emit(differences is not None)
