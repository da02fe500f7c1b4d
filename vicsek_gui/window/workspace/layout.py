"""Where the flocks, the chart and the controls go: the layout that makes the flocks largest."""

from typing import NamedTuple

from PySide6.QtCore import QRect

from vicsek_gui.window.widgets.style import Style

_LEGEND_EMS, _MIN_LEGEND_EMS = 13.5, 8.6
"""The two margins beside the box, for the colour wheel and the R circle."""
_MIN_GAIN = 1.08
"""How much larger the flocks must get, before the chart gives up its long place below them."""


class Constraints(NamedTuple):
    aspect: float
    """The width of the boxes together, over their height."""
    tools_width: int
    controls_width: int
    controls_height: int
    """With no scrolling."""
    two_charts: bool = False
    chart_may_go: bool = False
    """Whether the chart is left out, rather than have the controls scroll."""


class Layout(NamedTuple):
    flocks: QRect
    """With the pointer's tools at their left."""
    chart: QRect
    """Empty if it is left out."""
    controls: QRect


def compute_layout(area: QRect, constraints: Constraints, style: Style) -> Layout:
    def flock_height(layout: Layout) -> float:
        return min(
            (layout.flocks.width() - constraints.tools_width) / constraints.aspect, layout.flocks.height()
        )

    side = min(style.em(17.5 if style.presenting else 25), max(area.width() * 2 // 5, style.em(17.5)))
    side = max(side, constraints.controls_width)
    chart = max(area.height() * (3 if constraints.two_charts else 2) // 9, style.em(7.5))
    below, beside = _chart_below(area, side, chart), _chart_beside(area, side, constraints, style)
    others = [beside, _flocks_across(area, side, chart)] if constraints.controls_height <= chart else [beside]
    best = max(others, key=flock_height)
    return best if flock_height(best) > _MIN_GAIN * flock_height(below) else below


def _chart_below(area: QRect, side: int, chart: int) -> Layout:
    left, controls = _cut_right(area, side)
    return Layout(*_cut_bottom(left, chart), controls)


def _flocks_across(area: QRect, side: int, chart: int) -> Layout:
    flocks, foot = _cut_bottom(area, chart)
    return Layout(flocks, *_cut_right(foot, side))


def _chart_beside(area: QRect, min_side: int, constraints: Constraints, style: Style) -> Layout:
    spare = area.width() - constraints.tools_width - round(constraints.aspect * area.height())
    ample, most = (22, 27) if style.presenting else (36, 52)
    side = max(spare - style.em(_LEGEND_EMS), min(spare - style.em(_MIN_LEGEND_EMS), style.em(ample)))
    flocks, right = _cut_right(area, max(min(side, style.em(most)), min_side))
    chart = min(area.height() - constraints.controls_height, area.height() * 3 // 5, right.width())
    if constraints.two_charts:
        chart = max(area.height() - constraints.controls_height, area.height() * 3 // 5)
    chart = max(chart, area.height() // 4, style.em(7.5))
    if constraints.chart_may_go and chart + constraints.controls_height > area.height():
        chart = 0
    controls, chart_place = _cut_bottom(right, chart)
    return Layout(flocks, chart_place, controls)


def _cut_right(area: QRect, width: int) -> tuple[QRect, QRect]:
    return area.adjusted(0, 0, -width, 0), area.adjusted(area.width() - width, 0, 0, 0)


def _cut_bottom(area: QRect, height: int) -> tuple[QRect, QRect]:
    return area.adjusted(0, 0, 0, -height), area.adjusted(0, area.height() - height, 0, 0)
