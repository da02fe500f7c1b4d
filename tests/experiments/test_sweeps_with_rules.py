import json
from pathlib import Path

import pytest

from vicsek_gui import Parameters, RuleError, rule, sweep
from vicsek_gui.cli import main
from vicsek_gui.experiments.tables.reading import load_sweep

MINE = """
from vicsek_gui import rule

SIGN = 1

@rule(Push=(0, 9))
def east(birds, Push=0.5):
    return birds.wish + [SIGN * Push, 0]
"""
COMMAND = "sweep --rules mine.py --vary push=0,9 --set n=30 --set noise=0.3 --steps 8 --discard 2 --out s.csv"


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
    assert status(COMMAND) == 2 and "rules, which have changed from east@" in capsys.readouterr().err


def test_workers_change_nothing_and_a_failure_names_its_point():
    @rule(sets="speed", share=(0, 1))
    def dawdle(birds, share=0.5):
        return birds.random() / share

    p = Parameters(n=30, box=4, rules=[dawdle])
    one, two = (sweep(p, {"share": [0.5, 1]}, steps=8, discard=0, workers=k).table["order"] for k in (1, 2))
    assert one.tolist() == two.tolist()
    with pytest.raises(RuleError, match=r"share = 0\.0: The rule dawdle failed at step 0: it returned inf"):
        sweep(p, {"share": [0, 1]}, steps=8, discard=0)
