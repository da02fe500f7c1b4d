"""A sweep before it is run: its points, and the runs that measure them."""

import hashlib
import itertools
import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

from vicsek_gui.experiments.axes import MOST_STEPS, Value, checked_axis, parameters_at
from vicsek_gui.experiments.measuring.one_run import Job, Segment
from vicsek_gui.experiments.ranges import MOST_POINTS
from vicsek_gui.model.measures.table import check_measurable, measure_names, measures_of
from vicsek_gui.model.parameters import LATER, SIDES, SPECS, Parameters, built_in
from vicsek_gui.model.user_rules.defining.rule import Rule
from vicsek_gui.model.validation.spec import Spec, check_seed
from vicsek_gui.scenarios.birds.given import GivenBirds

DEFAULT_STEPS = 5000
MOST_RUNS = 1_000_000
MOST_BIRD_STEPS = 1e15  # About eight months of one core.

DISTANCES = ("neighbour_distance", "pair_distance")
LIMITS = {"repeats": (1, MOST_RUNS), "steps": (1, MOST_STEPS), "discard": (0, MOST_STEPS)}


@dataclass(frozen=True)
class Plan:
    """All that decides a sweep's table; `sweep` explains the fields. A bad plan raises ValueError."""

    parameters: Parameters
    vary: Mapping[str, Any]
    repeats: int = 1
    steps: int = DEFAULT_STEPS
    discard: int | None = None
    seed: int = 1
    distances: bool = False
    hold_density: bool = False
    hysteresis: bool = False
    birds: GivenBirds | None = None
    """Every run starts with them, in place of random ones."""
    measures: Any = ()
    """Kept without what `distances` says, so that equal plans are written alike. `measured` has them all."""

    def __post_init__(self) -> None:
        if not isinstance(self.parameters, Parameters):
            raise ValueError(f"A sweep starts from Parameters(...), not from {self.parameters!r:.80}.")
        if not isinstance(self.vary, Mapping):
            raise ValueError('Say what to vary as a dictionary, such as {"noise": "0:1:21"}.')
        # With nothing to vary there is one point, which stands at its noise.
        vary = self.vary or {"noise": [self.parameters.noise]}
        axes = dict(checked_axis(name, values, self.parameters.specs) for name, values in vary.items())
        if len(axes) < len(self.vary) or {"noise", "noise_rad"} <= axes.keys():
            raise ValueError(f"One parameter is varied twice in {', '.join(self.vary)}.")
        checked: dict[str, Any] = {"vary": axes, "seed": check_seed(self.seed)}
        if rules := list(self.parameters.rules):  # Hashed anew: a notebook may have changed.
            checked["parameters"] = self.parameters.replace(rules=rules)
        for name, limits in LIMITS.items():
            spec = Spec("", "", kind="integer", limits=limits, optional=name == "discard")
            checked[name] = spec.check(name, getattr(self, name))
        for name in ("distances", "hold_density", "hysteresis"):
            if getattr(self, name) not in (True, False):
                raise ValueError(f"{name} must be True or False, not {getattr(self, name)!r:.80}.")
            checked[name] = bool(getattr(self, name))
        named = measure_names(self.measures, self.parameters)
        asked = {*named, *DISTANCES * checked["distances"]} - {"order"}
        checked["distances"] = both = asked.issuperset(DISTANCES)
        asked -= {*DISTANCES * both}
        checked["measures"] = tuple(name for name in measures_of(self.parameters) if name in asked)
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        self._check_meaning()
        self._check_size()
        check_measurable(self.measures, max(self.flocks, key=lambda flock: flock.dimensions))
        for name in axes.keys() & SPECS.keys():
            if not any(SPECS[name].applies(flock) for flock in self.flocks):
                raise ValueError(f"{name} has no effect with the other parameters as they are set.")

    @property
    def axes(self) -> tuple[str, ...]:
        """The columns that tell the table's rows apart."""
        return (*self.vary, "direction") if self.hysteresis else tuple(self.vary)

    @property
    def measured(self) -> tuple[str, ...]:
        """The measures that are taken beside the order."""
        return DISTANCES * self.distances + tuple(self.measures)

    @property
    def rule_names(self) -> list[str]:
        return [rule.name for rule in self.parameters.rules]

    @property
    def carried(self) -> str | None:
        """The axis that one run steps through (time or hysteresis); None if every point starts afresh."""
        return "step" if "step" in self.vary else next(iter(self.vary)) if self.hysteresis else None

    @cached_property
    def points(self) -> list[dict[str, Value]]:
        """The table's rows, in order. The first axis changes fastest, or the one that is carried."""
        inner = self.carried or next(iter(self.vary))
        values = sorted(self.vary[inner]) if self.carried else self.vary[inner]
        path = [{inner: value} for value in values]
        if self.hysteresis:
            path = [p | {"direction": "up"} for p in path] + [p | {"direction": "down"} for p in path[::-1]]
        outer = [name for name in self.vary if name != inner]
        grid = itertools.product(*(self.vary[name] for name in outer))
        merged = (dict(zip(outer, fixed, strict=True)) | point for fixed in grid for point in path)
        return [{name: point[name] for name in self.axes} for point in merged]

    @cached_property
    def flocks(self) -> list[Parameters]:
        """The parameters at each point."""
        flocks = []
        for point in self.points:
            try:
                flocks.append(parameters_at(self.parameters, point, self.hold_density))
            except ValueError as error:
                place = ", ".join(f"{name} = {point[name]!s:.40}" for name in self.vary)
                raise ValueError(f"At {place}: {error}") from None
        return flocks

    @cached_property
    def segments(self) -> int:
        """How many points one run visits."""
        return len(self.vary[self.carried]) * (2 if self.hysteresis else 1) if self.carried else 1

    @property
    def run_count(self) -> int:
        return len(self.points) // self.segments * self.repeats

    def place(self, run: int) -> tuple[range, int]:
        """The indices of a run's points, and its repeat. All points come before any second repeat."""
        repeat, path = divmod(run, len(self.points) // self.segments)
        return range(path * self.segments, (path + 1) * self.segments), repeat

    def first_point(self, run: int) -> dict[str, Value]:
        return self.points[self.place(run)[0][0]]

    def run_seed(self, run: int) -> int:
        """A run's seed: independent for each point and repeat, and short enough for a spreadsheet."""
        key = json.dumps([self.seed, self.place(run)[1], self.first_point(run)], sort_keys=True)
        return int.from_bytes(hashlib.blake2b(key.encode(), digest_size=6).digest())

    def job(self, run: int) -> Job:
        points, _ = self.place(run)
        if self.carried == "step":
            lengths = (end - start for start, end in itertools.pairwise([0, *sorted(self.vary["step"])]))
            segments = [Segment(self.flocks[points[0]], length, 0) for length in lengths]
        else:
            segments = [Segment(self.flocks[point], self.discard, self.steps) for point in points]
        return Job(self.run_seed(run), tuple(segments), self.measured, self.birds)

    def runs_shared_with(self, other: "Plan") -> dict[int, int]:
        """For each of our runs that the other plan has too, its number there. Rules count by name alone."""
        if self.rule_names and self.rule_names == other.rule_names:
            try:
                other = replace(other, parameters=other.parameters.replace(rules=self.parameters.rules))
            except ValueError:  # A parameter that it varied, or a measure, is gone.
                return {}
        theirs = {other.run_seed(run): run for run in range(other.run_count)}
        pairs = ((run, theirs.get(self.run_seed(run))) for run in range(self.run_count))
        return {run: twin for run, twin in pairs if twin is not None and self.job(run) == other.job(twin)}

    def cost(self, run: int) -> float:
        """Roughly the work in a run, in steps of one bird."""
        steps: float = self.steps + (self.discard or 0)
        if self.carried == "step":
            steps = max(1, *self.vary["step"]) / self.segments
        return float(steps * sum(self.flocks[point].n for point in self.place(run)[0]))

    def as_dict(self) -> dict[str, Any]:
        """The plan as JSON gives it back. `vary` is a list of pairs because its order matters."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        values |= {"parameters": self.parameters.recorded(), "vary": list(self.vary.items())}
        if not self.measures:
            del values["measures"]
        if self.parameters.rules and (
            later := sorted(set(LATER) & built_in(self.parameters).differences().keys())
        ):
            values["built_in"] = later  # Else they would be taken for parameters of the rules.
        if values.pop("birds") and self.birds:
            keys, state = self.birds.written(self.parameters, self.seed)
            values["birds"] = keys | {"state": state}
        return dict(json.loads(json.dumps(values)))

    @classmethod
    def from_dict(cls, values: Mapping[str, Any]) -> "Plan":
        values, given = dict(values), dict(values["parameters"])
        hidden = set(LATER) - set(values.pop("built_in", ())) if "rules" in given else set()
        own = {
            name: given[name] for name in given if (name not in SPECS or name in hidden) and name != "rules"
        }
        labels = enumerate(map(str, given.get("rules", ())))
        flock = Parameters(**given | {"rules": [Rule.recorded(each, {} if k else own) for k, each in labels]})
        birds = GivenBirds.from_table(values["birds"], flock, values["seed"]) if "birds" in values else None
        return cls(**{**values, "parameters": flock, "vary": dict(values["vary"]), "birds": birds})

    def _check_meaning(self) -> None:
        varied, first = self.vary.keys(), next(iter(self.vary))
        sizes = varied & set(SIDES)
        if self.birds and (self.hold_density or varied & {"n", "density"}):
            raise ValueError("The birds are given, so n and density cannot be varied or held. Vary box.")
        if "density" in varied and "n" in varied and sizes:
            raise ValueError("n, the box and density cannot all be varied: any two fix the third.")
        if self.hold_density and ("density" in varied or ("n" in varied) == bool(sizes)):
            raise ValueError("To hold the density, vary either n or the box, and not the density itself.")
        if self.hysteresis and (
            "step" in varied or isinstance(self.vary[first][0], str) or len(self.vary[first]) < 2
        ):
            raise ValueError(
                "For hysteresis, first vary a parameter over two or more numbers, and do not vary step."
            )
        if "step" in varied and (self.discard is not None or self.steps != DEFAULT_STEPS):
            raise ValueError(
                "steps and discard have no meaning when step is varied: each run is read at those steps."
            )

    def _check_size(self) -> None:
        counts = [len(values) for values in self.vary.values()] + [2] * self.hysteresis
        points = math.prod(counts)
        if points > MOST_POINTS or points * self.repeats > MOST_RUNS:
            shape = " × ".join(f"{count:,}" for count in counts) + " = " if len(counts) > 1 else ""
            raise ValueError(
                f"This grid has {shape}{points:,} points and needs {points * self.repeats:,} runs. "
                f"The limits are {MOST_POINTS:,} points and {MOST_RUNS:,} runs."
            )
        work = self.repeats * sum(self.cost(run) for run in range(points // self.segments))
        if work > MOST_BIRD_STEPS:
            raise ValueError(
                f"These {self.run_count:,} runs add up to {work:.1e} steps of one bird. "
                f"The limit is {MOST_BIRD_STEPS:.0e}, which is months of computing."
            )
