"""Finalising a video file, and repairing one that a full disk cut short."""

import os
import shutil
import struct
from contextlib import suppress
from pathlib import Path

import av

from vicsek_gui.storage.files import atomic_path


def url(path: Path) -> str:
    """FFmpeg would take a name with a colon in it for a network address."""
    return f"file:{path.absolute()}"


def finish(path: Path, metadata: dict[str, str]) -> None:
    """Move an MP4's index to the front, or add a GIF's comment. On a full disk the file stays as is."""
    with suppress(OSError, av.FFmpegError):
        if path.suffix.lower() == ".mp4":
            _remux_faststart(path, metadata)
        elif path.suffix.lower() == ".gif":
            _add_gif_comment(path, metadata["comment"])


def check_whole(path: Path, frames: int) -> None:
    """Raise OSError if frames are missing. FFmpeg may not report a failure to write an MP4's end."""
    if frames and not path.exists():
        raise OSError("it was moved or deleted while it was being written")
    if path.suffix.lower() == ".mp4" and repair(path) < frames:
        raise OSError("the disk is full, or refused its last part")


def repair(path: Path) -> int:
    """Cut off what was half written, and return how many frames are left."""
    with suppress(OSError, av.FFmpegError, IndexError):
        if path.suffix.lower() == ".mp4":
            os.truncate(path, _end_of_last_fragment(path))
        starts = _frame_starts(path)
        if path.suffix.lower() == ".gif":
            # A GIF's frames do not tell their length, so the last must be taken for broken.
            with path.open("rb+") as gif:
                gif.seek(starts.pop())
                gif.truncate()
                gif.write(b";")
        return len(starts)
    return 0


def _remux_faststart(path: Path, metadata: dict[str, str]) -> None:
    """Rewrite the fragments as an ordinary MP4 that starts playing before it has fully loaded."""
    options = {"movflags": "faststart+write_colr"}
    with atomic_path(path, overwrite=True) as temporary:
        with av.open(url(path)) as old, av.open(url(temporary), "w", "mp4", container_options=options) as new:
            new.metadata.update(metadata)
            stream = new.add_stream_from_template(old.streams.video[0])
            for packet in old.demux():
                if packet.size:
                    packet.stream = stream
                    new.mux(packet)
        check_whole(temporary, frames=1)  # All frames are in one `mdat`, which is whole or not.


def _frame_starts(path: Path) -> list[int]:
    with av.open(url(path)) as file:
        return [packet.pos or 0 for packet in file.demux(file.streams.video[0]) if packet.size]


def _add_gif_comment(path: Path, comment: str) -> None:
    """FFmpeg writes none. It goes after the header and its palette, in pieces of at most 255 bytes."""
    text = comment.encode()
    pieces = (text[at : at + 255] for at in range(0, len(text), 255))
    with atomic_path(path, overwrite=True) as temporary, path.open("rb") as old, temporary.open("wb") as new:
        header = old.read(13)
        palette = old.read(6 << (header[10] & 7) if header[10] & 0x80 else 0)
        new.write(header + palette + b"\x21\xfe" + b"".join(bytes([len(p)]) + p for p in pieces) + b"\0")
        shutil.copyfileobj(old, new)


def _end_of_last_fragment(path: Path) -> int:
    """An MP4 is a row of boxes that begin with their size and kind; a fragment ends with an `mdat`."""
    at, end, length = 0, 0, path.stat().st_size
    with path.open("rb") as file:
        while len(head := file.read(8)) == 8:
            size, kind = struct.unpack(">I4s", head)
            if size == 1:  # A box of over 4 GB gives its size next.
                size = int.from_bytes(file.read(8))
            if size < 8 or at + size > length:
                break
            at = file.seek(at + size)
            end = at if kind == b"mdat" else end
    return end
