"""Axes, measures and findings in words."""

import math
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from vicsek_gui.experiments.axes import spec_of
from vicsek_gui.experiments.plan import Plan
from vicsek_gui.experiments.tables.points import Tables, densities_run
from vicsek_gui.model.measures.table import MEASURES as OF_A_STEP
from vicsek_gui.model.parameters import SIDES, Parameters, angle_note, noise_note

MEASURES = {
    "order": OF_A_STEP["order"].label,
    "susceptibility": "Susceptibility χ",
    "binder": "Binder cumulant",
    "correlation_time": "Correlation time τ",
} | {name: measure.label for name, measure in OF_A_STEP.items()}
SUMMARIES = {
    "critical_noise": "Critical noise",
    "critical_noise_rad": "Critical noise (rad)",
    "mu": "Correlation μ",
}
"""Measures of a whole curve."""


def measures_among(columns: Collection[str]) -> list[str]:
    """The measures of a table. A user's is known by the column for its error."""
    own = [name for name in columns if name not in MEASURES and f"{name}_error" in columns]
    return [name for name in MEASURES if name in columns] + own


def label(name: str) -> str:
    if name == "noise_rad":
        return "Noise (rad)"
    return (MEASURES | SUMMARIES).get(name) or spec_of(name).title


def setting(name: str, value: Any) -> str:
    """One value of an axis in few letters, such as "N = 400"."""
    if isinstance(value, str):
        return brief(value)
    return f"{value:.3g} rad" if name == "noise_rad" else f"{spec_of(name).symbol or name} = {brief(value)}"


def flock_in_words(values: Mapping[str, Any], flock: Parameters) -> str:
    """For a caption: of these values, the main ones and those in which the flock is not as by default."""
    names = dict.fromkeys(["n", "box", "radius", "speed", "noise", "noise_type", *flock.differences()])
    return ", ".join(
        setting(name, values[name]) + f" {name.removesuffix('_type')}" * (spec_of(name).kind == "choice")
        for name in names
        if name in values
    )


def brief(value: Any) -> str:
    if isinstance(value, int | float):
        return f"{value:,}" if isinstance(value, int) else f"{value:.4g}"
    return f"{value!s:.30}".replace("_", " ")


def listed(name: str, values: Sequence[Any], most: int = 12) -> str:
    """An axis's values as they were understood, to be seen before the work starts."""
    words = [f"{value:.6g}" if isinstance(value, float) else f"{value!s:.30}" for value in values]
    words = words if len(words) <= most else [*words[: max(2, most // 3)], "…", words[-1]]
    unit = " rad" if name == "noise_rad" or spec_of(name).kind == "angle" else ""
    return f"{len(values):,} value{'s' * (len(values) > 1)}: {', '.join(words)}{unit}"


def plan_warnings(plan: Plan) -> list[str]:
    """Warnings about ways in which a plan may not do what was meant."""
    notes = []
    if len(plan.vary.get("noise", ())) > 1:
        noisiest = max(plan.flocks, key=lambda flock: flock.noise * (flock.noise_radians is not None))
        notes.append(noise_note(noisiest.noise, noisiest.noise_type, noisiest.dimensions))
    if not plan.vary.keys() & {"noise", "noise_rad"}:
        notes.append(angle_note(plan.parameters, plan.flocks))
    if plan.birds and plan.vary.keys() & set(SIDES):
        box = " by ".join(map(brief, plan.parameters.sides))
        notes.append(f"The birds are given in a box of {box}. In any other, their distances scale with it.")
    if "density" in plan.vary:
        notes.append(_duplicate_density_warning(plan))
    if plan.hold_density:
        low, high = (extreme(flock.density for flock in plan.flocks) for extreme in (min, max))
        if not all(math.isclose(end, plan.parameters.density, rel_tol=0.01) for end in (low, high)):
            notes.append(
                f"N is a whole number, so the density that is run goes from {low:.4g} to {high:.4g}."
            )
    return [note for note in notes if note]


def _duplicate_density_warning(plan: Plan) -> str:
    asked = defaultdict(list)
    for point, density in zip(plan.points, densities_run(plan), strict=True):
        asked[tuple((point | {"density": density}).items())].append(point["density"])
    shared = [(dict(place)["density"], values) for place, values in asked.items() if len(values) > 1]
    if not shared:
        return ""
    density, values = shared[0]
    return (
        f"N is a whole number, so some points coincide: the densities {brief(values[0])} and "
        f"{brief(values[1])} both run at {density:.3g}. A larger box would part them."
    )


def findings(result: Tables) -> list[str]:
    """A line for each curve along the noise axis: its critical noise and μ. For a lone point, its order."""
    if all(len(result.values(axis)) == 1 for axis in result.axes):
        error = result.table.get("order_error", [math.nan])[0]
        return [f"Order {with_error(result.table['order'][0], error)}"]
    table, lines = result.curves, []
    unit = " rad" if result.along == "noise_rad" else ""
    for row, mu in enumerate(table.get("mu", ())):
        name = ", ".join(setting(axis, table[axis][row].item()) for axis in result.axes if axis in table)
        critical, error = (table[f"critical_{result.along}{ending}"][row] for ending in ("", "_error"))
        line = "critical noise not resolved"
        if not math.isnan(critical):
            line = f"critical noise {with_error(critical, error)}{unit}"
        line += "" if math.isnan(mu) else f", μ = {mu:.3f}"
        if unsettled := table["unsettled_points"][row]:
            line += f" ({unsettled} point{'s' * int(unsettled > 1)} not settled)"
        lines.append(f"{name}: {line}" if name else line.replace("c", "C", 1))
    return lines


def with_error(value: float, error: float) -> str:
    if not error > 0:
        return f"{value:.4g}"
    digits = min(8, max(0, 1 - math.floor(math.log10(error))))
    return f"{value:.{digits}f} ± {error:.{digits}f}"
