"""Every file of the user's that a file of rules imports is known, and read afresh."""

import os
import py_compile
import sys

import pytest

from vicsek_gui import RuleError
from vicsek_gui.model.user_rules.defining.files import rules_defined
from vicsek_gui.model.user_rules.defining.imports import imported_by

LIB = "import sys, pathlib; sys.path.insert(0, str(pathlib.Path(__file__).parent / '../lib'))\n"
WAYS = [
    ("rules/knobs.py", "from knobs import K", "K"),
    ("rules/parts/knobs.py", "from parts import knobs", "knobs.K"),
    ("rules/parts/knobs.py", "import outer", "outer.K"),
    ("lib/knobs.py", LIB + "import knobs", "knobs.K"),
    ("lib/knobs.py", LIB + "def late():\n    import knobs\n    return knobs.K", "late()"),
    ("rules/knobs.py", "import importlib; knobs = importlib.import_module('knobs')", "knobs.K"),
]


@pytest.fixture(autouse=True)
def own_search_path(monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield
    sys.modules.pop("knobs", None)


def loader(tmp_path, helper, imports, value):
    (tmp_path / "rules").mkdir()
    (helper := tmp_path / helper).parent.mkdir(exist_ok=True)
    (tmp_path / "rules/outer.py").write_text("from parts.knobs import K")
    text = f"from vicsek_gui import rule\n{imports}\n@rule(sets='speed')\ndef pace(birds): return {value}"
    return helper, lambda: rules_defined(text, tmp_path / "rules/mine.py")[0]


@pytest.mark.parametrize("way", WAYS)
def test_an_edited_helper_is_known_and_read_afresh(tmp_path, way):
    helper, load = loader(tmp_path, *way)
    helper.write_text("K = 1")
    os.utime(helper, (1e9, 1e9))
    py_compile.compile(helper)
    first = load()
    assert first(None) == 1 and helper.resolve() in imported_by(first.file)
    helper.write_text("K = 2")
    os.utime(helper, (1e9, 1e9 + 0.5))  # In the same second, so Python would trust what it compiled.
    second = load()
    assert second(None) == 2 and second != first


@pytest.mark.parametrize("way", WAYS[:4])
@pytest.mark.parametrize("broken", ["K = (", "K = 1 / 0", None])
def test_so_is_one_that_failed_or_was_missing_at_first(tmp_path, way, broken):
    helper, load = loader(tmp_path, *way)
    if broken:
        helper.write_text(broken)
    with pytest.raises(RuleError):
        load()
    assert helper.resolve() in imported_by(tmp_path / "rules/mine.py")
    helper.write_text("K = 2")
    assert load()(None) == 2
