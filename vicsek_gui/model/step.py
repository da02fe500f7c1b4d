"""The whole model. The same source is compiled or runs in NumPy, as the `search` that it is given decides."""

from dataclasses import replace
from typing import Any, NamedTuple

from vicsek_gui.compiler.control import cond
from vicsek_gui.compiler.vectors import Vector, f32
from vicsek_gui.model.flock import Flock, Predators, decode_heading, encode_heading
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.rules.alignment import align, is_arithmetic, plain_angle
from vicsek_gui.model.rules.attraction import attract, repel
from vicsek_gui.model.rules.birds import ABSENT, Birds, Intent, SensingBirds, World
from vicsek_gui.model.rules.delay import SEEN, delayed_alignment
from vicsek_gui.model.rules.inertia import LAST_HEADING, carry_on_turning, remember_heading
from vicsek_gui.model.rules.motion import hesitate, moved, travel, vary_speed
from vicsek_gui.model.rules.noise import add_noise
from vicsek_gui.model.rules.obstacles import steer_round
from vicsek_gui.model.rules.predators import chase, flee
from vicsek_gui.model.rules.roost import return_to_roost
from vicsek_gui.model.rules.senses import neighbours_of
from vicsek_gui.model.rules.turning import limit_turn
from vicsek_gui.model.rules.wakes import clear_view, keep_station, seek_upwash
from vicsek_gui.model.rules.whirl import whirl
from vicsek_gui.model.rules.wind import drift
from vicsek_gui.model.search.interface import NeighbourQuery, Search

# Rules apply in the order in which they stand. Saved runs depend on it, so a new one goes at the end.
STEERING = (attract, repel, flee, whirl, steer_round, return_to_roost, seek_upwash, clear_view)
PACING = (keep_station,)
MOVING = (vary_speed, hesitate, drift)


class StepOutput(NamedTuple):
    """The arrays that a step fills."""

    intent: Intent
    flock: Flock
    neighbours: Any
    predators: Predators


def step(flock: Flock, world: World, p: Parameters, search: Search, out: StepOutput) -> None:
    """All birds at once, from the same old state: sort, sense, steer, add noise, move."""
    intend(flock, world, p, search, out.intent)
    search.apply_user_rules()
    chase(world.predators, p, search, out.predators)
    search.map(
        lambda birds, intent: (fly(birds, world, p, intent), intent.n),
        (out.flock, out.neighbours),
        out.intent,
    )


def intend(flock: Flock, world: World, p: Parameters, search: Search, out: Intent) -> None:
    """The first half of a step, up to users' rules."""
    sort(flock, p, search)
    built_in = out._replace(noise=ABSENT, move=ABSENT)
    search.map_neighbours(lambda birds, query: steer(sense(birds, world, p, query), p), built_in)


def sort(flock: Flock, p: Parameters, search: Search) -> None:
    """Make the search ready to find neighbours in this flock."""
    search.sort(flock)
    cond(is_arithmetic(p), lambda: search.map(plain_angle, search.angles))


def sense(flock: Flock, world: World, p: Parameters, query: NeighbourQuery) -> SensingBirds:
    """The neighbours, their number n, and the alignment A."""
    SEEN.prefetch(world, flock.ids, p)
    neighbours, heading = neighbours_of(flock, world, p, query), decode_heading(flock.headings)
    n, alignment, offsets = align(flock, neighbours, query.angle, p)
    birds = SensingBirds(world, flock.ids, flock.ticks(), heading, n, alignment, offsets, neighbours, query)
    return replace(birds, alignment=delayed_alignment(birds, p))


def steer(birds: SensingBirds, p: Parameters) -> Intent:
    """The wish D: the alignment A, and what each rule adds to it."""
    wish, pace = birds.alignment, f32(birds.n > 0)
    for rule in STEERING:
        wish = rule(wish, birds, p)
    for rule in PACING:
        pace = rule(pace, birds, p)
    return Intent(birds.n, birds.alignment, wish, pace)


def fly(flock: Flock, world: World, p: Parameters, intent: Intent) -> Flock:
    """Turn toward the wish, with noise, and move."""
    LAST_HEADING.prefetch(world, flock.ids, p)
    birds, heading, move = propose(flock, world, p, intent)
    ticks, after_walls = moved(birds.ticks, heading, move if intent.move is ABSENT else intent.move, p)
    remember_heading(birds, abs(after_walls - heading) > 0, p)
    return flock.moved_to(ticks, after_walls)


def propose(flock: Flock, world: World, p: Parameters, intent: Intent) -> tuple[Birds, Vector, Vector]:
    """The birds, their new heading, and the move that they would make if nothing were in the way."""
    birds = birds_of(flock, world, intent)
    wanted = add_noise(limit_turn(intent.wish, birds, p), intent.eta(p), birds, p)
    heading = encode_heading(carry_on_turning(wanted, birds, p))
    move = travel(flock.headings, heading, p) * intent.pace
    for rule in MOVING:
        move = rule(move, birds, p)
    return birds, heading, move


def birds_of(flock: Flock, world: World, intent: Intent) -> Birds:
    return Birds(world, flock.ids, flock.ticks(), decode_heading(flock.headings), intent.n, intent.alignment)


def further_rules_steer(p: Parameters) -> bool:
    """Whether the wish is more than alignment and attraction."""
    own = any(rule.sets == "wish" for rule in p.rules)
    return own or any(rule.is_on(p) for rule in (*STEERING[1:], limit_turn))
