"""The table of parameters. It feeds validation, the controls, their tooltips, `--set` and the docs."""

import inspect
import math
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import InitVar, dataclass, field, fields
from math import pi
from operator import attrgetter
from typing import TYPE_CHECKING, Any

from vicsek_gui.model.misnomers import advice_on, suggestion
from vicsek_gui.model.notation import quantity_in, radians_in
from vicsek_gui.model.own_code.rule_set import Rules, checked_rules
from vicsek_gui.model.specs import ROUNDED_ANGLE, Spec

Disc = tuple[float, float, float]
SIDES = ("box", "box_height", "box_depth")


def _row(default: Any, label: str, help: str, **details: Any) -> Any:
    if details.get("plane_only"):
        applies = details.get("applies", lambda _: True)
        details["applies"] = lambda p: p.dimensions == 2 and applies(p)
    return field(default=default, metadata={"spec": Spec(label, help, **details)})


@dataclass(frozen=True, init=False, repr=False, eq=False)
class Parameters:
    """Everything that defines a flock but its seed. Immutable; a bad value raises ValueError.

    Angles are radians, or text ("90 deg", "pi/2"). `noise` takes a unit too: it is then the full
    width of angular noise, or σ of Gaussian noise. `rules` lists functions under `@rule`, whose
    parameters are then given like any other.

    >>> round(Parameters(n=300, box=7, noise="2 rad").noise, 4)
    0.3183
    """

    # fmt: off
    noise: float = _row(
        0.15, "Noise", "How far each bird strays at random from the heading it wants.",
        symbol="η", limits=(0, 5))
    noise_type: str = _row(
        "angular", "Noise type", "Whether noise turns the chosen heading or blurs what a bird sees.",
        kind="choice", choices=("angular", "gaussian", "vectorial", "hybrid"))
    hybrid_angle: float = _row(
        1.0, "Threshold", "A bird this close to the mean heading gets vectorial noise, others angular.",
        symbol="β", kind="angle", limits=(0, pi), slider=(0, pi), applies=lambda p: p.noise_type == "hybrid")
    radius: float = _row(
        1.0, "Radius", "A bird aligns with all birds nearer than this.",
        symbol="R", slider=(0, 10), scale="fine", applies=lambda p: not p.nearest)
    speed: float = _row(
        0.1, "Speed", "The distance that a bird flies in one step.",
        symbol="v", slider=(0, 2), scale="fine")
    attraction: float = _row(
        0.0, "Attraction", "The pull toward the neighbours' centre of mass, relative to alignment.",
        symbol="G", limits=(0, 100), slider=(0, 2))
    n: int = _row(
        1000, "Birds", "The number of birds.",
        symbol="N", kind="integer", limits=(1, 10_000_000), slider=(1, 1_000_000), scale="log")
    box: float = _row(
        22.0, "Box", "The width of the box.",
        symbol="L", limits=(0.001, 10_000), slider=(1, 1000), scale="log")

    nearest: int = _row(
        0, "Nearest", "Above 0, a bird aligns with this many nearest birds, whatever their distance.",
        symbol="k", kind="integer", limits=(0, 1000), slider=(0, 30), group="Senses")
    view_angle: float = _row(
        2 * pi, "View", "The width of the field of view, centred on the heading.",
        kind="angle", limits=(0, 2 * pi), slider=(0, 2 * pi), group="Senses")
    weighting: str = _row(
        "equal", "Weighting", "Whether near neighbours count for more than far ones.",
        kind="choice", choices=("equal", "inverse_distance"), group="Senses")
    averaging: str = _row(
        "circular", "Averaging", "Average the headings as vectors, or (with a bias) as plain angles.",
        kind="choice", choices=("circular", "arithmetic"), group="Senses", plane_only=True)
    radius_spread: float = _row(
        0.0, "Radius spread", "Each bird's radius and size has its own factor within 1 ± this.",
        limits=(0, 1), group="Senses", applies=lambda p: not p.nearest)

    repulsion: float = _row(
        0.0, "Repulsion", "The push away from birds that come too near, relative to alignment.",
        limits=(0, 100), slider=(0, 5), group="Flight")
    repulsion_radius: float = _row(
        0.3, "Repulsion radius", "Birds nearer than this repel each other.",
        slider=(0, 2), group="Flight", applies=lambda p: p.repulsion > 0)
    max_turn: float = _row(
        pi, "Sharpest turn", "The most that a bird can turn in one step, before noise.",
        kind="angle", limits=(0, pi), slider=(0, pi), scale="fine", group="Flight")
    speed_spread: float = _row(
        0.0, "Speed spread", "Each bird's speed has its own factor within 1 ± this.",
        limits=(0, 1), group="Flight")
    hesitation: float = _row(
        0.0, "Hesitation", "How much a bird slows down when its neighbours disagree.",
        limits=(0, 1), group="Flight")
    update: str = _row(
        "forward", "Update rule", "Move along the new heading (forward) or the old one (backward).",
        kind="choice", choices=("forward", "backward"), group="Flight")
    start: str = _row(
        "random", "First headings", "The first headings after a restart: random, or aligned along x.",
        kind="choice", choices=("random", "aligned"), group="Flight")

    predators: int = _row(
        0, "Predators", "The number of predators; each chases the nearest bird.",
        kind="integer", limits=(0, 100), slider=(0, 10), group="Predators")
    predator_speed: float = _row(
        0.15, "Predator speed", "The distance that a predator flies in one step.",
        slider=(0, 2), scale="fine", group="Predators", applies=lambda p: p.predators > 0)
    fear_radius: float = _row(
        3.0, "Fear radius", "Birds steer away from a predator nearer than this.",
        slider=(0, 20), scale="fine", group="Predators")
    pointer_predator: tuple[float, ...] = _row(
        (), "Pointer predator", "A predator held at this point; the pointer sets it.",
        kind="point", group="Predators", plane_only=True)

    boundary: str = _row(
        "periodic", "Boundary", "At the edge birds wrap round, bounce off walls, or fly on into open space.",
        kind="choice", choices=("periodic", "walls", "open"), group="World")
    box_height: float | None = _row(
        None, "Box height", "The height of the box; as the width if not given.",
        limits=(0.001, 10_000), slider=(1, 1000), scale="log", optional=True, group="World")
    box_depth: float | None = _row(
        None, "Box depth", "In space, the side of the box along z, which is up; as the width if not given.",
        limits=(0.001, 10_000), slider=(1, 1000), scale="log", optional=True, group="World",
        applies=lambda p: p.dimensions == 3)
    wind: float = _row(
        0.0, "Wind", "A drift added to every move, as a distance per step.",
        slider=(0, 1), scale="fine", group="World")
    wind_angle: float = _row(
        0.0, "Wind toward", "The direction in which the wind blows, anticlockwise from x.",
        kind="angle", limits=(-2 * pi, 2 * pi), slider=(0, 2 * pi), group="World",
        applies=lambda p: p.wind > 0)
    gusts: float = _row(
        0.0, "Gusts", "The typical speed of eddies that vary the wind in space and time.",
        slider=(0, 1), scale="fine", group="World")
    obstacles: tuple[Disc, ...] = _row(
        (), "Obstacles", "Discs that birds steer round and never enter.",
        kind="discs", limits=(0, 100), group="World")
    stir: tuple[float, ...] = _row(
        (), "Stir", "The centre of a whirl that turns the birds near it; the pointer sets it.",
        kind="point", group="World", plane_only=True)
    roost: float = _row(
        0.0, "Roost", "The pull toward the middle of the box, which grows with the distance from it.",
        limits=(0, 100), slider=(0, 0.3), scale="fine", group="World")
    dimensions: int = _row(
        2, "Dimensions", "Birds fly in a plane (2) or in space (3).",
        kind="integer", limits=(2, 3), slider=(2, 3), group="World")

    seek_upwash: float = _row(
        0.0, "Seek upwash", "The sideways pull toward the rising air behind the birds ahead.",
        limits=(0, 100), scale="fine", group="Wakes", plane_only=True)
    clear_view: float = _row(
        0.0, "Clear view", "The sideways pull toward a free view, just beyond the outermost bird ahead.",
        limits=(0, 100), scale="fine", group="Wakes", plane_only=True)
    wingspan: float = _row(
        1.0, "Wingspan", "The width of a bird, and so of its wake.",
        limits=(0.001, 10_000), slider=(0.1, 10), scale="log", group="Wakes", plane_only=True)
    # fmt: on

    if TYPE_CHECKING:
        rules: Rules = field(default_factory=Rules)
        _own: tuple[tuple[str, float], ...] = ()
    else:
        # As InitVar they stay out of `dataclasses.asdict`, and yet `dataclasses.replace` carries them over.
        rules: InitVar[Rules] = Rules()
        _own: InitVar[tuple] = ()

    _noise_was_an_angle = False  # It is kept as η, so only this tells what the user had in mind.

    def __init__(self, **values: Any) -> None:
        self._fill(dict(values.pop("_own", ())) | values)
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
            values = self._fill_own(values)
        for name in values:
            if name not in SPECS:
                raise ValueError(_unknown(name, self.specs))
        for name, value in values.items():
            if name != "noise":
                object.__setattr__(self, name, SPECS[name].check(name, value))
        if "noise" in values:
            object.__setattr__(self, "noise", _noise_from(values["noise"], self.noise_type, self.dimensions))
            object.__setattr__(self, "_noise_was_an_angle", radians_in(values["noise"]) is not None)
        self._check_together()

    def _fill_own(self, values: dict[str, Any]) -> dict[str, Any]:
        """Take the rules and their values, and return the rest. New rules keep the values that suit them."""
        rules, own = self.rules, dict(self._own)
        if "rules" in values:
            rules = checked_rules(values["rules"], _TAKEN)
            for name in own:
                del vars(self)[name]
            own = rules.inherited(own)
        rest = {name: value for name, value in values.items() if name not in own and name != "rules"}
        own |= {name: rules.specs[name].check(name, values[name]) for name in own if name in values}
        vars(self).update(own, rules=rules, _own=tuple(own.items()))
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
        is_angle = self.noise_type in _RADIANS_PER_NOISE
        return _radians(self.noise, self.noise_type, self.dimensions) if is_angle else None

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
        return values | {"rules": self.rules} | dict(self._own) if self.rules else values

    def recorded(self) -> dict[str, Any]:
        """`as_dict` for a file, which holds each rule's name and hash and never its code."""
        return self.as_dict() | ({"rules": self.rules.labels} if self.rules else {})

    def differences(self, other: "Parameters | None" = None) -> dict[str, Any]:
        """Our values wherever they differ from the other's, or from the defaults.

        Beside the names in `specs`, there may be `rules`.
        """
        theirs = DEFAULTS if other is None else other.as_dict()
        ours = self.as_dict() | ({"rules": self.rules} if "rules" in theirs else {})
        return {name: value for name, value in ours.items() if value != theirs.get(name)}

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


SPECS: dict[str, Spec] = {row.name: row.metadata["spec"] for row in fields(Parameters)}
DEFAULTS: dict[str, Any] = {row.name: row.default for row in fields(Parameters)}

_EVERYTHING = attrgetter(*SPECS, "rules", "_own")
_TAKEN = frozenset(dir(Parameters))
_PLANE_ONLY = [name for name, spec in SPECS.items() if spec.plane_only]
_ALIASES = {spec.symbol.lower(): name for name, spec in SPECS.items() if spec.symbol}
_ALIASES |= {"eta": "noise", "beta": "hybrid_angle"}
_RADIANS_PER_NOISE = {"angular": 2 * pi, "gaussian": pi / math.sqrt(3)}


def canonical_name(written: str, specs: Mapping[str, Spec] = SPECS) -> str:
    """The parameter that a user means by a name in any letter case, or by its symbol."""
    name = _simplified(written)
    if specs is not SPECS:
        name = next((each for each in specs if each.lower() == name), name)
    name = name if name in specs else _ALIASES.get(name, name)
    if name not in specs:
        raise ValueError(_unknown(written, specs))
    return name


def _simplified(written: str) -> str:
    return written.strip().lower().replace("-", "_").replace(" ", "_")


def _unknown(written: str, specs: Mapping[str, Spec]) -> str:
    name = _simplified(written)
    labelled = {_simplified(spec.label): each for each, spec in SPECS.items()} | _ALIASES
    hint = "" if name in labelled else advice_on(name, SPECS)
    if name in ("rule", "rules"):
        hint = " Give a file of rules with --rules, or a list of them as rules=[…]."
    hint = hint or suggestion(labelled.get(name, name), specs) or f" The parameters are {', '.join(specs)}."
    return f"There is no parameter {written!r:.80}.{hint}"


def _noise_from(value: Any, noise_type: str, dimensions: int) -> float:
    spec = SPECS["noise"]
    radians = radians_in(spec.tidied("noise", value))
    if radians is None:
        return float(spec.check("noise", value))
    if noise_type not in _RADIANS_PER_NOISE:
        raise ValueError(f"noise = {value!r}: {noise_type} noise is not an angle. Give η as a plain number.")
    most = _radians(spec.limits[1], noise_type, dimensions)
    if not 0 <= radians <= most + ROUNDED_ANGLE:
        raise ValueError(f"noise must be {spec.allowed} (0 to {most:.4g} rad), not {value!r}.")
    return min(_eta(radians, noise_type, dimensions), float(spec.limits[1]))


def _radians(eta: float, noise_type: str, dimensions: int) -> float:
    if dimensions == 2:
        return eta * _RADIANS_PER_NOISE[noise_type]
    return math.sqrt(eta) if noise_type == "gaussian" else 4 * math.asin(math.sqrt(min(eta, 1)))


def _eta(radians: float, noise_type: str, dimensions: int) -> float:
    if dimensions == 2:
        return radians / _RADIANS_PER_NOISE[noise_type]
    # Rounded, since the last digit of a sine differs from one system to another.
    return radians * radians if noise_type == "gaussian" else float(f"{math.sin(radians / 4) ** 2:.12g}")


def noise_note(written: Any, noise_type: str, dimensions: int = 2) -> str:
    """What to tell somebody whose valid noise looks like radians without the unit; else nothing."""
    quantity = quantity_in(written) if isinstance(written, str) else None
    if noise_type not in _RADIANS_PER_NOISE or (quantity and quantity.unit):
        return ""
    noise = float(quantity.number if quantity else written)
    if noise <= 1 and not (quantity and quantity.has_pi):
        return ""
    effect = "leaves no order" if noise > 1 else "is not in radians"
    return (
        f"noise = {noise:.4g} is η, which runs from 0 to 1, and {effect}. "
        f'For radians write "{noise:.4g} rad", which is η = {_eta(noise, noise_type, dimensions):.3g}.'
    )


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
