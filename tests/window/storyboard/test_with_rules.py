"""Pages that use the user's own rules, whose file may be edited at any time."""

from dataclasses import replace

import pytest

from tests.window.driving import click, go_to, notice, press, settle, wait_until
from tests.window.storyboard.keeping import flown, keep, pages
from vicsek_gui.scenarios.files.lesson_reading import load_document
from vicsek_gui.scenarios.user_rules import OptionalRules, example_files, rules_from
from vicsek_gui.storage.folders import data_folder
from vicsek_gui.window.documents import dialogs
from vicsek_gui.window.storyboard.draft_files import parse_draft

COMPASS = """
from vicsek_gui import rule

@rule(bias=(-2, 2))
def compass(birds, bias=1.0):
    return birds.wish + [bias, 0]

@rule(sets="memory", start=0)
def age(birds):
    return birds.memory["age"] + 1
"""
EDITS = [("bias", "strength"), ("compass", "east"), ("age", "years"), ("[bias", "[-bias"), ("(-2", "(0")]


@pytest.fixture
def file(tmp_path, monkeypatch):
    (path := tmp_path / "mine.py").write_text(COMPASS)
    monkeypatch.setattr(dialogs, "ask_open_path", lambda *_: path)
    monkeypatch.setattr(dialogs, "ask_save_path", lambda *_: tmp_path / "saved.toml")
    return path


@pytest.fixture
def ruled(paused, file):
    paused.rules.open(file)
    wait_until(lambda: paused.frame.parameters.rules)
    return paused


def edit(window, file, old, new):
    before = window.frame.parameters.rules
    file.write_text(COMPASS.replace(old, new))
    wait_until(lambda: window.frame.parameters.rules != before)


def recovered(open_window):
    window = open_window()
    press(window, "S")
    wait_until(lambda: "wait for rules" in notice(window))
    click(window, "notice_offer")
    wait_until(lambda: "are back" in notice(window))
    return window


def test_pages_with_rules_wait_for_their_file_over_several_starts(open_window, file):
    first = open_window()
    first.engine.pause()
    first.rules.open(file)
    wait_until(lambda: first.frame.parameters.rules)
    keep(first), keep(first)
    press(first, "G")
    first.close()

    second = open_window()
    keep(second)
    wait_until(lambda: "compass" in notice(second))
    second.close()

    third = open_window()
    press(third, "S")
    wait_until(lambda: "compass" in notice(third))
    click(third, "notice_offer")
    wait_until(lambda: "are back" in notice(third))
    third.close()
    assert [path.name for path in data_folder().glob("*storyboard*.toml")] == ["storyboard.toml"]
    text = (data_folder() / "storyboard.toml").read_text("utf-8")
    saved = parse_draft(text, OptionalRules(third.rules.newest)).pages
    assert [(page.glide, len(page.final_parameters.rules)) for page in saved] == [(0, 2), (1, 2), (0, 0)]


@pytest.mark.parametrize(("old", "new"), EDITS)
def test_pages_from_before_and_after_an_edit_are_saved_with_their_birds(ruled, file, open_window, old, new):
    ruled.appearance.choose(replace(ruled.appearance.look, colour="memory:age"))
    ruled.change({"bias": -1})
    shown = [go_to(ruled, 10).snapshots[0].order]
    keep(ruled)
    ruled.storyboard.model.edit(controls=("bias", "noise"), then={"bias": -0.5})
    edit(ruled, file, old, new)
    shown.append(go_to(ruled, 20).snapshots[0].order)
    keep(ruled)
    press(ruled, "Ctrl+Shift+S")
    wait_until(lambda: "now have the newest" in notice(ruled))
    ruled.close()

    lesson = load_document(file.with_name("saved.toml"), pytest.fail, OptionalRules(rules_from(file)))
    window = recovered(open_window)
    assert notice(window) == "Your earlier pages are back."
    for saved in (lesson.pages, pages(window)):
        assert [flown(page.scenario).order for page in saved] == shown


def test_pages_with_namesakes_in_two_files_and_an_example_are_all_saved(paused, file, open_window):
    example = example_files()["circle-swimmers"]
    copy = example.read_text("utf-8")
    first, shown = file.with_name("first.py"), []
    first.write_text(copy.replace("omega", "turn"), "utf-8")
    file.write_text(copy.replace("omega", "spin"), "utf-8")
    for number, (path, name) in enumerate({example: "omega", first: "turn", file: "spin"}.items(), 1):
        paused.rules.open(path)
        wait_until(lambda name=name: name in paused.frame.parameters.specs)
        shown.append(go_to(paused, 5 * number).snapshots[0].order)
        keep(paused)
    paused.close()
    saved = pages(recovered(open_window))
    assert [flown(page.scenario).order for page in saved] == shown
    assert [next(iter(page.final_parameters.rules.specs)) for page in saved] == ["omega", "spin", "spin"]


def test_a_second_windows_pages_that_wait_for_rules_are_offered(ruled, file, open_window):
    keep(ruled)
    ruled.close()
    (data_folder() / "storyboard.toml").rename(data_folder() / "storyboard-2-needs-rules.toml")
    window = open_window()
    press(window, "S")
    for words in ("Another window", "wait for rules"):
        wait_until(lambda words=words: words in notice(window))
        click(window, "notice_offer")
    wait_until(lambda: pages(window))


def test_an_edit_after_the_last_page_is_saved_too(ruled, file, open_window):
    keep(ruled)
    wait_until((data_folder() / "storyboard.toml").exists)
    edit(ruled, file, "compass", "east")
    ruled.close()
    assert "east" in [rule.name for rule in pages(recovered(open_window))[0].final_parameters.rules]


def test_an_edit_while_the_program_was_closed_is_pointed_out(ruled, file, open_window):
    keep(ruled)
    ruled.close()
    file.write_text(COMPASS.replace("[bias", "[-bias"))
    assert "The rule compass has changed" in notice(recovered(open_window))


def test_an_earlier_page_does_not_bring_its_old_rules_to_other_files(ruled, file):
    keep(ruled)
    edit(ruled, file, "[bias", "[-bias")
    newest = {rule.name: rule for rule in ruled.rules.newest}
    ruled.storyboard.view.pageChosen.emit()
    assert newest["compass"] not in settle(ruled).parameters.rules
    assert {rule.name: rule for rule in ruled.rules.newest} == newest
