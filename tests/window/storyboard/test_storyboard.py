import math
import threading
from pathlib import Path

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QPushButton, QWidget

from tests.window.driving import LEFT, click, control, go_to, notice, press, settle, type_in, wait_until
from tests.window.storyboard.keeping import flown, keep, pages, write
from vicsek_gui import Parameters
from vicsek_gui.scenarios.files.lesson_reading import load_lesson
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.shipped.catalogue import lessons
from vicsek_gui.scenarios.storyboard import shots_of
from vicsek_gui.scenarios.user_rules import OptionalRules
from vicsek_gui.storage.folders import data_folder
from vicsek_gui.window.documents import dialogs
from vicsek_gui.window.storyboard import controller
from vicsek_gui.window.storyboard.draft import Draft
from vicsek_gui.window.storyboard.draft_files import draft_text, parse_draft


@pytest.fixture
def saving(tmp_path, monkeypatch):
    monkeypatch.setattr(dialogs, "ask_save_path", lambda _parent, _title, name, _filters: tmp_path / name)
    return tmp_path


def test_kept_pages_save_as_a_lesson_that_shows_the_same(paused, saving):
    assert paused.findChild(QWidget, "pages") is None
    shown = go_to(paused, 20).snapshots[0]
    paused.canvases[0].zoom_by(3, QPointF(100, 100))

    keep(paused)
    write(paused, "page_title", "Kinds <b>")
    write(paused, "page_ask", "Why?")
    type_in(paused, "noise", "0.5")
    paused.follower.pick(0, 7)
    settle(paused)
    assert not keep(paused).glide and "ease there from page 1" in notice(paused)
    click(paused, "notice_offer")
    press(paused, "Esc")
    assert keep(paused).glide
    press(paused, "N")
    assert not keep(paused).glide and notice(paused) == "Kept page 4."
    press(paused, "Ctrl+Shift+S")
    wait_until(lambda: not paused.documents.busy)

    first, second, third, _ = (lesson := load_lesson(saving / "kinds-b.toml")).pages
    assert (first.title, first.ask) == ("Kinds <b>", "Why?")
    assert sorted(flown(first.scenario).x) == sorted(shown.x)
    assert (second.glide, second.scenario.parameters.noise, second.scenario.look.bird) == (True, 0.5, 7)
    assert (third.scenario.look.bird, third.scenario.look.zoom) == (None, 1)
    paused.open(lesson.pages[0].scenario)
    settle(paused)
    assert paused.canvases[0].flock.look.zoom == 3
    assert paused.canvases[0].flock.look.centre == first.scenario.look.centre != ()


def test_a_comparison_is_kept_even_after_its_slider_has_moved(paused):
    press(paused, "C")
    go_to(paused, 2)
    type_in(paused, "speed", "0.3")
    shown = go_to(paused, 5).snapshots
    keep(paused)
    assert notice(paused) == "Kept page 1."
    press(paused, "N")
    go_to(paused, 3)
    type_in(paused, "noise", "0.4")
    keep(paused)
    assert "they differ from these" in notice(paused)
    same, shot = shots_of(paused.storyboard.model.draft.lesson)
    assert [flown(each).order for each in same.opening] == [each.order for each in shown]
    assert [flown(each).parameters.noise for each in shot.opening] == [0.4, 0.6]


@pytest.mark.parametrize(("other_box", "box"), [(None, 5), (30, 5), (30, 20)])
def test_obstacles_are_kept_where_they_are_after_the_box_has_changed(paused, other_box, box):
    first, compare = Scenario(Parameters(n=40, box=12)), {"box": other_box} if other_box else {}
    paused.runs.open_flocks((first, first.overridden(compare))[: 1 + len(compare)], compare)
    for step, values in enumerate(({"box_height": 40}, {"obstacles": [(11, 35, 1)]}, {"box": box}), 1):
        go_to(paused, step)
        paused.change(values)
    shown = go_to(paused, 5).snapshots
    keep(paused)
    (shot,) = shots_of(paused.storyboard.model.draft.lesson)
    for kept, seen in zip(shot.opening, shown, strict=True):
        assert flown(kept).parameters.box == seen.parameters.box
        assert flown(kept).parameters.obstacles[0] == pytest.approx(seen.parameters.obstacles[0])


@pytest.mark.parametrize(
    ("name", "typed", "value"),
    [("view_angle", "90", math.pi / 2), ("noise", "180 deg", 0.5), ("n", "2e3", 2000)],
)
def test_a_change_that_is_typed_for_the_explanation_is_kept_as_a_number(paused, name, typed, value):
    keep(paused)
    add = control(paused, "add_then")
    add.setCurrentIndex(add.findData(name))
    add.activated.emit(add.currentIndex())
    type_in(paused, f"then_{name}", typed)
    assert repr(pages(paused)[0].then) == repr({name: value})


def test_pages_are_copied_moved_updated_and_deleted_by_keys_and_undone(paused):
    keep(paused)
    write(paused, "page_caption", "one")
    press(paused, "Ctrl+D")
    write(paused, "page_caption", "two ")
    press(paused, "Ctrl+Left")
    type_in(paused, "noise", "0.7")
    press(paused, "U")
    assert [page.final_parameters.noise for page in pages(paused)] == [0.7, 0.15]
    strip = control(paused, "pages")
    strip.setFocus()
    assert press(paused, "Right").parameters.noise == 0.15
    assert strip.currentItem().text() == "Page 2, cut, 6 seconds. one"
    press(paused, "Del")
    assert len(pages(paused)) == 1
    for _ in range(6):  # Delete, update, noise, move, the typing and the copy.
        press(paused, "Ctrl+Z")
    assert [page.caption for page in pages(paused)] == ["one"] == [control(paused, "page_caption").text()]


def test_bad_values_are_refused_with_page_and_key(paused, tmp_path):
    page = keep(paused)
    type_in(paused, "page_seconds", "-3")
    assert notice(paused).startswith("Page 1: seconds")
    paused.storyboard.model.edit(then={"radius": -1})
    assert notice(paused).startswith("Page 1: then: radius")
    (bad := tmp_path / "bad.toml").write_text("format = 2\n[[page]]\n[[page]]\nseconds = 0\n")
    paused.storyboard.files.open(bad)
    wait_until(lambda: not paused.documents.busy)
    assert "page 2: seconds" in notice(paused)
    assert pages(paused) == (page,)


def test_the_draft_is_on_disk_before_closing_and_two_windows_keep_their_own(open_window):
    first = open_window()
    first.engine.pause()
    keep(first), keep(first)
    press(first, "G")
    path = data_folder() / "storyboard.toml"
    on_disk = lambda: parse_draft(path.read_text("utf-8"), OptionalRules()).pages  # noqa: E731
    wait_until(lambda: path.exists() and on_disk()[-1].glide)

    second = open_window()
    keep(second)
    assert len(pages(second)) == 1
    first.storyboard.model.rename("Typed last")
    first.close()
    third = open_window()
    press(third, "S")
    wait_until(lambda: pages(third))
    assert third.storyboard.model.draft.title == "Typed last"
    assert [page.glide for page in pages(third)] == [False, True]


def test_the_pages_of_a_closed_second_window_are_offered(open_window):
    keep(first := open_window())
    keep(second := open_window()), keep(second)
    first.close(), second.close()
    third = open_window()
    press(third, "S")
    wait_until(lambda: "Another window" in notice(third))
    click(third, "notice_offer")
    wait_until(lambda: len(pages(third)) == 3)
    keep(fourth := open_window())
    fourth.close()
    third.commands["own_lesson"].trigger()
    wait_until(lambda: "Another window" in notice(third))
    click(third, "notice_offer")
    wait_until(lambda: len(pages(third)) == 4)
    third.close()
    assert [path.name for path in data_folder().glob("*storyboard*.toml")] == ["storyboard.toml"]


def test_undo_brings_back_a_new_seed_that_a_page_replaced(paused):
    keep(paused)
    seed = press(paused, "N").scenarios[0].seed
    strip = control(paused, "pages")
    QTest.mouseClick(strip.viewport(), LEFT, pos=strip.visualItemRect(strip.item(0)).center())
    assert settle(paused).scenarios[0].seed != seed
    assert press(paused, "Ctrl+Z").scenarios[0].seed == seed


def test_a_damaged_draft_is_set_aside(paused):
    data_folder().mkdir(parents=True, exist_ok=True)
    (data_folder() / "storyboard.toml").write_text("[[page]\n")
    keep(paused)
    assert "earlier-storyboard.toml" in notice(paused)
    assert (data_folder() / "earlier-storyboard.toml").read_text() == "[[page]\n"


def test_every_shipped_lesson_survives_as_a_draft():
    for lesson in lessons().values():
        assert parse_draft(draft_text(Draft.of(lesson)), OptionalRules()).lesson == lesson


def test_preview_present_and_figure(paused, saving):
    keep(paused)
    view = paused.storyboard.view
    wait_until(lambda: view.thumbnails.images[0] is not None)
    press(paused, "P")
    wait_until(lambda: not view.parts.preview.image.isNull())
    image = view.parts.preview.image
    assert image.width() / image.height() == pytest.approx(16 / 9, rel=0.01)
    press(paused, "Esc")
    assert not view.previewing and not paused.engine.playing

    press(paused, "Ctrl+Shift+F")
    paused.findChild(QPushButton, "export").click()
    wait_until(lambda: not paused.recording.busy)
    assert (saving / "figure.pdf").read_bytes().startswith(b"%PDF")

    click(paused, "present_storyboard_button")
    wait_until(lambda: paused.lessons.lesson)
    assert view.below.isHidden()
    paused.commands["escape"].trigger()
    assert paused.lessons.lesson is None and view.below.isVisible()


def test_it_fits_a_small_screen_and_every_control_has_a_name(paused):
    paused.storyboard.open(Draft.of(lessons()["lesson-rule"]))
    wait_until(lambda: pages(paused))
    paused.resize(960, 510)
    settle(paused)
    for key in ("E", "S", "F11", "F11"):
        press(paused, key)
    assert paused.size().toTuple() == (960, 510)
    view = paused.storyboard.view
    reached = [
        widget
        for part in (view.below, view.beside)
        for widget in part.findChildren(QWidget)
        if widget.isVisible() and widget.focusPolicy() & Qt.FocusPolicy.TabFocus
    ]
    assert len(reached) > 15 and all(widget.accessibleName() for widget in reached)


def test_a_click_opens_where_a_glide_arrives_and_its_mark_makes_it_a_cut(paused):
    keep(paused)
    type_in(paused, "noise", "0.5")
    keep(paused)
    press(paused, "G")
    type_in(paused, "page_seconds", "0.5")
    type_in(paused, "noise", "0.9")
    strip = control(paused, "pages")
    cell = strip.visualItemRect(strip.item(1))
    QTest.mouseClick(strip.viewport(), LEFT, pos=cell.center())
    last = shots_of(paused.storyboard.model.draft.lesson)[1].last_step
    wait_until(lambda: paused.frame.step == last)
    assert settle(paused).parameters.noise == 0.5
    assert press(paused, "Ctrl+Z").parameters.noise == 0.9
    QTest.mouseClick(strip.viewport(), LEFT, pos=cell.topLeft() + QPoint(10, 30))
    assert not pages(paused)[1].glide
    assert settle(paused).parameters.noise == 0.5


def test_the_sample_draft_opens():
    text = (Path(__file__).parents[2] / "samples/storyboard-draft.toml").read_text("utf-8")
    draft = parse_draft(text, OptionalRules())
    assert [(page.glide, page.scenario.look.bird) for page in draft.pages] == [
        (False, None),
        (True, None),
        (True, 179),
    ]


def test_the_lessons_menu_leads_to_the_storyboard(paused):
    assert paused.commands["own_lesson"] in paused.commands.menus["Lessons"].actions()
    paused.commands["own_lesson"].trigger()
    assert paused.storyboard.view.below.isVisible()


def test_a_page_keeps_what_is_charted_and_shows_it_again(paused):
    choices = paused.workspace.chart.choices
    choices.choose(["rotation", "correlation"])
    assert keep(paused).chart == ("rotation", "correlation")
    choices.choose()
    assert keep(paused).chart == ()
    control(paused, "pages").setFocus()
    press(paused, "Left")
    assert choices.chosen == ("rotation", "correlation")
    paused.storyboard.model.edit(chart=("order",))
    press(paused, "U")
    draft = paused.storyboard.model.draft
    assert parse_draft(draft_text(draft), OptionalRules()).pages[0].chart == (
        "order",
        "rotation",
        "correlation",
    )


@pytest.mark.parametrize("command", ["present_storyboard", "export_film"])
def test_pages_are_timed_off_the_gui_thread_and_a_clash_is_named(paused, monkeypatch, command):
    def clashing(_lesson):
        raise ValueError(f"page 2, on the thread {threading.current_thread().name}")

    keep(paused)
    monkeypatch.setattr(controller, "shots_of", clashing)
    paused.commands[command].trigger()
    wait_until(lambda: "page 2" in notice(paused))
    assert notice(paused).endswith("the thread job") and paused.lessons.lesson is None
