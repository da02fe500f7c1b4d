from tests.window.monkey import Monkey, linger
from vicsek_gui.window.documents import dialogs


def test_a_short_monkey_causes_no_exception_warning_or_hang(window, tmp_path, monkeypatch):
    monkey = Monkey(window, 1, tmp_path)
    for name in ("ask_save_path", "ask_open_path"):
        monkeypatch.setattr(dialogs, name, getattr(monkey, name))
    for trick in [*monkey.tricks, *[None] * 80]:
        monkey.act(trick)
        linger(0.02)
    monkey.calm_down()
