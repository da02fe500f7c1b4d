import re
from pathlib import Path

import pytest

from vicsek_gui import Parameters
from vicsek_gui.scenarios.lesson import load_document, load_lesson
from vicsek_gui.scenarios.look import Look
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.timeline import Change

SAMPLE = Path(__file__).parents[2] / "samples" / "lesson.toml"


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
