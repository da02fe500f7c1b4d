"""The window: it builds the parts, and wires them one way. Control → request → thread → frame → display."""

import random
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QApplication, QMainWindow, QSplitter, QWidget

from vicsek_gui.scenarios.lesson import Lesson
from vicsek_gui.scenarios.look import Look
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.shipped import lessons, presets
from vicsek_gui.scenarios.values import seed_from
from vicsek_gui.window.actions import TOOLS, Actions
from vicsek_gui.window.appearance.settings import Settings
from vicsek_gui.window.appearance.theme_and_presenting import Appearance
from vicsek_gui.window.bars.status_line import Status
from vicsek_gui.window.bars.toolbar import Toolbar
from vicsek_gui.window.chart.time_plot import DISTANCE_STYLES
from vicsek_gui.window.controls.comparison import first_difference
from vicsek_gui.window.controls.focus_keys import FocusKeys
from vicsek_gui.window.documents.open_and_save import Documents
from vicsek_gui.window.experiments.pane import ExperimentsPane
from vicsek_gui.window.flock_view.canvas import FlockCanvas
from vicsek_gui.window.flock_view.pointer import Pointer
from vicsek_gui.window.help import leaflets
from vicsek_gui.window.lessons.page_turner import PageTurner
from vicsek_gui.window.one_bird.bird_watch import BirdWatch
from vicsek_gui.window.recording.controller import Recording
from vicsek_gui.window.simulation_thread.engine import Engine
from vicsek_gui.window.simulation_thread.flocks import Frame
from vicsek_gui.window.widgets.basic import column
from vicsek_gui.window.workspace.notice import Offer
from vicsek_gui.window.workspace.workspace import Workspace


class MainWindow(QMainWindow):
    closed = Signal()

    def __init__(self, document: Scenario | Lesson | None = None) -> None:
        super().__init__()
        self.setWindowIcon(QIcon(str(Path(__file__).with_name("appearance") / "icon.svg")))
        self.setAcceptDrops(True)
        self.frame: Frame | None = None
        self.settings = Settings.load()
        self.engine, self.commands = Engine(self), Actions(self)
        self.toolbar, self.workspace, self.status = (
            Toolbar(self.commands),
            Workspace(self.commands),
            Status(self.engine),
        )
        self.experiments = ExperimentsPane(self)
        self.recording, self.documents = Recording(self), Documents(self)
        self.bird_watch, self.lessons = BirdWatch(self), PageTurner(self)
        self._pointer = Pointer(self.workspace.canvases)
        splitter, centre = QSplitter(childrenCollapsible=False, handleWidth=1), QWidget()
        splitter.addWidget(self.workspace)
        splitter.addWidget(self.experiments)
        splitter.setSizes([1300, 700])
        lines = column(self.toolbar, splitter, spacing=0)
        lines.setStretchFactor(splitter, 1)
        centre.setLayout(lines)
        self.setCentralWidget(centre)
        self.setStatusBar(self.status)
        self.appearance = Appearance(self)
        self._connect_parts()
        self._connect_commands()
        if document is None:
            self.open_preset(next(iter(presets())), announce=False)
        else:
            self.open(document)
        self.workspace.canvases[0].setFocus()
        self.engine.start()

    @property
    def look(self) -> Look:
        return self.appearance.look

    @property
    def canvases(self) -> tuple[FlockCanvas, ...]:
        """Those that show a flock now."""
        return self.workspace.canvases[: len(self.frame.snapshots) if self.frame else 1]

    def notify(self, text: str, action: Offer | None = None) -> None:
        self.workspace.notice.tell(text, action)

    def complain(self, text: str) -> None:
        self.workspace.notice.tell(text, complaint=True)

    def open(self, document: Scenario | Lesson, name: str = "") -> None:
        if isinstance(document, Lesson):
            self.lessons.begin(document)
            return
        self.lessons.leave()
        self.bird_watch.set_following(False)
        # A saved run waits at its step, so that everyone sees the very same picture.
        saved = document.fingerprint is not None
        self.fly(document, {}, playing=not saved)
        if saved:
            self.notify(f"{name or 'The run'} opens at step {document.step:,}. Press Space to play on.")
        elif document.description:
            self.notify(document.description)

    def open_preset(self, name: str, announce: bool = True) -> None:
        if name in lessons():
            self.open(lessons()[name])
        else:
            self.open(presets()[name] if announce else replace(presets()[name], description=""))
        self.toolbar.preset.show_data(name)

    def fly(self, scenario: Scenario, differences: Mapping[str, Any], playing: bool) -> None:
        """Start a scenario, beside a second flock if that differs in anything."""
        scenarios = [scenario, scenario.overridden(differences)] if differences else [scenario]
        self.engine.request(lambda flocks: flocks.open(scenarios))
        self.engine.set_playing(playing)
        self._set_pace(scenario.pace)
        self._show_comparing(differences or None)
        self.appearance.adopt(scenario.look)
        self.workspace.panel.set_home(scenario.parameters)
        self.workspace.fit()
        self.workspace.notice.hide()
        self.toolbar.preset.show_data(None)
        title = self.lessons.lesson.title if self.lessons.lesson else scenario.title
        self.setWindowTitle(f"{title.replace('[*]', '[*][*]')} – Vicsek" if title else "Vicsek")

    def change(self, values: Mapping[str, Any]) -> None:
        self.engine.change(values, self.workspace.comparison.shared(values))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.documents.open(
            Path(next(url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()))
        )

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.engine.running:
            self.appearance.remember()
            self.hide()  # The waits below must not look like a hang.
            for part in (self.recording, self.experiments, self.documents, self.engine):
                part.shutdown()
            for timer in self.findChildren(QTimer):
                timer.stop()
            self.closed.emit()
        event.accept()

    def _connect_parts(self) -> None:
        engine, workspace = self.engine, self.workspace
        engine.frameReady.connect(self._show_frame)
        engine.playingChanged.connect(self.toolbar.show_playing)
        for part in (engine, workspace.panel, workspace.comparison, workspace.collector):
            part.refused.connect(self.complain)
        workspace.panel.edited.connect(self._edit)
        workspace.panel.seedEntered.connect(self._enter_seed)
        workspace.comparison.edited.connect(partial(engine.change, {}))
        workspace.chart.plot.stepChosen.connect(self._rewind)
        self._pointer.edited.connect(self.change)
        self._pointer.picked.connect(self.bird_watch.pick)
        self.toolbar.presetChosen.connect(self.open_preset)
        self.toolbar.paceChosen.connect(self._set_pace)
        self.recording.changed.connect(self.toolbar.show_recording)
        for name, scenario in presets().items():
            self.commands.menus["Presets"].addAction(scenario.title, partial(self.open_preset, name))
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(FocusKeys(self, self.engine).follow_focus)

    def _connect_commands(self) -> None:
        engine, recording = self.engine, self.recording
        plain: dict[str, Callable[[], object]] = {
            "open": self.documents.ask_to_open,
            "save": self.documents.ask_to_save,
            "record": recording.toggle,
            "export_video": recording.export_video,
            "export_data": recording.export_data,
            "save_picture": recording.save_picture,
            "copy_picture": recording.copy_picture,
            "quit": self.close,
            "play": lambda: engine.set_playing(not engine.playing),
            "step": partial(engine.step_by, 1),
            "step_back": partial(engine.step_by, -1),
            "to_start": partial(engine.go_to, 0),
            "to_end": lambda: engine.go_to(len(self.frame.orders[0]) - 1 if self.frame else 0),
            "restart": partial(self._restart, None),
            "new_seed": lambda: self._restart(random.randrange(2, 1_000_000)),
            "reset": self._reset,
            "zoom_in": partial(self.workspace.zoom_by, 1.25),
            "zoom_out": partial(self.workspace.zoom_by, 0.8),
            "fit": self.workspace.fit,
            "escape": self._escape,
            "page_next": self.lessons.forward,
            "page_back": self.lessons.back,
            "leave_lesson": self.lessons.leave,
            "keys": partial(leaflets.show_keys, self),
            "about": partial(leaflets.show_about, self),
            **{tool: partial(self._choose_tool, tool) for tool in TOOLS},
            **dict.fromkeys((*DISTANCE_STYLES, "whole_run"), self._choose_curves),
        }
        for name, handler in plain.items():
            self.commands[name].triggered.connect(lambda _checked=False, handler=handler: handler())
        self.commands["compare"].triggered.connect(self._compare)
        self.commands["follow_bird"].triggered.connect(self.bird_watch.set_following)
        self.commands["experiments"].triggered.connect(self.experiments.set_shown)

    def _show_frame(self) -> None:
        if (frame := self.engine.take()) and self.engine.running:
            self.frame, up_to_date = frame, frame.answered == self.engine.asked
            self.workspace.show_frame(frame, self.engine.pace, up_to_date)
            self.bird_watch.show_frame(frame, up_to_date)
            self.status.show_frame(frame)
            self.experiments.show_frame(frame)

    def _edit(self, values: Mapping[str, Any]) -> None:
        if self.workspace.notice.is_complaint and values:
            self.workspace.notice.hide()
        for name in values:
            self.workspace.note_moved(name)
        self.change(values)

    def _rewind(self, step: int) -> None:
        if self.engine.playing:
            self.notify("Rewound. Play on to see the same again, or move a slider to branch.")
        self.engine.go_to(step)

    def _set_pace(self, pace: float) -> None:
        self.engine.set_pace(pace)
        self.toolbar.show_pace(pace)

    def _restart(self, seed: int | None) -> None:
        self.engine.request(lambda flocks: flocks.restart(seed))

    def _enter_seed(self, text: str) -> None:
        try:
            self._restart(seed_from(text))
        except ValueError as error:
            self.complain(str(error))

    def _reset(self) -> None:
        if self.lessons.page:
            self.lessons.turn_to(self.lessons.number)
        else:
            self.workspace.panel.hold.setChecked(False)
            self.open_preset(next(iter(presets())), announce=False)

    def _compare(self, comparing: bool) -> None:
        differences = first_difference(self.frame.parameters) if comparing and self.frame else None
        self.lessons.leave()
        if differences:
            before = replace(self.engine.scenarios()[0], look=self.look, pace=self.engine.pace)
            self.notify("Two flocks now start from one seed.", ("Undo", partial(self.fly, before, {}, True)))
            self.engine.set_playing(True)
        self.engine.request(lambda flocks: flocks.compare(differences))
        self._show_comparing(differences)

    def _show_comparing(self, differences: Mapping[str, Any] | None) -> None:
        self.commands["compare"].setChecked(differences is not None)
        self.workspace.comparison.set_names(differences or ())
        self.workspace.set_comparing(differences is not None)

    def _choose_tool(self, tool: str) -> None:
        self._pointer.choose(tool)
        self.notify(self.commands[tool].toolTip().rpartition(" (")[0] + ".")

    def _choose_curves(self) -> None:
        names = [name for name in DISTANCE_STYLES if self.commands[name].isChecked()]
        self.workspace.chart.whole_run = self.commands["whole_run"].isChecked()
        self.engine.request(lambda flocks: flocks.distances.choose(names))

    def _escape(self) -> None:
        if self.workspace.presenting:
            self.commands["present"].trigger()
        elif self.lessons.lesson:
            self.lessons.leave()
        else:
            self.bird_watch.set_following(False)
