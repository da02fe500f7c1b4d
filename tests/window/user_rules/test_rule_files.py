import threading
from pathlib import Path

import pytest
from PySide6.QtGui import QTextDocumentFragment
from PySide6.QtWidgets import QPlainTextEdit, QPushButton, QWidget

from tests.window.driving import click, control, fly, go_to, notice, press, settle, type_in, wait_until
from vicsek_gui import Parameters, load
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.user_rules import rules_from
from vicsek_gui.window.documents import dialogs

EAST = """from vicsek_gui import rule

@rule(east=(0, 2))
def compass(birds, east=0.5):
    return birds.wish + [east, 0]
"""


@pytest.fixture
def window(open_window):
    return open_window(Scenario(Parameters(n=40, box=4)))


@pytest.fixture
def file(tmp_path, monkeypatch):
    path = tmp_path / "mine.py"
    for name in ("ask_save_path", "ask_open_path"):
        monkeypatch.setattr(dialogs, name, lambda *_: path)
    return path


def save(file, text):
    """By renaming, as many editors do."""
    file.with_suffix(".tmp").write_text(text)
    file.with_suffix(".tmp").replace(file)


def own_sliders(window):
    return [name for name, row in window.workspace.panel.rows.items() if row.spec.group == "Own rules"]


def test_from_the_template_through_edits_and_a_fault_to_a_true_rewind(window, file, monkeypatch):
    fold = window.workspace.panel.user_rules
    assert not fold.isVisible()
    window.commands["new_rules"].trigger()
    wait_until(lambda: own_sliders(window) == ["pull"])
    assert control(window, "pull").isVisible() and fly(window, 2).snapshots[0].groups.sum() == 2
    early = window.frame.snapshots[0]

    save(file, EAST)
    wait_until(lambda: own_sliders(window) == ["east"])
    assert type_in(window, "east", "1.5").parameters.east == 1.5 and window.engine.playing
    save(file, EAST.replace("[east, 0]", "[east, oops]"))
    wait_until(lambda: "line 5: return birds.wish + [east, oops]" in notice(window))
    assert "compass" in fold.error_label.text() and not window.engine.playing
    save(file, EAST + "(")
    wait_until(lambda: "SyntaxError" in fold.error_label.text())
    save(file, EAST.replace("[east, 0]", "[0, east]"))
    wait_until(lambda: window.engine.playing)
    assert fly(window, 2).parameters.east == 1.5 and not fold.error_label.text()

    monkeypatch.setattr(dialogs, "ask_save_path", lambda *_: file.with_suffix(".toml"))
    window.commands["save"].trigger()
    wait_until(lambda: "where your rules were last edited" in notice(window))
    assert load(file.with_suffix(".toml"), rules=file).parameters == window.frame.parameters

    late = window.frame
    (replay := Run(late.scenarios[0])).seek(late.step)
    assert (replay.simulation.snapshot().x == late.snapshots[0].x).all()
    again = go_to(window, early.step).snapshots[0]
    assert (again.x == early.x).all()
    assert go_to(window, 0).parameters.rules != late.parameters.rules
    assert type_in(window, "noise", "0.3").parameters.rules == late.parameters.rules
    assert not click(window, "close_rules").parameters.rules and not fold.isVisible()


def test_a_rule_that_never_returns_can_be_mended_and_lets_the_window_close(window, file):
    endless = EAST.replace("    return", "    import time\n    while True: time.sleep(0.001)\n    return")
    file.write_text(endless)
    window.commands["open_rules"].trigger()
    wait_until(lambda: own_sliders(window) == ["east"])
    assert type_in(window, "east", "1").parameters.east == 1
    save(file, EAST)
    fly(window, 2)
    save(file, endless)
    wait_until(lambda: "while True" in "".join(window.frame.parameters.rules[0].texts.values()))
    window.close()
    wait_until(lambda: "own rules" not in [thread.name for thread in threading.enumerate()])


def test_a_scenario_gets_its_rules_only_from_the_user(window, file, tmp_path):
    file.write_text(EAST)
    (run := tmp_path / "run.toml").write_text('[parameters]\nn = 20\nrules = ["compass"]\neast = 2')
    window.documents.open(file)
    assert "is code" in notice(window) and not window.rules.busy
    window.documents.open(run)
    wait_until(lambda: "needs rules of your own: compass" in notice(window))
    click(window, "notice_offer")
    wait_until(lambda: window.frame.parameters.n == 20)
    assert settle(window).parameters.east == 2

    press(window, "C")
    window.workspace.comparison.set_names(["east"])
    flocks = [each.parameters for each in type_in(window, "right_east", "0").snapshots]
    assert [flock.east for flock in flocks] == [2, 0]
    assert window.experiments.shown().form.names[0].findData("east") > 0
    window.open_preset("mill")
    assert not settle(window).parameters.rules and not own_sliders(window)


def test_a_helper_is_watched_even_after_a_failed_first_load(window, file):
    file.write_text(EAST.replace("[east, 0]", "[east, K]") + "from knobs import K")
    save(knobs := file.with_name("knobs.py"), "K = (")
    window.commands["open_rules"].trigger()
    wait_until(lambda: "knobs.py, line 1" in notice(window))
    for value in (1, 2):
        save(knobs, f"K = {value}")
        wait_until(
            lambda k=value: [k] == [r.function.__globals__["K"] for r in window.frame.parameters.rules]
        )


@pytest.mark.filterwarnings("ignore:The rule compass")
def test_a_warning_stays_beside_the_sliders_until_the_rule_is_mended(window, file):
    fault = window.workspace.panel.user_rules.error_label
    file.write_text(EAST.replace("[east, 0]", "birds.directions.mean(0)"))
    window.commands["open_rules"].trigger()
    wait_until(lambda: "birds.flock" in fault.text() and "birds.flock" in notice(window))
    assert window.engine.playing
    save(file, EAST.replace("return birds.wish + [east, 0]", "raise KeyboardInterrupt"))
    wait_until(lambda: "KeyboardInterrupt" in fault.text())
    save(file, EAST)
    wait_until(lambda: window.engine.playing)
    assert fly(window, 2) and not fault.text()


def test_a_presets_rule_can_be_read_and_copied(window, file):
    window.open_preset("nematic")
    settle(window)
    click(window, "show_code")
    assert "def nematic(birds)" in (text := window.findChild(QPlainTextEdit, "code").toPlainText())
    window.findChild(QPushButton, "save_copy").click()
    wait_until(lambda: f"Edit {file}" in notice(window))
    assert file.read_text("utf-8") == text
    save(file, EAST)
    wait_until(lambda: own_sliders(window) == ["east"])


def test_a_docstring_is_no_markup_in_any_tooltip(window, file):
    file.write_text(EAST.replace("    return", '    "<b>Bold</b> &lt; x"\n    return'))
    window.commands["open_rules"].trigger()
    wait_until(lambda: own_sliders(window) == ["east"])
    tips = [widget.toolTip() for widget in window.findChildren(QWidget) if "Bold" in widget.toolTip()]
    shown = [QTextDocumentFragment.fromHtml(tip).toPlainText() for tip in tips]
    assert len(shown) >= 4 and all("<b>Bold</b> &lt; x" in text for text in shown)


def test_a_rules_own_delay_takes_the_place_of_the_built_in_one(window):
    rules = rules_from(Path(__file__).parents[2] / "samples/rules_of_1_1.py")
    panel = window.workspace.panel
    for scenario_rules, typed, group in ((rules, 0.25, "Own rules"), ((), 7, "Memory")):
        window.open(Scenario(Parameters(n=40, box=4, rules=scenario_rules)))
        settle(window)
        panel.folds[group].button.setChecked(True)
        assert panel.folds[group].isAncestorOf(panel.rows["delay"])
        type_in(window, "delay", str(typed))
        fly(window, 2)
        assert window.frame.snapshots[0].parameters.delay == typed


AGE = """from vicsek_gui import rule

@rule(sets="memory")
def age(birds):
    return birds.memory["age"] + 1

@rule(sets="measure")
def oldest(birds):
    return birds.memory["age"].max()
"""


def test_a_memory_colours_and_outlasts_an_edit_and_a_measure_is_charted(window, file):
    save(file, AGE)
    window.commands["open_rules"].trigger()
    choices, panel = window.workspace.chart.choices, window.workspace.panel
    wait_until(lambda: "oldest" in choices.user_actions)
    colours = panel.look.controls["colour"].choice
    colours.setCurrentIndex(colours.findText("Memory: age"))
    assert window.appearance.look.colour == "memory:age"
    choices.user_actions["oldest"].trigger()
    fly(window, 3)
    window.engine.pause()
    age = settle(window).snapshots[0].memory["age"][0]

    def charted():
        return window.engine.frame.measurements.samples["oldest"][-1:, 1].tolist()

    wait_until(lambda: charted() == [age])
    save(file, AGE.replace('["age"].max()', '["aeg"].max()'))
    wait_until(lambda: "mine.py, line 9" in panel.user_rules.error_label.text())
    save(file, AGE.replace(".max()", ".max() * 2"))
    wait_until(lambda: charted() == [2 * age])
    assert age >= 3 and not panel.user_rules.error_label.text()


def test_a_start_that_fails_pauses_until_it_is_mended(window, file):
    save(file, AGE.replace('"memory")', '"memory", start=lambda birds: birds.idz)'))
    window.commands["open_rules"].trigger()
    wait_until(lambda: "mine.py, line 3" in window.workspace.panel.user_rules.error_label.text(), 15)
    assert not window.engine.playing
    save(file, AGE)
    wait_until(lambda: "age" in window.frame.snapshots[0].memory and window.engine.playing, 15)
