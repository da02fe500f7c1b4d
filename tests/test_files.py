import errno
import os

import pytest

from vicsek_gui.files import atomic_path, check_writable, read_text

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
    assert str(caught.value) in ("", f"Cannot write {path}: no space left on device.")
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
