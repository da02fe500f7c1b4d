import math
import re
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from vicsek_gui import Parameters
from vicsek_gui.scenarios.files import documents, writing
from vicsek_gui.scenarios.files.reading import load_scenario, parse_scenario
from vicsek_gui.scenarios.files.syntax import parse_toml
from vicsek_gui.scenarios.files.writing import save_scenario, scenario_text
from vicsek_gui.scenarios.look import Look
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.timeline import Change

CLEAN = """\
format = 1
title = "It's “ours”, n = 1,5 # really"
seed = 7
[parameters]
n = 12000
box = 7.5
radius = 0.5
speed = 0.03
attraction = 0.25
noise = "2.5 rad"
noise_type = "gaussian"
wind_angle = -1.5
obstacles = [[1.5, 2, 0.5]]
[look]
colour = "heading_safe"
follow = true
[[timeline]]
step = 200
set = { noise = 0.1, update = "backward" }
[[timeline]]
step = 400
until = 900
set = { noise = 0.8 }
"""


@pytest.mark.parametrize(
    ("clean", "written"),
    [
        ("format = 1\n", ""),
        ("format = 1", "```toml\nformat = 1\n```"),
        ("format = 1", 'Format = "1"'),
        ("seed = 7", 'SEED = "7"'),
        ("[parameters]", "[ Parameters ]"),
        ("n = 12000", "N = 12 000"),
        ("n = 12000", 'n = "1.2e4"'),
        ("n = 12000", "n = 12000.0"),
        ("n = 12000", "n\u00a0=\u00a012000"),
        ("box = 7.5", "L = 7,5  # wide, “very”"),
        ("radius = 0.5", "R = .5"),
        ("speed = 0.03", 'v = "0,030"'),
        ("speed = 0.03", "v = 3,0E-2"),
        ("attraction = 0.25", "G = ‘0.25’"),
        ('noise = "2.5 rad"', "η = “2,5 rad”"),
        ('noise = "2.5 rad"', "Eta = 2.5rad"),
        ('noise = "2.5 rad"', "“noise” = «2.5 RAD»"),
        ('noise = "2.5 rad"', "noise = „2.5 rad“"),
        ('noise_type = "gaussian"', "Noise Type = Gaussian"),
        ('noise_type = "gaussian"', 'noise-type = " GAUSSIAN "'),
        ("-1.5", "−1,5"),
        ("[[1.5, 2, 0.5]]", "[[“1,5”, “2”, 0.5]]"),
        ("[[1.5, 2, 0.5]]", "[[3/2, 2pi / π, 1 ÷ 2]]"),
        ('colour = "heading_safe"', 'Color = "Heading safe"'),
        ("follow = true", "follow = True"),
        ("[[timeline]]\nstep = 200", '[[timeline]]\nStep = "200"'),
        ("[[timeline]]", "[[Timeline]]"),
        ('{ noise = 0.1, update = "backward" }', "{η=0,1,update=“Backward”}"),
    ],
)
def test_a_file_as_people_write_it_equals_the_clean_one(clean, written):
    assert clean in CLEAN
    assert parse_scenario(CLEAN.replace(clean, written)) == parse_scenario(CLEAN)


def test_the_clean_file_means_what_it_says():
    scenario = parse_scenario(CLEAN)
    assert (scenario.title, scenario.seed) == ("It's “ours”, n = 1,5 # really", 7)
    assert scenario.parameters.noise_radians == pytest.approx(2.5)
    assert scenario.parameters.obstacles == ((1.5, 2, 0.5),)
    assert scenario.look == Look(theme=None, colour="heading_safe", follow=True)
    assert scenario.timeline[1] == Change(400, {"noise": 0.8}, until=900)


@pytest.mark.parametrize(
    ("clean", "written", "message"),
    [
        ("format = 1", "format = 3\n<new syntax>", "has format 3"),
        ("seed = 7", "sead = 7", "Did you mean seed?"),
        ("seed = 7", "seed = -1", "seed must be a whole number from 0"),
        ("seed = 7", "noise = 0.3", "Put noise in a table of parameters"),
        ("n = 12000", "n = 12.000", "could mean 12000 or 12"),
        ("box = 7.5", "box = 1,500", "could mean 1500 or 1.5"),
        ("n = 12000", "n = 12.5", "n must be a whole number"),
        ("n = 12000", "n = true", "n must be a whole number"),
        ("n = 12000", "n = 12000\nN = 5", "n is given twice, as n and as N"),
        ("n = 12000", "n = 12000\nn = 5", "line 6, 'n = 5'"),
        ("n = 12000", "n 12000", "line 5"),
        ("speed = 0.03", "sped = 0.03", "Did you mean speed?"),
        ("speed = 0.03", "speed = nan", "speed must be a number, 0 or more"),
        ("speed = 0.03", "speed = 3 mph", "speed must be a number"),
        ('"gaussian"', '"gausian"', "Did you mean gaussian?"),
        ('"gaussian"', '"gaussian', "line 11"),
        ("[[1.5, 2, 0.5]]", "[[1,5, 2, 0,5]]", "obstacles must be a list"),
        ("[[1.5, 2, 0.5]]", "[" * 2000 + "]" * 2000, "nested too deeply"),
        ("follow = true", "follow = 3", "[look]: follow must be true or false"),
        ("step = 200\n", "", "timeline, entry 1: An entry needs a step"),
        ("until = 900", "until = 400", "step 400: until must come after step"),
        ("{ noise = 0.8 }", "{ noise = 8 }", "step 400: noise must be a number from 0 to 5"),
        ("{ noise = 0.8 }", '{ update = "forward" }', "only numbers can ramp"),
        ("{ noise = 0.8 }", "0.8", "entry 2: Expected a table"),
        ("noise = 0.1,", 'noise_type = "vectorial", noise = "1 rad",', "step 200: noise = '1 rad'"),
        (CLEAN, "# nothing\n", "no settings"),
    ],
    ids=lambda text: text[:20],
)
def test_a_mistake_is_named(clean, written, message):
    assert clean in CLEAN
    with pytest.raises(ValueError, match=f"^mine.toml: .*{re.escape(message)}"):
        parse_scenario(CLEAN.replace(clean, written), "mine.toml")


@given(st.integers(0, len(CLEAN)), st.integers(0, 12), st.text("=[]{}\"'“”,.#\n 01ηn-\\", max_size=4))
def test_a_damaged_file_opens_or_gets_a_message(start, length, patch):
    try:
        scenario = parse_scenario(CLEAN[:start] + patch + CLEAN[start + length :], "mine.toml")
    except ValueError as error:
        assert str(error).startswith("mine.toml: ")
    else:
        assert parse_scenario(scenario_text(scenario)) == scenario


@given(st.text(max_size=30).map(str.strip), st.floats(0, 1), st.integers(0, 2**63 - 1))
def test_what_is_written_is_read_back_exactly(text, noise, seed):
    scenario = Scenario(
        Parameters(noise=noise, box_height=9.125, obstacles=[(1 / 3, 2, 1e-7)]),
        seed,
        Look("light", "plain", 1.125, 3, True),
        (Change(3, {"box_height": None, "stir": (1.0, 2.0)}), Change(3, {"n": 1000, "noise": noise}, 9)),
        step=5,
        fingerprint="00123e45",
        title=text,
        description=text,
        pace=math.inf,
    )
    assert parse_scenario(scenario_text(scenario)) == scenario


def test_a_long_session_is_saved_whole(tmp_path):
    changes = tuple(Change(step, {"pointer_predator": (step / 1001, 1 / 3)}) for step in range(5000))
    save_scenario(Scenario(timeline=changes), tmp_path / "long.toml")
    assert load_scenario(tmp_path / "long.toml").timeline == changes


@pytest.mark.parametrize(
    "entry",
    [
        "set = { stir = [1.5, 2e-3], noise = 0.5 }",
        "set = { N = 5, v = 1 }",
        "set = { n = 1.000 }",
        "set = { noise = 0.1, noise = 0.2 }",
        "set = { noise = 0,1 }",
        "set = { box_height = null }",
        "set = { speed = Infinity }",
        "set = { noise = 0.1 }\nuntil = 9",
        "set = { noise = 0.1 }\n[look]\nfollow = true",
        "set = { noise = 0.1 }\n[[ timeline ]]\nstep = 6\nset = { n = 2 }",
        "set = { noise = 0.1 } oops",
    ],
)
@pytest.mark.parametrize("head", ["", 'description = """\n[[timeline]]\nstep = 1\nset = { n = 1 }\n"""\n'])
def test_the_short_cut_for_long_timelines_reads_what_the_parser_reads(monkeypatch, head, entry):
    def outcome():
        try:
            return parse_scenario(
                head + f"[[timeline]]\nstep = 5\n{entry}\n\n[[timeline]]\nstep = 7\nset = {{ n = 3 }}"
            )
        except ValueError as error:
            return str(error)

    quick = outcome()
    monkeypatch.setattr(documents, "parse_with_timeline", parse_toml)
    assert quick == outcome()


def test_a_file_too_large_to_open_is_neither_read_nor_written(tmp_path, monkeypatch):
    save_scenario(Scenario(), path := tmp_path / "a.toml")
    for module in (documents, writing):
        monkeypatch.setattr(module, "SIZE_LIMIT", 100)
    with pytest.raises(ValueError, match="larger than the limit"):
        load_scenario(path)
    with pytest.raises(ValueError, match="do not fit"):
        save_scenario(Scenario(), path, overwrite=True)


def test_a_name_is_a_file_first_and_then_a_preset(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert load_scenario("1995_Groups").parameters.box == 25
    with pytest.raises(ValueError, match="Did you mean flock"):
        load_scenario("flok")
    (tmp_path / "flock").write_text("seed = 99")
    assert load_scenario("flock").seed == 99


def test_settings_make_another_run_so_the_fingerprint_goes():
    saved = Scenario(timeline=(Change(0, {"noise": 0.4}), Change(5, {"noise": 0.2})), fingerprint="ab")
    assert saved.overridden({"N": "1000"}, seed=1) is saved
    assert saved.overridden({}, seed=2) == replace(saved, seed=2, fingerprint=None)
    assert saved.overridden({"η": "0,3"}) == Scenario(Parameters(noise=0.3), timeline=saved.timeline[1:])


@pytest.mark.parametrize(
    ("title", "encoding"),
    [
        ("Hejno špačků", "cp1250"),
        ("表示", "shift_jis"),
        ("ソ", "shift_jis"),
        ("鳥の群れ", "euc_jp"),
        ("Рой", "cp1251"),
    ],
)
def test_a_file_in_another_code_page_is_never_garbled_without_a_word(tmp_path, title, encoding):
    (path := tmp_path / "a.toml").write_bytes(f'title = "{title}"\nseed = 5\n'.encode(encoding))
    said = []
    try:
        assert load_scenario(path, said.append).seed == 5
    except ValueError as error:
        said.append(str(error))
    assert len(said) == 1
    assert "UTF-8" in said[0]
    path.write_text(f'title = "{title}"', "utf-8")
    assert load_scenario(path, pytest.fail).title == title


@pytest.mark.parametrize(
    ("sample", "kind"),
    [
        ("sweep.csv", "a table"),
        ("sweep.journal", "a sweep's journal"),
        ("trajectory.gsd", "a trajectory"),
        ("settings.json", "the window's settings"),
    ],
)
def test_another_file_of_ours_is_named_for_what_it_is(sample, kind):
    with pytest.raises(ValueError, match=f"{sample} is {kind}"):
        load_scenario(Path(__file__).parents[2] / "samples" / sample)
