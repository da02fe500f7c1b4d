import gc
import os
import signal
import sys
import threading

import matplotlib
import pytest
from hypothesis import settings
from PySide6.QtGui import QFont

os.environ["QT_QPA_PLATFORM"] = "offscreen"
if sys.platform == "win32":  # There the offscreen platform has no fonts.
    os.environ["QT_QPA_FONTDIR"] = f"{matplotlib.get_data_path()}/fonts/ttf"
    QFont.insertSubstitution("Sans Serif", "DejaVu Sans")
    QFont.insertSubstitution("monospace", "DejaVu Sans Mono")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--long", action="store_true", help="also run the slow checks")


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--long"):
        for item in items:
            if item.get_closest_marker("long"):
                item.add_marker(pytest.mark.skip(reason="slow: run with --long"))


def pytest_collection_finish():
    gc.freeze()  # Or each full collection would walk all that the libraries have loaded.


@pytest.fixture(autouse=True, scope="session")
def ctrl_c_is_heard():
    """A job that a shell put in the background ignores SIGINT, and so would the programs that it starts."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def private_folders(tmp_path_factory, monkeypatch):
    """Keep the tests' settings, logs and recordings out of the user's own folders."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("VICSEK_HOME", str(home))
    return home


@pytest.fixture(autouse=True)
def no_thread_left_running():
    before = set(threading.enumerate())
    yield
    started = [thread for thread in set(threading.enumerate()) - before if not thread.daemon]
    for thread in started:
        thread.join(5)
    assert not [thread.name for thread in started if thread.is_alive()]
