"""Run this checkout on a Windows Python, under Wine. Needs Debian on x86-64, root, micromamba and uv.

python packaging/wine.py [vicsek arguments]
python packaging/wine.py test [pytest arguments]
python packaging/wine.py standalone                    builds into dist/windows
python packaging/wine.py app [vicsek arguments]        runs what that built; with no arguments, its window
python packaging/wine.py launch [launch.py arguments]  runs the launcher, in a copy of the checkout
python packaging/wine.py python [Python's arguments]

The first run installs everything into ~/.cache/vicsek-gui-wine, and resumes if it is interrupted. Delete that
folder to uninstall. Windows open on DISPLAY. Drive Z: is this computer's files, and C: is wine/drive_c there.
"""

import os
import platform
import re
import shutil
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from licences import fetch_native_texts

ROOT = Path(__file__).resolve().parent.parent
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "vicsek-gui-wine"
DEBIAN = CACHE / "debian"
PREFIX = CACHE / "wine"
PYTHON = CACHE / "python"

DEBIAN_RELEASE = "trixie"  # It has Wine 10. Wine 8 is too old.
DEBIAN_PACKAGES = "wine,wine64,fonts-wine,fonts-liberation,fonts-dejavu-core,libxcursor1,libxi6,libxrandr2"
PYTHON_VERSION = "3.11"
CONSTRAINTS = "packaging/constraints.txt"
PYSIDE = "6.9.3"  # The pinned one needs Windows' own ICU, which Wine lacks.
# Each names a file or a program of Linux.
NOT_INHERITED = ("PYTHONHOME", "VIRTUAL_ENV", "LD_LIBRARY_PATH", "LD_PRELOAD", "WAYLAND_DISPLAY")


def main(arguments: list[str]) -> None:
    if arguments in (["-h"], ["--help"]):
        print(__doc__)
        return
    check_computer()
    install()
    environment = wine_environment()
    executable = PYTHON / "python.exe"
    match arguments:
        case ["test", *rest]:
            os.chdir(ROOT)
            arguments = ["-m", "pytest", *rest]
        case ["standalone", *rest]:
            os.chdir(ROOT)
            fetch_native_texts()  # It needs apt.
            arguments = ["-m", "PyInstaller", "--noconfirm", "--clean", "packaging/standalone.spec"]
            arguments += ["--distpath=dist/windows", "--workpath=build/windows", *rest]
        case ["app", *rest]:
            executable, arguments = copy_app() / ("vicsek.exe" if rest else "Vicsek GUI.exe"), rest
            del environment["PYTHONPATH"], environment["WINEPATH"]
        case ["launch", *rest]:
            arguments = [windows_path(copy_checkout() / "packaging" / "launch.py"), *rest]
            del environment["PYTHONPATH"]
            run(["cp", "-rL", "--parents", "/etc/ssl/certs", str(DEBIAN)])  # pip may be set to trust these.
        case ["python", *rest]:
            arguments = rest
        case _:
            arguments = ["-P", "-m", "vicsek_gui", *arguments]
    command = in_new_debian(["wine", windows_path(executable), *arguments])
    os.execvpe(command[0], command, environment)


def check_computer() -> None:
    if not shutil.which("apt-get") or platform.machine() != "x86_64" or not Path("/lib").is_symlink():
        sys.exit("This needs Debian 12 or later, on x86-64.")
    if os.geteuid() != 0:
        sys.exit("This needs root, to install a newer Debian in a folder and to mount it.")
    for folder in (ROOT, CACHE):
        if folder.is_relative_to("/usr"):
            sys.exit(f"Wine would not see {folder}, because it gets a /usr of its own.")


def in_new_debian(command: Sequence[str]) -> list[str]:
    """The command with the newer Debian's /etc and /usr, which it alone sees. Other paths stay the same."""
    script = 'mount --bind "$0/etc" /etc && mount --bind "$0/usr" /usr && exec "$@"'
    return ["unshare", "--mount", "sh", "-c", script, str(DEBIAN), *command]


def wine_environment() -> dict[str, str]:
    inherited = {name: value for name, value in os.environ.items() if name not in NOT_INHERITED}
    return inherited | {
        "PATH": "/usr/bin:/usr/sbin",
        "LC_ALL": "C.UTF-8",  # Wine reads file names in the locale's encoding.
        "PYTHONPATH": windows_path(ROOT),
        "WINEPREFIX": str(PREFIX),
        "WINEPATH": ";".join(windows_path(folder) for folder in (PYTHON, PYTHON / "Library" / "bin")),
        "WINEDEBUG": os.environ.get("WINEDEBUG", "-all"),
        # Microsoft's C runtime, which comes with Python; no Mono, Gecko, menu entries or Wayland.
        "WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree=;mshtml=;winemenubuilder.exe=;winewayland.drv=",
    }


def windows_path(path: Path) -> str:
    return "Z:" + str(path).replace("/", "\\")


def copy_checkout() -> Path:
    """The launcher would replace the checkout's own .venv with one for Windows. The copy keeps its .venv."""
    copy = CACHE / "checkout"
    for folder in ("vicsek_gui", "packaging", "tests", "docs", "assets"):
        shutil.rmtree(copy / folder, ignore_errors=True)
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for file in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / file, copy)
    (copy / CONSTRAINTS).write_text(constraints_for_wine())
    return copy


def copy_app() -> Path:
    """The copy gets Microsoft's C runtime, which is part of Windows. Wine's lacks some functions."""
    built, copy = ROOT / "dist" / "windows" / "vicsek", CACHE / "app"
    if not (built / "vicsek.exe").exists():
        sys.exit("Build the app first: python packaging/wine.py standalone")

    def make_copy() -> None:
        shutil.rmtree(copy, ignore_errors=True)
        shutil.copytree(built, copy)
        shutil.copy(PYTHON / "ucrtbase.dll", copy)

    once("app", str((built / "vicsek.exe").stat().st_mtime_ns), make_copy)
    return copy


def constraints_for_wine() -> str:
    return re.sub(
        r"(?m)^(pyside6-essentials|shiboken6)==.*", rf"\1=={PYSIDE}", (ROOT / CONSTRAINTS).read_text()
    )


def install() -> None:
    requirements = (ROOT / "pyproject.toml").read_text() + constraints_for_wine()
    once("debian", f"{DEBIAN_RELEASE} {DEBIAN_PACKAGES}", install_debian)
    once("wine", DEBIAN_RELEASE, make_prefix)
    once("python", PYTHON_VERSION, install_python)
    once("packages", f"{ROOT}\n{requirements}", install_packages)


def once(name: str, recipe: str, step: Callable[[], None]) -> None:
    """Run a step of the installation, unless it has been completed with this recipe."""
    stamp = CACHE / f"{name}.done"
    if stamp.exists() and stamp.read_text() == recipe:
        return
    print(f"Installing into {CACHE}: {name}", file=sys.stderr)
    CACHE.mkdir(parents=True, exist_ok=True)
    stamp.unlink(missing_ok=True)
    step()
    stamp.write_text(recipe)


def install_debian() -> None:
    if not shutil.which("mmdebstrap"):
        run(["apt-get", "update"])
        run(["apt-get", "install", "--yes", "--no-install-recommends", "mmdebstrap"])
    run(["rm", "-rf", "--one-file-system", str(DEBIAN)])
    proxies = output(["apt-config", "dump", "--no-empty", "Acquire::http::Proxy", "Acquire::https::Proxy"])
    options = [f"--aptopt={line}" for line in proxies.splitlines()]
    options += ["--variant=essential", f"--include={DEBIAN_PACKAGES}"]
    # In a mount namespace, so that an interruption leaves nothing mounted.
    run(["unshare", "--mount", "mmdebstrap", *options, DEBIAN_RELEASE, str(DEBIAN), debian_mirror()])
    shutil.copy("/etc/hosts", DEBIAN / "etc")


def debian_mirror() -> str:
    mirrors = output(["apt-get", "indextargets", "--format", "$(REPO_URI)", "Label: Debian"]).split()
    return (
        mirrors[0] if mirrors else sys.exit("apt knows no mirror of Debian. Has `apt-get update` been run?")
    )


def make_prefix() -> None:
    run(in_new_debian(["sh", "-c", "wine wineboot --init && wineserver --wait"]), wine_environment())


def install_python() -> None:
    run(["rm", "-rf", str(PYTHON), str(CACHE / "packages.done")])
    options = ["--yes", "--quiet", "--platform=win-64", "--channel=conda-forge", f"--prefix={PYTHON}"]
    run([program("micromamba"), "create", *options, f"python={PYTHON_VERSION}"])


def install_packages() -> None:
    constraints = CACHE / "constraints.txt"
    constraints.write_text(constraints_for_wine())
    options = ["--python-platform=x86_64-pc-windows-msvc", f"--python-version={PYTHON_VERSION}"]
    options += [f"--target={PYTHON / 'Lib' / 'site-packages'}", "--only-binary=:all:"]
    options += [f"--constraint={constraints}", "--no-binary=vicsek-gui"]
    run([program("uv"), "pip", "install", *options, f"--editable={ROOT}[test,standalone]"])


def program(name: str) -> str:
    return shutil.which(name) or sys.exit(f"This needs {name}, which is not on the PATH.")


def run(command: Sequence[str], environment: dict[str, str] | None = None) -> None:
    if subprocess.run(["nice", *command], env=environment, stdout=sys.stderr).returncode:
        sys.exit(f"This failed: {' '.join(command)}\nThe next run resumes the installation here.")


def output(command: Sequence[str]) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
