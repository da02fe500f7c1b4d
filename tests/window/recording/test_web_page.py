"""Export web page takes what is on screen."""

import json
import re

import pytest

from tests.window.driving import go_to, notice, press, wait_until
from vicsek_gui.scenarios.shipped.catalogue import lessons
from vicsek_gui.window.documents import dialogs


@pytest.fixture
def export(paused, tmp_path, monkeypatch):
    monkeypatch.setattr(dialogs, "ask_save_path", lambda _parent, _title, name, _filters: tmp_path / name)

    def exported(what):
        paused.commands["export_web"].trigger()
        wait_until(lambda: f"Saved {what} as a web page" in notice(paused))
        [file] = tmp_path.glob("*.html")
        return json.loads(re.findall('id="data">(.*)</script>', file.read_text("utf-8"))[0])

    return exported


def test_the_flock_is_exported_at_its_step_with_its_changes(paused, export):
    go_to(paused, 20)
    paused.change({"noise": 0.4})
    [flock] = export("the flock")["pages"][0]["flocks"]
    assert (flock["step"], flock["timeline"]) == (20, [[20, None, {"noise": 0.4}]])


def test_an_open_lesson_is_exported_whole(paused, export):
    paused.open(lesson := lessons()["lesson-noise"])
    assert [page["title"] for page in export("the lesson")["pages"]] == [page.title for page in lesson.pages]


def test_a_storyboard_on_show_is_exported(paused, export):
    press(paused, "K")
    wait_until(lambda: paused.storyboard.model.draft.pages)
    assert export("the storyboard")["lesson"]
