"""Which of the storyboard's parts are shown, and which of its commands apply."""

from typing import NamedTuple

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QWidget

from vicsek_gui.runtime.priority import gui_priority
from vicsek_gui.window.actions import Actions
from vicsek_gui.window.simulation_thread.engine import Engine
from vicsek_gui.window.storyboard.bar import StoryboardBar
from vicsek_gui.window.storyboard.draft import DraftModel
from vicsek_gui.window.storyboard.page_editor import PageEditor
from vicsek_gui.window.storyboard.preview import Preview
from vicsek_gui.window.storyboard.strip import Strip
from vicsek_gui.window.storyboard.thumbnails import Thumbnails
from vicsek_gui.window.widgets.basic import row
from vicsek_gui.window.widgets.deferred_paint import defer_paint
from vicsek_gui.window.widgets.style import Style
from vicsek_gui.window.workspace.workspace import WorkspaceView

_PAGE_COMMANDS = (
    *("preview", "edit_page", "update_page", "glide"),
    *("duplicate_page", "page_earlier", "page_later", "delete_page"),
)
"""They act on the selected page, and are its context menu."""
_WHILE_TYPING = ("edit_page", "undo", "redo")
"""Any other command takes the focus out of a text, so that K keeps a page and Space plays."""


class _Parts(NamedTuple):
    bar: StoryboardBar
    editor: PageEditor
    preview: Preview


class StoryboardView(QObject):
    pageChosen = Signal()
    aboutToShow = Signal()
    """What makes room for it must go first, or a small window would grow."""
    error = Signal(str)

    def __init__(
        self,
        actions: Actions,
        model: DraftModel,
        thumbnails: Thumbnails,
        engine: Engine,
        workspace: WorkspaceView,
    ) -> None:
        super().__init__(model)
        self._actions, self._model, self.thumbnails = actions, model, thumbnails
        self._engine, self._workspace = engine, workspace
        self.below, self.beside = QWidget(), QWidget()
        """The places of the bar and the editor, for the window to lay out."""
        self.parts: _Parts | None = None
        self._wanted = self._previewing = self._resume_playing = False
        self._style = Style()
        self._applied_style: Style | None = None
        actions["preview"].triggered.connect(self.set_previewing)
        actions.bind(edit_page=self._start_typing)
        for name, action in actions.items():
            if name not in _WHILE_TYPING:
                action.triggered.connect(self.stop_typing)
        engine.playingChanged.connect(self._leave_preview_if)
        thumbnails.error.connect(self.error)
        model.selectionChanged.connect(self._arrange)
        self._arrange()

    @property
    def previewing(self) -> bool:
        return self._previewing

    def set_shown(self, shown: bool) -> None:
        self._wanted = shown
        if shown:
            self.aboutToShow.emit()
        self._arrange()

    def hide_if(self, crowded: bool) -> None:
        if crowded:
            self.set_shown(False)

    def set_style(self, style: Style) -> None:
        self._style = style
        self._arrange()

    def set_previewing(self, previewing: bool) -> None:
        """The live flock waits meanwhile."""
        self._actions["preview"].setChecked(previewing)
        if previewing == self._previewing or not self.parts:
            return
        self._previewing = previewing
        self.parts.preview.set_shown(previewing)
        self._arrange()
        if previewing:
            self._resume_playing = self._engine.playing
            self._workspace.notice.dismiss()
        self._engine.set_playing(self._resume_playing and not previewing)

    def leave_preview(self) -> None:
        self.set_previewing(False)

    def _leave_preview_if(self, playing: bool) -> None:
        if playing:
            self._resume_playing = True
            self.leave_preview()

    def focus_strip(self) -> None:
        if self.parts and self._model.draft.pages:
            self.parts.bar.strip.setFocus(Qt.FocusReason.ShortcutFocusReason)

    def stop_typing(self) -> None:
        focus = self.below.window().focusWidget()
        if focus and (self.beside.isAncestorOf(focus) or focus.objectName() == "storyboard_title"):
            self._workspace.canvases[0].setFocus()

    def shutdown(self) -> None:
        self.thumbnails.shutdown()
        if self.parts:
            self.parts.preview.shutdown()

    def _start_typing(self) -> None:
        if self.parts:
            self.parts.editor.start_typing()

    def _choose_page(self) -> None:
        if not self._previewing:
            self.pageChosen.emit()

    @gui_priority()
    def _arrange(self) -> None:
        draft, visible = self._model.draft, self._wanted and not self._style.presenting
        editing = visible and bool(draft.pages)
        if visible:
            self.parts = self.parts or self._build()
            self._apply_style(self.parts)
        if not editing:
            self.stop_typing()
            self.leave_preview()
        if (visible, editing) != (not self.below.isHidden(), not self.beside.isHidden()):
            defer_paint(self._workspace)
        self.below.setVisible(visible)
        self.beside.setVisible(editing)
        self.thumbnails.set_active(visible)
        self._actions["storyboard"].setChecked(self._wanted)
        for name in _PAGE_COMMANDS:
            self._actions[name].setEnabled(editing)
        self._actions["update_page"].setEnabled(editing and not self._previewing)
        self._actions["glide"].setEnabled(editing and draft.selected > 0)
        self._actions["glide"].setChecked(editing and draft.glides(draft.selected))

    def _build(self) -> _Parts:
        actions, model = self._actions, self._model
        strip = Strip(model, self.thumbnails)
        strip.addActions([actions[name] for name in _PAGE_COMMANDS])
        bar, editor = StoryboardBar(actions, model, strip), PageEditor(actions, model)
        preview = Preview(self._workspace, actions, model)
        self.below.setLayout(row(bar))
        self.beside.setLayout(row(editor))
        strip.chosen.connect(self._choose_page)
        strip.markClicked.connect(actions["glide"].trigger)
        strip.markClicked.connect(self._choose_page)  # Or Update would give it the flock of another page.
        strip.editRequested.connect(self._start_typing)
        preview.played.connect(strip.show_playhead)
        bar.titleEntered.connect(self.stop_typing)
        editor.finished.connect(self.stop_typing)
        editor.error.connect(self.error)
        preview.error.connect(self.error)
        return _Parts(bar, editor, preview)

    def _apply_style(self, parts: _Parts) -> None:
        if self._style != self._applied_style:
            self._applied_style = self._style
            self._style.apply_to(self.below, self.beside)
            for part in parts:
                part.set_style(self._style)
