"""What an onlooker would say of a flock, as numbers."""

import numpy as np
from scipy.spatial import cKDTree

from vicsek_gui.scenarios.playback.run import Run


def opened(scenario, **settings):
    """The run as the window first shows it."""
    run = Run(scenario.overridden(settings), budget=0)
    run.seek(scenario.step)
    return run


def after(run, steps, **changes):
    """The same run, some steps after a change."""
    run.change(**changes)
    run.advance(steps)
    return run


def settled(run, wait=300, watch=300, **changes):
    """The mean order, once a change has had time to act."""
    return after(run, wait, **changes).advance(watch).mean()


def arrows(run):
    return np.exp(1j * run.simulation.headings)


def course(run):
    return arrows(run).mean()


def degrees_between(one, other):
    return np.abs(np.angle(one * np.conj(other), deg=True))


def offsets(run, origin):
    """From a point to every bird, by the shortest way, as complex numbers."""
    p = run.simulation.parameters
    size = np.array([p.box, p.height])
    return ((run.simulation.positions - origin + size / 2) % size - size / 2) @ [1, 1j]


def near(run, radius=1.0):
    """A matrix that says which birds are within a radius of which. For small flocks."""
    return np.array([np.abs(offsets(run, place)) < radius for place in run.simulation.positions])


def local_order(run):
    close = near(run)
    return (np.abs(close @ arrows(run)) / close.sum(axis=1)).mean()


def company(run):
    """The mean number of other birds within a distance of 1."""
    return near(run).sum(axis=1).mean() - 1


def nearest_distance(run):
    positions = run.simulation.positions
    return cKDTree(positions).query(positions, k=2)[0][:, 1].mean()


def spread(run):
    """The distance from the flock's centre to its farthest bird, in open space."""
    places = run.simulation.positions @ [1, 1j]
    return np.abs(places - places.mean()).max()


def rotation(run):
    """1 if all birds circle the same way round the middle of the flock; near 0 if they fly straight."""
    turns = np.exp(2j * np.pi * run.simulation.positions / run.simulation.parameters.box).mean(axis=0)
    outward = offsets(run, np.angle(turns) / (2 * np.pi) * run.simulation.parameters.box)
    return abs((arrows(run) * np.conj(outward) / np.abs(outward)).imag.mean())


def crowding(run, axis=0):
    """For each bird, the density of the strip 4 wide across an axis that it is in, relative to the mean."""
    strips = (run.simulation.positions[:, axis] // 4).astype(int)
    counts = np.bincount(strips)
    return counts[strips] / counts.mean()


def from_predator(run):
    return np.abs(offsets(run, run.simulation.snapshot().predators[0, :2]))


def formation(run):
    """How far ahead and to the left of the flock's centre each bird is, from right to left."""
    places = run.simulation.positions @ [1, 1j]
    places = (places - places.mean()) * abs(course(run)) / course(run)
    return places[np.argsort(places.imag)]


def is_a_v(run):
    """Wing tip meets vortex, give or take 0.3; one bird leads, and two arms of two or more trail steadily."""
    places = formation(run)
    lead, gains = places.real.argmax(), np.diff(places.real)
    spaced = (np.abs(np.diff(places.imag) - (0.5 + np.pi / 8)) < 0.3).all()
    return spaced and 2 <= lead < len(places) - 2 and (gains[:lead] > 0).all() and (gains[lead:] < 0).all()


def from_middle(run):
    """Each bird's distance from the flock's centre, in open space of either kind."""
    positions = run.simulation.positions
    return np.linalg.norm(positions - positions.mean(axis=0), axis=1)
