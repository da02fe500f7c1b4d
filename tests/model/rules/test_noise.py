import numpy as np
import pytest
from scipy import stats

from tests.model.all_pairs import turn_between
from vicsek_gui import Parameters, Simulation
from vicsek_gui.compiler.elementary import cos_sin, ln, turns_of
from vicsek_gui.compiler.vectors import Vector
from vicsek_gui.model.randomness import NOISE, POSITION, centred, random_words, threefry

N = 40_000


def turns_of_lone_birds(**values):
    sim = Simulation(Parameters(n=N, box=200, radius=0, start="aligned", **values))
    sim.run(1)
    return sim.headings


@pytest.mark.parametrize(
    ("counter", "key", "expected"),
    [
        ((0, 0), 0, (0x6B200159, 0x99BA4EFE)),
        ((0xFFFFFFFF, 0xFFFFFFFF), 2**64 - 1, (0x1CB996FC, 0xBB002BE7)),
        ((0x243F6A88, 0x85A308D3), 0x03707344_13198A2E, (0xC4923A9C, 0x483DF7A0)),
    ],
)
def test_threefry_gives_its_authors_known_answers(counter, key, expected):
    words = threefry(*np.array(counter, np.uint32)[:, None], key)
    assert (words[0].item(), words[1].item()) == expected


def test_birds_steps_seeds_and_purposes_are_uncorrelated():
    ids = np.arange(N, dtype=np.uint32)
    draws = [(1, NOISE, 0, ids), (1, NOISE, 0, ids + 1), (1, NOISE, 1, ids), (2, NOISE, 0, ids)]
    draws += [(1 + 2**32, NOISE, 0, ids), (1, POSITION, 0, ids)]
    series = [centred(word) for draw in draws for word in random_words(*draw)]
    assert abs(np.corrcoef(series) - np.eye(len(series))).max() < 4 / np.sqrt(N)


def test_the_elementary_functions_match_numpys():
    turns = np.linspace(-3, 3, 10_001)
    assert np.allclose(cos_sin(turns), [np.cos(2 * np.pi * turns), np.sin(2 * np.pi * turns)], 0, 1e-9)
    turns = np.linspace(0, 0.9999, 10_001)
    assert np.allclose(
        turns_of(Vector([np.cos(2 * np.pi * turns), np.sin(2 * np.pi * turns)])), turns, 0, 1e-9
    )
    x = np.geomspace(1e-10, 1, 10_001, dtype=np.float32)
    assert np.allclose(ln(x), np.log(x.astype(float)), 3e-7, 1e-7)


def test_angular_noise_is_uniform_over_its_width():
    assert stats.kstest(turns_of_lone_birds(noise="2 rad"), stats.uniform(-1, 2).cdf).pvalue > 0.01


def test_gaussian_noise_is_normal_with_the_variance_of_angular_noise():
    turns = turns_of_lone_birds(noise=0.2, noise_type="gaussian")
    assert stats.kstest(turns, stats.norm(0, 0.2 * np.pi / np.sqrt(3)).cdf).pvalue > 0.01


def test_vectorial_noise_adds_a_vector_of_length_eta_n():
    sim = Simulation(Parameters(n=N, box=1, radius=2, start="aligned", noise=0.6, noise_type="vectorial"))
    sim.run(1)
    expected = np.angle(1 + 0.6 * np.exp(1j * np.linspace(-np.pi, np.pi, N)))
    assert stats.ks_2samp(sim.headings, expected).pvalue > 0.01


def test_hybrid_noise_is_vectorial_within_beta_of_the_alignment_and_angular_beyond():
    def step(**values):
        sim = Simulation(Parameters(n=500, box=10, **{"noise": 0.5} | values))
        before = sim.headings
        sim.run(1)
        return before, sim.headings

    alpha = turn_between(*step(noise=0))
    angular, vectorial = step()[1], step(noise_type="vectorial")[1]
    for beta in (0, 0.7, np.pi):
        hybrid = step(noise_type="hybrid", hybrid_angle=beta)[1]
        assert (hybrid == np.where(alpha < beta, vectorial, angular)).all()
