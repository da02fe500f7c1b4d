"""Remake the manual's pictures and generated tables from the program itself.

python docs/remake.py [window] [film] [phase-diagram] makes the tables, and those pictures or all.
"""

import math
import os
import re
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from PIL import Image
from PySide6.QtWidgets import QApplication

from vicsek_gui import Parameters, sweep
from vicsek_gui.export.headless import start_qt
from vicsek_gui.export.video.film import film_frames
from vicsek_gui.model.measures.table import CURVES, MEASURES
from vicsek_gui.model.parameters import DEFAULTS, SPECS
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.shipped.catalogue import lessons
from vicsek_gui.scenarios.storyboard import shots_of
from vicsek_gui.window.main_window import MainWindow
from vicsek_gui.window.storyboard.draft import Draft

DOCS = Path(__file__).resolve().parent
ASSETS = DOCS.parent / "assets"


def table(*rows: Iterable[str]) -> str:
    head, *body = (f"| {' | '.join(row)} |\n" for row in rows)
    return head + "|---" * (head.count("|") - 1) + "|\n" + "".join(body)


def parameter_table() -> str:
    def described(name: str) -> Sequence[str]:
        spec, default = SPECS[name], DEFAULTS[name]
        spelt = {math.pi: "π", 2 * math.pi: "2π", (): "none", None: "as `box`"}.get(default)
        spelt = spelt or (default if isinstance(default, str) else f"{default:g}")
        allowed = re.sub(
            r"^(a number,?|an angle in radians|a whole number|one of)( from)? ", "", spec.allowed
        )
        return f"`{name}` {spec.symbol}".strip(), spelt, allowed, spec.help

    return table(("name", "default", "allowed", "meaning"), *map(described, SPECS))


def measure_table() -> str:
    return table(("measure", "meaning"), *((f"`{name}`", each.help) for name, each in MEASURES.items()))


def curve_table() -> str:
    rows = (
        (f"`{name}`", *(f"`{axis}`" for axis in each.columns), each.help) for name, each in CURVES.items()
    )
    return table(("curve", "x", "y", "meaning"), *rows)


def with_fresh_tables(page: str) -> str:
    makers = {
        "parameters": parameter_table,
        "measures": measure_table,
        "curves": curve_table,
    }
    return re.sub(
        r"<!-- (\w+) -->\n.*?<!-- end -->",
        lambda match: f"<!-- {match[1]} -->\n{makers[match[1]]()}<!-- end -->",
        page,
        flags=re.DOTALL,
    )


def cut_a_trailer() -> None:
    """Excerpts of the shipped film. As WebP: a GIF has too few colours, and a README cannot play an MP4."""
    fps, excerpts = 20, ((0, 1), (18.2, 20.7), (35, 39))
    pictures = []
    for number, frame in enumerate(film_frames(shots_of(lessons()["lesson-order-from-noise"]), fps)):
        if any(begin <= number / fps < end for begin, end in excerpts):
            image = frame.image(1280, 720)
            picture = Image.frombytes("RGB", (1280, 720), bytes(image.constBits()), "raw", "BGRX")
            pictures.append(picture.resize((720, 405), Image.Resampling.LANCZOS))
    first, *rest = pictures
    first.save(
        ASSETS / "film.webp", save_all=True, append_images=rest, duration=1000 // fps, quality=40, method=4
    )


def plot_a_phase_diagram() -> None:
    flock = Parameters(n=400, box=10, speed=0.03, update="backward")
    vary = {"noise": "0:6.25:26 rad", "n": [40, 100, 400]}
    sweep(flock, vary, hold_density=True, steps=60_000).plot(ASSETS / "phase-diagram.png", overwrite=True)


@contextmanager
def photographed(name: str, size: tuple[int, int]) -> Iterator[MainWindow]:
    window = MainWindow()
    window.show()
    wait_for(window, lambda: not window.engine.compiling)
    yield window
    window.showNormal()
    window.resize(*size)
    settled = time.monotonic() + 3
    wait_for(window, lambda: time.monotonic() > settled)
    window.grab().save(str(ASSETS / name))
    window.close()


def wait_for(window: MainWindow, condition: Callable[[], bool]) -> None:
    while not (window.frame and window.frame.answered == window.engine.asked and condition()):
        QApplication.processEvents()
        time.sleep(0.002)


def photograph_the_window() -> None:
    with photographed("window.png", (1366, 768)) as window:
        window.open(Scenario(Parameters(n=2000, box=32), step=700))
        wait_for(window, lambda: window.frame is not None and window.frame.step > 700)
    with photographed("storyboard.png", (1366, 768)) as window:
        storyboard = window.storyboard
        storyboard.open(Draft.of(lessons()["lesson-order-from-noise"]))
        thumbnails = storyboard.view.thumbnails
        wait_for(window, lambda: bool(thumbnails.images) and not thumbnails.busy)
    with photographed("lesson.png", (1100, 740)) as window:
        window.commands["light"].trigger()
        window.lessons.begin(lessons()["lesson-rule"])
        window.lessons.turn_to(2)
        window.commands["present"].trigger()


PICTURES = {
    "window": photograph_the_window,
    "film": cut_a_trailer,
    "phase-diagram": plot_a_phase_diagram,
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(PICTURES):
        sys.exit(f"There is no picture {unknown.pop()}. The pictures are {', '.join(PICTURES)}.")
    for path in DOCS.glob("*.md"):
        path.write_text(with_fresh_tables(path.read_text("utf-8")), "utf-8")
    with tempfile.TemporaryDirectory() as home:
        os.environ["VICSEK_HOME"] = home
        start_qt()
        for name in sys.argv[1:] or PICTURES:
            PICTURES[name]()
