"""`show` from programs that have already done something with Qt."""

import ctypes
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import pytest
import qtawesome

import vicsek_gui
from tests.window.driving import control, pixels
from vicsek_gui import Parameters
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.window.actions import key_name, present_keys
from vicsek_gui.window.start import desktop, host_program
from vicsek_gui.window.start.timing import raise_timer_resolution
from vicsek_gui.window.widgets import icons


def stand_in(monkeypatch, binding, made_by, platform="xcb", loops=0):
    application = Mock(**{"arguments.return_value": [made_by], "platformName.return_value": platform})
    application.property.return_value, application.thread().loopLevel.return_value = None, loops
    core = SimpleNamespace(QCoreApplication=SimpleNamespace(instance=lambda: application))
    monkeypatch.setitem(sys.modules, "PySide6.QtCore", None)
    monkeypatch.setitem(sys.modules, f"{binding}.QtCore", core)
    monkeypatch.setitem(sys.modules, binding, sys.modules.get(binding) or SimpleNamespace())


@pytest.mark.parametrize(
    ("program", "at_a_prompt", "holds", "returns_at_once"),
    [
        (("PySide6", "mine.py"), False, True, True),
        (("PySide6", "matplotlib"), False, True, False),
        (("PySide6", "matplotlib"), True, True, True),
        (("PySide6", "matplotlib", "xcb", 1), False, True, True),
        (("PySide6", "vicsek", "offscreen"), False, False, False),
        (("PyQt5", "spyder"), False, False, True),
        (("PyQt6", "matplotlib"), False, False, False),
    ],
)
def test_where_the_window_opens_and_whether_show_waits(
    monkeypatch, program, at_a_prompt, holds, returns_at_once
):
    with monkeypatch.context() as patch:
        patch.delenv("QT_QPA_PLATFORM")
        stand_in(patch, *program)
        if at_a_prompt:
            patch.setattr(sys, "ps1", ">>> ", raising=False)
        found = host_program.can_open_window(), host_program.runs_event_loop()
    assert found == (holds, returns_at_once)


@pytest.mark.parametrize("made_by", ["matplotlib", " "])
@pytest.mark.parametrize(("loop", "returns_at_once"), [("qt6", True), (None, False), ("inline", False)])
def test_in_ipython_show_waits_unless_qt_is_being_run(monkeypatch, made_by, loop, returns_at_once):
    shell = SimpleNamespace(active_eventloop=loop)
    with monkeypatch.context() as patch:
        stand_in(patch, "PySide6", made_by)
        patch.setitem(sys.modules, "IPython", SimpleNamespace(get_ipython=lambda: shell))
        found = host_program.runs_event_loop()
    assert found == returns_at_once


def test_the_standalone_app_keeps_its_libraries_from_the_file_manager(monkeypatch, tmp_path):
    bundle, seen = tmp_path / "_internal", {}
    ours = {
        "LD_LIBRARY_PATH": f"{bundle}{os.pathsep}{tmp_path}",
        "QT_PLUGIN_PATH": str(bundle / "plugins"),
        "_PYI_PARENT_PROCESS_LEVEL": "1",
    }
    for name, value in ours.items():
        monkeypatch.setenv(name, value)
    monkeypatch.setattr(sys, "_MEIPASS", str(bundle), raising=False)
    monkeypatch.setattr(desktop, "_set_dll_folder", Mock())
    monkeypatch.setattr(desktop, "QDesktopServices", Mock(openUrl=lambda url: seen.update(os.environ)))
    before = dict(os.environ)
    desktop.show_folder(tmp_path)
    others = {name: value for name, value in before.items() if name not in ours}
    assert seen == others | {"LD_LIBRARY_PATH": str(tmp_path)}
    assert dict(os.environ) == before


def complain(_items):
    raise OSError(f"No display, with QT_API = {os.getenv('QT_API')}")


def allow(_items):
    pass


def note_the_flock(scenario):
    Path(os.environ["FLOCK_NOTE"]).write_text(f"{scenario.seed} {scenario.parameters.n}")


def test_beside_pyqt_the_flock_reaches_another_process_and_its_complaint_comes_back(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "PyQt5", SimpleNamespace())
    monkeypatch.setenv("QT_API", "pyqt5")
    monkeypatch.setenv("FLOCK_NOTE", str(note := tmp_path / "note"))
    monkeypatch.setattr(host_program, "runs_event_loop", lambda: False)
    monkeypatch.setattr("vicsek_gui.window.application.launch", note_the_flock)
    monkeypatch.setattr("vicsek_gui.window.application._check_display_in_child", complain)
    with pytest.raises(OSError, match=r"No display, with QT_API = (?!pyqt5)"):
        vicsek_gui.show(Parameters(n=30), 7)
    assert not note.exists()
    monkeypatch.setattr("vicsek_gui.window.application._check_display_in_child", allow)
    vicsek_gui.show(Parameters(n=30), 7)
    assert note.read_text() == "7 30"


@pytest.mark.long
def test_python_leaves_quietly_with_a_window_open_and_recording(private_folders):
    program = """
from PySide6.QtWidgets import QApplication
from tests.window.driving import fly
from vicsek_gui import show
application = QApplication([])
window = show()
fly(window, 2)
window.commands["record"].trigger()
for _ in range(3):
    fly(window, 3)
"""
    ended = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, env=os.environ)
    said = [line for line in ended.stderr.splitlines() if "This plugin does not support" not in line]
    (video,) = private_folders.glob("*.mp4")
    assert ended.returncode == 0 and len(said) == 1 and str(video) in said[0]


@pytest.mark.long
def test_python_leaves_quietly_and_soon_with_a_sweep_under_way():
    program = """
from PySide6.QtWidgets import QApplication
from tests.window.driving import fly, wait_until
from vicsek_gui import Parameters, show
import threading
application = QApplication([])
window = show(Parameters(n=2000))
fly(window, 2)
view = window.experiments.shown()
view.form.steps.setValue(10**7)
view.start.click()
wait_until(lambda: any(thread.name.startswith("sweep_") for thread in threading.enumerate()))
"""
    ended = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=200)
    assert ended.returncode == 0 and "Traceback" not in ended.stderr


def test_windows_gets_whole_milliseconds(monkeypatch):
    timers, intervals = Mock(), []
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        patch.setattr(ctypes, "WinDLL", {"winmm": timers}.get, raising=False)
        patch.setattr(sys, "getswitchinterval", lambda: 0.005)
        patch.setattr(sys, "setswitchinterval", intervals.append)
        raise_timer_resolution()()
    assert intervals == [0.001]
    assert [(name, given) for name, given, _ in timers.method_calls] == [
        ("timeBeginPeriod", (1,)),
        ("timeEndPeriod", (1,)),
    ]


def test_the_window_opens_where_the_icon_font_is_forbidden(open_window, monkeypatch):
    monkeypatch.setattr(qtawesome.IconicFont, "load_font", Mock(side_effect=qtawesome.FontError))
    monkeypatch.setattr(icons, "_font", icons._font.__wrapped__)
    button = control(open_window(Scenario(Parameters(n=5))), "fit_button")
    assert button.icon().isNull() and pixels(button).std() > 10, "it shows its word"


def test_a_mac_is_told_its_own_key_for_presenting(qapp, monkeypatch):
    keys = [each.toString() for each in present_keys()]
    assert len(set(keys)) == len(keys) and {"F11", "F5"} <= set(keys)
    monkeypatch.setattr(sys, "platform", "darwin")
    assert key_name("present").endswith("F")
