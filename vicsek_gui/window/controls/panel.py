"""The controls of the parameters, made from their table."""

from collections.abc import Collection, Sequence
from typing import Any, cast

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QBoxLayout, QWidget

from vicsek_gui.model.parameters import SIDES, SPECS, Parameters
from vicsek_gui.model.user_rules.defining.rule import GROUP
from vicsek_gui.model.user_rules.defining.rule_set import Rules
from vicsek_gui.model.validation.spec import Spec
from vicsek_gui.window.controls.fold import Fold
from vicsek_gui.window.controls.look import LookFold
from vicsek_gui.window.controls.rows import Field, NumberRow, Row, has_row, noise_warning, row_for
from vicsek_gui.window.user_rules.fold import RulesFold
from vicsek_gui.window.widgets.basic import check_box, column, label, named, push_button, row, sync_tab_order
from vicsek_gui.window.widgets.style import Style

# These only shape another rule, so alone they switch nothing on.
_DETAILS = ("repulsion_radius", "predator_speed", "fear_radius", "wind_angle", "box_depth", "wingspan")
_IN_THE_TOOLBAR = ("dimensions",)


class Panel(QWidget):
    edited = Signal(object)
    """A dict of new values."""
    seedEntered = Signal(str)
    message = Signal(str, object)
    error = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._shown = self._density_source = Parameters()
        self._synced = self._holding = False
        self._only: Sequence[str] | None = None
        self._name_width = 0
        self.rows = {name: self._new_row(name, spec) for name, spec in SPECS.items() if has_row(spec)}
        self._noise = cast(NumberRow, self.rows["noise"])
        groups = dict.fromkeys(spec.group for spec in SPECS.values() if spec.group)
        self.user_rules, self._rules = RulesFold(), Rules()
        self.folds = {GROUP: self.user_rules} | {group: Fold(group) for group in groups}
        self.look = LookFold()
        self.hold = check_box("hold_density", "Hold", "Keep the density as it is while N or L moves.")
        self.seed = named(Field(), "seed", "Seed", "The same seed gives the same flock. Typing one restarts.")
        self._density, self._obstacles = label(role="muted"), label()
        clear = push_button("obstacles", "Clear", "Remove every obstacle.")
        self._extras, self._obstacle_row = QWidget(), QWidget()
        self._extra_lines = column(
            row(self._density, None, self.hold), row(label("Seed"), None, self.seed), spacing=8
        )
        self._extras.setLayout(self._extra_lines)
        self._obstacle_row.setLayout(row(self._obstacles, None, clear))

        self._main = column(spacing=8)
        self.folds[SPECS["obstacles"].group].rows.addWidget(self._obstacle_row)
        folds = column(*self.folds.values(), self.look, spacing=2)
        self.setLayout(column(self._main, self._extras, folds, spacing=8))
        self._lay_out_rows()

        self.user_rules.contentChanged.connect(self._show_what_applies)
        self._noise.typed.connect(self._warn_of_radians)
        self.hold.toggled.connect(self._hold)
        self.seed.entered.connect(self.seedEntered)
        self.look.error.connect(self.error)
        clear.clicked.connect(self._clear_obstacles)
        self.set_defaults(self._shown)
        self.show_flock(self._shown, 1)

    def set_style(self, style: Style) -> None:
        for fold in (*self.folds.values(), self.look):
            fold.set_style(style)

    def set_defaults(self, parameters: Parameters) -> None:
        """The values that a double click goes back to."""
        self._defaults = parameters
        self._follow_rules(parameters.rules)
        for name, control in self.rows.items():
            control.default = getattr(parameters, name)

    def open_folds(self) -> list[str]:
        return [fold.button.text() for fold in (*self.folds.values(), self.look) if fold.button.isChecked()]

    def set_open_folds(self, titles: Collection[str]) -> None:
        for fold in (*self.folds.values(), self.look):
            fold.button.setChecked(fold.button.text() in titles)

    def release_density(self) -> None:
        self.hold.setChecked(False)

    def set_name_width(self, width: int) -> None:
        if width != self._name_width:
            self._name_width, ways = width, QBoxLayout.Direction
            for control in (*self.rows.values(), *self.look.controls.values()):
                control.set_name_width(width)
            self._extra_lines.setDirection(ways.LeftToRight if width else ways.TopToBottom)
            self._extra_lines.setSpacing(32 if width else 8)

    def show_only(self, names: Sequence[str] | None) -> None:
        """Show some controls alone, in the order given; with None, show them all again."""
        if names != self._only:
            self._only = names
            for part in (self._extras, self.look, *self.folds.values()):
                part.setVisible(names is None)
            self._lay_out_rows()
            self._show_what_applies()

    def show_flock(self, p: Parameters, seed: int) -> None:
        self.seed.show_text(str(seed))
        if p is self._shown and self._synced:
            return
        if not self._holding and (p.n, p.sides) != (self._shown.n, self._shown.sides):
            self._density_source = p  # A preset or a rewind has brought another density.
        self._shown, self._synced, self._holding = p, True, False
        self._follow_rules(p.rules)
        for name, control in self.rows.items():
            control.show_value(getattr(p, name))
        for name in SIDES:
            cast(NumberRow, self.rows[name]).slider.show_value(p.in_effect(name))
        self._density.setText(
            f"Density ρ = {p.density:,.0f}" if p.density > 999 else f"Density ρ = {p.density:.3g}"
        )
        self._obstacles.setText(f"Obstacles: {len(p.obstacles)}")
        switched = p.differences().keys() - {*_DETAILS, *_IN_THE_TOOLBAR}
        on = [spec for name, spec in p.specs.items() if name in switched]
        for group, fold in self.folds.items():
            fold.show_on([spec.label for spec in on if spec.group == group])
        self.user_rules.show_on([rule.name for rule in p.rules])
        self._show_what_applies()

    def _new_row(self, name: str, spec: Spec) -> Row:
        control = row_for(name, spec)
        control.set_name_width(self._name_width)
        control.edited.connect(self._edit)
        control.error.connect(self.error)
        return control

    def _follow_rules(self, rules: Rules) -> None:
        """Make rows for the rules' parameters. An unchanged row is kept, since it may be being dragged."""
        if rules == self._rules:
            return
        self._rules, self._synced = rules, False
        specs = {name: spec for name, spec in (SPECS | rules.specs).items() if has_row(spec)}
        for name in [name for name, control in self.rows.items() if control.spec != specs.get(name)]:
            (gone := self.rows.pop(name)).hide()
            for layout in (self._main, self.folds[gone.spec.group].rows):
                layout.removeWidget(gone)
            gone.deleteLater()
        self.rows = {name: self.rows.get(name) or self._new_row(name, spec) for name, spec in specs.items()}
        for name, default in rules.defaults.items():
            self.rows[name].default = (
                getattr(self._defaults, name) if rules == self._defaults.rules else default
            )
        self.user_rules.show_rules(rules)
        self.look.offer_memories(rule.name for rule in rules if rule.sets == "memory")
        self._lay_out_rows()

    def _lay_out_rows(self) -> None:
        """Put each row in its group, in the table's order; or those of `show_only` at the top."""
        places: dict[QBoxLayout, int] = {}
        moved = False
        for name in dict.fromkeys((*(self._only or ()), *self.rows)):
            if not (control := self.rows.get(name)):
                continue  # A lesson's page is laid out before its rules have come.
            group = "" if name in (self._only or ()) else control.spec.group
            lines = self.folds[group].rows if group else self._main
            place = places[lines] = places.get(lines, -1) + 1
            if lines.indexOf(control) != place:
                # If Qt did this by itself, PySide would mistake a later object for the deleted layout item.
                for each in (self._main, *(fold.rows for fold in self.folds.values())):
                    each.removeWidget(control)
                lines.insertWidget(place, control)
                moved = True
        if moved:
            sync_tab_order(self)

    def _warn_of_radians(self, typed: str) -> None:
        if warning := noise_warning(typed, self._shown):
            self.message.emit(warning, None)

    def _show_what_applies(self) -> None:
        in_radians = {"angular": "= {:.2f} rad wide", "gaussian": "σ = {:.2f} rad"}.get(
            self._shown.noise_type, ""
        )
        self._noise.show_note(in_radians.format(self._shown.noise_radians) if self._only is None else "")
        for name, control in self.rows.items():
            wanted = name not in _IN_THE_TOOLBAR if self._only is None else name in self._only
            control.grey_out_for(self._shown)
            control.setVisible(wanted and (control.spec.applies(self._shown) or not control.isEnabled()))
        self.user_rules.setVisible(self._only is None and self.user_rules.has_content)
        self._obstacle_row.setVisible(self._only is None and bool(self._shown.obstacles))

    def _hold(self) -> None:
        self._density_source = self._shown

    def _clear_obstacles(self) -> None:
        self._edit("obstacles", ())

    def _edit(self, name: str, value: Any) -> None:
        self._synced = False
        values = {name: value}
        if name in ("n", "box") and self.hold.isChecked() and self._only is None:
            self._holding = True
            try:
                values = at_density(self._density_source, name, SPECS[name].check(name, value))
            except ValueError as error:
                self.error.emit(str(error))
                values = {}
        self.edited.emit(values)


def at_density(held: Parameters, name: str, value: float) -> dict[str, Any]:
    """A new N or L, with the other one moved so that the density and the box's shape stay."""
    n = value if name == "n" else held.n * (value / held.box) ** held.dimensions
    values = {"n": max(round(n), 1), **held.sides_holding(n, held.density), name: value}
    try:
        return {key: SPECS[key].check(key, each) for key, each in values.items()}
    except ValueError as error:
        raise ValueError(f"The density cannot be held: {error}") from None
