"""How parameters and the camera get from one value to another during a glide."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from vicsek_gui.model.parameters import LATER, Parameters
from vicsek_gui.scenarios.look import Look


def ease(share: float) -> float:
    """Smoothstep from 0 to 1. It is a polynomial, so every machine gets the same bits."""
    share = min(max(share, 0.0), 1.0)
    return share * share * (3 - 2 * share)


def changes_between(start: Parameters, target: Parameters) -> dict[str, Any]:
    """The values that turn `start` into `target`, without obstacles that only scale with the box."""
    values = target.differences(start)
    if "box" in values or "box_height" in values:
        scaled = start.replace(box=target.box, box_height=target.box_height).obstacles
        values.pop("obstacles", None)
        # A dragged box scales them many times, and each time rounds.
        if len(scaled) != len(target.obstacles) or not np.allclose(scaled, target.obstacles, 1e-9, 0):
            values["obstacles"] = target.obstacles
    return values


def eased_values(start: Parameters, values: Mapping[str, Any], share: float) -> dict[str, Any]:
    """`values` when a share of the time has passed: numbers are on their way, and the rest is as given."""
    result = dict(values)
    for name in easing_names(start, values) if share < 1 else ():
        first, last = start.in_effect(name), values[name]
        value = first + (last - first) * ease(share)
        result[name] = round(value) if start.specs[name].kind == "integer" else value
    return result


def easing_names(start: Parameters, values: Mapping[str, Any]) -> list[str]:
    """Those of `values` that ease. New obstacles are laid out for the new box, so that box comes at once."""
    switched = {"dimensions", "nearest", *(("box", "box_height") if values.get("obstacles") else ())}
    switched |= set(LATER) if "rules" in values else set()  # They may become, or stop being, a rule's own.
    return [
        name
        for name, value in values.items()
        if name in start.specs and name not in switched and isinstance(value, int | float)
    ]


def eased_look(start: Look, target: Look, share: float, first_step: int) -> Look:
    """`target`, with its zoom, arrow size and angles on their way. The camera turns the short way round."""
    if share >= 1 or start == target:
        return target
    left = 1 - ease(share)
    turn = math.remainder(start.azimuth_at(first_step) - target.azimuth_at(first_step), math.tau)
    return replace(
        target,
        zoom=_geometric(start.zoom, target.zoom, left),
        arrow_size=_geometric(start.arrow_size, target.arrow_size, left),
        azimuth=math.remainder(target.azimuth + left * turn, math.tau),
        elevation=target.elevation + left * (start.elevation - target.elevation),
    )


def eased_pan(start: Look, target: Look, share: float) -> float:
    """How far the middle of the picture has got, from 0 at `start`'s point or bird to 1 at `target`'s.

    It keeps in step with the width of the view, so that what is zoomed in on never leaves the picture.
    """
    ratio = start.zoom / target.zoom
    return ease(share) if math.isclose(ratio, 1) else (ratio ** ease(share) - 1) / (ratio - 1)


def eased_chase(target: Look, share: float) -> float:
    """How far the camera has taken up the flight of `target`'s bird, from 0 to 1.

    It does so early, or a fast bird would be boxes away while the camera zooms in on empty air.
    """
    return 0.0 if target.bird is None else ease(4 * share)


def _geometric(start: float, target: float, left: float) -> float:
    return min(max(target * (start / target) ** left, min(start, target)), max(start, target))
