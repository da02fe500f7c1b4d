import json
import pickle
import re
from dataclasses import replace
from pathlib import Path

import pytest

from vicsek_gui import Parameters, RuleError, rule, sweep
from vicsek_gui.cli import main
from vicsek_gui.experiments.plan import Plan
from vicsek_gui.experiments.spot_check import runs_to_check
from vicsek_gui.experiments.sweeping import Sweeper
from vicsek_gui.experiments.tables.reading import load_sweep
from vicsek_gui.experiments.tables.saving import save_sweep
from vicsek_gui.model.user_rules.defining import pickling
from vicsek_gui.scenarios.user_rules import rules_from

MINE = """
from vicsek_gui import rule

SIGN = 1

@rule(Push=(0, 9))
def east(birds, Push=0.5):
    return birds.wish + [SIGN * Push, 0]
"""
COMMAND = "sweep --rules mine.py --vary push=0,9 --set n=30 --set noise=0.3 --steps 8 --discard 2 --out s.csv"


READS_A_FILE = MINE.replace("SIGN * Push", 'float(Path("sign").read_text()) * Push').replace(
    "SIGN = 1", "from pathlib import Path"
)


@pytest.fixture
def mine(tmp_path, monkeypatch):
    """A rule that depends on what no hash can see."""
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(READS_A_FILE)
    Path("sign").write_text("1")
    return Parameters(n=30, rules=rules_from("mine.py"))


def saved():
    return {path.name: path.read_bytes() for path in Path().glob("s.*")}


def status(line):
    with pytest.raises(SystemExit) as ending:
        main(line.split())
    return ending.value.code


def test_a_rules_parameter_is_swept_resumed_read_and_guarded(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(MINE)
    assert status(f"{COMMAND} --plot s.svg") == status(COMMAND) == 0
    assert "Resuming: 2 of 2" in capsys.readouterr().err
    table = load_sweep(Path("s.csv")).table
    assert table["Push"].tolist() == [0, 9] and table["order"][0] < 0.5 < 0.8 < table["order"][1]
    recorded = json.loads(Path("s.journal").read_text().splitlines()[0])["plan"]["parameters"]["rules"]
    assert len(recorded) == 1 and recorded[0].startswith("east@")

    assert status("sweep s.csv --out again.csv") == 2 and "--rules" in capsys.readouterr().err
    assert status("sweep s.csv --rules mine.py --out again.csv") == 0
    assert Path("again.csv").read_text() == Path("s.csv").read_text()
    Path("again.journal").unlink()
    assert load_sweep(Path("again.csv")).axes == ("Push",)

    Path("mine.py").write_text(MINE.replace("SIGN = 1", "SIGN = -1"))
    assert status(COMMAND) == 2 and "The rule east has changed" in capsys.readouterr().err
    Path("mine.py").write_text(MINE.replace("def east", "def west"))
    assert status(COMMAND) == 2 and "rules, which have changed from east to west" in capsys.readouterr().err


def test_workers_change_nothing_and_a_failure_names_its_point():
    @rule(sets="speed", share=(0, 1))
    def dawdle(birds, share=0.5):
        return birds.random() / share

    p = Parameters(n=30, box=4, rules=[dawdle])
    one, two = (sweep(p, {"share": [0.5, 1]}, steps=8, discard=0, workers=k).table["order"] for k in (1, 2))
    assert one.tolist() == two.tolist()
    with pytest.raises(RuleError, match=r"share = 0\.0: The rule dawdle failed at step 0: it returned inf"):
        sweep(p, {"share": [0, 1]}, steps=8, discard=0)


def test_a_rule_that_raises_keyboard_interrupt_fails_a_sweep_like_any_other():
    @rule
    def rude(birds):
        raise KeyboardInterrupt

    with pytest.raises(RuleError, match=r"rude failed at step 0\. KeyboardInterrupt"):
        sweep(Parameters(n=5, rules=[rude]), {"noise": [0, 1]}, steps=2, discard=0, workers=1)


def test_an_edit_that_keeps_the_hash_is_seen_in_the_results(mine, capsys):
    assert status(COMMAND) == 0
    before = saved()
    Path("sign").write_text("-1")
    assert status(COMMAND) == 2 and "come out otherwise" in (told := capsys.readouterr().err)
    assert "Resuming" not in told and saved() == before
    assert status(f"{COMMAND} --overwrite") == status(COMMAND.replace("s.csv", "new.csv")) == 0
    assert saved()["s.csv"] == Path("new.csv").read_bytes() != before["s.csv"]


def test_another_hash_alone_does_not_stop_a_sweep(mine):
    def run():
        return sweep(mine, {"Push": "0:9:12"}, steps=4, discard=0, out="s.csv")

    run()
    journal = Path("s.journal")
    journal.write_text(older := re.sub(r"east@\w+", "east@00000000", journal.read_text()))
    run()
    assert journal.read_text().startswith(older)
    assert load_sweep(journal).plan.parameters.rules.labels == mine.rules.labels


@pytest.mark.parametrize("other_options", ["", "--seed 2"])
def test_overwrite_spares_the_old_files_until_a_new_run_is_done(mine, other_options):
    assert status(COMMAND) == 0
    before = saved()
    Path("mine.py").write_text(READS_A_FILE.replace("birds.wish", "birds.wihs"))
    assert status(f"{COMMAND} {other_options} --overwrite") == 2
    assert saved() == before


def test_saving_and_extending_mix_no_runs_of_an_edited_rule(mine):
    def run():
        return sweep(mine, {"Push": "0:9:6"}, steps=4, discard=0)

    def extended():
        earlier = load_sweep(Path("s.csv"))
        sweeper = Sweeper(replace(earlier.plan, parameters=mine), earlier=earlier)
        sweeper.run(lambda: None)
        return sweeper.tally.result().table["order"].tolist()

    save_sweep(first := run(), Path("s.csv"))
    assert len(first.plan.runs_shared_with(load_sweep(Path("s.csv")).plan)) == 6
    Path("sign").write_text("-1")
    second = run()
    assert extended() == second.table["order"].tolist() != first.table["order"].tolist()
    save_sweep(second, Path("s.csv"))
    assert load_sweep(Path("s.csv")).table["order"].tolist() == second.table["order"].tolist()


def test_the_runs_that_are_checked_span_every_axis_with_the_rule_switched_on(mine):
    plan = Plan(mine, {"Push": "0:8:9", "noise_type": "angular,gaussian,vectorial,hybrid"}, repeats=2)
    points = [plan.points[plan.place(run)[0][0]] for run in runs_to_check(plan, range(plan.run_count))]
    assert len(points) <= 5 and {point["Push"] for point in points} >= {0, 4, 8}
    assert len({point["noise_type"] for point in points if point["Push"]}) == 4
    assert runs_to_check(plan, [7]) == {7} and not runs_to_check(plan, [])


def test_a_rule_from_another_python_is_refused_before_its_code_is_read(mine, monkeypatch):
    sent = pickle.dumps(mine)
    monkeypatch.setattr(pickling, "_PYTHON", "cpython 3.99")
    monkeypatch.setattr("marshal.loads", lambda code: pytest.fail("It was read."))
    with pytest.raises(ValueError, match=r"a worker that has cpython 3\.99"):
        pickle.loads(sent)
