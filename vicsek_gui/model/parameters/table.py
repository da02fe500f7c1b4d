"""The table of parameters. It feeds validation, the controls, their tooltips, `--set` and the manual."""

from dataclasses import dataclass, field, fields
from math import pi
from typing import Any

from vicsek_gui.model.validation.spec import Spec

Disc = tuple[float, float, float]
SIDES = ("box", "box_height", "box_depth")


def _row(default: Any, label: str, help: str, **details: Any) -> Any:
    if details.get("plane_only"):
        applies = details.get("applies", lambda _: True)
        details["applies"] = lambda p: (p.dimensions == 2) & applies(p)
    return field(default=default, metadata={"spec": Spec(label, help, **details)})


@dataclass(frozen=True, init=False, repr=False, eq=False)
class ParameterTable:
    """The built-in fields of `Parameters`."""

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
        symbol="R", slider=(0, 10), scale="fine", applies=lambda p: p.nearest == 0)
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
        limits=(0, 1), group="Senses", applies=lambda p: p.nearest == 0)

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
        "random", "Start", "After a restart: random headings, aligned along x, or aligned in a round cloud.",
        kind="choice", choices=("random", "aligned", "cloud"), group="Flight")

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

    delay: int = _row(
        0, "Delay", "A bird acts on the headings that it saw this many steps ago.",
        symbol="τ", kind="integer", limits=(0, 100), slider=(0, 100), scale="fine", group="Memory")
    inertia: float = _row(
        0.0, "Inertia", "How much a bird that is turning goes on turning.",
        symbol="m", limits=(0, 0.999), slider=(0, 0.999), scale="near_one", group="Memory")
    # fmt: on


SPECS: dict[str, Spec] = {row.name: row.metadata["spec"] for row in fields(ParameterTable)}
DEFAULTS: dict[str, Any] = {row.name: row.default for row in fields(ParameterTable)}
LATER = tuple(SPECS)[tuple(SPECS).index("delay") :]
"""Added after users' rules. A rule's parameter may have such a name, and the built-in one is then off."""
