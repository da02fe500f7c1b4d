"""What the page says of parameters, measures and the rule, from the desktop's tables."""

import itertools
import math
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from vicsek_gui.drawing.equations import as_html, equations
from vicsek_gui.drawing.overlays.chart import chance_order
from vicsek_gui.drawing.sheet import CAPTIONS
from vicsek_gui.drawing.slider_stops import stops_of
from vicsek_gui.export.web.appearance import ALWAYS_OFFERED
from vicsek_gui.export.web.wasm.arrays import MOST_BIRDS
from vicsek_gui.model.measures.table import CURVES, MEASURES
from vicsek_gui.model.parameters import SPECS, Parameters
from vicsek_gui.model.parameters.noise import radians_of
from vicsek_gui.model.rules.turning import limit_turn
from vicsek_gui.model.step import STEERING
from vicsek_gui.model.validation.spec import Spec
from vicsek_gui.scenarios.look import LOOK_SPECS

_CHOICE_NAMES = {"heading_safe": "Colour-blind safe", "neighbours": "Neighbour count", 2: "Plane", 3: "Space"}
_PACE = Spec("Pace", "Steps a second.", kind="integer", limits=(1, 10**6), slider=(1, 1000), scale="log")
_EQUATIONS_DEPEND_ON = ("dimensions", "weighting", "averaging", "noise_type")
_EQUATION_SWITCHES = {"attraction": 1, "delay": 1, "inertia": 0.5}
"""The equations depend on whether these are on. Each has a value that turns it on."""


def labels(colours: Collection[str]) -> dict[str, Any]:
    birds = SPECS["n"]
    birds = replace(
        birds, slider=(1, MOST_BIRDS), help=f"{birds.help} A web page flies up to {MOST_BIRDS:,}."
    )
    colour = LOOK_SPECS["colour"]
    offered = tuple(each for each in colour.choices if each in (*ALWAYS_OFFERED, *colours))
    looks = LOOK_SPECS | {"colour": replace(colour, choices=offered), "pace": _PACE}
    return {
        "controls": {name: _control(name, spec) for name, spec in (SPECS | {"n": birds}).items()},
        "lookControls": {name: _control(name, spec) for name, spec in looks.items() if name != "theme"},
        "measures": {name: {"label": each.label, "share": each.share} for name, each in MEASURES.items()},
        "curves": {name: {"label": each.label, "axes": each.axes} for name, each in CURVES.items()},
        "chanceOrders": {d: chance_order(Parameters(n=1, dimensions=d)) for d in (2, 3)},
        "rule": _rule(),
    }


def _control(name: str, spec: Spec) -> dict[str, Any]:
    degrees = spec.kind == "angle" and not spec.symbol
    choices: tuple[Any, ...] = (2, 3) if name == "dimensions" else spec.choices
    slides = not choices and spec.kind not in ("discs", "point")
    return {
        "title": spec.title,
        "captions": CAPTIONS.get(name),
        "help": spec.help,
        "group": spec.group,
        "unit": "°" if degrees else " rad" * (spec.kind == "angle"),
        "scale": spec.scale,
        "integer": spec.kind == "integer",
        "stops": stops_of(spec, math.pi / 180 if degrees else 1) if slides else [],
        "choices": [
            [each, _CHOICE_NAMES.get(each, str(each).replace("_", " ").capitalize())] for each in choices
        ],
    }


def _rule() -> dict[str, Any]:
    """For the diagram of one bird: the equations in every case, and the noise's angle against η."""
    cases = {}
    choices = [SPECS[name].choices or (2, 3) for name in _EQUATIONS_DEPEND_ON]
    switches = _EQUATION_SWITCHES | {"repulsion": 1}  # It stands for any further rule.
    for chosen in itertools.product(*choices):
        for on in itertools.product((0, 1), repeat=len(switches)):
            values = {name: value * is_on for (name, value), is_on in zip(switches.items(), on, strict=True)}
            with suppress(ValueError):
                p = Parameters(**dict(zip(_EQUATIONS_DEPEND_ON, chosen, strict=True)), **values)
                cases[",".join(map(str, (*chosen, *on)))] = equations(p)
    lines = sorted({line for case in cases.values() for line in case})
    noises = np.linspace(0, 1, 101).tolist()
    return {
        "dependsOn": _EQUATIONS_DEPEND_ON,
        "switches": list(_EQUATION_SWITCHES),
        "further": [name for rule in (*STEERING[1:], limit_turn) for name in rule.is_on.names],
        "lines": list(map(as_html, lines)),
        "equations": {key: list(map(lines.index, case)) for key, case in cases.items()},
        # The whole range of angular noise, or one σ either way.
        "noiseWidths": {
            f"{kind}{d}": [round(sides * (radians_of(noise, kind, d) or 0), 4) for noise in noises]
            for kind, sides in (("angular", 1), ("gaussian", 2))
            for d in (2, 3)
        },
    }
