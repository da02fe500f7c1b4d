"""Keeping pages, and seeing what they hold."""

from dataclasses import replace

from PySide6.QtTest import QTest

from tests.window.driving import control, press, wait_until
from vicsek_gui.scenarios.playback.run import Run


def pages(window):
    return window.storyboard.model.draft.pages


def keep(window):
    count = len(pages(window))
    press(window, "K")
    wait_until(lambda: len(pages(window)) > count)
    return window.storyboard.model.draft.page


def write(window, name, text):
    control(window, name).setFocus()
    QTest.keyClicks(control(window, name), text)
    press(window, "Esc")


def flown(scenario):
    run = Run(replace(scenario, replay_cache=None))
    run.seek(scenario.step)
    return run.simulation.snapshot()
