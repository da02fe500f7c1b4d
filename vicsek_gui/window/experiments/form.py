"""The fields in which a user says what to sweep."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QLineEdit, QSpinBox, QWidget

from vicsek_gui.experiments.axes import AXES, MOST_STEPS
from vicsek_gui.experiments.plan import DEFAULT_STEPS, Plan
from vicsek_gui.experiments.tables import wording
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.window.widgets.basic import Choice, check_box, label, named, row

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


def narrow_choice(name: str, spoken: str, tip: str) -> Choice:
    """A drop-down list that may be narrower than its longest entry."""
    box = Choice()
    box.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(7)
    return named(box, name, spoken, tip)


class SweepForm(QWidget):
    submitted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.names = [
            narrow_choice("sweep_first", "Parameter to vary", "The others stay as in the live flock."),
            narrow_choice(
                "sweep_second",
                "Second parameter to vary",
                "A second one gives several curves, or a heat map.",
            ),
        ]
        self.values = [
            named(QLineEdit(), "sweep_first_values", "Values", _VALUES_HELP),
            named(QLineEdit(), "sweep_second_values", "Values of the second parameter", _VALUES_HELP),
        ]
        self.repeats = _count("Repeats", "Runs at each point, each with a seed of its own.", 1, 1000, 1)
        self.steps = _count("Steps", "Steps over which each run is averaged.", 1, MOST_STEPS, DEFAULT_STEPS)
        self.discard = _count(
            "Discard", "Steps to drop first; auto detects the transient.", -1, MOST_STEPS, -1
        )
        self.discard.setSpecialValueText("auto")
        self.hysteresis = check_box(
            "sweep_hysteresis",
            "Up and back",
            "Carry each run up through the values and down, for hysteresis.",
        )
        self.hold_density = check_box(
            "sweep_hold_density", "Hold density", "Let the box follow N, or N the box."
        )
        self.distances = check_box(
            "sweep_distances", "Distances", "Also measure the distances between birds."
        )

        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        self.names[1].addItem("nothing else", None)
        for line, (names, values) in enumerate(zip(self.names, self.values, strict=True)):
            for name in dict.fromkeys([*_FIRST, *AXES]):
                if AXES[name].kind not in ("discs", "point"):
                    names.addItem(_entry(name), name)
            names.currentIndexChanged.connect(partial(self._suggest, line))
            values.returnPressed.connect(self.submitted)
            for column, widget in enumerate((label(("Vary", "and")[line]), names, label("over"), values)):
                grid.addWidget(widget, line, column)
        grid.setColumnStretch(1, 1)
        grid.setColumnStretch(3, 1)
        grid.addWidget(label("Repeats"), 2, 0)
        lengths = row(self.repeats, label("Steps"), self.steps, label("Discard"), self.discard)
        for field, stretch in ((self.repeats, 2), (self.steps, 3), (self.discard, 3)):
            lengths.setStretchFactor(field, stretch)
        grid.addLayout(lengths, 2, 1, 1, 3)
        grid.addLayout(row(self.hysteresis, self.hold_density, self.distances, None), 3, 1, 1, 3)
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

    def _suggest(self, line: int, _index: int = 0) -> None:
        name = self.names[line].currentData()
        self.values[line].setText(_suggestion(name, line) if name else "")
        self.values[line].setPlaceholderText("first:last:count" if name else "")
        self.values[line].setCursorPosition(0)
        self.values[line].setEnabled(name is not None)
        first, second = (box.currentData() for box in self.names)
        varied = {first, second}
        self.steps.setEnabled("step" not in varied)
        self.discard.setEnabled("step" not in varied)
        self.hysteresis.setEnabled("step" not in varied and AXES[first].kind != "choice")
        sizes = ("n" in varied) + bool(varied & {"box", "box_height"})
        self.hold_density.setEnabled(sizes == 1 and "density" not in varied)


def _entry(name: str) -> str:
    own = {"hybrid_angle": "Hybrid threshold β", "noise_rad": AXES["noise_rad"].label}
    return own.get(name) or wording.label(name)


def _suggestion(name: str, line: int) -> str:
    if name in _SUGGESTED:
        return _SUGGESTED[name][line]
    if AXES[name].kind == "choice":
        return ", ".join(AXES[name].choices)
    low, high = (int(end * 100) / 100 for end in AXES[name].slider)
    return f"{low:g}:{high:g}:{(11, 3)[line]}"


def _count(name: str, help: str, low: int, high: int, value: int) -> QSpinBox:
    box = QSpinBox(minimum=low, maximum=high, value=value)
    box.setStepType(QSpinBox.StepType.AdaptiveDecimalStepType)
    box.setMinimumWidth(56)
    return named(box, f"sweep_{name.lower()}", name, help)
