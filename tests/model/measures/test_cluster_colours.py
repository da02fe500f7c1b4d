from dataclasses import replace

import numpy as np

from vicsek_gui import Parameters, Simulation
from vicsek_gui.model.measures.cluster_colours import COLOURS, HOLD_FRAMES, ClusterColours


def heaps(*places):
    """Heaps of 3, 5 and 4 birds, and a lone one."""
    positions = [[x, 1] for x in np.repeat(places, [3, 5, 4, 1])]
    return Simulation(Parameters(n=13), positions=positions).save()


APART, JOINED = heaps(1, 5, 9, 13), heaps(5, 5, 9, 13)


def test_clusters_differ_and_a_lone_bird_has_no_colour():
    assert ClusterColours().update(APART).tolist() == [2] * 3 + [0] * 5 + [1] * 4 + [COLOURS]


def test_a_brief_touch_changes_nothing_and_a_lasting_one_passes_on_the_larger_colour():
    colours = ClusterColours()
    first = colours.update(APART).tolist()
    for state in [JOINED, JOINED, APART] * 10 + [JOINED] * (HOLD_FRAMES - 1):
        assert colours.update(state).tolist() == first
    assert colours.update(JOINED).tolist() == [0] * 3 + first[3:]
    assert colours.update(APART, at_once=True).tolist() == first


def test_after_a_brief_touch_a_cluster_has_its_own_colour_again_though_an_earlier_one_is_free():
    colours = ClusterColours()
    for state in [APART, heaps(1, 5, 5, 13), heaps(5, 5, 5, 13), *[heaps(1, 5, 5, 13)] * 2 * HOLD_FRAMES]:
        shown = colours.update(state)
    assert shown.tolist() == [2] * 3 + [0] * 9 + [COLOURS]


def test_after_a_long_flight_unseen_the_colours_are_right_at_once():
    colours = ClusterColours()
    colours.update(APART)
    assert colours.update(replace(JOINED, step=100))[:8].tolist() == [0] * 8


def test_in_flight_few_birds_change_colour_and_none_twice_in_quick_succession():
    sim, colours = Simulation(Parameters(n=500, box=30, speed=0.2), search="kdtree"), ClusterColours()
    sim.run(50)
    frames = [(sim.run(1), colours.update(sim.save()))[1] for _ in range(80)]
    changes = np.diff(frames, axis=0) != 0
    assert 0 < changes.mean() < 0.02
    assert all((np.diff(np.flatnonzero(bird)) >= HOLD_FRAMES).all() for bird in changes.T)
    assert len(set(frames[-1])) == COLOURS + 1
