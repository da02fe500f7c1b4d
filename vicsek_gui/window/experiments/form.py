"""The fields in which a user says what to sweep."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QSpinBox,
    QWidget,
)

from vicsek_gui.experiments.axes import AXES, MOST_STEPS
from vicsek_gui.experiments.plan import DEFAULT_STEPS, Plan
from vicsek_gui.experiments.wording import label
from vicsek_gui.model.parameters import Parameters

_Widget = TypeVar("_Widget", bound=QWidget)

_FIRST = ("noise", "noise_rad", "density")
_SUGGESTED = {
    # As the first axis and as the second.
    "noise": ("0:1:21", "0.2, 0.4, 0.6"),
    "noise_rad": ("0:6:25", "2, 3, 4"),
    "n": ("50, 100, 200, 400, 800, 1600", "100, 400, 1600"),
    "box": ("5:50:10", "10, 20, 40"),
    "box_height": ("5:50:10", "10, 20, 40"),
    "density": ("0.25:5:20", "0.5, 2, 4"),
    "radius": ("0:2:21", "0.5, 1, 2"),
    "nearest": ("1:12:12", "1, 3, 7"),
    "step": ("0:1000:41", "0:1000:41"),
}
_VALUES_HELP = "first:last:count, such as 0:1:21, or a list, such as 0.1, 0.3, 0.5"


def described(widget: _Widget, name: str, help: str) -> _Widget:
    widget.setAccessibleName(name)
    widget.setToolTip(help)
    return widget


def narrow_choice(name: str, help: str) -> QComboBox:
    """A drop-down list that may be narrower than its longest entry."""
    box = QComboBox()
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(8)
    return described(box, name, help)


class SweepForm(QWidget):
    submitted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.names = [
            narrow_choice("Parameter to vary", "The other parameters stay as they are in the live flock."),
            narrow_choice(
                "Second parameter to vary", "A second parameter gives several curves, or a heat map."
            ),
        ]
        self.values: list[QLineEdit] = [
            described(QLineEdit(), name, _VALUES_HELP)
            for name in ("Values", "Values of the second parameter")
        ]
        self.repeats = _count("Repeats", "Runs at each point, each with a seed of its own.", 1, 1000, 1)
        self.steps = _count("Steps", "Steps over which each run is averaged.", 1, MOST_STEPS, DEFAULT_STEPS)
        self.discard = _count(
            "Discard", "Steps to drop first; auto detects the transient.", -1, MOST_STEPS, -1
        )
        self.discard.setSpecialValueText("auto")
        self.hysteresis = _switch(
            "Up and back", "Carry each run up through the values and down, for hysteresis."
        )
        self.hold_density = _switch("Hold density", "Let the box follow N, or N the box.")
        self.distances = _switch("Distances", "Also measure the distances between birds.")

        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        self.names[1].addItem("nothing else", None)
        for row, (title, names, values) in enumerate(
            zip(("Vary", "and"), self.names, self.values, strict=True)
        ):
            for name in dict.fromkeys([*_FIRST, *AXES]):
                if AXES[name].kind not in ("discs", "point"):
                    names.addItem(_entry(name), name)
            names.setMaxVisibleItems(20)
            names.currentIndexChanged.connect(partial(self._suggest, row))
            values.setPlaceholderText("first:last:count, or a list")
            values.returnPressed.connect(self.submitted)
            for column, widget in enumerate((QLabel(title), names, QLabel("over"), values)):
                grid.addWidget(widget, row, column)
        grid.setColumnStretch(1, 1)
        grid.setColumnStretch(3, 1)
        lengths, switches = QHBoxLayout(), QHBoxLayout()
        grid.addWidget(QLabel("Repeats"), 2, 0)
        lengths.addWidget(self.repeats, 2)
        for field in (self.steps, self.discard):
            lengths.addWidget(QLabel(field.accessibleName()))
            lengths.addWidget(field, 3)
        for switch in (self.hysteresis, self.hold_density, self.distances):
            switches.addWidget(switch)
        switches.addStretch()
        grid.addLayout(lengths, 2, 1, 1, 3)
        grid.addLayout(switches, 3, 1, 1, 3)
        self._suggest(0)
        self._suggest(1)

    def planner(self, parameters: Parameters, seed: int) -> Callable[[], Plan]:
        """A function that makes the plan, or raises ValueError; any thread may call it."""
        pairs = [
            (box.currentData(), field.text()) for box, field in zip(self.names, self.values, strict=True)
        ]
        options: dict[str, Any] = {
            "repeats": self.repeats.value(),
            "seed": seed,
            "distances": self.distances.isChecked(),
        }
        for name in ("hysteresis", "hold_density"):
            options[name] = getattr(self, name).isEnabled() and getattr(self, name).isChecked()
        if self.steps.isEnabled():
            options["steps"] = self.steps.value()
            if self.discard.value() >= 0:
                options["discard"] = self.discard.value()

        def make() -> Plan:
            if pairs[0][0] == pairs[1][0]:
                raise ValueError("Choose two different parameters to vary.")
            return Plan(parameters, {name: text for name, text in pairs if name}, **options)

        return make

    def _suggest(self, row: int, _index: int = 0) -> None:
        name = self.names[row].currentData()
        self.values[row].setText(_suggestion(name, row) if name else "")
        self.values[row].setCursorPosition(0)
        self.values[row].setEnabled(name is not None)
        first, second = (box.currentData() for box in self.names)
        varied = {first, second}
        self.steps.setEnabled("step" not in varied)
        self.discard.setEnabled("step" not in varied)
        self.hysteresis.setEnabled("step" not in varied and AXES[first].kind != "choice")
        sizes = ("n" in varied) + bool(varied & {"box", "box_height"})
        self.hold_density.setEnabled(sizes == 1 and "density" not in varied)


def _entry(name: str) -> str:
    """Some labels need their group to be understood, and the group is not shown here."""
    if name in ("predator_speed", "repulsion_radius", "hybrid_angle"):
        return f"{name.replace('_', ' ').capitalize()} {AXES[name].symbol}".strip()
    return AXES[name].label if name == "noise_rad" else label(name)


def _suggestion(name: str, row: int) -> str:
    if name in _SUGGESTED:
        return _SUGGESTED[name][row]
    if AXES[name].kind == "choice":
        return ", ".join(AXES[name].choices)
    low, high = (int(end * 100) / 100 for end in AXES[name].slider)
    return f"{low:g}:{high:g}:{(11, 3)[row]}"


def _count(name: str, help: str, low: int, high: int, value: int) -> QSpinBox:
    box = QSpinBox(minimum=low, maximum=high, value=value)
    box.setStepType(QSpinBox.StepType.AdaptiveDecimalStepType)
    box.setMinimumWidth(56)
    return described(box, name, help)


def _switch(name: str, help: str) -> QCheckBox:
    return described(QCheckBox(name), name, help)
