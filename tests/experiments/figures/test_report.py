from dataclasses import replace
from pathlib import Path

import matplotlib
import matplotlib.style
import pytest

from vicsek_gui import Parameters, rule, sweep
from vicsek_gui.experiments.figures import charts, fonts, panels
from vicsek_gui.experiments.figures.report import figure_of, save_figure
from vicsek_gui.experiments.tables.reading import load_sweep

SAMPLE = Path(__file__).parents[2] / "samples" / "sweep.csv"
ORDER = (panels.CURVES, "order")


def test_a_figure_ignores_the_users_style_and_leaves_it_alone(tmp_path):
    result = load_sweep(SAMPLE)
    save_figure([result], tmp_path / "plain.png", False, ORDER)
    theirs = {"text.usetex": True, "savefig.bbox": "tight", "font.size": 30}
    with matplotlib.style.context(["dark_background", theirs]):
        save_figure([result], tmp_path / "styled.png", False, ORDER)
        assert {key: matplotlib.rcParams[key] for key in theirs} == theirs
    assert (tmp_path / "plain.png").read_bytes() == (tmp_path / "styled.png").read_bytes()


def test_any_name_stands_in_the_legend_as_it_is():
    result = sweep(Parameters(n=5), {"noise": [0, 1]}, steps=1)
    names = ["_first", "$x^^$"]
    figure = figure_of([replace(result, source=f"{name}.csv") for name in names], ORDER)
    figure.draw_without_rendering()
    assert [text.get_text() for text in figure.legends[0].get_texts()] == names


@pytest.mark.filterwarnings("ignore:N is a whole number")
def test_rounded_densities_name_their_curves_and_fill_the_heat_map():
    result = sweep(Parameters(box=3.1), {"noise": "0:1:5", "density": [0.1, 0.15, 0.2]}, steps=1)
    assert [curve.name for curve in charts.curves(result, "order")] == ["ρ = 0.1041"] * 2 + ["ρ = 0.2081"]
    assert (panels.panel_of([result], panels.HEAT_MAP, "order").cells > 0).tolist() == [[True] * 5] * 2
    result = sweep(Parameters(), {"box": [3.1, 4.1, 5.1], "density": [0.2, 0.3]}, steps=1)
    assert [curve.name for curve in charts.curves(result, "order")] == ["ρ = 0.2", "ρ = 0.3"]
    assert (panels.panel_of([result], panels.HEAT_MAP, "order").cells > 0).all()


def test_a_caption_under_several_sweeps_says_which_it_describes():
    result = load_sweep(SAMPLE)
    assert figure_of([result], ORDER).get_supxlabel().startswith("R = 1")
    assert figure_of([result, result], ORDER).get_supxlabel().startswith("Last sweep in the legend: R = 1")


@pytest.mark.filterwarnings("error")
def test_any_script_is_legible_and_raises_no_warning(tmp_path, caplog):
    @rule(风=(0, 1))
    def gale(birds, 风=0.5):
        return birds.wish + 风

    result = sweep(Parameters(n=10, rules=[gale]), {"风": [0, 1]}, steps=2)
    for suffix in ("png", "svg", "pdf"):
        result.plot(tmp_path / f"a.{suffix}")
    assert not [record for record in caplog.records if record.levelname == "WARNING"]
    figure = figure_of([result], ORDER)
    figure.suptitle("a\U0010fffd")
    fonts.apply_fallback_fonts(figure)
    assert figure.get_suptitle() == "a[U+10FFFD]"
    assert figure.axes[0].get_xlabel() == ("风" if fonts._family_with("风") else "[U+98CE]")


def test_plot_with_no_path_is_a_notebooks_output():
    png, _ = sweep(Parameters(n=10), steps=2).plot()._repr_png_()
    assert png.startswith(b"\x89PNG")
