"""The whole model. Whether it runs compiled or in NumPy is up to the search; the bits are the same."""

from dataclasses import replace

from vicsek_gui.model.compute.vectors import f32, i32, u32
from vicsek_gui.model.flock import Flock, packed, unpacked
from vicsek_gui.model.own_rules.applying import follow_own_rules
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.rules.alignment import add_up, plain_angle
from vicsek_gui.model.rules.attraction import attract, repel
from vicsek_gui.model.rules.birds import Birds, Intent, Sensing, World
from vicsek_gui.model.rules.motion import hesitate, moved, travel, vary_speed
from vicsek_gui.model.rules.noise import add_noise
from vicsek_gui.model.rules.obstacles import steer_round
from vicsek_gui.model.rules.predators import chase, flee
from vicsek_gui.model.rules.roost import return_to_roost
from vicsek_gui.model.rules.senses import neighbours_of
from vicsek_gui.model.rules.switches import SWITCHES, in_use
from vicsek_gui.model.rules.turning import limit_turn
from vicsek_gui.model.rules.wakes import clear_view, keep_station, seek_upwash
from vicsek_gui.model.rules.whirl import whirl
from vicsek_gui.model.rules.wind import drift
from vicsek_gui.model.search.neighbours import Around, Search
from vicsek_gui.model.state import State
from vicsek_gui.model.stop import Stop

# Rules apply in the order in which they stand. Saved runs depend on it, so a new one goes at the end.
STEERING = (attract, repel, flee, whirl, steer_round, return_to_roost, seek_upwash, clear_view)
PACING = (keep_station,)
MOVING = (vary_speed, hesitate, drift)


def step(state: State, search: Search, stop: Stop | None = None) -> State:
    """All birds at once, from the same old state: sense, steer, add noise, move."""
    p, world = state.parameters, arranged(state, search)
    intent = search.look(steer, Intent.empty(p, search.room), world)
    follow_own_rules(state, search, intent, stop)
    predators = chase(state.predators, p, world, search) if p.predators else state.predators
    flock = search.each(fly, search.flock, world, intent)
    return replace(state, step=state.step + 1, flock=flock, neighbours=intent.n, predators=predators)


def steer(flock: Flock, p: Parameters, world: World, around: Around) -> Intent:
    """The wish D: the alignment A, and what each rule adds to it."""
    birds = sense(flock, p, world, around)
    wish, pace = birds.alignment, f32(birds.n > 0)
    for rule in STEERING:
        wish = rule(wish, birds, p)
    for rule in PACING:
        pace = rule(pace, birds, p)
    return Intent(birds.n, birds.alignment, wish, pace)


def fly(flock: Flock, p: Parameters, world: World, intent: Intent) -> Flock:
    """Turn toward the wish, with noise, and move."""
    birds = Birds(world, flock.ids, flock.places(), unpacked(flock.headings), intent.n, intent.alignment)
    heading = packed(add_noise(limit_turn(intent.wish, birds, p), birds, p))
    move = travel(flock.headings, heading, p) * intent.pace
    for rule in MOVING:
        move = rule(move, birds, p)
    places, heading = moved(birds.places, heading, move, p, world)
    return Flock(flock.ids, u32(places), i32(places >> 32), heading)


def sense(flock: Flock, p: Parameters, world: World, around: Around) -> Sensing:
    """The neighbours, their number n, and A."""
    neighbours = neighbours_of(flock, p, world, around)
    n, alignment, offsets = add_up(flock, neighbours, around.mark, p)
    return Sensing(
        world, flock.ids, flock.places(), unpacked(flock.headings), n, alignment, offsets, neighbours, around
    )


def arranged(state: State, search: Search) -> World:
    """Make the search ready for this state."""
    search.arrange(state.flock)
    if state.parameters.averaging == "arithmetic":
        search.each(plain_angle, search.marks, ())
    return state.world()


def intended(state: State, search: Search) -> Intent:
    """The first half of a step, before users' own rules."""
    return search.look(steer, Intent.empty(state.parameters, search.room), arranged(state, search))


def further_rules_steer(p: Parameters) -> bool:
    """Whether the wish is more than alignment and attraction."""
    own = any(rule.sets == "wish" for rule in p.rules)
    return own or any(in_use(p, *SWITCHES[rule]) for rule in (*STEERING[1:], limit_turn))
