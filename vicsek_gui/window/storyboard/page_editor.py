"""The selected page's texts, length and controls, beside the flock."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any, cast

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QScrollArea, QWidget

from vicsek_gui.model.validation.spec import Spec
from vicsek_gui.scenarios.files.reading import TEXT_LIMIT
from vicsek_gui.scenarios.lesson import MOST_CONTROLS, SECONDS_LIMITS
from vicsek_gui.scenarios.scenario import TITLE_LIMIT
from vicsek_gui.scenarios.storyboard import default_seconds
from vicsek_gui.scenarios.timeline import parameters_at
from vicsek_gui.window.actions import Actions
from vicsek_gui.window.storyboard.draft import DraftModel
from vicsek_gui.window.storyboard.parameter_list import ParameterList
from vicsek_gui.window.widgets.basic import (
    action_button,
    check_box,
    column,
    divider,
    label,
    named,
    row,
    sync_tab_order,
    with_role,
)
from vicsek_gui.window.widgets.style import Style

_SECONDS = Spec("", "", limits=SECONDS_LIMITS)
_WIDTH_EMS = 20


class PageEditor(QScrollArea):
    """Each key that is typed goes to the model at once, so there is nothing to confirm."""

    finished = Signal()
    """Enter or Escape in a field: the keys are to be commands again."""
    error = Signal(str)

    def __init__(self, actions: Actions, model: DraftModel) -> None:
        super().__init__(widgetResizable=True)
        with_role(named(self, "page_editor", "The selected page"), "side")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._model, self._heading = model, label(role="title")
        self._buttons = [action_button(actions["update_page"])]
        actions["update_page"].setIconText("Update")
        self._buttons += [action_button(actions[name], False) for name in ("duplicate_page", "delete_page")]
        self._seconds = named(QLineEdit(), "page_seconds", "Seconds", "The page's length in a film.")
        self._seconds.setAlignment(Qt.AlignmentFlag.AlignRight)
        self._texts: dict[str, QLineEdit | QPlainTextEdit] = {
            "title": _line("title", "Title", "Title", TITLE_LIMIT),
            "caption": _line("caption", "Caption", "Caption, over the flock", TEXT_LIMIT),
            "ask": _paragraphs("ask", "Question", "What the class is to predict or try"),
            "explain": _paragraphs("explain", "Explanation", "It comes with the next click"),
        }
        self._flags = {
            "glide": check_box("page_glide", "Glide", actions["glide"].toolTip()),
            "card": check_box(
                "page_card", "Large", "Make a title card: the title stands large over the flock."
            ),
            "follow_bird": check_box(
                "page_rule",
                "Draw the bird's rule",
                "In a lesson, film or figure, show what the bird sees and how it turns.",
            ),
        }
        self._then = ParameterList(
            "then", "Add a change…", "A value that the explanation glides to.", values=True
        )
        self._controls = ParameterList(
            "controls",
            "Add a control…",
            "A control that the class may move.",
            values=False,
            most=MOST_CONTROLS,
        )
        form = QWidget()
        form.setLayout(
            column(
                row(self._heading, None, *self._buttons, spacing=2),
                row(self._texts["title"], self._flags["card"]),
                self._texts["caption"],
                row(self._seconds, label("seconds"), None, self._flags["glide"]),
                self._flags["follow_bird"],
                divider(),
                label("Question", "muted"),
                self._texts["ask"],
                label("Explanation", "muted"),
                self._texts["explain"],
                label("With the explanation, change", "muted"),
                self._then,
                label("Controls for the class", "muted"),
                self._controls,
                margin=10,
            )
        )
        self.setWidget(form)
        sync_tab_order(form)
        for key, field in self._texts.items():
            field.textChanged.connect(partial(self._edit_text, key))
        for field in (*self._texts.values(), self._seconds):
            field.installEventFilter(self)
        for key, box in self._flags.items():
            box.clicked.connect(partial(self._edit_flag, key))
        self._seconds.textEdited.connect(self._edit_seconds)
        self._seconds.editingFinished.connect(self._check_seconds)
        self._then.edited.connect(self._edit_then)
        self._then.added.connect(self._reveal)
        self._controls.added.connect(self._reveal)
        self._then.error.connect(self.error)
        self._controls.edited.connect(self._edit_controls)
        model.selectionChanged.connect(self._show_page)
        self._show_page()

    def set_style(self, style: Style) -> None:
        self.setFixedWidth(style.em(_WIDTH_EMS))
        self._seconds.setFixedWidth(style.em(4))
        for key in ("ask", "explain"):
            self._texts[key].setMinimumHeight(style.em(4))
        for button in self._buttons:
            button.setIconSize(style.icon_size)

    def start_typing(self) -> None:
        self._texts["title"].setFocus(Qt.FocusReason.TabFocusReason)
        self.ensureWidgetVisible(self._texts["title"])

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or not isinstance(watched, QLineEdit | QPlainTextEdit):
            return super().eventFilter(watched, event)
        overrides, keys = event.type() == QEvent.Type.ShortcutOverride, QKeySequence.StandardKey
        if event.matches(keys.Undo) or event.matches(keys.Redo):
            return True  # These are the window's, which has one history for all.
        enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and isinstance(watched, QLineEdit)
        if not (enter or event.key() == Qt.Key.Key_Escape):
            return False
        event.accept()
        if not overrides and event.type() == QEvent.Type.KeyPress:
            self.finished.emit()
        return True

    def _show_page(self) -> None:
        draft = self._model.draft
        if not (page := draft.page):
            return
        self._heading.setText(f"Page {draft.selected + 1}")
        for key, field in self._texts.items():
            if _text_of(field) != (text := getattr(page, key)):
                with QSignalBlocker(field):
                    if isinstance(field, QLineEdit):
                        field.setText(text)
                        field.setCursorPosition(0)
                    else:
                        field.setPlainText(text)
        for key, box in self._flags.items():
            box.setChecked(draft.glides(draft.selected) if key == "glide" else getattr(page, key))
        self._flags["glide"].setEnabled(draft.selected > 0)
        self._flags["follow_bird"].setVisible(page.follow_bird or page.scenario.look.bird is not None)
        self._seconds.setPlaceholderText(f"{default_seconds(page):g}")
        try:
            outdated = self._typed_seconds() != page.seconds
        except ValueError:
            outdated = True
        if outdated:
            self._seconds.setText(f"{page.seconds:g}" if page.seconds else "")
        scenario = page.scenario
        flock = parameters_at(scenario.parameters, scenario.timeline, scenario.step)
        self._then.show_values(page.then, flock)
        self._controls.show_values(dict.fromkeys(page.controls), flock)

    def _edit_text(self, key: str, *_: str) -> None:
        text = _text_of(self._texts[key])
        if len(text) > TEXT_LIMIT:
            self._refuse(f"{key} has room for {TEXT_LIMIT:,} characters, not {len(text):,}.")
        else:
            self._model.edit(merge=True, **{key: text})

    def _edit_flag(self, key: str, *_: bool) -> None:
        keys: dict[str, Any] = {key: self._flags[key].isChecked()}
        self._model.edit(**keys)

    def _typed_seconds(self) -> float | None:
        text = self._seconds.text().strip().removesuffix("s")
        return cast(float, _SECONDS.read("seconds", text)) if text else None

    def _edit_seconds(self) -> None:
        with suppress(ValueError):  # It may be the start of a good number.
            self._model.edit(merge=True, seconds=self._typed_seconds())

    def _check_seconds(self) -> None:
        try:
            self._typed_seconds()
        except ValueError as error:
            self._refuse(str(error))

    def _edit_then(self, values: Mapping[str, Any], moved: bool) -> None:
        self._model.edit(merge=moved, then=values)

    def _edit_controls(self, values: Mapping[str, Any], _moved: bool) -> None:
        self._model.edit(controls=tuple(values))

    def _reveal(self, line: QWidget) -> None:
        QTimer.singleShot(50, line, partial(self.ensureWidgetVisible, line))  # Once it has been laid out.

    def _refuse(self, reason: str) -> None:
        self.error.emit(f"Page {self._model.draft.selected + 1}: {reason}")
        self._show_page()


def _line(key: str, name: str, hint: str, limit: int) -> QLineEdit:
    return named(QLineEdit(placeholderText=hint, maxLength=limit), f"page_{key}", name, hint)


def _paragraphs(key: str, name: str, hint: str) -> QPlainTextEdit:
    field = QPlainTextEdit(placeholderText=hint, tabChangesFocus=True, undoRedoEnabled=False)
    return with_role(named(field, f"page_{key}", name, f"{hint}. It takes *italics* and **bold**."), "field")


def _text_of(field: QLineEdit | QPlainTextEdit) -> str:
    return field.text() if isinstance(field, QLineEdit) else field.toPlainText()
