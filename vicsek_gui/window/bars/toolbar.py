"""The row of buttons above the flock."""

import math

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QComboBox, QSizePolicy, QWidget

from vicsek_gui.window.actions import Actions
from vicsek_gui.window.bars.preset_list import PresetList
from vicsek_gui.window.controls.slider import Slider
from vicsek_gui.window.widgets.basic import action_button, label, named, row
from vicsek_gui.window.widgets.style import Style

PACES = (1, 2, 3, 5, 10, 15, 20, 30, 45, 60, 120, 240, 480, 960, 1920, math.inf)
_BUTTONS = ("play", "step", "restart", "new_seed", "space", "compare", "record", "present")


def _pace_text(pace: float) -> str:
    return "fastest" if pace == math.inf else f"{pace:,.4g}/s"


class Toolbar(QWidget):
    presetChosen = Signal(str)
    paceChosen = Signal(float)

    def __init__(self, actions: Actions) -> None:
        super().__init__()
        self._actions, self._style = actions, Style()
        self._playing, self._recording = True, False
        self._buttons = buttons = {name: action_button(actions[name]) for name in _BUTTONS}
        self.preset = named(
            PresetList(actions), "preset", "Preset", "A flock that is ready to watch, or a lesson."
        )
        self.preset.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.preset.setMinimumContentsLength(8)
        self.preset.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.pace = named(
            Slider(PACES, _pace_text), "pace", "Pace", "Steps a second. It changes nothing in the flock."
        )
        self._pace_figure, self._pace_box = label(role="muted"), QWidget()
        self._pace_box.setLayout(row(label("Pace"), self.pace, self._pace_figure))
        self._pace_box.setContentsMargins(10, 0, 0, 0)
        ordered = list(buttons.values())
        line = row(*ordered[:4], self.preset, self._pace_box, None, *ordered[4:], margin=8)
        line.insertSpacing(4, 10)
        line.setStretchFactor(self.preset, 30)
        line.setStretchFactor(self._pace_box, 20)
        self.setLayout(line)
        self._line = line
        self.setMinimumWidth(700)  # With less than the row would like, buttons lose their words.
        self.preset.activated.connect(self._choose_preset)
        self.pace.moved.connect(self.paceChosen)
        self.pace.reset.connect(self._reset_pace)

    def set_style(self, style: Style) -> None:
        self._style, presenting = style, style.presenting
        for button in self._buttons.values():
            button.setIconSize(style.icon_size)
        self.preset.setMaximumWidth(style.em(19))
        self._pace_box.setMaximumWidth(style.em(18))
        self.pace.setMinimumWidth(style.em(4))
        self._pace_figure.setFixedWidth(style.em(4.2))
        # Room for either text, so that the row does not jump.
        self._buttons["play"].setMinimumWidth(style.em(6.8))
        self._buttons["record"].setMinimumWidth(style.em(8.4))
        self._actions["present"].setIconText("Leave" if presenting else "Present")
        self._pace_box.setHidden(presenting)
        for name in ("space", "compare"):
            self._buttons[name].setHidden(presenting)
        self.show_playing(self._playing)
        self.show_recording(self._recording, "")
        self._fit()

    def show_playing(self, playing: bool) -> None:
        self._playing = playing
        self._actions["play"].setText("&Pause" if playing else "&Play")
        self._actions["play"].setIcon(self._style.icon("pause" if playing else "play"))
        self._buttons["play"].setAccessibleName("Pause" if playing else "Play")

    def show_recording(self, recording: bool, length: str) -> None:
        self._recording, action = recording, self._actions["record"]
        action.setText("Stop &recording" if recording else "&Record")
        action.setIconText(f"Stop {length}" if recording else "Record")
        action.setIcon(self._style.icon("stop" if recording else "record", self._style.theme.warning))
        self._buttons["record"].setAccessibleName("Stop recording" if recording else "Record")
        self._buttons["record"].setVisible(recording or not self._style.presenting)

    def show_pace(self, pace: float) -> None:
        self.pace.show_value(pace)
        self._pace_figure.setText(_pace_text(pace))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        buttons = [
            self._buttons[name] for name in ("new_seed", "compare", "restart", "step", "present", "space")
        ]
        for button in buttons:
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        for button in buttons:
            if self._line.minimumSize().width() > self.width():
                button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)

    def _choose_preset(self) -> None:
        self.presetChosen.emit(self.preset.currentData())

    def _reset_pace(self) -> None:
        self.paceChosen.emit(60)
