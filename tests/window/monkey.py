"""A seeded monkey that drives the real window at random.

python -m tests.window.monkey MINUTES [SEED] runs a long one, and reports stalls and memory.
"""

import os
import random
import sys
import tempfile
import threading
import time
import warnings
from collections import Counter
from pathlib import Path

import psutil
from PySide6.QtCore import QPoint, Qt, QTimer, qInstallMessageHandler
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QDialog,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
    QToolButton,
)

from tests.window.driving import LEFT, along, drag, fly, settle, wait_until
from vicsek_gui.scenarios.shipped.catalogue import lessons, presets
from vicsek_gui.window.controls.rows import Field
from vicsek_gui.window.controls.slider import Slider
from vicsek_gui.window.documents import dialogs
from vicsek_gui.window.main_window import MainWindow
from vicsek_gui.window.start import memory
from vicsek_gui.window.start.timing import raise_timer_resolution
from vicsek_gui.window.storyboard.strip import Strip
from vicsek_gui.window.widgets.basic import Choice

TYPED = ("0", "1", "-1", "nan", "1e9", "1e300", "1e-9", "0.5", "7", "2 rad", "", "<b>", "10000", "0,3")


class Monkey:
    def __init__(self, window, seed, folder):
        self.window, self.dice, self.folder = window, random.Random(seed), folder
        self.done, self.last = Counter(), ""
        self.tricks = {
            self.slide: 10, self.type: 3, self.choose: 3, self.command: 12, self.point: 4, self.rewind: 2,
            self.preset: 2, self.lesson: 1, self.unfold: 1, self.resize: 1, self.record: 1, self.export: 0.5,
            self.sweep: 0.3, self.reopen: 0.5, self.space: 2, self.wakes: 1,
            self.keep: 4, self.edit_page: 6, self.pick_page: 3, self.undo: 6, self.copy_lesson: 0.5,
            self.export_pages: 0.5,
        }  # fmt: skip

    def ask_save_path(self, _parent, _title, name, _filters):
        return self.folder / name

    def ask_open_path(self, *_):
        return self.dice.choice([None, *sorted(self.folder.glob("*.*"))])

    def act(self, trick=None):
        trick = trick or self.dice.choices(list(self.tricks), self.tricks.values())[0]
        self.done[trick.__name__] += 1
        self.last = trick.__name__
        trick()

    def slide(self):
        if slider := self._any(Slider):
            shares = [self.dice.choice((0, 1, self.dice.random(), self.dice.random())) for _ in range(2)]
            drag(slider, *(along(slider, share) for share in shares))
            if self.dice.random() < 0.3:
                QTest.mouseDClick(slider, LEFT)

    def type(self):
        if field := self._any(Field):
            field.setText(self.dice.choice(TYPED))
            QTest.keyClick(field, Qt.Key.Key_Return)

    def choose(self):
        if choice := self._any(Choice):
            choice.setCurrentIndex(self.dice.randrange(choice.count()))
            choice.activated.emit(choice.currentIndex())

    def command(self):
        name = self.dice.choice(sorted(self.window.commands.keys() - {"quit"}))
        self.last = name
        self.window.commands[name].trigger()
        if not self.window.engine.playing and self.dice.random() < 0.5:
            self.window.commands["play"].trigger()

    def point(self):
        canvas = self.dice.choice(self.window.canvases)
        drag(canvas.viewport(), *(self._spot(canvas) for _ in range(self.dice.randint(1, 3))))
        canvas.zoom_by(self.dice.choice((1, 1, 0.1, 30)))

    def space(self):
        self.window.commands["space"].trigger()
        self.point()

    def wakes(self):
        rules = {name: self.dice.choice((0, 0.2)) for name in ("seek_upwash", "clear_view")}
        self.window.change(rules | {"dimensions": 2, "wingspan": self.dice.choice((0.001, 1, 30))})

    def rewind(self):
        strip = self.window.workspace.chart.plot
        drag(strip.viewport(), self._spot(strip), self._spot(strip))
        self.window.commands["play"].trigger()

    def preset(self):
        self.window.open_preset(self.dice.choice(list(presets())))

    def lesson(self):
        lesson = self.dice.choice(list(lessons().values()))
        self.window.lessons.begin(lesson)
        self.window.lessons.turn_to(self.dice.randrange(len(lesson.pages)))
        self.window.findChild(QPushButton, "add_point").click()

    def unfold(self):
        panel = self.window.workspace.panel
        self.dice.choice([*(fold.button for fold in (*panel.folds.values(), panel.look)), panel.hold]).click()

    def resize(self):
        self.window.resize(self.dice.randint(300, 1920), self.dice.randint(200, 1080))

    def record(self):
        self.window.commands["record"].trigger()

    def export(self):
        for dialog in self.window.findChildren(QDialog):
            dialog.reject()
        self.window.commands[self.dice.choice(("export_video", "export_data"))].trigger()
        self.window.findChildren(QPushButton, "export")[-1].click()

    def keep(self):
        for name in ("keep_page", self.dice.choice(("glide", "update_page", "preview", "keep_page"))):
            self.window.commands[name].trigger()

    def edit_page(self):
        editor = self.window.storyboard.view.beside
        kinds = (QLineEdit, QPlainTextEdit, QCheckBox, QToolButton)
        if shown := [each for kind in kinds for each in editor.findChildren(kind) if each.isVisible()]:
            if isinstance(widget := self.dice.choice(shown), QCheckBox | QToolButton):
                widget.click()
            else:
                widget.selectAll()
                QTest.keyClicks(widget, self.dice.choice((*TYPED, "A caption", '"""\\')))
                QTest.keyClick(widget, Qt.Key.Key_Return)

    def pick_page(self):
        if strip := self._any(Strip):
            QTest.mouseClick(strip.viewport(), LEFT, pos=self._spot(strip))
            self.window.storyboard.model.move(self.dice.randrange(5))

    def undo(self):
        for name in ("undo", "redo"):
            for _ in range(self.dice.randrange(4)):
                self.window.commands[name].trigger()

    def copy_lesson(self):
        self.dice.choice(self.window.commands.menus["Start from a lesson"].actions()).trigger()

    def export_pages(self):
        for dialog in self.window.findChildren(QDialog):
            dialog.reject()
        self.window.commands[self.dice.choice(("export_film", "export_figure"))].trigger()
        for button in self.window.findChildren(QPushButton, "export"):
            if button.isVisible():
                button.click()

    def sweep(self):
        self.window.experiments.shown().start.click()

    def reopen(self):
        self.window.commands["save"].trigger()
        self.window.commands["open"].trigger()

    def calm_down(self):
        """Whatever was done, the window must come back to a flying flock."""
        window = self.window
        for dialog in window.findChildren(QDialog):
            dialog.reject()
        window.storyboard.view.set_shown(False)
        if window.recording.active:
            self.record()
        if window.experiments.view and window.experiments.view.running:
            self.sweep()
            wait_until(lambda: not window.experiments.view.running)
        wait_until(lambda: not (window.documents.busy or window.recording.busy))
        window.open_preset("flock")
        assert fly(window, 5).parameters.n == 1000

    def _any(self, kind):
        shown = [widget for widget in self.window.findChildren(kind) if widget.isVisible()]
        return self.dice.choice(shown) if shown else None

    def _spot(self, widget):
        return QPoint(
            self.dice.randint(1, max(widget.width(), 1)), self.dice.randint(1, max(widget.height(), 1))
        )


def linger(seconds):
    end = time.monotonic() + seconds
    wait_until(lambda: time.monotonic() > end)


def endure(minutes, seed, folder):
    os.environ["VICSEK_HOME"] = str(folder)
    raise_timer_resolution()
    faults, stalls, waits, beat = [], [], [], time.perf_counter()
    sys.excepthook = lambda *fault: (faults.append(fault[1]), sys.__excepthook__(*fault))
    threading.excepthook = lambda fault: sys.excepthook(*fault[:3])
    # pyqtgraph makes a warning of an exception in a paint.
    warnings.filterwarnings("error", "Ignored exception")
    qInstallMessageHandler(lambda _kind, _context, text: (faults.append(text), print("Qt:", text)))
    window = MainWindow()
    monkey = Monkey(window, seed, folder)
    dialogs.ask_save_path, dialogs.ask_open_path = monkey.ask_save_path, monkey.ask_open_path
    window.show()
    settle(window)
    memory.after_loading()

    def feel_pulse():
        nonlocal beat
        if (gap := time.perf_counter() - beat) > 0.2:
            stalls.append((round(gap * 1000), monkey.last, window.frame.parameters.n))
        beat = time.perf_counter()

    pulse, start, beat = QTimer(interval=10), time.monotonic(), time.perf_counter()
    pulse.timeout.connect(feel_pulse)
    pulse.start()
    for minute in range(1, minutes + 1):
        while time.monotonic() < start + 60 * minute:
            monkey.act()
            linger(monkey.dice.uniform(0.02, 0.5))
        # Memory is compared in one and the same state, since a million birds rightly need more.
        monkey.calm_down()
        linger(4)
        for video in folder.glob("*.mp4"):
            video.unlink()
        used = psutil.Process().memory_info().rss / 1e6
        print(f"minute {minute}: {monkey.done.total()} actions, {used:.0f} MB, stalls {stalls}", flush=True)
        waits += [milliseconds for milliseconds, *_ in stalls]
        stalls.clear()
    window.close()
    print(f"{len(waits)} stalls in {monkey.done.total()} actions; the longest {max(waits, default=0)} ms")
    print(f"{len(faults)} exceptions or Qt warnings")
    return bool(faults)


if __name__ == "__main__":
    memory.before_loading()
    application = QApplication([])
    application.setStyle("Fusion")
    with tempfile.TemporaryDirectory() as home:
        sys.exit(endure(int(sys.argv[1]), int([*sys.argv, 1][2]), Path(home)))
