"""What a sweep can vary, and how its values are written."""

import json
import math
from collections.abc import Iterable, Mapping, Sized
from contextlib import suppress
from typing import Any

import numpy as np

from vicsek_gui.experiments.ranges import check_count, tidy, values_in
from vicsek_gui.model.parameters import SPECS, Parameters, canonical_name
from vicsek_gui.model.user_rules.defining.rule import label_of
from vicsek_gui.model.validation.notation import radians_in
from vicsek_gui.model.validation.spec import Spec
from vicsek_gui.model.validation.suggestions import suggestion

MOST_STEPS = 20_000_000

Value = float | int | str

AXES = SPECS | {
    "density": Spec(
        "Density", "Birds per unit area; in space, volume.", symbol="ρ", limits=(1e-9, 1e12), slider=(0.5, 10)
    ),
    "noise_rad": Spec("Noise in radians", "The full width of angular noise, or σ.", slider=(0, 2 * math.pi)),
    "step": Spec(
        "Step", "Follow each run in time.", kind="integer", limits=(0, MOST_STEPS), slider=(0, 1000)
    ),
}
"""Every parameter, and three quantities that are not parameters but can be varied like one."""


def spec_of(name: str) -> Spec:
    """The `Spec` of a table's axis. A user rule's parameter gets that of any number."""
    return AXES.get(name) or Spec(label_of(name), "", limits=(-math.inf, math.inf))


def axis_name(written: str, specs: Mapping[str, Spec] = SPECS) -> str:
    name = str(written).strip().lower()
    if matches := [each for each in specs if each.lower() == name]:
        return matches[0]
    name = "density" if name in ("rho", "rho0", "rho_0", "ρ", "ρ0", "ρ₀") else name
    if name in AXES:
        return name
    if name in ("seed", "seeds", "repeat", "repeats"):
        raise ValueError(
            "Each run has a seed of its own already. For more runs at each point, use --repeats "
            "(repeats= in Python); the table of runs lists their seeds."
        )
    try:
        return canonical_name(name, specs)
    except ValueError:
        if suggestion(name, AXES) == " Did you mean density?":
            raise ValueError(f"There is no parameter {written!r:.80}. Did you mean density?") from None
        raise


def checked_axis(
    written: str, values: Any, specs: Mapping[str, Spec] = SPECS
) -> tuple[str, tuple[Value, ...]]:
    """The name and values as they stand in the table. Noise that is given as an angle becomes `noise_rad`."""
    name, axes = axis_name(written, specs), {**AXES, **specs}
    given = values.tolist() if isinstance(values, np.ndarray) else values
    if isinstance(given, str):
        given = values_in(name, given, axes[name])
    elif not isinstance(given, Iterable):
        given = [given]
    else:
        if isinstance(given, Sized):
            check_count(name, len(given))
        given = _rounded(list(given)) if axes[name].kind == "integer" else given
    given = [_parse_text(name, value) if isinstance(value, str) else value for value in given]
    if name in ("noise", "noise_rad"):
        angles = [radians_in(value) for value in given]
        if any(angle is not None for angle in angles):
            unitless = [value for angle, value in zip(angles, given, strict=True) if angle is None]
            if any(value not in (0, "0") for value in unitless):
                raise ValueError(f"Give a unit for all values of {name} or for none.")
            name, given = "noise_rad", [angle or 0.0 for angle in angles]
    checked = [axes[name].check(name, value) for value in given]
    if not checked or None in checked:
        raise ValueError(f"{name} needs values to vary over.")
    if len(set(checked)) < len(checked):
        raise ValueError(f"{name} has the same value twice. Use repeats for more runs at one point.")
    return name, tuple(json.dumps(value) if isinstance(value, tuple) else value for value in checked)


def parameters_at(base: Parameters, point: Mapping[str, Any], hold_density: bool = False) -> Parameters:
    """The flock at one point. A density sets the box where N is given too, and otherwise N."""
    changes = {
        name: json.loads(value) if spec_of(name).kind in ("discs", "point") else value
        for name, value in point.items()
        if name in base.specs
    }
    if "noise_rad" in point:
        changes["noise"] = f"{point['noise_rad']} rad"
    flock = base.replace(**changes)
    density = point.get("density", base.density if hold_density else None)
    if density is None:
        return flock
    if "n" not in point:
        return flock.replace(n=round(density * flock.volume))
    return flock.replace(**{name: tidy(side) for name, side in flock.sides_holding(flock.n, density).items()})


def value_of(parameters: Parameters, name: str) -> Value | None:
    """A flock's value on an axis; None if the axis does not apply to it."""
    if not ((name in AXES or name in parameters.specs) and spec_of(name).applies(parameters)):
        return None
    value = None if name == "step" else parameters.in_effect("noise_radians" if name == "noise_rad" else name)
    return json.dumps(value) if isinstance(value, tuple) else value


def _rounded(values: list[Any]) -> list[Any]:
    """Counts that were computed, as by `numpy.logspace`, are rounded like those of a typed range."""
    whole = [
        round(value) if isinstance(value, float | np.floating) and math.isfinite(value) else value
        for value in values
    ]
    if whole != values and all(isinstance(value, int | np.integer) for value in whole):
        return list(dict.fromkeys(whole))
    return whole


def _parse_text(name: str, text: str) -> Any:
    """A choice in lower case, or discs or a point from the JSON that tables and journals hold."""
    if spec_of(name).kind in ("discs", "point"):
        with suppress(ValueError, RecursionError):
            return json.loads(text)
    return text.lower() if spec_of(name).kind == "choice" else text
