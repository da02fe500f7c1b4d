"""Gather the licences of all that the standalone app bundles."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
from importlib.metadata import Distribution, distributions
from io import BytesIO
from pathlib import Path

# The wheels of Qt and FFmpeg come without their licence texts, so those are taken from Debian's packages
# of the same projects. Systems without apt need a copy of this folder from a Linux build.
NATIVE_TEXTS = Path(__file__).resolve().parent.parent / "build" / "native-licences"
# How each name begins: the rest changes from one release of Debian to the next.
DEBIAN_PACKAGES = {
    "Qt": "qt6-base-dev",
    "ICU": "libicu",
    "FFmpeg": "ffmpeg",
    "x264": "x264",
    "x265": "x265",
    "libvpx": "libvpx-dev",
    "libwebp": "libwebp-dev",
    "Opus": "libopus-dev",
    "dav1d": "dav1d",
    "SVT-AV1": "svt-av1",
    "oneVPL": "libvpl-dev",
    "GnuTLS": "libgnutls3",
    "Nettle": "libnettle",
    "GMP": "libgmp1",
    "libunistring": "libunistring",
    "ALSA": "libasound2-data",
    "libdrm": "libdrm-common",
    "libxcb": "libxcb1",
    "libXau": "libxau6",
}
_UPDATE = "Run `sudo apt-get update`, then build again."

NOTICE = """\
This app bundles the work of others, under the licences in this folder.

Qt and PySide6 {qt} are used under the GNU LGPL version 3 (native/common/LGPL-3 and GPL-3). They are
separate files, which you may replace. Source: https://code.qt.io

FFmpeg {ffmpeg} comes with the encoders x264 and x265, which are under the GNU GPL version 2 or later
(native/common/GPL-2 and GPL-3). Whoever passes this app on must meet the GPL's terms for the app as a
whole, which include offering its source. Sources: https://ffmpeg.org and
https://www.videolan.org/developers/x264.html; the build: https://github.com/PyAV-Org/pyav-ffmpeg

native/   Qt, FFmpeg, x264 and the libraries in their wheels. These are Debian's copyright files for
          the same projects, and may describe another version than the bundled one. Debian has none
          for libvmaf, whose licence is at https://github.com/Netflix/vmaf
system/   libraries copied from the system that built this app
python/   Python itself and these packages:

{packages}
"""


def gather_licences(bundled_files: list[str], folder: Path) -> None:
    import av
    import PySide6

    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(NATIVE_TEXTS, folder / "native")
    bundled = {os.path.normpath(file) for file in bundled_files}
    packages = [package for package in distributions() if _is_bundled(package, bundled)]
    for package in packages:
        _copy_package_texts(package, folder / "python" / package.name)
    shutil.copy(_python_licence(), folder / "python" / "Python.txt")
    if shutil.which("dpkg"):
        _copy_system_texts(bundled, folder / "system")
    names = "\n".join(sorted((f"  {p.name} {p.version}" for p in packages), key=str.lower))
    notice = NOTICE.format(qt=PySide6.__version__, ffmpeg=av.ffmpeg_version_info, packages=names)
    (folder / "README.txt").write_text(notice, encoding="utf-8")


def _is_bundled(package: Distribution, bundled: set[str]) -> bool:
    files = (os.path.normpath(file.locate()) for file in package.files or [])
    return package.name != "vicsek-gui" and not bundled.isdisjoint(files)


def _copy_package_texts(package: Distribution, folder: Path) -> None:
    """The metadata goes too: some packages state their licence, or their fonts', only there."""
    for file in package.files or []:
        is_text = re.search(r"licen[cs]e|copying|notice|authors|METADATA$", str(file), re.IGNORECASE)
        if is_text and file.suffix not in (".py", ".pyc") and ".." not in file.parts:
            (folder / file).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(file.locate(), folder / file)


def _python_licence() -> Path:
    on_windows = Path(sys.base_prefix).glob("LICENSE*.txt")  # Conda's is LICENSE_PYTHON.txt.
    return next(on_windows, Path(sysconfig.get_path("stdlib"), "LICENSE.txt"))


def _copy_system_texts(bundled: set[str], folder: Path) -> None:
    folder.mkdir()
    names = [f"*/{Path(file).name}" for file in bundled if file.startswith(("/lib", "/usr/lib"))]
    owners = subprocess.run(["dpkg", "--search", *names], capture_output=True, text=True).stdout
    for package in set(re.findall(r"^([\w.+-]+)[:,]", owners, re.MULTILINE)):
        shutil.copy(Path("/usr/share/doc", package, "copyright"), folder / f"{package}.txt")


def fetch_native_texts() -> None:
    if NATIVE_TEXTS.exists():
        return
    if not shutil.which("apt-get"):
        sys.exit(f"The licences of Qt and FFmpeg are missing. Copy {NATIVE_TEXTS} from a build on Debian.")
    packages = {project: _debian_name(start) for project, start in DEBIAN_PACKAGES.items()}
    with tempfile.TemporaryDirectory() as scratch:
        if subprocess.run(["apt-get", "download", "-qq", *packages.values()], cwd=scratch).returncode:
            sys.exit(f"Cannot fetch the licences of Qt and FFmpeg. {_UPDATE}")
        texts = Path(scratch, "texts")
        shutil.copytree("/usr/share/common-licenses", texts / "common")
        for project, package in packages.items():
            (texts / f"{project}.txt").write_bytes(_copyright_in(next(Path(scratch).glob(f"{package}_*"))))
        shutil.copytree(texts, NATIVE_TEXTS)


def _debian_name(start: str) -> str:
    names = subprocess.run(["apt-cache", "pkgnames", start], capture_output=True, text=True).stdout.split()
    return min(names, key=len) if names else sys.exit(f"apt knows no package {start}. {_UPDATE}")


def _copyright_in(deb: Path) -> bytes:
    contents = subprocess.run(["dpkg-deb", "--fsys-tarfile", deb], capture_output=True, check=True).stdout
    with tarfile.open(fileobj=BytesIO(contents)) as archive:
        for member in archive:
            if member.name.endswith("/copyright") and (text := archive.extractfile(member)):
                return text.read()
    sys.exit(f"{deb.name} has no copyright file. Name another package in DEBIAN_PACKAGES.")
