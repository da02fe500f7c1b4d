"""The equation of the next step, and the followed bird's own numbers in it."""

import cmath
import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame

from vicsek_gui.drawing.equations import equations
from vicsek_gui.drawing.overlays.one_bird import RuleColours
from vicsek_gui.drawing.theme import Theme
from vicsek_gui.model.explanation import Air, Explanation
from vicsek_gui.model.step import further_rules_steer
from vicsek_gui.window.one_bird.typesetting import typeset
from vicsek_gui.window.widgets.basic import column, cross_button, label, row, with_role
from vicsek_gui.window.widgets.fitted_label import FittedLabel
from vicsek_gui.window.widgets.style import Style


def degrees(vector: NDArray[np.float64]) -> str:
    """A direction: its angle from x, and in space how steeply it climbs or dives."""
    x, y, *height = vector.tolist()
    around = f"{round(math.degrees(math.atan2(y, x)), 1) % 360:.1f}°"
    climbs = (math.degrees(math.atan2(z, math.hypot(x, y))) for z in height)
    words = [around, *(f"{'↓' if climb < 0 else '↑'}{abs(climb):.1f}°" for climb in climbs)]
    return "&nbsp;".join(words) if vector.any() else "none"


def numbers(explanation: Explanation, theme: Theme) -> Iterator[tuple[str, str, str, str]]:
    """The card's lines: colour, symbol, meaning and value."""
    p, inks, alignment = explanation.parameters, RuleColours.of(theme), explanation.alignment
    heading = "θ" if p.dimensions == 2 else "*u*"
    yield theme.muted, heading, "heading", degrees(explanation.heading)
    yield theme.muted, "n", "birds in sight", f"{explanation.n:,}"
    seen, last, same_turn = explanation.seen, explanation.last_heading, explanation.same_turn
    if seen is not None:
        yield theme.muted, "*S*", f"seen {p.delay} step{'s' * (p.delay > 1)} ago", degrees(seen)
    yield inks.alignment, "*A*", "their mean" if seen is None else "with its own", degrees(alignment)
    if p.attraction:
        yield inks.pull, "*ĉ*", "their centre", degrees(explanation.pull)
    if explanation.air:
        yield from ((theme.muted, "&nbsp;", *line) for line in _wake_rows(explanation, explanation.air))
    if p.attraction or further_rules_steer(p):
        yield inks.wish, "*D*", "wish", degrees(explanation.wish)
    if p.noise_type == "hybrid":
        size = np.linalg.norm(alignment)
        alpha = np.arccos(np.clip(alignment @ explanation.heading / size, -1, 1)) if size else 0
        yield theme.muted, "α", "off the mean", f"{alpha:.2f} rad"
    if explanation.vectorial:
        yield inks.noise, "ξ" if p.dimensions == 2 else "*ξ*", "noise toward", degrees(explanation.blur)
    elif p.dimensions == 3:
        yield inks.noise, "ξ", "noise", f"{math.degrees(explanation.noise_angle):.1f}°"
    else:
        symbol = "ξ" if p.noise_type == "gaussian" else "η ξ"
        yield inks.noise, symbol, "noise", f"{math.degrees(explanation.noise_angle) + 0:+.1f}°"
    if last is not None and same_turn is not None:
        yield theme.muted, f"{heading}₋", "a step ago", degrees(last)
        yield theme.muted, "*c*", "same turn again", degrees(same_turn)
    yield inks.result, f"{heading}′", "new heading", degrees(explanation.new_heading)


def _wake_rows(explanation: Explanation, air: Air) -> Iterator[tuple[str, str]]:
    def turn(push: NDArray[np.float64]) -> str:
        alignment = complex(*explanation.alignment)
        angle = round(math.degrees(cmath.phase(1 + complex(*push) / alignment)), 1) if alignment else 0
        return f"{abs(angle):.1f}° {'left' if angle > 0 else 'right'}" if angle else "no turn"

    yield (
        ("air rises" if air.upwash > 0 else "air sinks" if air.upwash else "still air"),
        f"{air.upwash:+.2f}",
    )
    if explanation.parameters.seek_upwash:
        yield "for rising air", turn(air.seek_upwash)
    if explanation.parameters.clear_view:
        yield "for a clear view", turn(air.clear_view)
    yield "speed, to keep station", f"× {air.pace:.2f}"


class RuleCard(QFrame):
    def __init__(self, follow: QAction) -> None:
        super().__init__()
        with_role(self, "card")
        self._style = Style()
        self._explanation: Explanation | None = None
        self._title = label(role="muted")
        self._close = cross_button("stop_following", "Stop following this bird")
        self._close.clicked.connect(follow.trigger)
        self._equation, self.numbers = FittedLabel("equation", "Equation"), FittedLabel("numbers", "Numbers")
        self._heading = row(self._title, None, self._close)
        self.setLayout(column(self._heading, self._equation, self.numbers, spacing=4, margin=10))

    def set_style(self, style: Style) -> None:
        self._style = style
        self._close.setHidden(style.presenting)
        self._title.setHidden(style.presenting)
        if self._explanation:
            self._write(self._explanation)

    def show_explanation(self, explanation: Explanation, side: str = "") -> None:
        """`side` names the flock, if there are two."""
        self._title.setText(f"The next step of bird {explanation.bird:,}" + f", {side}" * bool(side))
        self._write(explanation)

    def _write(self, explanation: Explanation) -> None:
        self._explanation, p, theme = explanation, explanation.parameters, self._style.theme
        lines = (typeset(line, self._style.em(1.25)) for line in equations(p))
        self._equation.setText("<br>".join(lines).replace("  ", "&emsp;"))
        width, size = self._style.em(2), self._style.em(1.1)
        cells = (
            f"<tr style='color: {colour}'><td width='{width}'>{typeset(symbol, size)}</td>"
            f"<td>{meaning}</td><td align='right' style='color: {theme.text}'>{value}</td></tr>"
            for colour, symbol, meaning, value in numbers(explanation, theme)
        )
        self.numbers.setText(f"<table width='100%' cellspacing='0'>{''.join(cells)}</table>")
