"""The experiments that come with the program."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any

from vicsek_gui.experiments.plan import Plan
from vicsek_gui.model.parameters import Parameters


@dataclass(frozen=True)
class Experiment:
    title: str
    description: str
    flock: Mapping[str, Any]
    quick: Mapping[str, Any]
    """The arguments of `sweep` that take a minute or less on two cores."""
    full: Mapping[str, Any]
    """What differs at full length."""
    measure: str = "order"
    """What to look at first."""

    def plan(self, full: bool = False) -> Plan:
        return Plan(Parameters(**self.flock), **{**self.quick, **(self.full if full else {})})


_1995 = {"speed": 0.03, "update": "backward"}
_SIZES = [40, 100, 400, 4000]
_SMALL_BOX = {"n": 40, "box": 1, "radius": 0.4, "speed": 0.01, "noise": 0.4, "attraction": 1}
_AT_STEP_40 = {"repeats": 50, "discard": 39, "steps": 1, "distances": True}
_HYBRID = {"n": 500, "box": 125**0.5, "speed": 0.03, "noise_type": "hybrid", "hybrid_angle": 1.3}
_AS_PUBLISHED = {"discard": 100_000, "steps": 1_700_000}
# The jump is only about 0.01 wide, so the values crowd round it.
_HYBRID_NOISES = [0.2, 0.3, 0.4, 0.45, 0.5, 0.52, 0.54, 0.56, 0.58, 0.6, 0.605, 0.61, 0.615, 0.62, 0.625]
_HYBRID_NOISES += [0.63, 0.635, 0.64, 0.65, 0.66, 0.68, 0.7, 0.75, 0.8, 0.9, 1]
_AT_THE_JUMP = [0.615, 0.62, 0.624, *(thousandths / 1000 for thousandths in range(627, 642)), 0.645, 0.655]
_THRESHOLDS = [0, 0.5, 1, 1.3, 2, 3.14]


def _up_to_2_pi(step: float) -> list[str]:
    return [f"{step * count} rad" for count in range(round(6.25 / step))] + ["360 deg"]


@cache
def experiments() -> dict[str, Experiment]:
    """By name, in the order of the menu."""
    return {
        "order-noise": Experiment(
            "Order against noise and size",
            "The 1995 experiment at density 4. Order falls to the floor, more sharply as the flock grows.",
            _1995 | {"n": 400, "box": 10},
            {"vary": {"noise": _up_to_2_pi(0.25), "n": _SIZES}, "hold_density": True, "steps": 10_000},
            {"vary": {"noise": _up_to_2_pi(0.125), "n": _SIZES}, "steps": 50_000},
        ),
        "order-density": Experiment(
            "Order against density",
            "More birds in the same box of width 20. Order rises with density, later if noise is strong.",
            _1995 | {"box": 20},
            {
                "vary": {"density": [0.1, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 6, 8, 10], "noise": "2:4:3 rad"},
                "steps": 16_000,
            },
            {"steps": 100_000},
        ),
        "relaxation": Experiment(
            "Relaxation from a random start",
            "Order against time at density 4, for 1,000 and 4,000 birds. The larger flock settles later.",
            _1995 | {"box": 250**0.5},
            {
                "vary": {"step": "0:2000:41", "noise": [0.1, 0.3, 0.5], "n": [1000, 4000]},
                "hold_density": True,
                "repeats": 12,
            },
            {"vary": {"step": "0:5000:101", "noise": [0.1, 0.3, 0.5], "n": [1000, 4000]}, "repeats": 50},
        ),
        "gaussian-noise": Experiment(
            "Gaussian against uniform noise",
            "On one axis in radians (σ, or the full width), Gaussian noise destroys order much sooner.",
            {"n": 40, "box": 3.1, "speed": 0.5, "update": "backward"},
            {"vary": {"noise": "0:5:26 rad", "noise_type": ["gaussian", "angular"]}, "repeats": 10},
            {"steps": 100_000},
        ),
        "dilute-flock": Experiment(
            "A dilute flock, run by run",
            "40 birds in a large box, averaged over their first 300 steps. The runs scatter widely, "
            "and have no time to settle.",
            {"n": 40, "box": 20, "speed": 0.5},
            {"vary": {"noise": "0:1:21"}, "repeats": 50, "discard": 0, "steps": 300},
            {"repeats": 1000},
        ),
        "attraction-noise": Experiment(
            "Attraction: distance against noise",
            "40 birds that attract each other, measured at step 40. Noise keeps neighbours apart.",
            _SMALL_BOX,
            _AT_STEP_40 | {"vary": {"noise": "0:1:21"}},
            {"repeats": 1000},
            "neighbour_distance",
        ),
        "attraction-strength": Experiment(
            "Attraction: distance against strength",
            "40 birds, measured at step 40. The stronger the attraction, the nearer the neighbours.",
            _SMALL_BOX,
            _AT_STEP_40 | {"vary": {"attraction": "0:2:21"}},
            {"repeats": 1000},
            "neighbour_distance",
        ),
        "attraction-radius": Experiment(
            "Attraction: distance against radius",
            "40 birds, measured at step 40. A wider radius gathers them, up to a point.",
            _SMALL_BOX,
            _AT_STEP_40 | {"vary": {"radius": "0.05:0.7:14"}},
            {"repeats": 1000},
            "pair_distance",
        ),
        "hybrid-threshold": Experiment(
            "Hybrid noise: a slide or a jump",
            "500 birds at density 4. As the threshold β grows, the smooth loss of order becomes a jump.",
            _HYBRID,
            {
                "vary": {"noise": _HYBRID_NOISES, "hybrid_angle": _THRESHOLDS},
                "discard": 3000,
                "steps": 12_000,
            },
            _AS_PUBLISHED,
        ),
        "hybrid-size": Experiment(
            "Hybrid noise: Binder cumulant and size",
            "Density 4 and β = 1.3. A dip that deepens as the flock grows marks a discontinuous transition.",
            _HYBRID,
            {
                "vary": {"noise": _AT_THE_JUMP, "n": [125, 250, 500]},
                "hold_density": True,
                "discard": 5000,
                "steps": 100_000,
            },
            _AS_PUBLISHED | {"vary": {"noise": _AT_THE_JUMP, "n": [125, 250, 500, 1000]}},
            "binder",
        ),
        "hysteresis": Experiment(
            "Hysteresis",
            "Vectorial noise is raised and lowered again in one run. Order returns later than it was lost.",
            {"n": 2048, "box": 32, "speed": 0.5, "noise_type": "vectorial", "start": "aligned"},
            {
                "vary": {"noise": "0.57:0.66:10"},
                "hysteresis": True,
                "discard": 500,
                "steps": 500,
                "repeats": 10,
            },
            {"repeats": 100},
        ),
        "giant-fluctuations": Experiment(
            "Giant number fluctuations",
            "32,768 birds. In an ordered flock, the count in a window varies by far more than its root.",
            {"n": 32_768, "box": 128, "speed": 0.5, "start": "aligned"},
            {
                "vary": {"noise": [0.1, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.8, 1]},
                "discard": 2000,
                "steps": 3000,
                "measures": ["fluctuation_exponent"],
            },
            {"discard": 10_000, "steps": 50_000},
            "fluctuation_exponent",
        ),
        "correlation-length": Experiment(
            "Correlation length against size",
            "Ordered flocks at density 2. Birds see only 1 away, yet the correlation grows with the flock.",
            {"n": 512, "box": 16, "speed": 0.5, "noise": 0.15, "start": "aligned"},
            {
                "vary": {"box": [16, 24, 32, 48, 64, 96, 128]},
                "hold_density": True,
                "discard": 2000,
                "steps": 10_000,
                "measures": ["correlation_length"],
            },
            {"steps": 50_000, "repeats": 4},
            "correlation_length",
        ),
    }
