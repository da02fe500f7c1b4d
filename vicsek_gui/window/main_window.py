"""The window builds the parts and connects them. Control → request → thread → frame → display."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon, QKeyEvent
from PySide6.QtWidgets import QMainWindow, QSplitter, QWidget

from vicsek_gui.drawing.theme import THEMES
from vicsek_gui.runtime.priority import GuiHeartbeat, gui_priority
from vicsek_gui.scenarios.lesson import Lesson
from vicsek_gui.scenarios.look import Look
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.storyboard import Shot
from vicsek_gui.storage.files import message_for
from vicsek_gui.window.actions import Actions
from vicsek_gui.window.appearance.appearance import Appearance
from vicsek_gui.window.appearance.blanking import BlankScreen
from vicsek_gui.window.appearance.settings import Settings
from vicsek_gui.window.bars.status_line import StatusLine
from vicsek_gui.window.bars.toolbar import Toolbar
from vicsek_gui.window.c_locale import use_ascii_case_rules
from vicsek_gui.window.controls.focus_keys import FocusKeys
from vicsek_gui.window.documents.open_and_save import Documents
from vicsek_gui.window.experiments.pane import ExperimentsPane
from vicsek_gui.window.flock_view.camera_commands import CameraCommands
from vicsek_gui.window.flock_view.canvas import FlockCanvas
from vicsek_gui.window.flock_view.pointer import PointerTools
from vicsek_gui.window.flock_view.space_switch import SpaceSwitch
from vicsek_gui.window.help import info_dialogs
from vicsek_gui.window.help.welcome import Welcome
from vicsek_gui.window.keyboard_layouts import trigger_by_position
from vicsek_gui.window.lessons.glides import Glides
from vicsek_gui.window.lessons.navigator import LessonNavigator
from vicsek_gui.window.lessons.titles import Titles
from vicsek_gui.window.one_bird.follower import BirdFollower
from vicsek_gui.window.recording.controller import RecordingController
from vicsek_gui.window.recording.web_page import WebPageExport
from vicsek_gui.window.simulation_thread.engine import Engine
from vicsek_gui.window.simulation_thread.flocks import Frame
from vicsek_gui.window.storyboard.controller import StoryboardController
from vicsek_gui.window.storyboard.draft import DraftModel
from vicsek_gui.window.storyboard.files import StoryboardFiles
from vicsek_gui.window.storyboard.pages import PageCommands
from vicsek_gui.window.storyboard.thumbnails import Thumbnails
from vicsek_gui.window.storyboard.view import StoryboardView
from vicsek_gui.window.undo.flock_edits import FlockEdits
from vicsek_gui.window.undo.history import History
from vicsek_gui.window.user_rules.rule_files import RuleFiles
from vicsek_gui.window.widgets.basic import column, row
from vicsek_gui.window.widgets.style import Style
from vicsek_gui.window.workspace.run_controller import RunController
from vicsek_gui.window.workspace.workspace import WorkspaceView


class MainWindow(QMainWindow):
    closed = Signal()
    _pinged = Signal()

    def __init__(self, document: Scenario | Lesson | None = None) -> None:
        super().__init__()
        use_ascii_case_rules()
        self.setWindowIcon(QIcon(str(Path(__file__).with_name("appearance") / "icon.svg")))
        self.setAcceptDrops(True)
        self._heartbeat = GuiHeartbeat(self._pinged.emit)
        self._idle_timer = QTimer(self, singleShot=True, interval=0)
        self._idle_timer.timeout.connect(self._heartbeat.answer)
        self._pinged.connect(self._answer_when_idle)
        self.settings = settings = Settings.load()
        self.engine, self.commands = engine, commands = Engine(self), Actions(self)
        self.appearance = Appearance(self, commands, settings)
        self.toolbar, self.status = Toolbar(commands), StatusLine(engine)
        self.workspace = workspace = WorkspaceView(commands, engine)
        self.experiments = ExperimentsPane(commands, engine)
        glides = Glides(engine, workspace.canvases, lambda: self.look)
        self.lessons = LessonNavigator(commands, engine, glides, workspace.lesson_bar, workspace.collector)
        self.titles, self.welcome = Titles(workspace.canvases), Welcome(settings)
        self.blank_screen = BlankScreen(self, commands, engine)
        self.runs = RunController(engine, commands, self.lessons, workspace.comparison, self._framed_look)
        self.pointer = PointerTools(commands, workspace.canvases)
        self.camera_commands = CameraCommands(commands, engine, workspace.canvases)
        self.space_switch = SpaceSwitch(commands, engine)
        self.follower = BirdFollower(commands, engine, workspace.canvases, workspace.rule_card)
        self.recording = RecordingController(workspace, commands, engine, workspace.canvases)
        self.rules = RuleFiles(workspace, commands, engine, workspace.panel.user_rules)
        self.documents = Documents(workspace, commands, engine, settings, self._framed_look, self.rules)
        self.history = History(self, commands)
        self.edits = FlockEdits(self, self.history, engine, self.runs, self.appearance)
        self.storyboard = self._new_storyboard()
        WebPageExport(
            workspace, commands, engine, self.lessons, self.storyboard, self._framed_look, self.recording.run
        )
        FocusKeys(self, engine)
        self._lay_out()
        self._connect_notice()  # First, so that an old error goes before an edit can cause a new one.
        self._connect_undo()  # Before the run, so that a change is recorded before it is made.
        self._connect_run()
        self._connect_storyboard()
        self._connect_appearance()
        commands.bind(
            quit=self.close,
            escape=self._escape,
            manual=self._show_manual,
            keys=partial(info_dialogs.show_keys, workspace),
            about=partial(info_dialogs.show_about, workspace),
        )

        self.appearance.restore()
        workspace.panel.set_open_folds(settings.open_folds)
        self.experiments.set_shown(settings.experiments)
        self.runs.open(document) if document else self.runs.open_default()
        if not document:
            self.welcome.offer()
        workspace.canvases[0].setFocus()
        engine.start()

    @property
    def frame(self) -> Frame | None:
        return self.engine.frame

    @property
    def look(self) -> Look:
        return self.appearance.look

    @property
    def canvases(self) -> tuple[FlockCanvas, ...]:
        """Those that show a flock now."""
        return self.workspace.canvases[: len(self.frame.snapshots) if self.frame else 1]

    def open(self, document: Scenario | Lesson, name: str = "") -> None:
        self.runs.open(document, name)

    def open_preset(self, name: str) -> None:
        self.runs.open_preset(name)

    def change(self, values: Mapping[str, Any]) -> None:
        self.runs.change(values)

    def event(self, event: QEvent) -> bool:
        if event.type() not in (QEvent.Type.UpdateRequest, QEvent.Type.Resize):
            return super().event(event)
        with gui_priority():
            return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        trigger_by_position(self, event)
        super().keyPressEvent(event)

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
            self.settings.open_folds = self.workspace.panel.open_folds()
            self.settings.experiments = self.experiments.wanted
            self.settings.save()
            self._heartbeat.close()
            self.hide()  # The waits below must not look like a hang.
            for part in (
                self.storyboard,
                self.recording,
                self.experiments,
                self.documents,
                self.rules,
                self.workspace.chart.curve,
                self.engine,
            ):
                part.shutdown()
            for timer in self.findChildren(QTimer):
                timer.stop()
            self.closed.emit()
        event.accept()

    def _answer_when_idle(self) -> None:
        """A timer fires only after the layouts and paints that are waiting."""
        if self.engine.running:
            self._idle_timer.start()

    def _framed_look(self) -> Look:
        return self.workspace.canvases[0].framed_look()

    def _new_storyboard(self) -> StoryboardController:
        model = DraftModel(self, self.history)
        thumbnails, measures = Thumbnails(model), self.workspace.chart.choices
        return StoryboardController(
            self.commands,
            model,
            StoryboardView(self.commands, model, thumbnails, self.engine, self.workspace),
            PageCommands(model, thumbnails, self.engine, self.runs, self.edits, self._framed_look, measures),
            StoryboardFiles(self.workspace, self.documents, self.recording.run),
            self.rules,
        )

    def _lay_out(self) -> None:
        self._splitter = splitter = QSplitter(childrenCollapsible=False, handleWidth=1)
        centre = QWidget()
        splitter.addWidget(self.workspace)
        splitter.addWidget(self.experiments)
        splitter.handle(1).setAccessibleName("Width of the experiments")
        splitter.setSizes([1300, 700])
        middle = row(splitter, self.storyboard.view.beside, spacing=0)
        middle.setStretchFactor(splitter, 1)
        lines = column(self.toolbar, self.welcome, middle, self.storyboard.view.below, spacing=0)
        lines.setStretchFactor(middle, 1)
        centre.setLayout(lines)
        self.setCentralWidget(centre)
        self.setStatusBar(self.status)

    def _connect_run(self) -> None:
        engine, runs, workspace, toolbar = self.engine, self.runs, self.workspace, self.toolbar
        for source in (workspace.panel.edited, self.pointer.edited, self.experiments.flockChosen):
            source.connect(runs.change)
        self.space_switch.edited.connect(runs.change)
        workspace.panel.seedEntered.connect(runs.enter_seed)
        workspace.chart.plot.stepChosen.connect(runs.rewind)
        toolbar.presetChosen.connect(runs.open_preset)
        toolbar.paceChosen.connect(engine.set_pace)
        self.documents.loaded.connect(runs.open)
        self.documents.sweepChosen.connect(self.experiments.open_file)
        self.pointer.picked.connect(self.follower.pick)
        self.pointer.picked.connect(self.camera_commands.release_bird)

        engine.playingChanged.connect(toolbar.show_playing)
        engine.paceChanged.connect(toolbar.show_pace)
        engine.frameReady.connect(self.pointer.show_frame)
        runs.started.connect(workspace.begin)
        runs.started.connect(self.rules.begin)
        runs.started.connect(self.pointer.reset_tool)
        runs.started.connect(self.space_switch.forget)
        runs.wasReset.connect(workspace.chart.choices.choose)
        runs.wasReset.connect(workspace.panel.release_density)
        runs.followingChosen.connect(self.follower.set_following)
        runs.comparingChanged.connect(workspace.set_comparing)
        runs.comparingChanged.connect(self.documents.set_comparing)
        runs.presetChanged.connect(toolbar.preset.show_data)
        runs.titleChanged.connect(self._show_title)
        self.lessons.pageChanged.connect(workspace.set_page)
        self.lessons.pageChanged.connect(self.follower.set_page)
        self.lessons.pageChanged.connect(self.titles.set_page)
        self.welcome.lessonChosen.connect(partial(runs.open_preset, "lesson-rule"))
        for busy in (self.lessons.turned, self.commands["present"].triggered):
            busy.connect(self.welcome.hide)
        self.recording.changed.connect(toolbar.show_recording)

    def _connect_undo(self) -> None:
        edits, workspace = self.edits, self.workspace
        for source in (workspace.panel, self.pointer, self.space_switch):
            source.edited.connect(edits.record_values)
        self.experiments.flockChosen.connect(edits.record_values)
        workspace.comparison.edited.connect(edits.record_right_values)
        workspace.panel.look.chosen.connect(edits.record_look)
        self.toolbar.paceChosen.connect(edits.record_pace)
        self.runs.aboutToReplace.connect(edits.record_run)
        for canvas in workspace.canvases:
            canvas.released.connect(edits.end_gesture)

    def _connect_storyboard(self) -> None:
        storyboard, view = self.storyboard, self.storyboard.view
        storyboard.filmRequested.connect(self.recording.export_film)
        storyboard.presentRequested.connect(self._present_lesson)
        self.runs.started.connect(view.stop_typing)
        view.aboutToShow.connect(self.welcome.hide)
        self.runs.aboutToReplace.connect(view.leave_preview)
        # A small screen has no room for both.
        view.aboutToShow.connect(partial(self.experiments.set_shown, False))
        view.aboutToShow.connect(self._splitter.refresh)
        self.commands["experiments"].toggled.connect(view.hide_if)

    def _present_lesson(self, lesson: Lesson, shots: list[Shot]) -> None:
        """The end of presenting leads back to the storyboard."""
        self.lessons.begin_timed(lesson, shots)
        present = self.commands["present"]
        if not present.isChecked():
            present.trigger()
        present.toggled.connect(self.lessons.leave, Qt.ConnectionType.SingleShotConnection)

    def _connect_appearance(self) -> None:
        appearance, workspace = self.appearance, self.workspace
        self.runs.started.connect(appearance.adopt)
        self.lessons.glides.viewChanged.connect(appearance.adopt)
        workspace.panel.look.chosen.connect(appearance.choose)
        self.camera_commands.chosen.connect(appearance.choose)
        appearance.lookChanged.connect(workspace.set_look)
        appearance.lookChanged.connect(self.camera_commands.set_look)
        appearance.styleChanged.connect(self._apply_style)
        for part in (self.commands, self.toolbar, workspace, self.experiments):
            appearance.styleChanged.connect(part.set_style)
        # Last: after presenting it comes back beside parts that have shrunk again.
        appearance.styleChanged.connect(self.storyboard.view.set_style)

    def _connect_notice(self) -> None:
        workspace, notice = self.workspace, self.workspace.notice
        controls = (workspace.panel, workspace.comparison, workspace.collector, workspace.chart.curve)
        sources = (*controls, self.runs, self.recording, self.documents, self.rules, self.storyboard)
        for source in (*sources, self.history, self.lessons, self.pointer, self.space_switch):
            source.message.connect(notice.show_message)
        for part in (*sources, self.engine, self.experiments):
            part.error.connect(notice.show_error)
        self.recording.errorWithOffer.connect(notice.show_error)
        self.documents.messageAppended.connect(notice.append)
        for editor in (workspace.panel, workspace.comparison, self.pointer):
            editor.edited.connect(notice.dismiss_error_if)
        panel, plot = workspace.panel, workspace.chart.plot
        for done in (panel.look.chosen, panel.seedEntered, workspace.collector.pointAdded, plot.stepChosen):
            done.connect(notice.dismiss_error)

    def _apply_style(self, style: Style) -> None:
        """Part by part, so that the experiments can wait. Dialogs get the style from the workspace."""
        style.apply_to(self.menuBar(), self.toolbar, self.workspace, self._splitter.handle(1), self.status)
        style.apply_to(self.welcome)

    def _show_manual(self) -> None:
        from vicsek_gui.window.help.manual import show_manual  # Most starts never need it.

        try:
            show_manual(self.workspace, THEMES[self.look.theme or "dark"])
        except OSError as error:
            self.workspace.notice.show_error(f"The manual cannot be opened. {message_for(error)}")

    def _show_title(self, title: str) -> None:
        self.setWindowTitle(f"{title.replace('[*]', '[*][*]')} – Vicsek" if title else "Vicsek")

    def _escape(self) -> None:
        if self.commands["present"].isChecked():
            self.commands["present"].trigger()
        elif self.storyboard.view.previewing:
            self.storyboard.view.leave_preview()
        elif self.lessons.lesson:
            self.lessons.leave()
        else:
            self.follower.set_following(False)
