from tests.window.driving import (
    click,
    fly,
    go_to,
    type_in,
)
from vicsek_gui import Parameters, Simulation


def test_comparing_can_be_undone(paused):
    go_to(paused, 20)
    type_in(paused, "noise", "0.4")
    order = go_to(paused, 40).snapshots[0].order
    assert len(click(paused, "compare_button").snapshots) == 2
    frame = click(paused, "notice_offer")
    assert (len(frame.snapshots), frame.parameters.noise, frame.orders[0][40]) == (1, 0.4, order)


def test_compared_flocks_fly_in_lockstep_and_differ_only_as_chosen(window):
    click(window, "compare_button")
    frame = fly(window, 10)
    assert [each.step for each in frame.snapshots] == [frame.step] * 2
    for snapshot, noise in zip(frame.snapshots, (0.15, 0.6), strict=True):
        assert snapshot.order == Simulation(Parameters(noise=noise)).run(frame.step)[-1]

    type_in(window, "speed", "0.3")
    type_in(window, "noise", "0.2")
    left, right = type_in(window, "right_noise", "0.9").snapshots
    assert (left.parameters, right.parameters) == tuple(
        Parameters(speed=0.3, noise=eta) for eta in (0.2, 0.9)
    )
    assert [canvas.flock.caption for canvas in window.canvases] == ["Noise η = 0.2", "Noise η = 0.9"]

    go_to(window, 1)
    click(window, "same_noise")
    left, right = go_to(window, 300).snapshots
    assert left.parameters == right.parameters == Parameters(), "a branch drops the future of both"
    assert len(click(window, "compare_button").snapshots) == 1
    assert window.frame.step == 300
