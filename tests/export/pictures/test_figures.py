import re
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from vicsek_gui import Parameters, Simulation, picture
from vicsek_gui.cli import main
from vicsek_gui.export.pictures.panels import labels, lesson_panels
from vicsek_gui.scenarios.files.lesson_reading import parse_document

LESSON = """
format = 2
parameters = { n = 30, box = 4 }
[[page]]
step = 5
parameters = { noise = 0.1 }
[[page]]
glide = true
seconds = 0.5
parameters = { noise = 0.5 }
[[page]]
step = 7
parameters = { noise = 0.8 }
compare = { nearest = 3 }
"""


@pytest.fixture(autouse=True)
def in_a_folder(qapp, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "lesson.toml").write_text(LESSON)


def vicsek(arguments):
    with pytest.raises(SystemExit) as ending:
        main(["picture", *arguments.split()])
    return ending.value.code


def flocks(name, *values, **shared):
    return [Simulation(Parameters(**{"n": 30, "box": 10, **shared, name: value})) for value in values]


def texts(path):
    found = ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")
    return " ".join("".join(each.text for each in found).split())


def plain(html):
    return re.sub("<.*?>", "", html).replace("&nbsp;", " ")


def test_a_cut_is_shown_at_its_step_a_glide_at_its_end_and_a_comparison_twice():
    panels = list(lesson_panels(parse_document(LESSON, "")))
    assert [panel.snapshot.step for panel in panels] == [5, 5 + 60 * (6 + 0.5), 7, 7]
    assert list(map(plain, labels(panels))) == [
        "(a) η = 0.1, all within R",
        "(b) η = 0.5, all within R",
        "(c) η = 0.8, all within R",
        "(d) η = 0.8, 3 nearest",
    ]


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("step = 1", "step = 2", ["(a) t = 1", "(b) t = 2"]),
        ("seed = 1", "seed = 2", ["(a) seed 1", "(b) seed 2"]),
        ("parameters.noise = 0.5", "parameters.noise = 0.5001", ["(a) η = 0.5", "(b) η = 0.5001"]),
        (
            "title = '<b>'",
            "title = 'Two'\nparameters = { noise = 1, box = 3, speed = 1, radius = 2 }",
            ["(a) &lt;b&gt;", "(b) Two"],
        ),
    ],
)
def test_labels_say_what_differs(first, second, expected):
    lesson = parse_document(f"format = 2\nparameters.n = 9\n[[page]]\n{first}\n[[page]]\n{second}", "")
    assert list(map(plain, labels(list(lesson_panels(lesson))))) == expected


@pytest.mark.parametrize(("written", "width"), [("86mm", 86), ("7in", 177.8)])
def test_every_format_measures_exactly_its_width(tmp_path, written, width):
    assert vicsek(f"lesson.toml --out a.pdf --out a.svg --out a.png --dpi 300 --width {written}") == 0
    data = (tmp_path / "a.pdf").read_bytes()
    assert float(re.search(rb"/MediaBox \[0 0 ([\d.]+)", data)[1]) == pytest.approx(width / 25.4 * 72)
    assert data[int(re.search(rb"startxref\s+(\d+)", data)[1]) :].startswith(b"xref")
    assert ElementTree.parse("a.svg").getroot().get("width") == f"{width}mm"
    with Image.open("a.png") as image:
        assert (image.width, round(image.info["dpi"][0])) == (round(width / 25.4 * 300), 300)
        assert np.median(image) == 255 == np.min(image.getpixel((image.width // 2, image.height - 1)))
    assert re.search(r"\(a\).*\(b\).*\(c\).*\(d\).*heading.*1 R", texts("a.svg"))


def test_the_scale_bar_is_as_long_as_it_says():
    picture(flocks("noise", 0.1)[0], "one.png", width=100, dpi=254, colour="plain")
    picture(flocks("noise", 0.1), "one.svg", width=100)
    assert texts("one.svg") == "heading2 R"
    with Image.open("one.png") as image:
        below_the_box = np.array(image.convert("L"))[1005:, 800:] < 128
    assert below_the_box.sum(axis=1).max() == pytest.approx(2 / 10 * 1000, abs=3)


def test_panels_of_other_scales_or_colour_ranges_have_their_own_bars_and_keys():
    picture(flocks("box", 3, 30, radius=2, n=200), "a.svg", colour="neighbours")
    assert re.search(r"1 unit.*10 units.*neighbours \(a\).*neighbours \(b\)", texts("a.svg"))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--out a.jpg", "must end in"),
        ("--out a.pdf --width wide", "such as 86mm"),
        ("--out a.pdf --width 5mm", "from 40"),
        ("--out a.png --width 1000 --dpi 2400", "pixels"),
        ("--out a.pdf --look colour=red", "colour"),
        ("--out a.pdf --out old.pdf", "exists"),
    ],
)
def test_bad_input_is_named_and_writes_nothing(tmp_path, capsys, arguments, words):
    (tmp_path / "old.pdf").write_text("mine")
    assert vicsek(f"lesson.toml {arguments}") == 2
    assert words in capsys.readouterr().err
    assert not list(tmp_path.glob("*a.*")) and (tmp_path / "old.pdf").read_text() == "mine"


def test_a_list_must_hold_flocks():
    with pytest.raises(ValueError, match="empty"):
        picture([])
    with pytest.raises(TypeError, match="Simulation"):
        picture(["mill"])
