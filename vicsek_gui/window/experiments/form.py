"""The fields in which a user says what to sweep."""

import html
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QGridLayout, QLineEdit, QSizePolicy, QWidget

from vicsek_gui.experiments.axes import AXES, checked_axis, spec_of
from vicsek_gui.experiments.plan import DEFAULT_STEPS, LIMITS, Plan
from vicsek_gui.experiments.ranges import text_of
from vicsek_gui.experiments.tables import wording
from vicsek_gui.experiments.tables.points import ASKED_DENSITY, Tables
from vicsek_gui.model.parameters import SIDES, SPECS, Parameters
from vicsek_gui.model.validation.spec import Spec
from vicsek_gui.window.widgets.basic import Choice, check_box, label, named, row
from vicsek_gui.window.widgets.measure_picker import MeasurePicker
from vicsek_gui.window.widgets.number_box import NumberBox

_FIRST = ("noise", "noise_rad", "density")
_SUGGESTED = {
    # As the first axis and as the second.
    "noise": ("0:1:21", "0.2, 0.4, 0.6"),
    "noise_rad": ("0:6:25", "2, 3, 4"),
    "n": ("50, 100, 200, 400, 800, 1600", "100, 400, 1600"),
    **dict.fromkeys(SIDES, ("5:50:10", "10, 20, 40")),
    "dimensions": ("2, 3", "2, 3"),
    "density": ("0.25:5:20", "0.5, 2, 4"),
    "radius": ("0:2:21", "0.5, 1, 2"),
    "nearest": ("1:12:12", "1, 3, 7"),
    "step": ("0:1000:41", "0:1000:41"),
}
_VALUES_HELP = "first:last:count, such as 0:1:21, or a list, such as 0.1, 0.3, 0.5 or 0,1; 0,3; 0,5"
_SEPARATOR = "  ×  "


def narrow_choice(name: str, accessible_name: str, tip: str) -> Choice:
    """A drop-down list that may be narrower than its longest entry."""
    box = Choice()
    box.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(7)
    return named(box, name, accessible_name, tip)


class _DiscardBox(NumberBox):
    """Empty, it stands for None."""

    def value(self) -> int | None:
        return None if self._is_auto() else int(super().value())

    def show_value(self, value: float | None) -> None:
        self.clear() if value is None or value < 0 else super().show_value(value)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        QLineEdit.keyPressEvent(self, event) if self._is_auto() else super().keyPressEvent(event)

    def _is_auto(self) -> bool:
        return self.text().strip().lower() in ("", "auto")


class SweepForm(QWidget):
    submitted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._user_specs: Mapping[str, Spec] = {}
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
        self.repeats = _count(NumberBox, "repeats", "Runs at each point, each with a seed of its own.", 1)
        self.steps = _count(NumberBox, "steps", "Steps over which each run is averaged.", DEFAULT_STEPS)
        self.discard = _count(_DiscardBox, "discard", "Steps to drop first; auto detects the transient.", -1)
        self.discard.setPlaceholderText("auto")
        self.preview = named(label(role="muted"), "sweep_preview", "The values as they are understood")
        self.preview.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._previews = ["", ""]
        self.hysteresis = check_box(
            "sweep_hysteresis",
            "Up and back",
            "Carry each run up through the values and down, for hysteresis.",
        )
        self.hold_density = check_box(
            "sweep_hold_density", "Hold density", "Let the box follow N, or N the box."
        )
        self.measures = MeasurePicker("sweep_measures")

        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(4)
        self.names[1].addItem("nothing else", None)
        for line, (names, values) in enumerate(zip(self.names, self.values, strict=True)):
            for name in dict.fromkeys([*_FIRST, *AXES]):
                if AXES[name].kind not in ("discs", "point"):
                    names.addItem(_entry(name), name)
            names.currentIndexChanged.connect(partial(self._suggest, line))
            values.textChanged.connect(partial(self._parse_axis, line))
            values.returnPressed.connect(self.submitted)
            for column, widget in enumerate((label(("Vary", "and")[line]), names, label("over"), values)):
                grid.addWidget(widget, line, column)
        grid.setColumnStretch(1, 1)
        grid.setColumnStretch(3, 1)
        grid.addWidget(self.preview, 2, 0, 1, 4)
        grid.addWidget(label("Repeats"), 3, 0)
        lengths = row(self.repeats, label("Steps"), self.steps, label("Discard"), self.discard)
        for field, stretch in ((self.repeats, 2), (self.steps, 3), (self.discard, 3)):
            lengths.setStretchFactor(field, stretch)
            field.returnPressed.connect(self.submitted)
        grid.addLayout(lengths, 3, 1, 1, 3)
        grid.addLayout(row(self.hysteresis, self.hold_density, self.measures, None), 4, 0, 1, 4)
        self._suggest(0)
        self._suggest(1)

    def set_user_specs(self, specs: Mapping[str, Spec]) -> None:
        """List the parameters of the live flock's own rules too."""
        before, self._user_specs = self._user_specs, specs
        for names in self.names if specs != before else ():
            for name in before.keys() - specs.keys() - SPECS.keys():
                names.removeItem(names.findData(name))
            for name in (name for name in specs if names.findData(name) < 0):
                names.addItem(specs[name].title, name)

    def _spec(self, name: str) -> Spec:
        return self._user_specs.get(name) or spec_of(name)

    def fill(self, sweep: Tables) -> dict[str, Any]:
        """Show how a sweep was made, and return the axes for which the form has no room."""
        plan = sweep.plan
        vary = dict(plan.vary) if plan else _axes_in(sweep)
        shown = [name for name in vary if self.names[0].findData(name) >= 0][:2]
        for names, values, name in zip(self.names, self.values, [*shown, ""] if shown else [], strict=False):
            names.setCurrentIndex(max(0, names.findData(name)))
            values.setText(text_of(vary.pop(name), self._spec(name)) if name else "")
            values.setCursorPosition(0)
        self.hysteresis.setChecked("direction" in sweep.axes)
        self.measures.choose(sweep.table)
        self.hold_density.setChecked(bool(plan and plan.hold_density))
        if plan:
            for name in LIMITS:
                getattr(self, name).show_value(getattr(plan, name))
        return vary

    def planner(self, parameters: Parameters, seed: int, further: Mapping[str, Any]) -> Callable[[], Plan]:
        """A function that makes the plan, which any thread may call. Both may raise ValueError."""
        pairs = [
            (box.currentData(), field.text()) for box, field in zip(self.names, self.values, strict=True)
        ]
        vary = {name: text for name, text in pairs if name}
        vary |= {name: values for name, values in further.items() if name not in vary}
        options: dict[str, Any] = {
            "repeats": self.repeats.value(),
            "seed": seed,
            "measures": self.measures.chosen(),
        }
        for name in ("hysteresis", "hold_density"):
            options[name] = getattr(self, name).isChecked() and (
                bool(further) or getattr(self, name).isEnabledTo(self)
            )
        if "step" not in vary:
            options |= {"steps": self.steps.value(), "discard": self.discard.value()}

        def make() -> Plan:
            if pairs[0][0] == pairs[1][0]:
                raise ValueError("Choose two different parameters to vary.")
            return Plan(parameters, vary, **options)

        return make

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._show_previews()

    def _parse_axis(self, line: int, _text: str = "") -> None:
        name, text = self.names[line].currentData(), self.values[line].text()
        specs = {**SPECS, **self._user_specs}
        try:
            self._previews[line] = wording.listed(*checked_axis(name, text, specs), most=6) if name else ""
        except ValueError as error:
            self._previews[line] = str(error)
        self._show_previews()

    def _show_previews(self) -> None:
        """Each axis has its share of the line, and the tooltip has all."""
        parts, metrics = list(filter(None, self._previews)), self.preview.fontMetrics()
        room = (self.width() - metrics.horizontalAdvance(_SEPARATOR) * (len(parts) - 1)) // max(1, len(parts))
        self.preview.setText(
            _SEPARATOR.join(metrics.elidedText(part, Qt.TextElideMode.ElideRight, room) for part in parts)
        )
        self.preview.setToolTip("<br>".join(f"<span>{html.escape(part)}</span>" for part in parts))

    def _suggest(self, line: int, _index: int = 0) -> None:
        name = self.names[line].currentData()
        self.values[line].setText(_suggestion(name, self._spec(name), line) if name else "")
        self.values[line].setPlaceholderText("first:last:count" if name else "")
        self.values[line].setCursorPosition(0)
        self.values[line].setEnabled(name is not None)
        self._parse_axis(line)
        first, second = (box.currentData() for box in self.names)
        varied = {first, second}
        self.steps.setEnabled("step" not in varied)
        self.discard.setEnabled("step" not in varied)
        self.hysteresis.setEnabled("step" not in varied and spec_of(first).kind != "choice")
        sizes = ("n" in varied) + bool(varied.intersection(SIDES))
        self.hold_density.setEnabled(sizes == 1 and "density" not in varied)


def _entry(name: str) -> str:
    labels = {"hybrid_angle": "Hybrid threshold β", "noise_rad": AXES["noise_rad"].label}
    return labels.get(name) or wording.label(name)


def _suggestion(name: str, spec: Spec, line: int) -> str:
    if name in _SUGGESTED:
        return _SUGGESTED[name][line]
    if spec.kind == "choice":
        return ", ".join(spec.choices)
    low, high = (int(end * 100) / 100 for end in spec.slider)
    return f"{low:g}:{high:g}:{(11, 3)[line]}"


def _axes_in(sweep: Tables) -> dict[str, Any]:
    """The axes and their values, for a table that has no journal."""
    columns = (
        sweep.table | {"density": sweep.table[ASKED_DENSITY]} if ASKED_DENSITY in sweep.table else sweep.table
    )
    return {name: list(dict.fromkeys(columns[name].tolist())) for name in sweep.axes if name != "direction"}


def _count(kind: type[NumberBox], name: str, help: str, value: int) -> NumberBox:
    box = kind(f"sweep_{name}", Spec(name.capitalize(), help, kind="integer", limits=LIMITS[name]), value)
    box.setMinimumWidth(44)
    return box
