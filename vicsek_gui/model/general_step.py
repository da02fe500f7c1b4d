"""One step under any rules and with either search, in plain NumPy. Read this to see the whole model."""

import math
from dataclasses import dataclass, replace

import numpy as np

from vicsek_gui.model.flock import Sums, packed, unpacked
from vicsek_gui.model.further_rules import MOVING, STEERING, Birds
from vicsek_gui.model.neighbours import Neighbours
from vicsek_gui.model.obstacles import inside_any, slide_along
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.rules import Rules, add_noise, attract, in_ticks, toward_centre, travel, whole
from vicsek_gui.model.space import Places, Vectors, confined, dot, offset, tick_size, unit
from vicsek_gui.model.state import State
from vicsek_gui.model.stop import Stop

_BLOCK = 16384  # Birds at a time: their arrays fit the CPU's cache.
_AGILITY = 0.15


def is_plain(p: Parameters) -> bool:
    """Whether every further rule is off, so that the compiled step gives the same result."""
    senses = (p.nearest, p.radius_spread, p.view_angle, p.weighting, p.averaging, p.boundary)
    return senses == (0, 0, 2 * math.pi, "equal", "circular", "periodic") and not any(
        is_on(p) for is_on, _ in STEERING + MOVING
    )


@dataclass(frozen=True)
class Decision:
    """How some birds came to their next heading and place."""

    birds: Birds
    wish: Vectors
    heading: Vectors
    places: Places


class Step:
    """The step that follows a state, which must be in the order of ids."""

    def __init__(self, state: State, neighbours: Neighbours) -> None:
        self._state, self._neighbours, self._p = state, neighbours, state.parameters
        self.rules = Rules.of(self._p, state.seed)
        self.sums = neighbours.sums()
        self._too_near: Sums | None = None
        if self._p.repulsion:
            self._too_near = neighbours.sums_within(self._p.repulsion_radius, offsets=True)

    def decide(self, rows: slice) -> Decision:
        p, birds, sums = self._p, self._birds(rows), self.sums.rows(rows)
        wish = birds.alignment
        if p.attraction:
            wish = np.array(attract(sums.ax, sums.ay, sums.cx, sums.cy, sums.n, self.rules))
        for is_on, steer in STEERING:
            if is_on(p):
                wish = steer(wish, birds, p).astype(np.float32)
        heading = packed(
            np.array(
                add_noise(wish, birds.heading, birds.alignment, birds.n, birds.ids, birds.step, self.rules)
            )
        )
        move = np.array(travel(self._neighbours.headings[:, rows], heading, self.rules))
        for is_on, alter in MOVING:
            if is_on(p):
                move = alter(move, birds, p)
        places, heading = _fly(birds.places, heading, move, p)
        return Decision(birds, wish, heading, places)

    def _birds(self, rows: slice) -> Birds:
        state, p, sums, crowd = self._state, self._p, self.sums.rows(rows), None
        if self._too_near is not None:
            near = self._too_near.rows(rows)
            crowd = np.array(toward_centre(near.cx, near.cy, near.n, self.rules.reach))
        predators = [*map(tuple, (state.predators * tick_size(p)).T), p.pointer_predator]
        return Birds(
            ids=state.flock.ids[rows],
            places=self._neighbours.places[:, rows],
            heading=unpacked(self._neighbours.headings[:, rows]),
            alignment=np.array([sums.ax, sums.ay]),
            n=sums.n,
            crowd=crowd,
            predators=[point for point in predators if point],
            seed=state.seed,
            step=state.step,
        )


def next_state(state: State, use_tree: bool, stop: Stop) -> State:
    state = state.in_id_order()
    neighbours = Neighbours(state, use_tree, stop)
    step = Step(state, neighbours)
    places, headings = np.empty_like(neighbours.places), np.empty_like(neighbours.headings)
    for start in range(0, state.parameters.n, _BLOCK):
        stop.check()
        rows = slice(start, start + _BLOCK)
        decision = step.decide(rows)
        places[:, rows], headings[:, rows] = decision.places, decision.heading
    if state.parameters.predators:
        state = _chase(state, neighbours.places, stop)
    flock = state.flock._replace(hx=headings[0], hy=headings[1])
    return replace(state, step=state.step + 1, flock=flock, neighbours=step.sums.n).moved_to(places)


def _fly(places: Places, heading: Vectors, move: Vectors, p: Parameters) -> tuple[Places, Vectors]:
    """Make a move. It slides along obstacles, bounces off walls, and is not made if it ends in a disc."""
    if p.obstacles:
        move = slide_along(move, places, p)
    arrived, bounced = confined(places + whole(move), p)
    if p.boundary == "walls":
        heading = np.where(bounced & (heading * move > 0), -heading, heading)
    if p.obstacles:
        arrived = np.where(inside_any(arrived, p), places, arrived)
    return arrived, heading


def _chase(state: State, birds: Places, stop: Stop) -> State:
    """ĥ ← unit(ĥ + 0.15·r̂), with r̂ toward the nearest bird. A predator has weight, and so it swoops."""
    p, prey = state.parameters, np.empty(state.predators.shape)
    for k in range(p.predators):
        stop.check()
        toward = offset(state.predators[:, k : k + 1], birds, p) * tick_size(p)
        prey[:, k] = toward[:, dot(toward, toward).argmin()]
    heading = unit(state.predator_headings + _AGILITY * unit(prey))
    move = heading * [[in_ticks(p.predator_speed, side)] for side in (p.box, p.height)]
    predators, heading = _fly(state.predators, heading, move, p)
    return replace(state, predators=predators, predator_headings=heading)
