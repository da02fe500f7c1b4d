"""An exported page in headless Chromium, which draws with no GPU."""

import tempfile
from pathlib import Path

from tests.benchmarks.timing import Row, alone, best_seconds, flock, settled, spelt
from tests.export.web.browser import chromium
from tests.export.web.pages import WebPage
from vicsek_gui.export.web.writing import export_web_page
from vicsek_gui.scenarios.scenario import Scenario

STEPS = 300
SPACE = {"dimensions": 3, "box": 17.0}
# A frame counts only if it shows a new step.
FRAME_RATE = """
    let drawn = 0;
    const context = document.getElementById("flock-0").getContext("2d");
    const put = context.putImageData.bind(context);
    context.putImageData = (...parts) => (drawn++, put(...parts));
    const rates = [];
    for (let round = 0; round < 5; round++) {
      const [before, started] = [drawn, performance.now()];
      await new Promise((done) => setTimeout(done, 1000));
      rates.push((1000 * (drawn - before)) / (performance.now() - started));
    }
    return rates.sort((a, b) => a - b)[2];"""


def rows():
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:

        def opened(n, size=(1366, 768), **changes):
            path = Path(folder, "page.html")
            export_web_page([Scenario(flock(n, **changes), step=STEPS)], path, overwrite=True)
            return WebPage(browser, path, size=size)

        for what, changes in {"plain": {}, "in space": SPACE}.items():
            page, native = opened(10_000, **changes), settled(10_000, **changes)
            page("pause")
            times = best_seconds(lambda p=page: p("run", STEPS), lambda sim=native: sim.run(STEPS))
            ours, theirs = (seconds / STEPS / 10_000 * 1e9 for seconds in times)
            yield Row(
                f"a step in a web page, N = 10⁴, {what}",
                f"{ours:.0f} ns a bird",
                f"{theirs:.0f} ns, native",
                ours / theirs,
                at_most=3,
            )
        for n, what, slowed, details in (
            (10_000, "1366 × 768", 1, {}),
            (10_000, "1920 × 1080", 1, {"size": (1920, 1080)}),
            (10_000, "1366 × 768, in space", 1, SPACE),
            (2000, "1366 × 768, CPU slowed 4 times", 4, {}),
            (2000, "360 × 740, CPU slowed 4 times", 4, {"size": (360, 740)}),
        ):
            page = opened(n, **details)
            browser.execute_cdp_cmd("Emulation.setCPUThrottlingRate", {"rate": slowed})
            rate = page.run(FRAME_RATE)
            browser.execute_cdp_cmd("Emulation.setCPUThrottlingRate", {"rate": 1})
            yield alone(
                f"a web page, N = {spelt(n)}, {what}", f"{rate:.0f} frames a second", rate, at_least=57
            )
