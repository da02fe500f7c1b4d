import errno
import os
from pathlib import Path

import pytest

from vicsek_gui.storage import files
from vicsek_gui.storage.files import (
    FileInUse,
    atomic_path,
    check_writable,
    make_folder,
    message_for,
    read_text,
)

TEXT = "title = “Été – 90°”\nn = 3\n"
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_text_is_the_same_however_it_was_saved(tmp_path, encoding, newline):
    (path := tmp_path / "a.toml").write_bytes(TEXT.replace("\n", newline).encode(encoding))
    assert read_text(path, 1000) == TEXT


@pytest.mark.parametrize("data", [b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), b"\xff\xfea"])
def test_binary_and_damaged_files_are_refused(tmp_path, data):
    (path := tmp_path / "a.toml").write_bytes(data)
    with pytest.raises(ValueError, match="not a text file"):
        read_text(path, 1000)


def test_a_stray_byte_spoils_no_other_letter(tmp_path):
    (path := tmp_path / "a.toml").write_bytes("η Été ".encode() + "é".encode("cp1252"))
    assert read_text(path, 1000) == "η Été é"
    path.write_bytes("“CAFÉ” à côté".encode("cp1252"))  # É” happens to be valid UTF-8.
    assert read_text(path, 1000) == "“CAFÉ” à côté"


@pytest.mark.parametrize(("text", "encoding"), [("Стая скворцов", "cp1251"), ("椋鸟群飞", "gbk")])
def test_another_code_page_is_not_taken_for_the_western_one(tmp_path, text, encoding):
    (path := tmp_path / "a.toml").write_bytes(text.encode(encoding))
    with pytest.raises(ValueError, match="Save it as text in UTF-8"):
        read_text(path, 1000)


def test_unreadable_files_are_named(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"^Cannot read .*gone\.toml: "):
        read_text(tmp_path / "gone.toml", 1000)
    with pytest.raises(OSError, match="it is a folder"):
        read_text(tmp_path, 1000)
    (path := tmp_path / "big").write_bytes(b"a" * 1001)
    with pytest.raises(ValueError, match=r"limit of 0\.001 MB"):
        read_text(path, 1000)


def test_checking_a_path_leaves_nothing_behind(tmp_path):
    check_writable(tmp_path / "new.csv", overwrite=False)
    assert not list(tmp_path.iterdir())


def test_paths_that_cannot_be_written_are_refused(tmp_path):
    (path := tmp_path / "a.csv").write_text("work")
    with pytest.raises(FileExistsError, match="--overwrite"):
        check_writable(path, overwrite=False)
    with pytest.raises(OSError, match="it is a folder"):
        check_writable(tmp_path, overwrite=True)
    with pytest.raises(OSError, match="there is no folder"):
        check_writable(tmp_path / "gone" / "a.csv", overwrite=True)


@pytest.mark.parametrize("failure", [KeyboardInterrupt(), OSError(errno.ENOSPC, "No space left on device")])
def test_a_failed_write_keeps_the_old_file(tmp_path, failure):
    (path := tmp_path / "a.csv").write_text("work")
    with pytest.raises(type(failure)) as caught, atomic_path(path, overwrite=True) as temporary:
        temporary.write_text("half")
        raise failure
    assert str(caught.value) in ("", f"Cannot write {path}: the disk is full.")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["work"]


def test_a_file_that_appears_meanwhile_is_not_replaced(tmp_path):
    path = tmp_path / "a.csv"
    with pytest.raises(FileExistsError), atomic_path(path, overwrite=False):
        path.write_text("theirs")
    assert path.read_text() == "theirs"


@posix_only
def test_replacing_keeps_links_and_permissions(tmp_path):
    (real := tmp_path / "real.csv").write_text("old")
    real.chmod(0o640)
    (link := tmp_path / "link.csv").symlink_to(real)
    with atomic_path(link, overwrite=True) as temporary:
        temporary.write_text("new")
    assert (link.is_symlink(), real.read_text(), real.stat().st_mode & 0o777) == (True, "new", 0o640)


def windows_error(number):
    error = PermissionError(errno.EACCES, "Access is denied")
    error.winerror = number
    return error


@pytest.fixture
def refusals(monkeypatch):
    """The errors that the next renames meet."""
    waiting, rename = [], Path.replace

    def replace(source, target):
        if waiting:
            raise waiting.pop()
        return rename(source, target)

    monkeypatch.setattr(Path, "replace", replace)
    monkeypatch.setattr(files.time, "sleep", lambda seconds: None)
    return waiting


@pytest.mark.parametrize(
    "failure", [windows_error(5), windows_error(32), OSError(errno.EXDEV, "Another disk")]
)
def test_a_virus_scanner_or_a_link_to_another_disk_is_no_obstacle(tmp_path, refusals, failure):
    (path := tmp_path / "a.csv").write_text("old")
    refusals.append(failure)
    with atomic_path(path, overwrite=True) as temporary:
        temporary.write_text("new")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["new"]


def test_a_file_that_excel_holds_is_left_whole(tmp_path, refusals):
    (path := tmp_path / "a.csv").write_text("old")
    refusals.extend([windows_error(5)] * 100)
    with pytest.raises(FileInUse, match="csv: another program, such as Excel"), atomic_path(path, True):
        pass
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_the_systems_errors_come_in_plain_words(tmp_path):
    read_only = OSError(errno.EROFS, "Read-only file system", "Videos")
    assert message_for(read_only) == "Cannot use Videos: the folder is read-only."
    (file := tmp_path / "a").touch()
    with pytest.raises(OSError, match=r"^Cannot make the folder .*: a part of its path is a file"):
        make_folder(file / "b")
