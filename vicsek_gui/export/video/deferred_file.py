"""A file for FFmpeg that appears on disk only once there is a frame in it."""

import io
import os
from pathlib import Path

from vicsek_gui.storage.files import unused_name


class DeferredFile:
    """Buffers the header in memory. Otherwise a kill before the first frame leaves an unplayable file."""

    def __init__(self, path: Path) -> None:
        self.path = path
        """Takes a number if another recording has used the name meanwhile."""
        self.header_written = False
        self._file: io.BytesIO | io.FileIO = io.BytesIO()

    @property
    def exists(self) -> bool:
        return isinstance(self._file, io.FileIO)

    def write(self, data: bytes) -> int:
        rest = memoryview(data)
        # An MP4's header comes late, just before its first fragment.
        bare_header = data[4:8] == b"ftyp" and b"moof" not in data
        if self.header_written and not bare_header and isinstance(self._file, io.BytesIO):
            self._file.write(data)
            rest, self.path = memoryview(self._file.getvalue()), unused_name(self.path)
            self._file = io.FileIO(self.path, "x")
        while rest:  # A disk that is filling up takes only a part.
            rest = rest[self._file.write(rest) :]
        return len(data)

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        return self._file.seek(offset, whence)

    def tell(self) -> int:
        return self._file.tell()

    def finish(self) -> None:
        self._file.close()
