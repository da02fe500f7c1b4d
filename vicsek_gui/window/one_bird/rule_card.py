"""The equation of the next step, and the followed bird's own numbers in it."""

import cmath
import math

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QLabel, QSizePolicy

from vicsek_gui.drawing.one_bird import Inks
from vicsek_gui.drawing.theme import THEMES
from vicsek_gui.model.explanation import Explanation
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.step import further_rules_steer
from vicsek_gui.window.one_bird.typesetting import typeset
from vicsek_gui.window.widgets.basic import column, cross_button, label, named, row, with_role
from vicsek_gui.window.widgets.style import Style

_ANGULAR, _VECTORIAL = "θ′ = arg *D* + η ξ", "θ′ = arg(*D* + η n *e*_ξ)"
_XI = "ξ at random in [−π, π]"
_NOISE = {
    "angular": (_ANGULAR, _XI),
    "gaussian": ("θ′ = arg *D* + ξ", "ξ normal, with σ = η π/√3"),
    "vectorial": (_VECTORIAL, _XI),
    "hybrid": (f"{_VECTORIAL}  if α < β", f"{_ANGULAR}  otherwise"),
}


def equations(p: Parameters) -> list[str]:
    weight = "w_j " if p.weighting != "equal" else ""
    total = f"∑_j {weight}(cos θ_j, sin θ_j)"
    lines = [f"*A* = {total}" if p.averaging == "circular" else f"arg *A* = ∑_j {weight}θ_j / n"]
    if p.attraction or further_rules_steer(p):
        pull = " + G |*A*| *ĉ*" if p.attraction else ""
        return [*lines, f"*D* = *A*{pull}{' + …' if further_rules_steer(p) else ''}", *_NOISE[p.noise_type]]
    return [*lines, *(line.replace("*D*", "*A*") for line in _NOISE[p.noise_type])]


def degrees(vector: complex) -> str:
    return f"{round(math.degrees(cmath.phase(vector)), 1) % 360:.1f}°" if vector else "none"


class RuleCard(QFrame):
    def __init__(self, follow: QAction) -> None:
        super().__init__()
        with_role(self, "card")
        self._style = Style(THEMES["dark"])
        self._title = label(role="muted")
        self._close = cross_button("stop_following", "Stop following this bird")
        self._close.clicked.connect(follow.trigger)
        self._equation, self.numbers = (
            named(QLabel(textFormat=Qt.TextFormat.RichText), name.lower(), name)
            for name in ("Equation", "Numbers")
        )
        for part in (self._equation, self.numbers):
            part.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._heading = row(self._title, None, self._close)
        self.setLayout(column(self._heading, self._equation, self.numbers, spacing=4, margin=10))

    def set_style(self, style: Style) -> None:
        self._style = style
        self._close.setHidden(style.presenting)
        self._title.setHidden(style.presenting)

    def show_explanation(self, told: Explanation) -> None:
        p, theme, inks = told.parameters, self._style.theme, Inks.of(self._style.theme)
        self._title.setText(f"The next step of bird {told.bird:,}")
        lines = (typeset(line, self._style.em(1.25)) for line in equations(p))
        self._equation.setText("<br>".join(lines).replace("  ", "&emsp;"))
        rows = [
            (theme.muted, "θ", "heading", degrees(told.heading)),
            (theme.muted, "n", "birds in sight", f"{told.n:,}"),
            (inks.alignment, "*A*", "their mean", degrees(told.alignment)),
        ]
        if p.attraction:
            rows.append((inks.pull, "*ĉ*", "their centre", degrees(told.pull)))
        if p.attraction or further_rules_steer(p):
            rows.append((inks.wish, "*D*", "wish", degrees(told.wish)))
        if p.noise_type == "hybrid":
            alpha = abs(cmath.phase(told.alignment / told.heading))
            rows.append((theme.muted, "α", "off the mean", f"{alpha:.2f} rad"))
        if told.vectorial:
            rows.append((inks.noise, "ξ", "noise toward", degrees(cmath.rect(1, told.noise_angle))))
        else:
            symbol = "ξ" if p.noise_type == "gaussian" else "η ξ"
            rows.append((inks.noise, symbol, "noise", f"{math.degrees(told.noise_angle) + 0:+.1f}°"))
        rows.append((inks.result, "θ′", "new heading", degrees(told.new_heading)))
        width, size = self._style.em(2), self._style.em(1.1)
        cells = (
            f"<tr style='color: {ink}'><td width='{width}'>{typeset(symbol, size)}</td>"
            f"<td>{meaning}</td><td align='right' style='color: {theme.text}'>{value}</td></tr>"
            for ink, symbol, meaning, value in rows
        )
        self.numbers.setText(f"<table width='100%' cellspacing='0'>{''.join(cells)}</table>")
