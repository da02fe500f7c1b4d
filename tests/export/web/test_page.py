"""Exported pages in Chromium, with no network."""

import base64
import io
import json
from dataclasses import replace
from pathlib import Path

import matplotlib.image
import numpy as np
import pytest
from selenium.webdriver import ActionChains, Keys

from tests.export.web.browser import chromium
from tests.export.web.pages import WebPage
from vicsek_gui import Parameters, Simulation
from vicsek_gui.drawing.colours import max_neighbours
from vicsek_gui.drawing.sheet import differences
from vicsek_gui.export.web.writing import export_web_page
from vicsek_gui.model.measures.table import MEASURES
from vicsek_gui.scenarios.files.lesson_reading import load_lesson
from vicsek_gui.scenarios.lesson import Lesson, Page
from vicsek_gui.scenarios.look import Look
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.shipped.catalogue import lessons
from vicsek_gui.scenarios.storyboard import shots_of
from vicsek_gui.scenarios.timeline import Change

SMALL = Parameters(n=80, box=6)
PHONE = 360, 740
READOUTS_PARTS_AND_WIDTH = """
    const shown = (query) => [...document.querySelectorAll(query)].filter((e) => e.checkVisibility());
    return [
      shown("#readouts b").map((each) => Number(each.textContent.replace("−", "-"))),
      shown("#rule, #collector, #curve-pane").map((each) => each.id),
      document.documentElement.scrollWidth,
    ];"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as opened:
        yield opened


@pytest.fixture
def show(browser, tmp_path):
    """Exports and opens a lesson or a scenario. Afterwards, nothing may have been requested or logged."""

    def shown(document, address="", **details):
        path = tmp_path / "page.html"
        export_web_page(document if isinstance(document, Lesson) else [document], path, overwrite=True)
        return WebPage(browser, path, address, **details)

    yield shown
    set_reduced_motion(browser, False)
    events = [json.loads(entry["message"])["message"] for entry in browser.get_log("performance")]
    asked = [e["params"]["request"]["url"] for e in events if e["method"] == "Network.requestWillBeSent"]
    logged = browser.get_log("browser")
    browser.get("about:blank")
    assert [url for url in asked if not url.startswith((tmp_path.as_uri(), "blob:", "data:", "chrome"))] == []
    assert logged == []


def set_reduced_motion(browser, reduced):
    features = [{"name": "prefers-reduced-motion", "value": "reduce" if reduced else "no-preference"}]
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"features": features})


def degrees_of(vector):
    return np.degrees(np.arctan2(vector[1], vector[0])) % 360


def waiting(parameters=SMALL, **details):
    """A scenario that opens paused, as a saved one does."""
    scenario = Scenario(parameters, **details)
    run = Run(scenario)
    run.seek(scenario.step)
    return replace(scenario, fingerprint=run.simulation.fingerprint)


@pytest.mark.parametrize("name", lessons())
def test_every_page_of_a_shipped_lesson_flies_and_charts_as_on_the_desktop(show, browser, name, tmp_path):
    """So it makes its point here, if it does in tests/scenarios/shipped."""
    set_reduced_motion(browser, True)  # Every page then opens paused.
    page = show(lessons()[name], size=PHONE)
    assert (tmp_path / "page.html").stat().st_size < 1_000_000
    for number, shot in enumerate(shots_of(lessons()[name]), 1):
        if number > 1 and not shot.page.ask:  # The film's glides take their time, and its starlings too.
            continue
        runs = [Run(scenario) for scenario in shot.opening]
        for run, then in zip(runs, shot.then_values, strict=True):
            run.seek(shot.first_step)
            run.change(**then)
            run.advance(50)
        fingerprints = page.run(f"""
            location.hash = "page={number}";
            await new Promise((done) => addEventListener("hashchange", done));
            await vicsek.change({json.dumps(dict(shot.page.then))});
            await vicsek.run(50);
            return Promise.all({list(range(len(runs)))}.map((side) => vicsek.fingerprint(side)));""")
        assert fingerprints == [run.simulation.fingerprint for run in runs]
        measures = ["order", *(each for each in shot.page.chart if each in MEASURES and each != "order")]
        values = [run.simulation.measure(measure) for measure in measures for run in runs]
        parts = {"rule": shot.page.follow_bird, "collector": shot.page.collect}
        parts["curve-pane"] = set(shot.page.chart) - set(measures)
        expected = [pytest.approx(values, abs=0.0051), [part for part, on in parts.items() if on], PHONE[0]]
        page.wait_for_result(READOUTS_PARTS_AND_WIDTH, expected)


def test_a_saved_run_opens_at_its_fingerprint_and_its_timeline_plays_on_and_again(show):
    timeline = (
        Change(0, {"speed": 0.2}),
        Change(5, {"n": 91, "box": 9.0, "noise": 0.6}, until=27),
        Change(12, {"delay": 2, "obstacles": ((2, 2, 1),)}),
        Change(30, {"dimensions": 3}),
    )
    scenario = waiting(timeline=timeline, step=15, seed=2**63 - 1)
    page, run = show(scenario), Run(scenario)
    assert (page("step"), page("fingerprint")) == (15, scenario.fingerprint)
    page("run", 25)
    run.seek(40)
    assert (page("fingerprint"), page("order")) == (run.simulation.fingerprint, run.simulation.order)
    page["restart"].click()
    page("run", 15)
    assert page("fingerprint") == scenario.fingerprint
    page("change", {"noise": 0.1})  # It ends that ramp alone.
    page("run", 20)
    run = Run(scenario)
    run.seek(15)
    run.change(noise=0.1)
    run.advance(20)
    assert page("fingerprint") == run.simulation.fingerprint


def test_controls_change_the_flock_and_the_address_shares_them(show, browser, tmp_path):
    page, sim = show(waiting()), Simulation(SMALL)
    page["set-noise"].send_keys(Keys.ARROW_RIGHT)
    page["set-noise_type"].send_keys("Vec")
    page.type("set-n", "1,200")
    page["step"].click()
    sim.change(noise=0.16, noise_type="vectorial", n=1200)
    sim.run(1)
    assert page("fingerprint") == sim.fingerprint
    page.type("set-n", "20001")
    page.wait(lambda: "n must be a whole number from 1 to 20,000" in page["notice"].text)
    page.wait(lambda: page.value("set-n") == "1,200")
    page["new-seed"].click()
    page.wait(lambda: "seed" in page.address)
    assert page.address.startswith("noise=0.16&noise_type=vectorial&n=1200&seed=")
    expected = Simulation(sim.parameters, int(page.address.rpartition("=")[2])).fingerprint
    assert WebPage(browser, tmp_path / "page.html", page.address)("fingerprint") == expected


def test_a_bad_address_is_ignored_with_a_note(show):
    page = show(waiting(), "page=9&noise=<b>loud</b>&__proto__=1&seed=-1&speed=0.3")
    assert "There is no page 9." in page["notice"].text and "<b>loud</b>" in page["notice"].text
    assert page("fingerprint") == Simulation(SMALL).fingerprint
    page.wait(lambda: page.value("set-speed") == "0.3")


def test_users_text_stays_text(show, browser):
    text = "</script><img src=x> {{script}} <!-- & [a](http://localhost/a)"
    first = Page(text, f"**Bold** {text}", "", Scenario(SMALL), caption=text)
    page = show(Lesson(text, (first,)))
    page.wait(lambda: page["caption"].text == text)
    assert (browser.title, page["page-title"].text, page["text"].text) == (text, text, f"Bold {text}")
    assert (
        page.run("return [...document.querySelectorAll('img, a, strong')].map((e) => e.tagName)")
        == ["STRONG"] * 2
    )


def test_a_lesson_glides_on_and_explain_spares_what_the_user_has_moved(show):
    page = show(load_lesson(Path(__file__).parents[2] / "samples/lesson-format-2.toml"))
    page.wait(lambda: page["card"].text == "Order from noise" and page("step") > 5)
    before = page("step")
    page.press(Keys.PAGE_DOWN)
    assert page("step") >= before
    page.wait(lambda: page["caption"].text == "Less noise, and they agree.")
    page.press(Keys.PAGE_DOWN, Keys.PAGE_DOWN)
    page.wait(lambda: page["label-1"].text == "Speed v = 0.01")
    page.type("set-radius", "0.4")
    assert page["next"].text == "Explain"
    page["next"].click()
    assert page["text"].text == "They flock."
    page.wait(lambda: page["label-0"].text == "Speed v = 0.2")
    assert (page.value("set-radius"), page["label-1"].text) == ("0.4", "Speed v = 0.01")
    page.wait(lambda: page("step") > 60)
    page["next"].click()
    page.wait(lambda: not page["side-1"].is_displayed())
    assert page("step") > 60


def test_back_shows_each_text_with_its_own_flock(show):
    asked = Page(
        "", "Why?", "So.", Scenario(SMALL), ("noise",), then={"noise": 0.7}, paused=True, follow_bird=True
    )
    page = show(Lesson("", (asked, Page("", "", "", Scenario(SMALL.replace(noise=0.3)), ("noise",)))))
    for button, place, noise, play in (
        ("next", "Answer 1", "0.7", "Pause"),
        ("back", "Page 1", "0.15", "Play"),
        ("next", "Answer 1", "0.7", "Pause"),
        ("next", "Page 2", "0.3", "Pause"),
        ("back", "Answer 1", "0.7", "Pause"),
    ):
        page[button].click()
        script = """
            const parts = ["place", "set-noise-value", "play-text"].map((id) => document.getElementById(id));
            return parts.map((part) => part.value ?? part.textContent);"""
        page.wait_for_result(script, [f"{place} of 2", noise, play])


def test_explain_moves_a_slider_that_was_put_back_or_moved_on_an_earlier_page(show):
    first = Page("", "", "", Scenario(SMALL), ("noise", "speed"))
    page = show(
        Lesson("", (first, replace(first, glide=True, seconds=0.1, then={"noise": 0.7, "speed": 0.4})))
    )
    page("change", {"noise": 0.2})
    page["next"].click()
    page("run", 1)
    for speed in (0.3, SMALL.speed):
        page("change", {"speed": speed})
    page["next"].click()
    page.wait(lambda: (page.value("set-noise"), page.value("set-speed")) == ("0.7", "0.4"))
    page.wait(lambda: page.address == "page=2")


def test_obstacles_scale_with_the_box_in_a_link_and_on_a_restart(show):
    scenario = waiting(SMALL.replace(obstacles=[(3, 3, 1)]), timeline=(Change(10, {"box": 12.0}),), step=30)
    page = show(scenario)
    page("restart")
    page("run", 30)
    assert page("fingerprint") == scenario.fingerprint
    page("change", {"obstacles": [[2, 2, 1]]})
    page("change", {"box": 24})
    page.wait(lambda: page.address == "obstacles=[[4,4,2]]&box=24")


def test_compared_flocks_have_the_desktops_labels_and_no_hidden_difference(show):
    compared = Page("", "", "", Scenario(SMALL), compare={"nearest": 7})
    page = show(Lesson("", (compared,)), "right.nearest=5&right.noise=0.6")
    assert "no second flock that differs in noise" in page["notice"].text
    page.wait(
        lambda: [page[f"label-{k}"].text for k in (0, 1)] == differences([SMALL, SMALL.replace(nearest=5)])
    )


def test_the_colour_scale_of_neighbours_follows_the_flock(show):
    page = show(waiting(look=Look(colour="neighbours")))
    page.run("""
        window.written = [];
        document.getElementById("flock-0").getContext("2d").fillText = (text) => written.push(text);""")
    for values in ({"n": 3000, "box": 10}, {"n": 900, "box": 9, "dimensions": 3}):
        page("change", values)
        top = f"sees {max_neighbours(SMALL.replace(**values))}"
        page.wait_for_result(f"return written.includes('{top}')", True)


def test_a_glide_passes_through_the_values_between(show):
    first = Page("", "", "", Scenario(SMALL.replace(noise=0.8)))
    page = show(Lesson("", (first, Page("", "", "", Scenario(SMALL), glide=True, seconds=2))))
    page.wait(lambda: page.value("set-noise") == "0.8")
    seen = page.run("""
        const seen = [];
        document.getElementById("next").click();
        while (seen.at(-1) !== 0.15) {
          await new Promise(requestAnimationFrame);
          const { value } = document.getElementById("set-noise-value");
          if (value) seen.push(Number(value));
        }
        return seen;""")
    assert seen == sorted(seen, reverse=True) and any(0.15 < each < 0.8 for each in seen)


def test_the_tools_work_by_touch(show):
    page = show(waiting(), size=PHONE)
    page.tap("obstacle-tool")
    page.tap("flock-0", (0.25, 0.25))
    page.wait(lambda: "obstacles" in page.address)
    [(x, y, _)] = json.loads(page.address.partition("=")[2])
    assert (x, y) == pytest.approx((1.5, 4.5), abs=0.1)
    page.tap("flock-0", (0.25, 0.25))
    page.wait(lambda: page.address == "obstacles=[]")

    def flown():
        page("restart")
        page("run", 5)
        return page("fingerprint")

    undisturbed = flown()
    for tool in ("predator-tool", "stir-tool"):
        page.tap(tool)
        page.touch("Start", "flock-0", (0.3, 0.3))
        page.touch("Move", "flock-0", (0.5, 0.6))
        assert flown() != undisturbed
        page.touch("End", "flock-0")
        assert flown() == undisturbed
    page.tap("look-tool")
    whole = page.picture()
    page.touch("Start", "flock-0", (0.4, 0.5), (0.6, 0.5))
    page.touch("Move", "flock-0", (0.2, 0.5), (0.8, 0.5))
    page.touch("End", "flock-0")
    page.wait(lambda: page.picture() != whole)
    page.tap("fit")
    page.wait(lambda: page.picture() == whole)


@pytest.mark.parametrize("values", [{"attraction": 0.5}, {"seek_upwash": 0.2, "radius": 3}])
def test_a_click_on_a_bird_shows_its_rule_with_the_desktops_numbers(show, browser, values):
    parameters = SMALL.replace(**values)
    page = show(waiting(parameters, look=Look(bird=7)))
    page.drawn()
    ActionChains(browser, duration=0).click(page["flock-0"]).perform()
    page.wait(lambda: page["rule-title"].text == "The next step of bird 7")
    told, text = Simulation(parameters).explain(7), page["rule-body"].text
    assert f"birds in sight {told.n}\n" in text
    assert f"new heading {degrees_of(told.new_heading):.1f}°" in text
    assert f"noise {np.degrees(told.noise_angle):+.1f}°".replace("-", "−") in text
    if told.air:
        assert f"{told.air.upwash:+.2f}".replace("-", "−") in text
    else:
        assert f"their centre {degrees_of(told.pull):.1f}°" in text


def test_a_birds_card_shows_what_it_remembers_and_the_noise_alone(show):
    scenario = waiting(SMALL.replace(delay=3, inertia=0.8, max_turn=0.05), step=9)
    page, run = show(scenario), Run(scenario)
    page.drawn()
    page["follow"].click()
    bird = int(page.wait(lambda: page["rule-title"].text).split()[-1])
    run.seek(9)
    told, text = run.simulation.explain(bird), page["rule-body"].text
    assert "A = u + S(t − τ)" in text and "(1 − m) w + m c" in text
    assert f"seen 3 steps ago {degrees_of(told.seen):.1f}°" in text
    assert f"wish {degrees_of(told.wish):.1f}°" in text
    assert f"noise {np.degrees(told.noise_angle):+.1f}°".replace("-", "−") in text
    assert f"a step ago {degrees_of(told.last_heading):.1f}°" in text
    assert f"same turn again {degrees_of(told.same_turn):.1f}°" in text


@pytest.mark.parametrize("colour", ["heading", "dusk"])
def test_a_flock_in_space_is_drawn_and_turns_by_keyboard(show, colour):
    flock = SMALL.replace(dimensions=3, predators=1, obstacles=[(2, 2, 1)], wind=0.1)
    page = show(waiting(flock, look=Look(theme="dark", colour=colour, trails=5), step=3))
    before = page.picture()
    pixels = matplotlib.image.imread(io.BytesIO(base64.b64decode(before.partition(",")[2])))[..., :3]
    assert (pixels.mean() > 0.4) == (colour == "dusk") and pixels.std() > 0.03
    page["flock-0"].send_keys(Keys.ARROW_RIGHT)
    page.wait(lambda: page.picture() != before)
    assert page("step") == 3
    assert not page["stir-tool"].is_enabled()


def test_collected_points_are_saved_as_csv(show, browser, tmp_path):
    browser.execute_cdp_cmd("Page.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(tmp_path)})
    page = show(Lesson("", (Page("", "", "", Scenario(SMALL), ("noise",), collect="noise", paused=True),)))
    page["add-point"].click()
    assert "too soon" in page["notice"].text
    page("run", 100)
    page["add-point"].click()
    page["save-points"].click()
    page.wait((file := tmp_path / "order-against-noise.csv").exists)
    header, row = page.wait(lambda: file.read_text().split())
    assert header == "noise,order"
    assert json.loads(f"[{row}]") == pytest.approx([0.15, Simulation(SMALL).run(100)[49:].mean()])


def test_a_slow_step_freezes_nothing_and_can_be_given_up(show):
    page = show(waiting())
    crowd = {"n": 20_000, "radius": 9, "repulsion": 1, "repulsion_radius": 9, "view_angle": 4}
    page("change", crowd | {"radius_spread": 0.5, "seek_upwash": 1, "clear_view": 1})
    page["play"].click()
    page.wait(page["notice-offer"].is_displayed)
    page["notice-offer"].click()
    assert page("fingerprint") == Simulation(SMALL).fingerprint


def test_the_notice_of_a_slow_step_goes_once_steps_are_quick(show):
    page = show(waiting())
    page.run("""
        const post = Worker.prototype.postMessage;
        Worker.prototype.postMessage = function (message) {
          Worker.prototype.postMessage = post;
          setTimeout(() => this.postMessage(message), 2500);
        };
        document.getElementById("play").click();""")
    page.wait(page["notice-offer"].is_displayed)
    page.wait(lambda: not page["notice"].text)


def test_every_control_has_a_name_and_the_keys_play(show, browser):
    page = show(waiting())
    nodes = browser.execute_cdp_cmd("Accessibility.getFullAXTree", {})["nodes"]
    roles = ("button", "slider", "textbox", "combobox", "image")
    names = [n["name"]["value"] for n in nodes if not n["ignored"] and n["role"]["value"] in roles]
    assert all(names) and {"Noise η", "Play", "Be the predator"} <= set(names)
    page.press(Keys.ARROW_RIGHT)
    page.wait(lambda: page["spoken"].get_property("textContent").startswith("Step 1. Order 0."))
    page.press(" ")
    page.wait(lambda: page("step") > 5 and page["play"].text == "Pause")


def test_an_old_browser_gets_a_sentence(show, browser):
    page = show(waiting())
    assert not page["too-old"].is_displayed()
    source = {"source": "delete window.DecompressionStream"}
    script = browser.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", source)
    browser.refresh()
    browser.execute_cdp_cmd("Page.removeScriptToEvaluateOnNewDocument", script)
    assert "a browser from 2023 or later" in page["too-old"].text and not page["app"].is_displayed()
