import sys
from types import SimpleNamespace
from unittest.mock import Mock

from vicsek_gui.runtime import progress


def test_a_notebook_shows_a_bar_only_for_work_that_lasts(monkeypatch):
    ipython, clock = Mock(), SimpleNamespace(monotonic=lambda: now)
    handle, now = ipython.display.DisplayHandle(), 0
    monkeypatch.setitem(sys.modules, "IPython", ipython)
    monkeypatch.setattr(progress, "time", clock)
    with progress.notebook_bar("<Runs>") as report:
        report(0, 100)
        assert not handle.mock_calls
        now = 30
        report(25, 100)
        with progress.notebook_bar("Steps") as inner:
            now = 60
            inner(1, 2)
    shown = handle.display.call_args.args[0]["text/html"]
    assert shown == '<progress value="25" max="100"></progress> &lt;Runs&gt;: 25 of 100, 0:01:30 left'
    assert handle.update.call_args.args[0]["text/html"] == ""
