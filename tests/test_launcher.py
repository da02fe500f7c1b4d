"""The launcher's decisions. CI runs its real installation."""

import os
import shutil
import site
import stat
import subprocess
import sys
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import SimpleNamespace

import pytest

from vicsek_gui.runtime import system_libraries

ROOT = Path(__file__).parent.parent
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


@pytest.fixture
def launcher(tmp_path, monkeypatch):
    """The launcher of a new checkout, whose commands are noted and not run."""
    (tmp_path / "packaging").mkdir()
    for name in ("pyproject.toml", "packaging/constraints.txt", "packaging/launch.py"):
        shutil.copy(ROOT / name, tmp_path / name)
    monkeypatch.setattr(sys, "path", sys.path.copy())
    spec = spec_from_file_location("launch", tmp_path / "packaging/launch.py")
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    Path(module.PYTHON).parent.mkdir(parents=True)
    Path(module.PYTHON).touch()
    module.commands, module.failing, module.pip_settings = [], "no command has this", b""
    module.complaint = ""

    def run(command, **_):
        line = command if isinstance(command, str) else " ".join(command)
        module.commands.append(line)
        return subprocess.CompletedProcess(
            command, int(module.failing in line), module.pip_settings, module.complaint
        )

    monkeypatch.setattr(subprocess, "run", run)
    return module


@pytest.fixture
def debian_without_xcb_cursor(monkeypatch):
    monkeypatch.setattr(shutil, "which", lambda program: program)
    monkeypatch.setattr(system_libraries, "_loads", lambda library: "xcb-cursor" not in library)


def installs(launcher, project):
    launcher.commands.clear()
    launcher.install_python_packages(project)
    return any("--editable" in line for line in launcher.commands)


def test_it_installs_again_only_when_more_is_needed(launcher):
    projects = [".", ".", ".[test]", ".[test]", "."]
    assert [installs(launcher, project) for project in projects] == [True, False, True, False, False]
    (launcher.ROOT / launcher.CONSTRAINTS).write_text("numpy==2.3.0\n")
    assert installs(launcher, ".")


def test_a_failed_installation_is_told_and_tried_again(launcher):
    launcher.failing = "--editable"
    for _ in range(2):
        with pytest.raises(SystemExit, match="installation failed"):
            installs(launcher, ".")


def test_pins_that_do_not_suit_this_computer_give_way(launcher, capsys):
    launcher.failing = "--constraint"
    assert installs(launcher, ".")
    assert "tested versions could not be installed" in capsys.readouterr().err
    assert not installs(launcher, ".")


def test_a_mirror_set_up_for_pip_is_used(launcher):
    launcher.pip_settings = b"global.index-url='file:///mirror'"
    installs(launcher, ".")
    assert " -m pip install " in launcher.commands[-1]


def test_root_gets_the_missing_libraries_installed(launcher, debian_without_xcb_cursor, monkeypatch):
    monkeypatch.setattr(os, "geteuid", lambda: 0)
    launcher.prepare("open")
    assert [line.split()[-1] for line in launcher.commands if "apt-get" in line] == ["libxcb-cursor0"]


def test_others_are_offered_the_command(launcher, debian_without_xcb_cursor, monkeypatch, capsys):
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    launcher.prepare("run")
    assert "apt-get" not in capsys.readouterr().err
    launcher.prepare("open")
    assert "sudo apt-get install libxcb-cursor0\n" in capsys.readouterr().err
    assert not [line for line in launcher.commands if "apt-get" in line]


@pytest.mark.parametrize(
    ("complaint", "cause"),
    [
        ("ERROR: No matching distribution found for av>=15.1", "av has no ready-made version for Python 3"),
        (
            "Retrying after connection broken by 'NewConnectionError'. No matching distribution found for av",
            "online",
        ),
        ("[Errno 28] No space left on device", "reason is above"),
    ],
)
def test_a_failed_installation_names_its_true_cause(launcher, complaint, cause):
    launcher.failing, launcher.complaint = "--editable", complaint
    with pytest.raises(SystemExit, match=cause):
        installs(launcher, ".")


def test_an_environment_whose_python_is_gone_is_made_again(launcher):
    installs(launcher, ".")
    launcher.failing = f"{launcher.PYTHON} -I"
    assert installs(launcher, ".")
    assert any("venv --clear" in line for line in launcher.commands)


def test_on_windows_the_tested_versions_are_copied_by_uv_or_else_by_pip(launcher, monkeypatch):
    monkeypatch.setattr(launcher, "sys", SimpleNamespace(platform="win32", stderr=sys.stderr))
    launcher.failing = "-m uv"
    installs(launcher, ".")
    by_uv, by_pip = launcher.commands[-2:]
    assert "--link-mode=copy" in by_uv and "--constraint" in by_pip


def test_the_checkout_is_found_in_any_code_page_and_though_hidden(launcher, monkeypatch):
    (packages := launcher.ENVIRONMENT / "Lib" / "site-packages").mkdir(parents=True)
    (pointer := packages / "_editable_impl_vicsek_gui.pth").write_bytes("C:/Users/Zoë".encode())
    launcher.keep_the_checkout_importable()
    sys.path.remove(str(launcher.ROOT))
    site.addsitedir(str(packages))
    assert pointer.read_bytes().isascii() and sys.path[-1] == str(launcher.ROOT)
    assert not launcher.commands

    real = Path.stat
    with monkeypatch.context() as patch:
        hidden = SimpleNamespace(st_flags=stat.UF_HIDDEN)
        patch.setattr(Path, "stat", lambda path, **how: hidden if path == pointer else real(path, **how))
        launcher.keep_the_checkout_importable()
    assert launcher.commands == [f"chflags -R nohidden {launcher.ENVIRONMENT}"]


def test_a_windows_without_the_cpp_runtime_borrows_that_of_qt(monkeypatch):
    tried = []
    monkeypatch.setattr(system_libraries, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(system_libraries, "_loads", tried.append)
    system_libraries.load_cpp_runtime()
    assert Path(tried[-1]).parts[-2:] == ("shiboken6", "msvcp140.dll")
    assert "Visual C++" in system_libraries.explain_import_failure(ImportError("DLL load failed"))
