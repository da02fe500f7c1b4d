"""Install what is missing, then run, test or freeze the program. Needs only Python 3.11 or later.

python packaging/launch.py [vicsek arguments]
python packaging/launch.py test [pytest arguments]
python packaging/launch.py standalone
"""

import hashlib
import os
import platform
import re
import shutil
import signal
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit(f"Vicsek GUI needs Python 3.11 or later, and this is {sys.version.split()[0]}.")

ROOT = Path(__file__).resolve().parent.parent
sys.path.insert(0, str(ROOT))

from vicsek_gui.runtime import system_libraries  # noqa: E402

# iCloud, which syncs a Mac's Desktop and Documents, hides what is in ".venv" but leaves ".nosync" alone.
ENVIRONMENT = ROOT / ("venv.nosync" if sys.platform == "darwin" else ".venv")
PYTHON = str(ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python"))
STAMP = ENVIRONMENT / "installed.txt"
CONSTRAINTS = "packaging/constraints.txt"
EXTRAS = ("test", "standalone")
# The programs that a command needs, and their Debian packages.
PROGRAMS = {
    "test": {
        "Xvfb": "xvfb",
        "xdotool": "xdotool",
        "chromium": "chromium",
        "chromedriver": "chromium-driver",
        "node": "nodejs",
        "npm": "npm",
    },
    "standalone": {"objdump": "binutils"},
}
ALL_CORES = ["--numprocesses=logical", "--maxprocesses=4", "--dist=worksteal"]


def main(arguments: list[str]) -> None:
    command = arguments[0] if arguments else "open"
    # Installing leaves the bytecode to the first start, which must be able to keep it.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    prepare(command)
    if command == "test":
        os.chdir(ROOT)
        hand_over([PYTHON, "-m", "pytest", *ALL_CORES, *arguments[1:]])
    elif command == "standalone":
        os.chdir(ROOT)
        hand_over([PYTHON, "-m", "PyInstaller", "--noconfirm", "--clean", "packaging/standalone.spec"])
    else:
        hand_over([PYTHON, "-P", "-m", "vicsek_gui", *arguments])


def prepare(command: str) -> None:
    packages = missing_system_packages(command)
    if not find_spec("ensurepip") and shutil.which("apt-get") and not STAMP.exists():
        # Debian keeps this part of Python in a package of its own.
        install_system_packages([f"python3.{sys.version_info.minor}-venv", *packages])
        packages = []
    elif packages and os.geteuid() != 0:
        install_system_packages(packages)  # It may ask a question, so nothing else should print.
        packages = []
    with ThreadPoolExecutor(1) as background:
        system = background.submit(install_system_packages, packages)
        install_python_packages(f".[{command}]" if command in EXTRAS else ".")
        system.result()


def missing_system_packages(command: str) -> list[str]:
    if sys.platform != "linux" or not shutil.which("apt-get") or command not in ("open", "record", *EXTRAS):
        return []
    libraries = dict(system_libraries.DRAWING)
    if command != "record":
        libraries |= system_libraries.X11
        libraries |= system_libraries.WAYLAND if os.environ.get("WAYLAND_DISPLAY") else {}
    absent = [package for program, package in PROGRAMS.get(command, {}).items() if not shutil.which(program)]
    return system_libraries.missing_packages(libraries) + absent


def install_system_packages(packages: list[str]) -> None:
    """A failure here is not final: the program itself says what it cannot do without."""
    if not packages:
        return
    command = system_libraries.install_command(packages)
    if os.geteuid() != 0:
        say(f"Some system packages are missing. This installs them:\n  {command}")
        if sys.stdin.isatty() and shutil.which("sudo") and agrees("Run it now?"):
            subprocess.run(command, shell=True)
        return
    say(f"Installing system packages: {' '.join(packages)}")
    apt = subprocess.run(
        f"apt-get update; apt-get install --yes --no-install-recommends {' '.join(packages)}",
        shell=True,
        env=os.environ | {"DEBIAN_FRONTEND": "noninteractive"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )
    if apt.returncode:
        say(f"{apt.stderr}The system packages could not be installed. To try again:\n  {command}")


def install_python_packages(project: str) -> None:
    recipe = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", CONSTRAINTS))
    digest = hashlib.sha256(recipe + os.fsencode(ROOT)).hexdigest()
    keep_the_checkout_importable()
    # An environment dies when the Python that made it is moved or upgraded, though its files stay.
    alive = STAMP.exists() and succeeds([PYTHON, "-I", "-c", "import vicsek_gui.version"], quiet=True)
    installed = (
        [stamp for stamp in STAMP.read_text().splitlines() if stamp.startswith(digest)] if alive else []
    )
    if any(stamp.startswith(f"{digest} {project}") for stamp in installed):  # ".[test]" includes "."
        return
    say(f"Installing into {ENVIRONMENT}. This happens once, and takes about a minute.")
    make_environment()
    run_installers(project)
    keep_the_checkout_importable()
    STAMP.write_text("\n".join([*installed, f"{digest} {project}"]))


def run_installers(project: str) -> None:
    # Building Qt or LLVM from source would fail slowly, where an older wheel may do.
    pip = [PYTHON, "-m", "pip", "install", "--disable-pip-version-check", "--only-binary=:all:"]
    pinned, editable = ["--constraint", CONSTRAINTS], ["--editable", project]
    # uv is several times faster than pip, but would not heed a mirror that is set up for pip.
    if not pip_has_a_mirror() and succeeds([*pip, "--quiet", *pinned, "uv"]):
        uv = [PYTHON, "-m", "uv", "pip", "install", "--python", PYTHON]
        uv += ["--only-binary=:all:", "--no-binary=vicsek-gui"]
        if sys.platform == "win32" or "onedrive" in str(ROOT).lower():
            uv += ["--link-mode=copy"]  # OneDrive refuses hard links, and its folders can have any name.
        if succeeds([*uv, *pinned, *editable]):
            return
        say("uv could not install the tested versions. Trying with pip.")
    if succeeds([*pip, "--no-compile", *pinned, *editable]):
        return
    say("The tested versions could not be installed. Trying the newest that suit this computer.")
    last = subprocess.run(
        [*pip, *editable], cwd=ROOT, stdout=sys.stderr, stderr=subprocess.PIPE, text=True, errors="replace"
    )
    if last.returncode:
        sys.exit(f"{last.stderr}The installation failed. {cause_of_failure(last.stderr)}")


def cause_of_failure(complaint: str) -> str:
    """pip finds "no matching distribution" both with no network and with no wheel for this computer."""
    if re.search("connection broken|Could not fetch URL", complaint):
        return "The packages could not be fetched. Is this computer online?"
    if missing := re.search(r"No matching distribution found for ([\w.-]+)", complaint):
        return (
            f"{missing[1]} has no ready-made version for Python {platform.python_version()} on "
            f"{platform.platform()}. Another version of Python, or a newer system, may have one."
        )
    return "The reason is above."


def make_environment() -> None:
    if not succeeds([PYTHON, "-I", "-c", "pass"], quiet=True):
        succeeds([sys.executable, "-m", "venv", "--clear", "--without-pip", str(ENVIRONMENT)])
    if not Path(PYTHON).exists():
        sys.exit(f"Cannot make {ENVIRONMENT}. Copy the project to a folder that you can write to.")
    if ENVIRONMENT.name != ".venv":
        with suppress(OSError):
            (ROOT / ".venv").symlink_to(ENVIRONMENT.name)
    # This does nothing where pip is there already, and so mends an installation that was cut off.
    if not succeeds([PYTHON, "-m", "ensurepip"], quiet=True):
        sys.exit("This Python cannot install pip. Install its venv package, then start again.")


def keep_the_checkout_importable() -> None:
    """See to the .pth file through which the environment finds this checkout."""
    for pattern in ("Lib", "lib/python*"):
        for file in ENVIRONMENT.glob(f"{pattern}/site-packages/*vicsek_gui*.pth"):
            if getattr(file.stat(), "st_flags", 0) & stat.UF_HIDDEN:  # Python and Qt skip hidden files.
                succeeds(["chflags", "-R", "nohidden", str(ENVIRONMENT)])
            # Before 3.12.4 it is read in the system's code page. A relative path is all ASCII.
            if not file.read_bytes().isascii():
                file.unlink()  # It may be a hard link into uv's cache.
                file.write_text(os.path.relpath(ROOT, file.parent) + "\n")


def pip_has_a_mirror() -> bool:
    settings = subprocess.run([PYTHON, "-m", "pip", "config", "list"], capture_output=True).stdout
    return b".index-url=" in settings or b".no-index=" in settings


def succeeds(command: list[str], quiet: bool = False) -> bool:
    """Installers print to stderr, so that `run --json` can be piped even on a first start."""
    output = subprocess.DEVNULL if quiet else sys.stderr
    try:
        return subprocess.run(command, cwd=ROOT, stdout=output, stderr=output).returncode == 0
    except OSError:
        return False


def hand_over(command: list[str]) -> None:
    if os.name != "nt":
        os.execv(command[0], command)
    # Windows has no exec. The child gets Ctrl+C too, and needs time to finish a recording.
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.call(command))


def agrees(question: str) -> bool:
    say(f"{question} [Y/n]")
    return sys.stdin.readline().lower() in ("\n", "y\n", "yes\n")


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


if __name__ == "__main__":
    try:
        main(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)
