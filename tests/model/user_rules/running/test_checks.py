"""The warnings about rules that keep something between calls, or that depend on the block."""

import warnings
from pathlib import Path

import numpy as np
import pytest

from vicsek_gui import Parameters, Simulation
from vicsek_gui.model.user_rules.defining.files import rules_defined
from vicsek_gui.model.user_rules.running import applying
from vicsek_gui.scenarios.user_rules import EXAMPLES, example_files, rules_from

IMPORTS = """
import collections, dataclasses, functools, random
import numpy as np
from vicsek_gui import rule
"""
COUNTER = "class Counter:\n    n = 0\n    def up(self):\n        self.n += 1\n        return self.n\n"
KEEPERS = {
    "dataclass": (
        "@dataclasses.dataclass\nclass D:\n    seen: list = dataclasses.field(default_factory=list)\nd = D()",
        "d.seen.append(1); return birds.wish + len(d.seen)",
    ),
    "list": ("past = []", "past.append(birds.directions); return past[-3:][0]"),
    "global": ("n = 0", "global n; n += 1; return birds.wish + [n, 0]"),
    "array": ("old = np.zeros((30, 2))", "new = birds.wish + old; old[:] = birds.directions; return new"),
    "by step": ("at = {}", "at[birds.step] = birds.wish; return at.get(birds.step - 2, birds.wish)"),
    "object": (COUNTER + "c = Counter()", "return birds.wish + [c.up(), 0]"),
    "class": ("class C:\n    n = [0]", "C.n[0] += 1; return birds.wish + [C.n[0], 0]"),
    "cache": (COUNTER + "get = functools.cache(lambda: Counter())", "return birds.wish + [get().up(), 0]"),
    "default": ("def n(calls=[]):\n    calls.append(1)\n    return len(calls)", "return birds.wish + n()"),
    "attribute": ("", "f = mine.function; f.n = getattr(f, 'n', 0) + 1; return birds.wish + f.n"),
    "module": ("import tally", "tally.calls.append(1); return birds.wish + len(tally.calls)"),
    "generator": ("rng = np.random.default_rng(1)", "return birds.wish + rng.normal(size=2)"),
    "np.random": ("np.random.seed(1)", "return birds.wish + np.random.normal(size=2)"),
    "random": ("random.seed(1)", "return birds.wish + random.random()"),
}


def loaded(set_up, body, folder=Path("/nowhere")):
    return rules_defined(f"{IMPORTS}{set_up}\n@rule\ndef mine(birds): {body}", folder / "mine.py")


def flown(rules, steps=16, **values):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        sim = Simulation(Parameters(**{"n": 30, "box": 3, "rules": rules} | values), search="kdtree")
        sim.run(steps)
    return sim.fingerprint, [str(each.message) for each in caught]


@pytest.mark.parametrize("kind", KEEPERS)
def test_a_rule_that_keeps_something_is_named_once_and_flies_as_unchecked(kind, monkeypatch, tmp_path):
    (tmp_path / "tally.py").write_text("calls = []")
    fingerprint, (said,) = flown(loaded(*KEEPERS[kind], tmp_path))
    assert "The rule mine" in said and "keeps something between calls" in said
    monkeypatch.setattr(applying, "check_rule", lambda *_: None)
    assert flown(loaded(*KEEPERS[kind], tmp_path)) == (fingerprint, [])


@pytest.mark.parametrize("n", [3, 100, 20_000])
@pytest.mark.parametrize(
    "answer",
    [
        "birds.directions.mean(0) + 0 * birds.wish",
        "birds.wish + birds.directions[0]",
        "birds.wish + (np.arange(len(birds)) % 2)[:, None]",
        "birds.wish + birds.total(birds.directions.take(birds.neighbours.ids, axis=0, mode='clip'))",
        "birds.wish + np.ones((birds.parameters.n, 2))[: len(birds)].cumsum(0)",
    ],
)
def test_a_rule_that_depends_on_the_block_is_named_at_any_size(answer, n):
    _, (said,) = flown(loaded("", f"return {answer}"), 1, n=n, box=(n / 2) ** 0.5)
    assert "The rule mine" in said and "birds.flock" in said


@pytest.mark.parametrize("values", [{}, {"dimensions": 3}, {"n": 1}, {"n": 2, "radius": 0}])
def test_the_examples_raise_no_alarm(values):
    others = EXAMPLES / "_template.py", Path(__file__).parents[3] / "samples" / "rules_of_1_1.py"
    for file in (*example_files().values(), *others):
        assert flown(rules_from(file), 17, **values)[1] == []


@pytest.mark.parametrize(
    ("set_up", "body"),
    [
        ("log = []", "log.append(birds.step); return birds.wish"),
        ("at = {}", "return birds.wish + at.setdefault('pull', np.random.default_rng(1).random(2))"),
        ("NONE = object()\ndef k(x=NONE): return 1 + (x is NONE)", "return k() * birds.wish"),
        ("k = functools.cache(lambda: np.random.rand(2))", "return k() + birds.wish"),
        ("import threading\nlock = threading.Lock()", "lock.locked(); return birds.wish"),
        ("", "return birds.wish @ np.array([[0.6, 0.8], [-0.8, 0.6]]) + birds.flock.directions.mean(0)"),
    ],
)
def test_a_log_a_cache_or_a_lock_raises_no_alarm(set_up, body):
    assert flown(loaded(set_up, body), 17)[1] == []


def test_a_rule_that_fails_for_part_of_the_flock_is_named():
    _, (said,) = flown(loaded("", "return birds.total(birds.directions[birds.neighbours.ids])"), 2)
    assert "birds.flock" in said


def test_a_check_prints_and_writes_nothing(tmp_path, capsys):
    log = tmp_path / "log"
    flown(loaded("", f"print(birds.step); open({str(log)!r}, 'ab', 0).write(b'x'); return birds.wish"), 2)
    assert capsys.readouterr().out == "0\n1\n" and log.read_text() == "xx"


def test_a_constant_that_a_script_changes_between_runs_raises_no_alarm():
    (mine,) = loaded("class Pull:\n    east = 0", "return birds.wish + [Pull.east, 0]")
    for east in np.arange(6):
        mine.function.__globals__["Pull"].east = east
        assert flown([mine], 3)[1] == []
