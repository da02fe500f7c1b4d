"""Each preset shows what its title says."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QRectF

from tests.scenarios.shipped import watching as see
from tests.scenarios.shipped.watching import after, opened, settled
from vicsek_gui import Parameters
from vicsek_gui.drawing.scene import Scene
from vicsek_gui.scenarios.shipped.catalogue import presets


def preset(name, **settings):
    return opened(presets()[name], **settings)


def test_the_first_preset_is_the_default_flock_and_orders_itself_in_seconds():
    first = next(iter(presets().values()))
    assert first.parameters == Parameters()
    assert settled(opened(first), 500, 100) > 0.85


def test_presets_are_described_and_leave_the_theme_alone():
    assert all(each.title and each.description and each.look.theme is None for each in presets().values())


def test_the_three_pictures_of_1995():
    groups = after(preset("1995-groups"), 150)
    assert see.local_order(groups) > 0.95 > 0.4 > groups.simulation.order
    assert 0.7 < settled(preset("1995-wandering")) < 0.9
    assert settled(preset("1995-ordered")) > 0.99


def test_the_kinds_of_noise():
    for name in ("angular", "gaussian", "vectorial", "hybrid"):
        run = preset(name)
        assert run.simulation.parameters.noise_type == name
        assert 0.5 < settled(run, 900, 100) < 0.9
    assert settled(run, hybrid_angle=0) < 0.2


def test_attraction_gathers_tight_flocks():
    assert see.company(after(preset("attraction"), 600)) > 2 * see.company(
        after(preset("attraction", G=0), 600)
    )


def test_bands_lie_across_the_direction_of_travel():
    run = preset("bands")
    assert see.crowding(run).max() > 2.5 > 1.5 > see.crowding(run, axis=1).max()
    assert see.course(run).real > 0.6


def test_the_mill_turns():
    assert see.rotation(after(preset("mill"), 300)) > 0.7


def test_the_predator_cuts_a_lane():
    def widest_clearing(run):
        p = run.simulation.parameters
        spots = np.random.default_rng(0).random((300, 2)) * [p.box, p.height]
        return max(np.abs(see.offsets(run, spot)).min() for spot in spots)

    hunted, calm = after(preset("predator"), 150), after(preset("predator", predators=0), 150)
    assert widest_clearing(hunted) > 1.5 * widest_clearing(calm)
    assert see.local_order(hunted) > 0.85


def test_starlings_agree_with_no_radius_at_all():
    assert see.local_order(after(preset("starlings", radius=0), 60)) > 0.85


def test_the_stream_flows_round_the_obstacles_and_leaves_a_wake():
    run = after(preset("obstacles"), 200)
    discs = run.simulation.parameters.obstacles
    assert all(np.abs(see.offsets(run, (x, y))).min() >= radius for x, y, radius in discs)
    x, y, radius = discs[0]
    spots = (x - radius - 1, y), (x + radius + 1, y)
    counts = [[(np.abs(see.offsets(after(run, 5), spot)) < 1).sum() for spot in spots] for _ in range(15)]
    before, behind = np.sum(counts, axis=0)
    assert before > 2 * behind
    assert see.course(run).real > 0.85


def test_gusts_carry_birds_off_their_headings():
    run = after(preset("wind"), 100)
    moves = see.offsets(after(run, 0), 0), see.offsets(after(run, 1), 0)
    assert np.median(see.degrees_between(moves[1] - moves[0], see.arrows(run))) > 30


def test_the_flock_in_open_space_travels_and_stays_whole():
    run = after(preset("open-space"), 300)
    assert see.spread(run) < 7
    assert np.hypot(*run.simulation.positions.mean(axis=0)) > 15


def test_the_v_forms_from_scattered_birds():
    run = preset("v-formation")
    assert run.step == 0 and run.simulation.order < 0.5 and not see.is_a_v(run)
    assert see.is_a_v(after(run, 700))


@pytest.mark.long
@pytest.mark.parametrize(
    ("settings", "least", "most"), [({}, 16, 20), ({"clear_view": 0}, 0, 1), ({"noise": 0.2}, 0, 1)]
)
def test_it_does_for_most_seeds_and_only_by_its_rule(settings, least, most):
    runs = (opened(replace(presets()["v-formation"], seed=seed), **settings) for seed in range(1, 21))
    assert least <= sum(see.is_a_v(after(run, 1500)) for run in runs) <= most


def test_a_flock_in_space_agrees_on_a_direction_out_of_the_plane():
    run = preset("space")
    assert run.simulation.order < 0.1 and np.abs(run.simulation.directions[:, 2]).mean() > 0.45
    assert settled(run, 900, 50) > 0.8


@pytest.mark.long
def test_sheets_lie_across_the_direction_of_travel():
    run = preset("sheets")
    for _ in range(3):
        assert see.crowding(run).max() > 2 > 1.4 > max(see.crowding(run, axis).max() for axis in (1, 2))
        assert after(run, 1500).simulation.directions[:, 0].mean() > 0.6


@pytest.mark.parametrize(("birds", "steps"), [(500, 300), pytest.param(None, 7200, marks=pytest.mark.long)])
def test_the_murmuration_stays_together_and_in_view(birds, steps):
    run = preset("murmuration", **({"n": birds} if birds else {}))
    area, escapes = QRectF(0, 0, 1280, 960), 0
    for _ in range(steps // 100):
        snapshot = after(run, 100).simulation.snapshot()
        view = Scene(look=presets()["murmuration"].look).with_snapshot(snapshot).view(area)
        x, y, nearness = view.project(view.offsets(run.simulation.positions.T))
        assert ((np.abs(x - 640) < 640) & (np.abs(y - 480) < 480) & (nearness > 0)).mean() > 0.98
        assert np.median(see.from_middle(run)) < 0.5 * snapshot.parameters.box
        escapes += np.linalg.norm(run.simulation.positions - snapshot.predators[0, :3], axis=1).min() < 15
    assert escapes > 0.6 * (steps // 100)


@pytest.mark.parametrize(
    ("name", "birds"), [("100k", 10**5), pytest.param("million", 10**6, marks=pytest.mark.long)]
)
def test_huge_flocks_agree_locally_long_before_they_do_as_a_whole(name, birds):
    run = after(preset(name), 60)
    patches = (run.simulation.positions // 3).astype(int) @ [1000, 1]
    sums = np.zeros(patches.max() + 1, complex)
    np.add.at(sums, patches, see.arrows(run))
    assert len(patches) == birds
    assert np.abs(sums).sum() / birds > 0.7 > 0.2 > run.simulation.order


def test_a_wave_of_turning_outlasts_the_hawk_only_with_inertia():
    runs = (after(preset("wave", inertia=inertia), 200) for inertia in (0.99, 0))
    wave, none = ((see.degrees_between(see.arrows(run), 1) > 30).sum() for run in runs)
    assert wave > 200 and none == 0
