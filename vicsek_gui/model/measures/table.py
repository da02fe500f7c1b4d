"""The tables of measures and curves, which feed `Simulation`, the chart, commands, sweeps and the manual."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from vicsek_gui.model.measures import clusters, correlation, density, distances, headings, points, upwash
from vicsek_gui.model.measures.points import Points
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.state import State
from vicsek_gui.model.user_rules.defining.rule import Rule, label_of
from vicsek_gui.model.user_rules.running.applying import user_measure
from vicsek_gui.model.validation.spec import Spec


@dataclass(frozen=True)
class Measure:
    """One number that describes a flock at one step."""

    function: Callable[..., float]
    """Takes the `State`, and a `Backend` too if it `searches`."""
    label: str
    help: str
    share: bool = False
    """It lies between 0 and 1, so it can share the order's axis."""
    searches: bool = False
    plane_only: bool = False

    def applies(self, p: Parameters) -> bool:
        return p.dimensions == 2 or not self.plane_only


@dataclass(frozen=True)
class Curve:
    """A function of one variable that describes a flock at one step."""

    function: Callable[[State], Points]
    label: str
    help: str
    columns: tuple[str, str]
    """The names of x and y in a table."""
    axes: tuple[str, str]
    """Their titles in a figure."""
    mean: Callable[[Sequence[Points]], Points] = points.mean_by_bin
    """Averages the curves of several steps with the same N and box."""
    logarithmic: bool = False


# fmt: off
MEASURES = {
    "order": Measure(
        headings.order, "Order ψ", "The length of the mean unit heading: 1 when all fly one way.",
        share=True),
    "neighbour_distance": Measure(
        distances.neighbour_distance, "Neighbour distance",
        "Each bird's mean distance to its other neighbours, averaged over the birds that have one.",
        searches=True),
    "pair_distance": Measure(
        distances.pair_distance, "Pair distance",
        "The mean distance over all pairs; above 500 birds, over a seeded sample of 125,000 pairs."),
    "clusters": Measure(
        clusters.clusters, "Clusters",
        "The number of groups that are linked by distances under R. A lone bird is one."),
    "largest_cluster": Measure(
        clusters.largest_cluster, "Largest cluster",
        "The share of all birds that is in the largest cluster.", share=True),
    "nematic_order": Measure(
        headings.nematic_order, "Nematic order",
        "Alignment with one axis, in either direction: the largest eigenvalue of (d⟨ûû⟩ − 1) / (d − 1).",
        share=True),
    "rotation": Measure(
        headings.rotation, "Rotation",
        "The length of the mean of r̂ × û, with r̂ pointing from the flock's centre: 1 for a mill.",
        share=True),
    "correlation_length": Measure(
        correlation.correlation_length, "Correlation length",
        "The distance at which the correlation C(r) first crosses zero."),
    "fluctuation_exponent": Measure(
        density.fluctuation_exponent, "Fluctuation exponent",
        "The slope of the number fluctuations on log-log axes: ½ for scattered birds."),
    "upwash": Measure(
        upwash.upwash, "Upwash",
        "The mean rising air that birds feel: 1 when each is in the best place behind one other.",
        searches=True, plane_only=True),
}
CURVES = {
    "correlation": Curve(
        correlation.correlation, "Correlation",
        "How alike two birds at a distance r depart from the mean heading: ⟨δu·δu′⟩ / ⟨δu²⟩.",
        ("distance", "correlation"), ("Distance r", "Correlation C(r)")),
    "cluster_sizes": Curve(
        clusters.cluster_sizes, "Cluster sizes", "How many clusters there are of each size.",
        ("size", "clusters"), ("Birds in a cluster", "Clusters"), points.mean_of_counts, logarithmic=True),
    "number_fluctuations": Curve(
        density.number_fluctuations, "Number fluctuations",
        "The standard deviation of the count in square windows against its mean, for sides that double.",
        ("mean_count", "standard_deviation"), ("Mean count ⟨n⟩", "Deviation Δn"),
        points.mean_of_spreads, logarithmic=True),
    "density_profile": Curve(
        density.density_profile, "Density profile",
        "The density along the mean heading, from the flock's centre. Bands show as peaks.",
        ("distance", "density"), ("Distance along the heading", "Density ρ")),
}
# fmt: on
MEASURE_NAME = Spec("Measure", "", kind="choice", choices=tuple(MEASURES))
CURVE_NAME = Spec("Curve", "", kind="choice", choices=tuple(CURVES))


def measures_of(*flocks: Parameters) -> dict[str, Measure]:
    """The measures of these flocks: the built-in ones, and then those of users' rules."""
    rules = (rule for p in flocks for rule in p.rules if rule.may_set("measure"))
    return MEASURES | {rule.name: _of_rule(rule) for rule in rules if rule.name not in MEASURES}


def measure_label(name: str) -> str:
    """Any measure's label. A user's follows from its name, so tables and charts need no rule for it."""
    return MEASURES[name].label if name in MEASURES else label_of(name)


def is_share(name: str) -> bool:
    return name in MEASURES and MEASURES[name].share


def is_measurable(name: str, p: Parameters) -> bool:
    measure = measures_of(p).get(name)
    return measure is not None and measure.applies(p)


def measure_names(written: str | Iterable[str], *flocks: Parameters) -> list[str]:
    """One name or several, as people type them, among the measures of these flocks. Each is returned once."""
    many = written if isinstance(written, Iterable) and not isinstance(written, str) else [written]
    choices = tuple(measures_of(*flocks))
    spec = MEASURE_NAME if choices == MEASURE_NAME.choices else replace(MEASURE_NAME, choices=choices)
    return list(dict.fromkeys(spec.read("measure", name) for name in many))


def check_measurable(names: Iterable[str], p: Parameters) -> None:
    """Raise a ValueError that names a built-in measure which has no meaning for this flock."""
    for name in names:
        if name in MEASURES and not MEASURES[name].applies(p):
            raise ValueError(f"{name} has no meaning in space. Set dimensions = 2.")


def _of_rule(rule: Rule) -> Measure:
    return Measure(partial(user_measure, rule), measure_label(rule.name), rule.help, searches=True)
