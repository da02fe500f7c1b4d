import copy
import dataclasses
import linecache
import pickle
from pathlib import Path
from types import SimpleNamespace

import pytest

from vicsek_gui import Parameters, RuleError, Simulation, rule, sweep
from vicsek_gui.model.measures.table import MEASURES
from vicsek_gui.model.parameters import SPECS
from vicsek_gui.model.user_rules.defining.files import rules_defined
from vicsek_gui.scenarios.user_rules import rules_from

FILE = '''
import functools
import numpy as np
from vicsek_gui import rule

EAST = np.array([1.0, 0.0])
UNUSED = 5
count = 0

class Gain:
    base = 2
    def of(self, x):
        return self.base * x

gain = Gain()

@rule(bias=(0, 2))
def leaders(birds, bias=0.5):
    """One in twenty."""
    return birds.wish + gain.of(bias) * (informed(birds) * birds.count)[:, None] * EAST + half(0)

def informed(birds, every=20):
    return birds.ids % every == len(f"{every:>3}{'':{every}}")

half = functools.partial(lambda k, x: k * x, 0.5)
'''


def loaded(text=FILE, path=Path("/nowhere/mine.py")):
    return rules_defined(text, path)[0]


@rule(bias=(0, 2), every=(1, 50))
def leaders(birds, bias=1, every: int = 20):
    return birds.wish + bias * (birds.ids % every == 0)[:, None]


def test_a_rules_parameters_are_like_any_other():
    p = Parameters(rules=[leaders], bias="0,8")
    assert (p.bias, p.every, p.rules, p.specs["every"].kind) == (0.8, 20, (leaders,), "integer")
    assert p.differences() == {"rules": (leaders,), "bias": 0.8, "every": 20}
    assert p == Parameters(**p.as_dict()) == dataclasses.replace(p) == copy.deepcopy(p) != p.replace(bias=0.7)
    assert len({p, pickle.loads(pickle.dumps(p)), p.replace(bias=0.7)}) == 2
    assert p.replace(rules=[]) == Parameters() and not hasattr(p.replace(rules=[]), "bias")
    assert p.replace(bias=3).bias == 3 and p.specs["bias"].slider == (0, 2)
    assert Parameters().differences(p) == {"rules": ()}
    assert list(Parameters().as_dict()) == list(dataclasses.asdict(Parameters())) == list(SPECS)
    with pytest.raises(AttributeError, match=r"sim\.change\(bias=1\)"):
        Simulation(p).bias = 1


@pytest.mark.parametrize(
    ("mistake", "said"),
    [
        (lambda: Parameters(rules=[leaders], bias=-1), "bias must be a number from 0"),
        (lambda: Parameters(rules=[leaders], bias=float("nan")), "bias must be a number"),
        (lambda: Parameters(rules=[leaders], every=2.5), "every must be a whole number"),
        (lambda: Parameters(rules=[leaders], bais=1), "Did you mean bias"),
        (lambda: Parameters(bias=1), "no parameter 'bias'"),
        (lambda: Parameters(rules=[leaders.function]), "Put @rule above leaders"),
        (lambda: Parameters(rules=[leaders, leaders]), "Two rules are called leaders"),
        (lambda: Parameters(rules=[leaders, rule(lambda b, bias=1: 0, bias=(0, 1))]), "both have .* bias"),
        (lambda: Parameters(rules=[rule(lambda b, speed=1: 0, speed=(0, 1))]), "speed, but the simulator"),
        (lambda: Parameters(rules=[rule(lambda b, density=1: 0, density=(0, 1))]), "uses that name"),
        (lambda: Parameters(rules=[rule(lambda b, order=1: 0, order=(0, 1))]), "uses that name"),
        (lambda: rule(lambda b, k=1: 0, k=(2, 0)), r"range of k must be \(low, high\)"),
        (lambda: rule(lambda b, k=-5: 0, k=(0, 2)), "default of k must be"),
        (lambda: rule(lambda b: 0, k=(0, 2)), "must be an argument with a default"),
        (lambda: rule(lambda: 0), "must take the birds first"),
        (lambda: rule(sets="colour"), "one of wish, speed, noise"),
    ],
)
def test_a_mistake_is_refused_by_name(mistake, said):
    with pytest.raises(ValueError, match=said):
        mistake()


def test_no_parameter_can_take_the_column_of_a_measure_or_of_a_sweep():
    names = set(MEASURES)
    for vary in ({"noise": "0:1:5", "density": [1.3]}, {"noise": [f"{k} rad" for k in range(5)]}):
        result = sweep(Parameters(n=4, box=2), vary, steps=2, discard=0, hysteresis=True)
        names |= {*result.table, *result.runs, *result.curves}
    assert {"mu", "density_asked", "critical_noise_rad"} < names
    for name in names:
        with pytest.raises(ValueError, match="uses that name"):
            Parameters(
                rules=[dataclasses.replace(leaders, parameters=(leaders.parameters[0]._replace(name=name),))]
            )


def test_the_hash_is_pinned():
    """Saved runs and journals hold it, whichever Python wrote them."""
    assert loaded().label == "leaders@e3973f8d528f"


def test_a_hash_of_version_1_1_is_no_sign_of_a_change():
    assert not loaded().differs_from("leaders@d2e8e3108043642d")
    assert rules_from(Path(__file__).parents[3] / "samples" / "rules_of_1_1.py").labels == [
        "soft_pull@eb585b51690b29a2",
        "dawdle@2a6b1b98e2c0ea7b",
        "stubborn@2b9df6d183264c26",
        "homeward@97171849f60d7e49",
        "follow_first@4d18e9bba65f231a",
        "crowded@0bf4119eb538ae27",
    ]


def test_what_python_adds_to_a_class_changes_no_hash():
    """As 3.14 adds __annotate_func__."""
    added = FILE.replace("gain = Gain()", "gain = Gain(); Gain.__annotate_func__ = lambda format: {}")
    assert loaded(added).label == loaded().label


@pytest.mark.parametrize(
    ("old", "new", "matters"),
    [
        ("birds.wish +", "birds.wish -", True),
        ("[1.0, 0.0]", "[1.0, 0.1]", True),
        ("every=20", "every=21", True),
        ("% every", "// every", True),
        ("@rule(", "@rule(sets='speed', ", True),
        ("UNUSED = 5", "UNUSED = 6  # And a remark.\n\n", False),
        ("count = 0", "count = 1", False),
        ("One in twenty.", "A few.", False),
        ("(0, 2)", "(0, 5)", False),
    ],
)
def test_the_hash_follows_functions_and_plain_values(old, new, matters):
    assert old in FILE
    assert (loaded(FILE.replace(old, new), Path("/elsewhere/copy.py")).digest != loaded().digest) == matters


@pytest.mark.parametrize(
    ("set_up", "body"),
    [
        ("pull = np.array([S, 0.0])", "pull[1] = birds.step; return pull[0]"),
        ("pull = {'calls': 0}\npull['g'] = S", "pull['calls'] += 1; return pull['g']"),
        ("pull = []\npull.append(S)", "pull.append(1); return pull[0]"),
        ("pull = types.SimpleNamespace(function=np.tanh, g=S)", "return pull.function(pull.g)"),
        ("pull = {'g': S}.get", "return pull('g')"),
        ("pull = np.array([S]).dot", "return pull([1])"),
        ("pull = collections.deque([S])", "return pull[0]"),
        ("def pull(): return pull.g\npull.g = S", "return pull()"),
    ],
)
def test_rules_that_the_hash_cannot_tell_apart_are_unequal_and_a_step_changes_no_hash(set_up, body):
    imports = "import collections, types\nimport numpy as np\nfrom vicsek_gui import rule"
    half, double = (
        loaded(f"{imports}\nS = {value}\n{set_up}\n@rule(sets='speed')\ndef pace(birds): {body}")
        for value in (0.5, 2.0)
    )
    assert half != double and pickle.loads(pickle.dumps(half)) == half
    assert half(SimpleNamespace(step=3)) < double(SimpleNamespace(step=3))
    assert dataclasses.replace(half).digest == half.digest


def test_a_notebooks_rule_follows_later_cells_and_travels_whole(monkeypatch):
    names = {"__name__": "__main__"}

    def cell(number, text):
        name = f"<ipython-input-{number}>"
        monkeypatch.setitem(linecache.cache, name, (len(text), None, text.splitlines(True), name))
        exec(compile(text, name, "exec"), names)

    cell(1, FILE)
    first = Parameters(rules=[names["leaders"]], n=30)
    sent = pickle.dumps(first)
    assert first.rules[0].label == loaded().label
    cell(2, "def informed(birds):\n    return 1 // 0")
    second = Parameters(rules=[names["leaders"]], n=30)
    assert second != first
    assert len(Simulation(pickle.loads(sent), search="kdtree").run(2)) == 2
    with pytest.raises(RuleError, match=r"ZeroDivisionError.*\nIts cell, line 2: return 1 // 0"):
        Simulation(pickle.loads(pickle.dumps(second)), search="kdtree").run(1)


def test_a_file_may_import_its_neighbour_which_is_read_anew(tmp_path):
    text = (
        "import my_helpers\nfrom vicsek_gui import rule\nslow = rule(lambda b: my_helpers.f(), sets='speed')"
    )
    made = []
    for factor in (0.5, 0.25):
        (tmp_path / "my_helpers.py").write_text(f"K = {factor}\ndef f():\n    return K\n")
        made.append(pickle.loads(pickle.dumps(loaded(text, tmp_path / "mine.py"))))
    assert [each(None) for each in made] == [0.5, 0.25] and made[0] != made[1]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("x = 1\ndef f(:", "SyntaxError.*\nmine.py, line 2: def f"),
        ("import no_such_thing", "ModuleNotFoundError.*\nmine.py, line 1"),
        ("raise SystemExit(3)", "SystemExit: 3"),
        ("raise KeyboardInterrupt", "KeyboardInterrupt\nmine.py, line 1"),
        ("def f(birds): pass", "has no rule. Put @rule above"),
    ],
)
def test_a_broken_file_is_refused_at_its_line(text, said):
    with pytest.raises(RuleError, match=said):
        loaded(text)
