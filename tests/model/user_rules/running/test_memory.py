"""Rules that set a memory, the noise, the move or a measure."""

import pickle

import numpy as np
import pytest

from vicsek_gui import Parameters, Simulation, rule
from vicsek_gui.model.state import State
from vicsek_gui.model.user_rules.defining.errors import RuleError

SMALL = {"n": 150, "box": 6, "speed": 0.2, "noise": 0.2}


def flock(*rules, search="kdtree", **values):
    return Simulation(Parameters(**SMALL | values, rules=rules), seed=3, search=search)


@rule(sets="memory", start=lambda birds: birds.ids)
def heard(birds):
    return 0.5 * birds.memory["heard"] + birds.total(birds.neighbours.memory["heard"]) / 50


@rule(sets="memory", start=lambda birds: birds.directions)
def before(birds):
    return birds.directions


@rule(sets="memory", start=[1, 2])
def echo(birds):
    return np.column_stack([birds.memory["heard"], birds.flock.memory["heard"][birds.ids - 1]])


@rule(sets="noise")
def odd_are_calm(birds):
    return 2.0 * (birds.ids % 2 == 0)


@rule(sets="move")
def unchanged(birds):
    return birds.move


@rule(sets="speed")
def slower(birds):
    return 1 / (1 + birds.ids % 3)


@rule
def east(birds):
    return birds.wish + np.eye(len(birds.box))[0]


def test_every_rule_sees_the_memory_from_before_the_step():
    sim = flock(heard, echo)
    assert (sim.memory["heard"] == np.arange(150)).all() and (sim.memory["echo"] == [1, 2]).all()
    for _ in range(3):
        old, apart = sim.memory["heard"], (sim.positions[:, None] - sim.positions + 3) % 6 - 3
        near = (np.linalg.norm(apart, axis=2) < 1) & ~np.eye(150, dtype=bool)
        sim.run(1)
        assert np.allclose(sim.memory["heard"], 0.5 * old + near @ old / 50, rtol=1e-12)
        assert (sim.memory["echo"] == np.column_stack([old, np.roll(old, 1)])).all()


def test_memory_is_part_of_the_state():
    sim, plain = flock(heard, echo), flock()
    sim.run(3), plain.run(3)
    assert (sim.positions == plain.positions).all() and sim.fingerprint != plain.fingerprint
    saved = sim.save()
    sim.memory["heard"][:] = 0
    copies = pickle.loads(pickle.dumps(sim)), flock(heard, echo), sim
    copies[1].restore(State.from_arrays(sim.parameters, 3, 3, saved.arrays()))
    sim.run(2)
    sim.restore(saved)
    assert len({(copy.run(4)[-1], copy.fingerprint) for copy in copies}) == 1
    for bad in (np.zeros(149), np.full(150, np.nan), np.zeros(150, int), np.zeros((150, 2, 2))):
        with pytest.raises(ValueError, match="memory heard must be"):
            State.from_arrays(sim.parameters, 3, 3, saved.arrays() | {"memory_heard": bad})


def test_memory_follows_its_bird_and_is_kept_where_it_fits():
    sim = flock(heard, before)
    sim.run(3)
    old = sim.memory["heard"]
    sim.change(n=100)
    sim.change(n=120, dimensions=3)
    expected = [*old[:100], *range(100, 120)]
    assert sim.memory["heard"].tolist() == expected and (sim.memory["before"] == sim.directions).all()
    sim.change(rules=[rule(heard.function, sets="memory", start=7)])
    assert list(sim.memory) == ["heard"] and sim.memory["heard"].tolist() == expected
    sim.change(rules=[rule(heard.function, sets="memory", start=[7, 8])])
    assert (sim.memory["heard"] == [7, 8]).all()
    sim.change(rules=[])
    assert not sim.memory


def test_the_start_is_part_of_a_rule_s_hash():
    starts = 0, 1, [0, 0], heard.start, before.start
    assert len({rule(heard.function, sets="memory", start=start).label for start in starts}) == 5


FURTHER = {"wind": 0.1, "gusts": 0.1, "inertia": 0.5, "delay": 2, "hesitation": 0.5, "boundary": "walls"}


@pytest.mark.parametrize("dimensions", [2, pytest.param(3, marks=pytest.mark.long)])
def test_both_backends_agree_and_birds_move_is_the_built_in_one(dimensions):
    rules = heard, odd_are_calm, slower, east
    for noise_type in ("angular", "gaussian", "hybrid"):
        values = FURTHER | {"noise_type": noise_type, "dimensions": dimensions}
        sims = [flock(unchanged, *rules, search=search, **values) for search in ("kdtree", "grid")]
        sims.append(flock(*rules, **values))
        assert len({(sim.run(8)[-1], sim.fingerprint) for sim in sims}) == 1


@pytest.mark.parametrize("dimensions", [2, 3])
@pytest.mark.parametrize("noise_type", ["angular", "gaussian", "vectorial", "hybrid"])
def test_a_noise_factor_is_that_noise_for_that_bird(noise_type, dimensions):
    values = {"noise_type": noise_type, "dimensions": dimensions}
    sims = flock(odd_are_calm, **values), flock(noise=0.4, **values), flock(noise=0, **values)
    explained = sims[0].explain(4).new_heading
    mixed, noisy, calm = (sim.run(1) is None or sim.directions for sim in sims)
    assert (mixed[::2] == noisy[::2]).all() and (mixed[1::2] == calm[1::2]).all()
    assert (explained == mixed[4]).all()


def test_moves_follow_each_other_and_leave_the_heading():
    @rule(sets="move")
    def sideways(birds):
        return birds.move + np.array([2.5, 0])

    @rule(sets="move")
    def twice(birds):
        return 2 * birds.move

    @rule(sets="memory", start=[0, 0])
    def path(birds):
        return birds.memory["path"] + birds.move

    sim, plain = flock(path, sideways, twice), flock()
    start = sim.unwrapped
    sim.run(1), plain.run(1)
    assert (sim.directions == plain.directions).all()
    assert np.allclose(sim.unwrapped - start, 0.4 * sim.directions + [5, 0], atol=1e-8)
    sim.run(5)
    assert np.allclose(sim.unwrapped - start, sim.memory["path"], atol=1e-7)
    assert np.allclose(sim.unwrapped, sim.positions + 6 * sim.laps) and sim.laps.any()
    walled = flock(sideways, twice, boundary="walls")
    walled.run(5)
    assert (walled.positions >= 0).all() and (walled.positions <= 6).all()


def test_a_measure_sees_all_birds_at_once_and_only_when_asked():
    calls = []

    @rule(sets="measure", power=(0, 2))
    def pairs(birds, power=1):
        calls.append(len(birds))
        return len(birds.neighbours.ids) ** power

    sim = flock(pairs, n=17_000, box=100)
    sim.run(1)
    assert not calls
    measured = sim.measure("pairs")
    sim.run(1)
    assert calls == [17_000] and measured == (sim.snapshot().neighbours - 1).sum()
    with pytest.raises(ValueError, match="Did you mean"):
        sim.measure("pair")


@pytest.mark.parametrize(
    ("sets", "answer", "words"),
    [
        ("memory", lambda birds: birds.directions, r"shape \(150, 2\), not \(150,\).*start=\[0, 0\]"),
        ("memory", lambda birds: np.where(birds.ids == 7, np.nan, 1), "NaN for bird 7"),
        ("memory", lambda birds: birds.memory["herd"], "no memory 'herd'. Did you mean.*heard"),
        ("memory", lambda birds: birds.memory["heard"].fill(0), "read-only"),
        ("wish", lambda birds: birds.move, 'known only to a rule with sets="move"'),
        ("noise", lambda birds: -birds.count, "not a number from 0 to"),
        ("move", lambda birds: birds.count, "a vector for each"),
        ("move", lambda birds: birds.move * np.inf, "inf for bird 0"),
        ("measure", lambda birds: birds.count, "one number for the whole flock"),
        ("measure", lambda birds: np.nan, "NaN, not a finite number"),
    ],
)
def test_a_wrong_answer_names_the_line_and_changes_nothing(sets, answer, words):
    @rule(sets=sets)
    def wrong(birds):
        return answer(birds)

    sim = flock(heard, wrong)
    fingerprint = sim.fingerprint
    with pytest.raises(RuleError, match=rf"(?s)The rule wrong.*{words}.*test_memory.py, line \d+"):
        sim.measure("wrong") if sets == "measure" else sim.run(1)
    assert (sim.step_count, sim.fingerprint) == (0, fingerprint)


def test_a_wrong_start_or_name_is_refused():
    sim = flock(rule(heard.function, sets="memory", start=lambda birds: np.arange(150)))
    with pytest.raises(RuleError, match=r"(?s)heard's start.*shape \(150,\), not \(160,\).*np.arange"):
        sim.change(n=160)
    assert sim.parameters.n == 150
    for start in ("a", [], [[1]], np.nan, [1, [2]]):
        with pytest.raises(ValueError, match="start must be a number"):
            rule(heard.function, sets="memory", start=start)
    with pytest.raises(ValueError, match='Add sets="memory"'):
        rule(heard.function, start=1)
    for name in ("order", "noise", "step", "cluster_sizes", "size_error"):
        (function := lambda birds: 1).__name__ = name
        with pytest.raises(ValueError, match=f"cannot be called {name}"):
            flock(rule(function, sets="measure"))
