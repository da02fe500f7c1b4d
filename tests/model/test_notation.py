"""Values as people type them."""

import math
import warnings
from math import pi

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from vicsek_gui import Parameters, Simulation
from vicsek_gui.model.parameters import SPECS, canonical_name
from vicsek_gui.model.validation.notation import Ambiguous, quantity_in
from vicsek_gui.model.validation.spec import check_seed
from vicsek_gui.scenarios.files.reading import parse_scenario
from vicsek_gui.scenarios.scenario import Scenario


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("noise", "pi/12 rad", pi / 12 / (2 * pi)),
        ("noise", "1/3", 1 / 3),
        ("noise", "0,25", 0.25),
        ("noise", "31.416 rad", 5),
        ("view_angle", "π", pi),
        ("view_angle", "2pi", 2 * pi),
        ("view_angle", "3 π ÷ 2", 3 * pi / 2),
        ("view_angle", "0,5×PI", pi / 2),
        ("view_angle", "360/4°", pi / 2),
        ("view_angle", "1/(2*pi)", 1 / (2 * pi)),
        ("view_angle", "6.2832", 2 * pi),
        ("view_angle", "6.28", 6.28),
        ("max_turn", "3.1416", pi),
        ("max_turn", "3.142 rad", pi),
        ("wind_angle", "−pi/2", -pi / 2),
        ("wind_angle", "-6.2832", -2 * pi),
        ("n", "1e3", 1000),
        ("n", "1.1*100", 110),
        ("n", "2×10^3", 2000),
        ("n", "10⁴", 10_000),
        ("n", "1,000,000", 1_000_000),
        ("n", "１２０", 120),
    ],
)
def test_python_files_and_settings_read_alike(name, text, value):
    in_file = parse_scenario(f"[parameters]\n{name} = {text}").parameters
    for parameters in Parameters(**{name: text}), in_file, Scenario().overridden({name: text}).parameters:
        assert getattr(parameters, name) == value


@pytest.mark.parametrize(
    "text",
    [
        "",
        "1/0",
        "1+1",
        "1-2",
        "pi2",
        "1 1/2",
        "0x10",
        "2**3",
        "(1",
        "1)",
        "--1",
        "1.2.3",
        "1e",
        "len('a')",
        "5%",
    ],
)
def test_other_text_is_no_number(text):
    assert quantity_in(text) is None


@pytest.mark.parametrize("text", ["1/2pi", "1,500", "1,500 deg", "2*1,500"])
def test_what_could_be_two_numbers_is_refused(text):
    with pytest.raises(Ambiguous, match=r"view_angle = .* could"):
        Parameters(view_angle=text)


@given(st.text("0123456789.,e-+*/()π^ _'rad", max_size=12), st.sampled_from(["n", "noise", "wind_angle"]))
def test_any_text_gives_a_value_or_a_message_that_names_it(text, name):
    try:
        assert math.isfinite(SPECS[name].read(name, text))
    except ValueError as error:
        assert str(error).startswith(name)


@given(st.floats(allow_nan=False, allow_infinity=False) | st.integers(-(2**70), 2**70))
def test_what_python_prints_is_read_back_exactly(number):
    assert quantity_in(repr(number)).number == number


def test_rounding_is_forgiven_and_nothing_more():
    assert Parameters(n=1.1 * 100, hesitation=0.1 * 3 / 0.3, max_turn=np.float32(pi)) == Parameters(
        n=110, hesitation=1
    )
    for values in {"n": 110.001}, {"view_angle": 6.29}, {"hesitation": 1.0001}, {"speed": -1e-9}:
        with pytest.raises(ValueError, match="must be"):
            Parameters(**values)


def test_a_box_in_degrees_takes_pi_as_radians():
    for text in "90", "pi/2", "90°", "π/2 rad":
        assert SPECS["view_angle"].read("view_angle", text, degrees=True) == pi / 2


def test_seeds():
    assert [check_seed(seed) for seed in (3.0, np.float64(3), np.uint8(3), "3", "3e0")] == [3] * 5
    assert check_seed(str(2**63 - 1)) == 2**63 - 1
    for seed in 3.5, -1, True, None, 2**63, math.nan, float(2**60 + 1), "1.000":
        with pytest.raises(ValueError, match="seed"):
            check_seed(seed)


def test_noise_that_looks_like_radians_runs_with_a_warning_at_the_users_line():
    with pytest.warns(UserWarning, match='"2 rad", which is η = 0.318') as caught:
        sim = Simulation(Parameters(noise=2, n=5))
        sim.change(noise=2)
        sim.change(speed=1)
    assert [warning.filename for warning in caught] == [__file__] * 2
    assert sim.parameters.noise == 2
    with warnings.catch_warnings(action="error"):
        Parameters(noise=1), Parameters(noise="10 rad"), Parameters(noise=2, noise_type="vectorial")


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("v0", "mean speed"),
        ("r_0", "mean radius"),
        ("Lx", r"mean box\?"),
        ("Ly", "mean box_height"),
        ("rho", r"set box = √\(n/ρ\)"),
        ("dt", "speed = v·dt"),
        ("D_r", "gaussian"),
        ("seed", "--seed"),
    ],
)
def test_a_name_from_a_paper_gets_ours_or_a_conversion(name, advice):
    for call in lambda: canonical_name(name), lambda: Parameters(**{name: 1}):
        with pytest.raises(ValueError, match=advice):
            call()
