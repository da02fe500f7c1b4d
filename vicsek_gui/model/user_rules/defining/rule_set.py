"""The rules of one flock, whose names must clash neither with each other nor with built-in ones."""

from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any

from vicsek_gui.model.user_rules.defining.rule import Rule
from vicsek_gui.model.validation.spec import Spec

# Columns of the tables that runs and sweeps write, and arguments of the methods that take parameters.
_COLUMNS = """seed step steps time run runs repeat repeats direction discarded unsettled order order_squared
    order_fourth susceptibility binder correlation_time noise_rad density_asked mean_heading version self
    neighbour_distance pair_distance upwash clusters largest_cluster nematic_order rotation
    correlation_length fluctuation_exponent critical_noise critical_noise_rad mu peak unsettled_points"""
_CURVES = ("correlation", "cluster_sizes", "number_fluctuations", "density_profile")
_STAGES = {"group": 0, "wish": 1, "speed": 1, "noise": 1, "move": 2, "memory": 3}


class Rules(tuple[Rule, ...]):
    """A flock's user rules, in the order in which they apply."""

    def __reduce__(self) -> tuple[Any, ...]:
        return Rules, (tuple(self),)

    @cached_property
    def specs(self) -> dict[str, Spec]:
        return {name: spec for rule in self for name, spec in rule.specs.items()}

    @cached_property
    def defaults(self) -> dict[str, float]:
        return {parameter.name: parameter.default for rule in self for parameter in rule.parameters}

    @cached_property
    def sets(self) -> frozenset[str]:
        return frozenset(rule.sets for rule in self)

    @cached_property
    def in_step(self) -> list[Rule]:
        """Those that a step calls, in its order. Groups only colour, but their errors stop a run too."""
        return sorted((rule for rule in self if rule.sets in _STAGES), key=lambda rule: _STAGES[rule.sets])

    @property
    def labels(self) -> list[str]:
        return [rule.label for rule in self]

    def inherited(self, values: Mapping[str, float]) -> dict[str, float]:
        """A value for each parameter: the one that earlier rules had, if it is valid, or else the default."""
        kept = dict(self.defaults)
        for name in kept.keys() & values.keys():
            with suppress(ValueError):
                kept[name] = self.specs[name].check(name, values[name])
        return kept


def checked_rules(given: Any, built_in: Collection[str]) -> Rules:
    if isinstance(given, Rules):
        return given
    listed = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    rules = [] if given is None else listed
    owners: dict[str, str] = {}
    for number, rule in enumerate(rules):
        if not isinstance(rule, Rule):
            hint = f" Put @rule above {rule.__name__}." if hasattr(rule, "__code__") else ""
            raise ValueError(f"rules must be a list of functions under @rule, not {rule!r:.80}.{hint}")
        if any(rule.name == other.name for other in rules[:number]):
            raise ValueError(f"Two rules are called {rule.name}. Keep one, or rename it.")
        for name, *_ in rule.parameters:
            word = name.lower()
            if word in built_in or word.removesuffix("_error") in _COLUMNS.split() or name.startswith("_"):
                raise ValueError(
                    f"The rule {rule.name} has a parameter {name}, but the simulator uses that name. "
                    f"Rename it, perhaps to {rule.name}_{name.lstrip('_')}."
                )
            if word in owners:
                raise ValueError(
                    f"The rules {owners[word]} and {rule.name} both have a parameter {name}. Rename one; or "
                    f"declare it once, and read it in the other as birds.parameters.{name}."
                )
            owners[word] = rule.name
    for rule in rules:
        if rule.sets == "measure":
            _check_measure_name(rule.name, {*built_in, *_COLUMNS.split(), *_CURVES, *owners})
    return Rules(rule.rehashed() for rule in rules)


def _check_measure_name(name: str, taken: Collection[str]) -> None:
    """It heads a column of tables, beside the parameters and with `_error` for its error."""
    if name.lower() in taken or name.startswith("_") or name.lower().endswith("_error"):
        raise ValueError(
            f"A measure cannot be called {name}, since tables use such a name for something else. Rename it."
        )
