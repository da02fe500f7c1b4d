# PyInstaller's recipe for the app that needs no Python: python packaging/launch.py standalone
# The Windows branch has been tried only under Wine. The macOS branch is untried.
import shutil
import sys
from pathlib import Path

from PyInstaller.depend.bindepend import get_imports
from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata
from PySide6.QtCore import QSize
from PySide6.QtGui import QImageReader

from vicsek_gui import __version__

HERE = Path(SPECPATH)
PACKAGE = HERE.parent / "vicsek_gui"
ICON = PACKAGE / "window" / "appearance" / "icon.svg"
MANUAL = [
    (str(HERE.parent / "README.md"), "vicsek_gui/manual"),
    (str(HERE.parent / "docs" / "*.md"), "vicsek_gui/manual/docs"),
    (str(HERE.parent / "assets"), "vicsek_gui/manual/assets"),
]
sys.path.insert(0, SPECPATH)

from licences import fetch_native_texts, gather_licences

fetch_native_texts()  # First, because it may fail and the analysis takes minutes.

UNUSED_QT = ("qgtk3", "qpdf", "eglfs", "qevdev", "qvnc", "qlinuxfb", "qtuiotouch", "virtualkeyboard")


def without_unused_qt(binaries):
    """Also drops the system libraries that came only for those parts, such as all of GTK."""
    kept = [entry for entry in binaries if not any(name in entry[0].lower() for name in UNUSED_QT)]
    if sys.platform != "linux":
        return kept
    system = [e for e in kept if e[0].startswith("lib") and e[1].startswith(("/lib", "/usr/lib"))]
    own = [entry for entry in kept if entry not in system or entry[0].startswith("libpython")]
    needed = {name for _, source, _ in own for name, _ in get_imports(source)}
    needed.discard("libmvec.so.1")  # Part of glibc, so it must match the computer's own.
    return own + [entry for entry in system if entry[0] in needed and entry not in own]


analysis = Analysis(
    [str(PACKAGE / "__main__.py")],
    pathex=[str(HERE.parent)],
    hiddenimports=[*collect_submodules("vicsek_gui"), "numba"],  # Users' rules may import numba.
    datas=collect_data_files("vicsek_gui") + MANUAL + copy_metadata("vicsek-gui", recursive=True),
    # The cache of compiled code hashes these sources.
    module_collection_mode={f"vicsek_gui.{name}": "py" for name in ("compiler", "model", "drawing", "examples", "export")},
    hooksconfig={"matplotlib": {"backends": ["Agg", "SVG", "PDF"]}},
    # Libraries import these if they find them, and the tests' environment has them.
    excludes=[
        *("dask", "distributed", "hypothesis", "jinja2", "mypy", "psutil", "pytest", "readline"),
        *("setuptools", "tkinter", "tornado", "yaml", "PySide6.QtNetwork", "pyqtgraph.opengl"),
    ],
)
analysis.binaries = without_unused_qt(analysis.binaries)
analysis.datas = [entry for entry in analysis.datas if "eglfs" not in entry[0].lower()]  # Links to them.

licences = Path(workpath, "licences")
bundled = [source for _, source, _ in analysis.pure + analysis.binaries + analysis.datas if source]
gather_licences(bundled, licences)

reader = QImageReader(str(ICON))
reader.setScaledSize(QSize(1024, 1024))
picture = str(Path(workpath, "icon.png"))
reader.read().save(picture)

archive = PYZ(analysis.pure)


def program(name, console):
    icon = None if sys.platform == "linux" else picture
    return EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon)


# Windows and macOS want one program to click on and another for the terminal.
programs = [program("vicsek", console=True)]
if sys.platform != "linux":
    programs.append(program("Vicsek GUI", console=False))
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="vicsek")
shutil.copytree(licences, Path(DISTPATH, "vicsek", "licences"))

if sys.platform == "linux":
    for file in (ICON, HERE / "vicsek.desktop", HERE / "add-to-menu.sh"):
        shutil.copy(file, Path(DISTPATH, "vicsek"))
elif sys.platform == "darwin":
    BUNDLE(
        folder,
        Tree(str(licences), prefix="licences"),
        name="Vicsek GUI.app",
        icon=picture,
        version=__version__,
        info_plist={"CFBundleExecutable": "Vicsek GUI", "LSBackgroundOnly": False},
    )
