"""Rules in scenarios, lessons and commands; and the examples, each with its known behaviour."""

import json
from pathlib import Path

import numpy as np
import pytest

from vicsek_gui import Parameters, RuleError, Simulation, load
from vicsek_gui.cli import main
from vicsek_gui.scenarios.files.edited_rules import since_the_last_edit
from vicsek_gui.scenarios.files.lesson_reading import load_document
from vicsek_gui.scenarios.files.reading import parse_scenario
from vicsek_gui.scenarios.files.writing import scenario_text
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.user_rules import example_files, rules_from

SAMPLES = Path(__file__).parents[1] / "samples"
MINE = """
from pathlib import Path
from vicsek_gui import rule

Path("was_run").touch()

@rule(ω=(0, 2))
def east(birds, ω=0.5):
    return birds.wish + [ω, 0]
"""


@pytest.fixture
def mine(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(MINE, "utf-8")
    return Path("mine.py")


@pytest.fixture
def vicsek(capsys):
    def command(line, status=0):
        with pytest.raises(SystemExit) as ending:
            main(line.split())
        printed = capsys.readouterr()
        assert ending.value.code == status, printed.err
        return printed

    return command


def test_a_saved_run_names_its_rule_but_never_runs_it_and_notices_a_change(mine, vicsek):
    vicsek("run --rules mine.py --set ω=0.8 --set n=40 --steps 5 --out run.toml")
    Path("was_run").unlink()
    for command in ("run", "open", "record --out a.mp4", "sweep --vary noise=0,1", "curve correlation"):
        assert "needs the rule east" in (said := vicsek(f"{command} run.toml", 2).err) and "--rules" in said
    assert "--rules" in vicsek("open mine.py", 2).err and not Path("was_run").exists()

    result = json.loads((replay := vicsek("run run.toml --rules mine.py --json")).out)
    assert result["matches_saved"] and result["parameters"]["ω"] == 0.8 and not replay.err
    assert load("run.toml", rules="mine.py").fingerprint == result["fingerprint"]
    assert "step 5" in vicsek("curve correlation run.toml --rules mine.py --steps 0").out
    mine.write_text(MINE.replace("[ω, 0]", "[0, ω]"), "utf-8")
    changed = vicsek("run run.toml --rules mine.py --json")
    assert "The rule east has changed" in changed.err and not json.loads(changed.out)["matches_saved"]


def test_an_edit_that_keeps_the_hash_shows_even_beside_a_saved_state(mine, vicsek, monkeypatch):
    monkeypatch.setattr("vicsek_gui.scenarios.files.saved_state._MIN_BIRD_STEPS", 0)
    text = MINE.replace("[ω, 0]", "[ω, Lean.y]") + "class Lean:\n    y = 1\n"
    mine.write_text(text, "utf-8")
    vicsek("run --rules mine.py --set n=40 --steps 5 --out run.toml")
    assert Path("run.state.npz").exists() and not vicsek("run run.toml --rules mine.py").err
    mine.write_text(text.replace("y = 1", "y = 2"), "utf-8")
    assert "differs from the one that was saved" in vicsek("run run.toml --rules mine.py").err


def test_a_rule_joins_a_preset_but_not_a_saved_run_that_did_without(mine, vicsek):
    assert [rule.name for rule in load("nematic", rules=mine, ω=1).parameters.rules] == ["nematic", "east"]
    vicsek("run --rules mine.py --set n=40 --steps 5 --out run.toml")
    replay = vicsek("run run.toml --rules mine.py --rules nematic")
    assert "did not use nematic" in replay.err and "is the one that was saved" in replay.out


def test_a_users_rule_is_not_taken_for_the_example_of_that_name():
    with pytest.raises(ValueError, match="needs the rule nematic"):
        parse_scenario('[parameters]\nrules = ["nematic@0123456789abcdef"]')


def test_rules_come_and_go_in_a_timeline_which_rewinds_and_replays(mine):
    run = Run(Scenario(Parameters(n=40, box=4)), search="kdtree")
    seen = []
    for values in ({"rules": rules_from(mine), "ω": 1}, {"ω": 0.1}, {"rules": rules_from("circle-swimmers")}):
        run.change(**values), run.advance(3)
        seen.append(run.simulation.fingerprint)
    again = Run(parse_scenario(scenario_text(run.scenario()), rules=rules_from(mine)), search="kdtree")
    again.seek(9), run.seek(6)
    assert again.matches_saved and run.simulation.fingerprint == seen[1]


def test_a_run_is_saved_from_the_last_edit_of_its_rules_and_so_replays(mine):
    run = Run(Scenario(Parameters(n=40, box=4, rules=rules_from(mine))), search="kdtree")
    run.advance(3)
    assert since_the_last_edit(whole := run.scenario()) is whole
    mine.write_text(MINE.replace("east", "west").replace("ω", "k").replace("+", "-"), "utf-8")
    run.change(rules=rules_from(mine)), run.advance(2), run.change(k=2), run.advance(2)
    text = scenario_text(since_the_last_edit(run.scenario()))
    again = Run(parse_scenario(text, rules=rules_from(mine)), search="kdtree")
    assert again.step == 3 and len(again.advance(4)) == 4 and again.matches_saved


def test_a_failing_rule_loses_no_order_and_the_run_goes_on_when_it_is_mended(mine):
    mine.write_text(MINE.replace("[ω, 0]", "[ω, 0 // (3 - birds.step)]"), "utf-8")
    run = Run(Scenario(Parameters(n=40, rules=rules_from(mine))), search="kdtree")
    with pytest.raises(RuleError, match=r"east failed at step 3.*\nmine.py, line 9"):
        run.advance(10)
    mine.write_text(MINE, "utf-8")
    run.change(rules=rules_from(mine)), run.advance(2)
    whole = Simulation(Parameters(n=40, rules=rules_from(mine)), search="kdtree").run(5)
    assert [run.orders[step] for step in range(1, 6)] == whole.tolist()


def test_a_lesson_may_show_and_compare_a_rules_parameter(mine):
    page = '[[page]]\ncontrols = ["ω"]\ncompare = { "ω" = 2 }\ncollect = "ω"'
    Path("lesson.toml").write_text(f'[parameters]\nrules = ["east"]\n{page}', "utf-8")
    (page,) = load_document("lesson.toml", rules=rules_from(mine)).pages
    assert (page.controls, page.compare, page.collect) == (("ω",), {"ω": 2}, "ω")
    with pytest.raises(ValueError, match="needs the rule east"):
        load_document("lesson.toml")


def test_the_sample_with_rules_replays(vicsek):
    assert "is the one that was saved" in vicsek(f"run {SAMPLES / 'scenario-with-rules.toml'}").out


def test_the_examples_keep_their_hashes():
    """Saved runs find them by these."""
    assert [rule.label for name in example_files() for rule in rules_from(name)] == [
        "keep_heading@1bccf56326c8db86",
        "soft_discs@38fe03fdae45ccec",
        "alarm@8a0d9b999e9dc9db",
        "alarmed@31fb445dac5dce03",
        "shun_rim@68c2519940383a83",
        "arena@e50b853d0b2670d9",
        "circle_swimmers@b3c95a1e50177139",
        "informed_leaders@274605d71596e688",
        "colour_leaders@f3d8ead8f704127d",
        "nematic@ff94b58b19eccea4",
        "three_zones@ce257d1e5bfef67e",
        "two_species@32d97732cb16e538",
        "species@232b7ad6a3d1b6c4",
        "voronoi@1224cf3a67ec96ef",
        "voter@9ed9350d05b58bea",
    ]


def means(sim, steps, of):
    return np.array([(sim.run(1), of(sim))[1] for _ in range(steps)])


def heading(sim, birds=slice(None)):
    return complex(*sim.directions[birds].mean(axis=0))


def reference_box(example, noise, **values):
    """The values that go with it are from R. Kürsten's aappp."""
    p = Parameters(n=300, box=10, speed=0.5, noise=noise, rules=rules_from(example), **values)
    (sim := Simulation(p)).run(200)
    return sim


@pytest.mark.parametrize(("noise", "order", "within"), [(0.1, 0.918, 0.01), (0.4, 0.056, 0.015)])
def test_nematic_order(noise, order, within):
    found = means(reference_box("nematic", noise), 300, lambda sim: sim.measure("nematic_order"))
    assert found.mean() == pytest.approx(order, abs=within)


def test_rods_form_two_opposite_streams():
    (sim := load("nematic", n=300, box=10)).run(200)
    assert sim.order < 0.5 < 0.8 < sim.measure("nematic_order")


@pytest.mark.parametrize("omega", [0.1, 0.3])
def test_circle_swimmers_keep_their_order_and_turn_together(omega):
    found = means(reference_box("circle-swimmers", 0.2, omega=omega, start="aligned"), 300, heading)
    assert abs(found).mean() == pytest.approx(0.913, abs=0.01)
    assert np.angle(found[1:] / found[:-1]).mean() == pytest.approx(omega, abs=0.005)


def test_informed_leaders_turn_the_flock_east():
    (sim := load("informed-leaders", n=300, box=10)).run(400)
    assert abs(np.angle(means(sim, 50, heading))).max() < 0.3 and sim.snapshot().groups.sum() == 15


def test_two_species_chase_each_other_round():
    (sim := load("two-species")).run(100)
    both = means(sim, 200, lambda sim: [heading(sim, slice(kind, None, 2)) for kind in (0, 1)])
    turns = np.angle(both[1:] / both[:-1]).sum(axis=0) / (2 * np.pi)
    lead = np.angle(both[:, 1] / both[:, 0]) * np.sign(turns[0])
    assert abs(turns).min() > 1 and 0.5 < lead.min() < lead.max() < 2.8 and abs(both).mean() > 0.7


def test_a_symbol_in_a_file_keeps_its_meaning_unless_the_file_names_the_rule(mine):
    mine.write_text(MINE.replace("ω", "k"))
    notes, rules = [], rules_from(mine)
    added = parse_scenario("[parameters]\nk = 2", rules=rules, note=notes.append).parameters
    assert (added.nearest, added.k) == (2, 0.5)
    assert notes == ["k in this file is nearest, and not the rule's parameter k."]
    named = parse_scenario("[parameters]\nrules = ['east']\nk = 2", rules=rules).parameters
    assert (named.nearest, named.k) == (0, 2)
