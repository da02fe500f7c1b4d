"""`Parameters`: a checked value for each row of the table, and for each parameter of users' rules."""

import copy
import inspect
import math
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import InitVar, dataclass, field
from math import pi
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from vicsek_gui.model.parameters.names import unknown_parameter
from vicsek_gui.model.parameters.noise import noise_from, noise_note, radians_of
from vicsek_gui.model.parameters.table import DEFAULTS, LATER, SIDES, SPECS, Disc, ParameterTable
from vicsek_gui.model.user_rules.defining.rule_set import Rules, checked_rules
from vicsek_gui.model.validation.notation import radians_in
from vicsek_gui.model.validation.spec import Spec

MOST_MEMORY = 1_000_000_000
"""Bytes, for a delay. It is the same on every machine, so that a file opens on all or on none."""
_BYTES_A_STEP = 16


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Parameters(ParameterTable):
    """Everything that defines a flock but its seed. Immutable; a bad value raises ValueError.

    Angles are radians, or text ("90 deg", "pi/2"). `noise` takes a unit too: it is then the full
    width of angular noise, or σ of Gaussian noise. `rules` lists functions under `@rule`, whose
    parameters are then given like any other.

    >>> round(Parameters(n=300, box=7, noise="2 rad").noise, 4)
    0.3183
    """

    if TYPE_CHECKING:
        rules: Rules = field(default_factory=Rules)
        _rule_values: tuple[tuple[str, float], ...] = ()
    else:  # Programs rely on `dataclasses.replace` keeping these, and on `asdict` leaving them out.
        rules: InitVar[Rules] = Rules()
        _rule_values: InitVar[tuple] = ()

        def __getattr__(self, name: str) -> float:
            """The value of a parameter of a user's rule."""
            for each, value in self._rule_values:
                if each == name:
                    return value
            raise AttributeError(f"'Parameters' object has no attribute {name!r}")

    _noise_was_an_angle = False  # It is kept as η, so only this tells what the user had in mind.

    def __init__(self, **values: Any) -> None:
        self._fill(dict(values.pop("_rule_values", ())) | values)
        if "noise" in values:
            _warn(noise_note(values["noise"], self.noise_type, self.dimensions))

    def _with(self, changes: dict[str, Any]) -> "Parameters":
        """Only the changes are checked anew, since a long timeline comes here for every entry."""
        parameters = object.__new__(Parameters)
        parameters.__dict__.update(self.__dict__)
        parameters._fill(changes)
        return parameters

    def _fill(self, values: dict[str, Any]) -> None:
        if self.rules or "rules" in values:
            values = self._fill_rules(values)
        for name in values:
            if name not in SPECS:
                raise ValueError(unknown_parameter(name, self.specs))
        for name, value in values.items():
            if name != "noise":
                object.__setattr__(self, name, SPECS[name].check(name, value))
        if "noise" in values:
            object.__setattr__(self, "noise", noise_from(values["noise"], self.noise_type, self.dimensions))
            object.__setattr__(self, "_noise_was_an_angle", radians_in(values["noise"]) is not None)
        self._check_together()

    def _fill_rules(self, values: dict[str, Any]) -> dict[str, Any]:
        """Take the rules and their values, and return the rest. New rules keep the values that suit them."""
        rules, own = self.rules, dict(self._rule_values)
        if "rules" in values:
            rules = checked_rules(values["rules"], _TAKEN)
            own = rules.inherited(own)
        rest = {name: value for name, value in values.items() if name not in own and name != "rules"}
        own |= {name: rules.specs[name].check(name, values[name]) for name in own if name in values}
        for name in LATER:
            if name in own or name in self.rules.specs:
                vars(self)[name] = own.get(name, DEFAULTS[name])
        vars(self).update(rules=rules, _rule_values=tuple(own.items()))
        return rest

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Parameters) and _EVERYTHING(self) == _EVERYTHING(other)

    def __hash__(self) -> int:
        return hash(_EVERYTHING(self))

    def __repr__(self) -> str:
        return f"Parameters({', '.join(f'{k}={v!r}' for k, v in self.differences().items())})"

    @property
    def specs(self) -> Mapping[str, Spec]:
        """The table of parameters, with those of the rules."""
        return SPECS | self.rules.specs if self.rules else SPECS

    @property
    def height(self) -> float:
        return self.box if self.box_height is None else self.box_height

    @property
    def area(self) -> float:
        return self.box * self.height

    @property
    def sides(self) -> tuple[float, ...]:
        """The size of the box along x, y and, in space, z."""
        return (self.box, self.height, self.box_depth or self.box)[: self.dimensions]

    @property
    def volume(self) -> float:
        """In the plane, the area."""
        return math.prod(self.sides)

    @property
    def density(self) -> float:
        return self.n / self.volume

    @property
    def noise_radians(self) -> float | None:
        """The noise as papers quote it: the full width or opening, σ if Gaussian; None if it is no angle."""
        return radians_of(self.noise, self.noise_type, self.dimensions)

    def in_effect(self, name: str) -> Any:
        """A parameter's value; for a side that is not given, the width."""
        value = getattr(self, name)
        return self.box if value is None and name in SIDES else value

    def sides_holding(self, n: float, density: float) -> dict[str, float]:
        """The sides that are given, of a box of this shape that holds n birds at a density."""
        growth = n / self.volume / density
        stretch = math.sqrt(growth) if self.dimensions == 2 else growth ** (1 / 3)
        return {name: side * stretch for name in SIDES if (side := getattr(self, name))}

    def as_dict(self) -> dict[str, Any]:
        """All values; with `rules` and their values only if there are any."""
        values = {name: getattr(self, name) for name in SPECS}
        return values | {"rules": self.rules} | dict(self._rule_values) if self.rules else values

    def recorded(self) -> dict[str, Any]:
        """`as_dict` for a file, which holds each rule's name and hash and never its code.

        Later parameters are left out at their defaults, so that older files still match.
        """
        unused = set(LATER) - self.differences().keys()
        values = {name: value for name, value in self.as_dict().items() if name not in unused}
        return values | ({"rules": self.rules.labels} if self.rules else {})

    def differences(self, other: "Parameters | None" = None) -> dict[str, Any]:
        """Our values wherever they differ from the other's, or from the defaults.

        Beside the names in `specs`, there may be `rules`.
        """
        theirs = DEFAULTS if other is None else other.as_dict()
        ours = self.as_dict() | ({"rules": self.rules} if "rules" in theirs else {})
        # The same value is no match where only one of the two is a rule's parameter.
        unlike = self.rules.specs.keys() ^ (other.rules.specs.keys() if other else set())
        return {name: value for name, value in ours.items() if value != theirs.get(name) or name in unlike}

    def replace(self, **changes: Any) -> "Parameters":
        """A copy with some values changed. Obstacles that are not given anew scale with the box."""
        if self.obstacles and "obstacles" not in changes:
            resized = self._with(changes | {"obstacles": ()})
            if (resized.box, resized.height) != (self.box, self.height):
                changes["obstacles"] = [self._scaled(disc, resized) for disc in self.obstacles]
        changed = self._with(changes)
        if "noise" in changes:
            _warn(noise_note(changes["noise"], changed.noise_type, changed.dimensions))
        return changed

    def _scaled(self, disc: Disc, to: "Parameters") -> Disc:
        x, y, radius = disc
        return x / self.box * to.box, y / self.height * to.height, radius * math.sqrt(to.area / self.area)

    def _check_together(self) -> None:
        for name in _PLANE_ONLY if self.dimensions == 3 else ():
            if (value := getattr(self, name)) != DEFAULTS[name]:
                raise ValueError(
                    f"{name} = {value!r} has no meaning in space. Leave {name} out, or set dimensions = 2."
                )
        if (needed := built_in(self).delay * self.n * _BYTES_A_STEP) > MOST_MEMORY:
            raise ValueError(
                f"delay = {self.delay} for {self.n:,} birds needs {needed / 1e9:.3g} GB, and the limit is "
                f"{MOST_MEMORY / 1e9:g} GB. Take at most {MOST_MEMORY * self.delay // needed}."
            )
        if self.nearest and self.radius_spread:
            raise ValueError(
                "radius_spread has no meaning with nearest, which takes neighbours at any distance. "
                "Set one of them to 0."
            )
        for x, y, _ in self.obstacles if self.boundary != "open" else ():
            if not (0 <= x <= self.box and 0 <= y <= self.height):
                raise ValueError(
                    f"obstacles: ({x:g}, {y:g}) lies outside the {self.box:g} × {self.height:g} box."
                )
        if sum(pi * radius * radius for *_, radius in self.obstacles) > 0.8 * self.area:
            raise ValueError("obstacles may cover at most 80% of the box, or the birds have no room.")


_EVERYTHING = attrgetter(*SPECS, "rules", "_rule_values")
_TAKEN = frozenset(dir(Parameters)) - set(LATER)
_PLANE_ONLY = [name for name, spec in SPECS.items() if spec.plane_only]


def built_in(p: Parameters) -> Parameters:
    """What built-in rules see: without users' rules, if one of their parameters hides a built-in one."""
    if not (p.rules and any(name in p.rules.specs for name in LATER)):
        return p
    plain = copy.copy(p)
    vars(plain).update({name: DEFAULTS[name] for name in LATER if name in p.rules.specs})
    vars(plain).update(rules=Rules(), _rule_values=())
    return plain


def angle_note(base: Parameters, others: Iterable[Parameters]) -> str:
    """What to tell somebody who gave the noise as an angle, if its η is another angle in other flocks."""
    angle = base.noise_radians if base._noise_was_an_angle else None
    for other in others if angle else ():
        if other.noise == base.noise and (there := other.noise_radians) != angle:
            advice = f'To hold the angle, vary noise over "{angle:.4g} rad" too.'
            return (
                f"The noise of {angle:.4g} rad is held as η = {base.noise:.3g}, which for {other.noise_type} "
                f"noise in {other.dimensions} dimensions is "
                + (f"{there:.4g} rad. {advice}" if there else "no angle.")
            )
    return ""


def _warn(note: str) -> None:
    """Warn a user's program, at its own line. The window and the commands show notes in their own ways."""
    frame, level = inspect.currentframe() if note else None, 1
    while frame and frame.f_globals.get("__name__", "").startswith("vicsek_gui.model."):
        frame, level = frame.f_back, level + 1
    if frame and not frame.f_globals.get("__name__", "").startswith("vicsek_gui."):
        warnings.warn(note, stacklevel=level)
