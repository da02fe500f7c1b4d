"""Print the figures of docs/performance.md: python -m tests.benchmarks [PART ...]"""

import os
import sys
import tempfile
from importlib import import_module

from PySide6.QtWidgets import QApplication

from vicsek_gui.window.start import memory

PARTS = (
    "step",
    "small_flocks",
    "measures",
    "drawing",
    "video",
    "window",
    "start",
    "timeline",
    "user_rules",
    "tables",
    "web",
)


def shortfall(row):
    ratio = round(float(row.ratio), 2)
    if row.at_least and ratio < row.at_least:
        return f"{row.what}: {ratio}, should be at least {row.at_least:g}"
    if row.at_most and ratio > row.at_most:
        return f"{row.what}: {ratio}, should be at most {row.at_most:g}"
    return None


if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"There is no part {unknown.pop()}. The parts are {', '.join(PARTS)}.")
if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ):
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
memory.before_loading()  # As the program does.
application = QApplication([])
application.setStyle("Fusion")
memory.after_loading()
platform = application.platformName()
unseen = ", which sends no picture to a screen: the window's figures flatter it" * (platform == "offscreen")
print(f"Measured on Qt's {platform} platform{unseen}.\n")
print("| what | ours | baseline | ratio |\n|---|---|---|---|")
shortfalls = []
with tempfile.TemporaryDirectory() as os.environ["VICSEK_HOME"]:
    for part in sys.argv[1:] or PARTS:
        for row in import_module(f"tests.benchmarks.{part}").rows():
            ratio = f"{row.ratio:.2f}" if row.baseline else ""
            print(f"| {row.what} | {row.ours} | {row.baseline} | {ratio} |", flush=True)
            shortfalls.append(shortfall(row))
print("", *filter(None, shortfalls), sep="\n")
