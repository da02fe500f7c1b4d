"""Print the table of docs/performance.md: python -m tests.benchmarks [PART ...]"""

import os
import sys
import tempfile
from importlib import import_module

from PySide6.QtWidgets import QApplication

PARTS = ("step", "measures", "drawing", "video", "window", "start", "timeline", "own_rules")


def verdict(row):
    ratio = round(float(row.ratio), 2)
    if row.at_least:
        return f"≥ {row.at_least:g}" + " **missed**" * (ratio < row.at_least)
    return f"≤ {row.at_most:g}" + " **missed**" * (ratio > row.at_most) if row.at_most else ""


if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"There is no part {unknown.pop()}. The parts are {', '.join(PARTS)}.")
if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ):
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
application = QApplication([])
application.setStyle("Fusion")
platform = application.platformName()
unseen = ", which sends no picture to a screen: the window's figures flatter it" * (platform == "offscreen")
print(f"Measured on Qt's {platform} platform{unseen}.\n")
print("| what | ours | baseline | ratio | target |\n|---|---|---|---|---|")
with tempfile.TemporaryDirectory() as os.environ["VICSEK_HOME"]:
    for part in sys.argv[1:] or PARTS:
        for row in import_module(f"tests.benchmarks.{part}").rows():
            print(
                f"| {row.what} | {row.ours} | {row.baseline} | {row.ratio:.2f} | {verdict(row)} |", flush=True
            )
