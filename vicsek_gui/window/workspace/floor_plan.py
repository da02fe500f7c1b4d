"""Where the flocks, the chart and the controls stand: whichever way makes the flocks largest."""

from typing import NamedTuple

from PySide6.QtCore import QRect

from vicsek_gui.window.widgets.style import Style

_KEYS_EMS, _LEAST_KEYS_EMS = 13.5, 8.6
"""The two margins beside the box, for the colour wheel and the R circle."""
_WORTH_A_CHANGE = 1.08
"""How much larger the flocks must get, before the chart gives up its long place below them."""


class Needs(NamedTuple):
    shape: float
    """The width of the boxes together, over their height."""
    tools_width: int
    controls_width: int
    controls_height: int
    """With no scrolling."""
    two_charts: bool = False


class Plan(NamedTuple):
    flocks: QRect
    """With the pointer's tools at their left."""
    chart: QRect
    controls: QRect


def floor_plan(room: QRect, needs: Needs, style: Style) -> Plan:
    def flock_height(plan: Plan) -> float:
        return min((plan.flocks.width() - needs.tools_width) / needs.shape, plan.flocks.height())

    side = min(style.em(17.5 if style.presenting else 25), max(room.width() * 2 // 5, style.em(17.5)))
    side = max(side, needs.controls_width)
    chart = max(room.height() * (3 if needs.two_charts else 2) // 9, style.em(7.5))
    below, beside = _chart_below(room, side, chart), _chart_beside(room, side, needs, style)
    others = [beside, _flocks_across(room, side, chart)] if needs.controls_height <= chart else [beside]
    best = max(others, key=flock_height)
    return best if flock_height(best) > _WORTH_A_CHANGE * flock_height(below) else below


def _chart_below(room: QRect, side: int, chart: int) -> Plan:
    left, controls = _cut_right(room, side)
    return Plan(*_cut_bottom(left, chart), controls)


def _flocks_across(room: QRect, side: int, chart: int) -> Plan:
    flocks, foot = _cut_bottom(room, chart)
    return Plan(flocks, *_cut_right(foot, side))


def _chart_beside(room: QRect, least_side: int, needs: Needs, style: Style) -> Plan:
    spare = room.width() - needs.tools_width - round(needs.shape * room.height())
    ample, most = (22, 27) if style.presenting else (36, 52)
    side = max(spare - style.em(_KEYS_EMS), min(spare - style.em(_LEAST_KEYS_EMS), style.em(ample)))
    flocks, right = _cut_right(room, max(min(side, style.em(most)), least_side))
    chart = min(room.height() - needs.controls_height, room.height() * 3 // 5, right.width())
    if needs.two_charts:
        chart = max(room.height() - needs.controls_height, room.height() * 3 // 5)
    controls, chart_place = _cut_bottom(right, max(chart, room.height() // 4, style.em(7.5)))
    return Plan(flocks, chart_place, controls)


def _cut_right(area: QRect, width: int) -> tuple[QRect, QRect]:
    return area.adjusted(0, 0, -width, 0), area.adjusted(area.width() - width, 0, 0, 0)


def _cut_bottom(area: QRect, height: int) -> tuple[QRect, QRect]:
    return area.adjusted(0, 0, 0, -height), area.adjusted(0, area.height() - height, 0, 0)
