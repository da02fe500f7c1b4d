import re
from pathlib import Path

import pytest

from vicsek_gui import Parameters
from vicsek_gui.scenarios.files.lesson_reading import load_document, load_lesson
from vicsek_gui.scenarios.files.lesson_writing import save_lesson
from vicsek_gui.scenarios.files.reading import parse_scenario
from vicsek_gui.scenarios.files.writing import scenario_text
from vicsek_gui.scenarios.lesson import Lesson, Page
from vicsek_gui.scenarios.look import Look
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.shipped.catalogue import lessons
from vicsek_gui.scenarios.timeline import Change
from vicsek_gui.scenarios.user_rules import OptionalRules, rules_from

SAMPLE = Path(__file__).parents[2] / "samples" / "lesson.toml"
FORMAT_2 = SAMPLE.with_name("lesson-format-2.toml")


def test_pages_start_from_the_shared_set_up():
    first, second = load_lesson(SAMPLE).pages
    assert first.scenario == Scenario(Parameters(n=200, box=10), 4, Look(trails=5), title="A short sight")
    assert (first.controls, first.compare, first.collect) == (("noise", "speed"), {"radius": 0.5}, None)
    assert second.scenario == Scenario(
        Parameters(n=200, box=10, noise=0.4),
        seed=4,
        look=Look(colour="plain", trails=5),
        timeline=(Change(10, {"radius": 2}, until=100),),
        step=100,
        title="Your turn",
        pace=200,
    )
    assert (second.explain, second.collect) == ("", "radius")


def test_a_page_chooses_what_is_charted():
    first, second = load_lesson(SAMPLE.with_name("lesson-with-chart.toml")).pages
    assert (first.chart, second.chart) == (("clusters", "largest_cluster", "cluster_sizes"), ())
    assert first.scenario.look.colour == "cluster"


def test_a_lesson_edited_in_a_word_processor_is_the_same(tmp_path):
    text = SAMPLE.read_text().replace('"noise"', '"η"').replace("radius = 0.5", "R = 0,5")
    text = text.replace(
        '"Fewer neighbours mean slower news."', "“““\nFewer neighbours mean slower news.\n”””"
    )
    text = re.sub(r'"([^"\n]*)"', r"“\1”", text).replace("[[page", "[[Page")
    (tmp_path / "a.toml").write_text(text, encoding="utf-16", newline="\r\n")
    assert load_document(tmp_path / "a.toml") == load_lesson(SAMPLE)


@pytest.mark.parametrize(
    ("clean", "written", "message"),
    [
        ("n = 200", "n = 0", "a.toml: [parameters]: n must be"),
        ("explain", "explane", "page 1: There is no key 'explane' here. Did you mean explain?"),
        ('"speed"', '"sped"', "page 1: controls: There is no parameter 'sped'"),
        ('"speed"', '"obstacles"', "has no control"),
        ("radius = 0.5", "radius = -1", "page 1: compare: radius must be"),
        ('collect = "radius"', 'collect = "update"', "page 2: collect: update is not a number"),
        ('collect = "radius"', 'chart = "rotaton"', "Did you mean rotation?"),
        (
            'collect = "radius"',
            'chart = "correlation, cluster sizes"',
            "page 2: chart: A page has room for one",
        ),
        ("until = 100", "until = 1", "page 2: timeline, step 10"),
        ("slower news", "x" * 5000, "explain is longer than the limit"),
    ],
    ids=lambda text: text[:20],
)
def test_a_mistake_names_its_page_and_key(tmp_path, clean, written, message):
    (tmp_path / "a.toml").write_text(SAMPLE.read_text().replace(clean, written))
    with pytest.raises(ValueError, match=re.escape(message)):
        load_lesson(tmp_path / "a.toml")


def test_a_scenario_is_not_a_lesson():
    assert isinstance(load_document("flock"), Scenario)
    with pytest.raises(ValueError, match="not a lesson"):
        load_lesson("flock")


@pytest.mark.parametrize(
    ("clean", "written", "message"),
    [
        ("card = true", "glide = true", "page 1: glide: the first page"),
        ("seconds = 2", "seconds = 0", "page 2: seconds must be a number from 0.1"),
        ("seconds = 2", "seed = 2", "page 2: seed: a glide has no flock of its own"),
        ("[1, 5.5]", "[1]", "page 2: [look]: centre must be a point"),
        ("[1, 5.5]", "[1, nan]", "page 2: [look]: centre must be a number"),
        ("bird = 17", "bird = 60", "page 3: [look]: bird must be from 0 to 59"),
        ("radius = 1,", "radius = -1,", "page 4: then: radius must be"),
    ],
)
def test_a_mistake_in_format_2_names_its_page_and_key(tmp_path, clean, written, message):
    (tmp_path / "a.toml").write_text(FORMAT_2.read_text().replace(clean, written))
    with pytest.raises(ValueError, match=re.escape(message)):
        load_lesson(tmp_path / "a.toml")


def test_every_lesson_is_saved_whole(tmp_path):
    for lesson in (load_lesson(SAMPLE), load_lesson(FORMAT_2), *lessons().values()):
        for pages in (lesson.pages, lesson.pages[::-1]):
            save_lesson(Lesson(lesson.title, pages), tmp_path / "a.toml", overwrite=True)
            assert load_lesson(tmp_path / "a.toml") == Lesson(lesson.title, pages)


def test_pages_of_any_run_are_saved_whole(tmp_path):
    rules = rules_from(SAMPLE.with_name("rules_of_1_1.py"))
    run = Run(Scenario(Parameters(n=20, box_height=3, rules=rules), look=Look(theme="light", bird=3)))
    run.advance(2)
    run.change(noise=0.5, box_height=None)
    run.advance(2)
    pages = (
        Page(" ", 'A "b"\n\\ 鸟 ', "", run.scenario(), ("noise",), {"n": 10}, True, "noise", then={"n": 5}),
        Page("", "", "", run.scenario(Look(centre=(1, 2), bird=4)), glide=True, card=True, seconds=0.5),
        Page("", "", "", Scenario(pace=float("inf")), glide=True, caption="<b>"),
        Page("Given", "", "", load_document(SAMPLE.with_name("given-birds.toml"))),
    )
    save_lesson(lesson := Lesson("", pages), tmp_path / "a.toml")
    assert load_document(tmp_path / "a.toml", rules=OptionalRules(rules)) == lesson


def test_a_lesson_that_would_not_open_is_not_saved(tmp_path):
    with pytest.raises(ValueError, match="page 1: caption is longer"):
        save_lesson(Lesson("", (Page("", "", "", Scenario(), caption="x" * 6000),)), tmp_path / "a.toml")
    assert not list(tmp_path.iterdir())


def test_only_format_2_zooms_in_the_plane():
    text = scenario_text(Scenario(look=Look(zoom=3)))
    assert [parse_scenario(text.replace("format = 2", f"format = {n}")).look.zoom for n in (1, 2)] == [1, 3]
    assert scenario_text(Scenario(Parameters(dimensions=3), look=Look(zoom=3))).startswith("format = 1")
