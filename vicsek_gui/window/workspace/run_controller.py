"""Which scenario runs: opening one or a lesson's page, restarting, comparing, and seeking."""

import random
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal

from vicsek_gui.scenarios.files.documents import PRESETS
from vicsek_gui.scenarios.files.values import seed_from
from vicsek_gui.scenarios.lesson import Lesson, Page
from vicsek_gui.scenarios.look import Look
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.shipped.catalogue import groups, lessons, presets
from vicsek_gui.window.actions import Actions
from vicsek_gui.window.controls.comparison import Comparison, first_difference
from vicsek_gui.window.lessons.navigator import LessonNavigator
from vicsek_gui.window.simulation_thread.engine import Engine
from vicsek_gui.window.simulation_thread.flocks import Flocks, Frame


class RunController(QObject):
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
        engine.frameReady.connect(self._show_frame)
        pages.left.connect(partial(engine.request, Flocks.forget_title))
        pages.turned.connect(self._start_page)
        pages.playRequested.connect(partial(engine.set_playing, True))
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

    def open(self, document: Scenario | Lesson, name: str = "") -> None:
        if isinstance(document, Lesson):
            self._pages.begin(document)
            return
        self._pages.leave()
        self.followingChosen.emit(False)
        # A saved run waits at its step, so that everyone sees the very same picture.
        saved = document.fingerprint is not None
        self._start(document, {}, playing=not saved)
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
        self.open(replace(scenario, description=""))
        self._set_preset(name)

    def change(self, values: Mapping[str, Any]) -> None:
        self._engine.change(values, self._comparison.shared(values))

    def rewind(self, step: int) -> None:
        if self._engine.playing:
            self.message.emit("Rewound. Play on to see the same again, or move a slider to branch.", None)
        self._engine.go_to(step)

    def enter_seed(self, text: str) -> None:
        try:
            self._restart(seed_from(text))
        except ValueError as error:
            self.error.emit(str(error))

    def _start(
        self, scenario: Scenario, differences: Mapping[str, Any], playing: bool, undo: bool = False
    ) -> None:
        """Start a scenario, beside a second flock if that differs in anything."""
        scenarios = [scenario, scenario.overridden(differences)] if differences else [scenario]
        self._engine.request(lambda flocks: flocks.reopen(scenarios) if undo else flocks.open(scenarios))
        self._engine.set_playing(playing)
        self._engine.set_pace(scenario.pace)
        self._comparison.follow_rules(scenario.parameters)
        self._show_comparing(differences or None)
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

    def _start_page(self, page: Page) -> None:
        self._start(page.scenario, page.compare, playing=not (page.follow_bird or page.paused))
        self.followingChosen.emit(page.follow_bird)

    def _restart(self, seed: int | None) -> None:
        self._engine.request(lambda flocks: flocks.restart(seed))

    def _reset(self) -> None:
        if self._pages.page:
            self._pages.turn_to(self._pages.number)
        else:
            self.wasReset.emit()
            self.open_default()

    def _compare(self, comparing: bool) -> None:
        engine = self._engine
        differences = first_difference(engine.frame.parameters) if comparing and engine.frame else None
        in_lesson = self._pages.lesson is not None
        self._pages.leave()
        if differences:
            before = replace(engine.scenarios()[0], look=self._look(), pace=engine.pace)
            before = replace(before, title="") if in_lesson else before
            self.message.emit(
                "Two flocks now start from one seed.",
                ("Undo", partial(self._start, before, {}, True, undo=True)),
            )
            engine.set_playing(True)
        engine.request(lambda flocks: flocks.compare(differences))
        self._show_comparing(differences)

    def _show_comparing(self, differences: Mapping[str, Any] | None) -> None:
        self._actions["compare"].setChecked(differences is not None)
        self._comparison.set_names(differences or ())
        self.comparingChanged.emit(differences is not None)
