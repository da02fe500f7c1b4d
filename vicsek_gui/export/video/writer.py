"""Writing a video, so that the frames captured so far survive a failure."""

import itertools
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path

import av
from PySide6.QtGui import QImage

from vicsek_gui.export.data.replay import ExportCancelled
from vicsek_gui.export.pictures.single import png_bytes
from vicsek_gui.export.video import containers
from vicsek_gui.export.video.encoding import Encoder
from vicsek_gui.export.video.settings import VideoSettings
from vicsek_gui.model.user_rules.defining.errors import RuleError
from vicsek_gui.scenarios.files.lesson_writing import lesson_text
from vicsek_gui.scenarios.files.writing import scenario_text
from vicsek_gui.scenarios.lesson import Lesson
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.storage.files import atomic_path, check_writable, partial_name, put_in_place, reason_for
from vicsek_gui.version import __version__

_LONGEST_TEXT = 10_000_000
"""FFmpeg will not open a WebM that has a text of 16 MB."""
_TOO_LONG = "The scenario is too large to be kept in the video."


def open_video(
    path: Path,
    settings: VideoSettings,
    scenarios: Sequence[Scenario | Lesson],
    overwrite: bool = False,
    length: int = 1,
) -> "Video":
    """Fails at once if the path cannot be written. Add the frames within a `with` block.

    With fewer frames than `length` it is incomplete, and replaces no older file.
    """
    kind = _PngSequence if path.suffix.lower() == ".png" else _EncodedVideo
    return kind(path, settings.suited_to(path), scenarios, overwrite, length)


class Video(ABC):
    """A video being written. Its frames stay playable after any error but `ExportCancelled`.

    A failure to write comes out as an OSError that says what was kept.
    """

    def __init__(
        self,
        path: Path,
        settings: VideoSettings,
        scenarios: Sequence[Scenario | Lesson],
        overwrite: bool,
        length: int,
    ) -> None:
        self.path = self._destination = path
        self.settings, self._overwrite, self._length = settings, overwrite, length
        self.scenarios = scenarios
        """A lesson, or scenarios, for the metadata. A live recording knows them only at its end."""
        self.frames = 0
        self._open()

    @abstractmethod
    def _open(self) -> None: ...

    @abstractmethod
    def add(self, image: QImage, times: int = 1) -> None: ...

    def __enter__(self) -> "Video":
        return self

    @abstractmethod
    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None: ...

    def __str__(self) -> str:
        return f"{self.frames:,} frame{'s' * (self.frames != 1)} ({self.frames / self.settings.fps:.1f} s)"

    @property
    def is_complete(self) -> bool:
        return self.frames >= self._length

    @property
    def kept(self) -> str:
        """What to tell the user of a video that ended early."""
        return f"The first {self} are playable in {self.path}." if self.frames else "No frame was written."

    def _metadata(self) -> dict[str, str]:
        first = self.scenarios[0]
        if isinstance(first, Lesson):
            title, files = first.title, [lesson_text(first)]
        else:
            title = first.title or f"Vicsek flock, seed {first.seed}"
            files = [scenario_text(each) for each in self.scenarios if isinstance(each, Scenario)]
        texts = dict(zip(("comment", "description"), files, strict=False))
        texts = {key: text if len(text) < _LONGEST_TEXT else _TOO_LONG for key, text in texts.items()}
        return {"title": title.replace("\0", ""), "encoding_tool": f"vicsek {__version__}", **texts}

    def _add_kept_note(self, error: BaseException | None) -> None:
        if isinstance(error, RuleError):
            error.args = (f"{error}\n{self.kept}",)

    def _failure(self, error: BaseException) -> OSError:
        return OSError(f"The video could not be finished: {reason_for(error)}. {self.kept}")


class _EncodedVideo(Video):
    def _open(self) -> None:
        check_writable(self._destination, self._overwrite)
        # An old file is replaced only by a complete new one. Until then both have names that a user can find.
        self._replaces = self._destination.exists()
        self.path = partial_name(self._destination) if self._replaces else self._destination
        self._encoder = Encoder(self.path, self.settings, self._metadata())

    def add(self, image: QImage, times: int = 1) -> None:
        self._encoder.add(image, times)
        self.path = self._encoder.output.path
        self.frames += times

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        failure = error if isinstance(error, OSError | av.FFmpegError) else None
        output = self._encoder.output
        try:
            self._encoder.close()
            containers.check_whole(output.path, self.frames)
        except (OSError, av.FFmpegError) as close_error:
            failure = failure or close_error
        self.path = output.path
        if failure and output.exists:
            self.frames = containers.repair(self.path)
        if isinstance(error, ExportCancelled) or not output.exists:
            self.frames = 0
        if output.exists and not self.frames:
            self.path.unlink(missing_ok=True)
        elif self.frames and not failure:
            containers.finish(self.path, self._metadata())
            if self._replaces and self.is_complete and error is None:
                self._replace_existing()
        if failure:
            raise self._failure(failure) from None
        self._add_kept_note(error)

    def _replace_existing(self) -> None:
        try:
            put_in_place(self.path, self._destination, overwrite=True)
        except OSError as error:
            raise OSError(
                f"Cannot replace {self._destination}: {reason_for(error)}. The new video is {self.path}."
            ) from None
        self.path = self._destination


class _PngSequence(Video):
    """flock.png stands for flock-00000.png, flock-00001.png and so on."""

    def _open(self) -> None:
        first = _numbered(self._destination, 0)
        check_writable(first, self._overwrite)
        # As with a movie, an old series is replaced only by a complete new one.
        self.path = partial_name(first) if first.exists() else first
        self._tag, self._text = self.path.stem.removeprefix(first.stem), self._metadata()

    def add(self, image: QImage, times: int = 1) -> None:
        data = png_bytes(image, self._text["title"], "" if self.frames else self._text["comment"])
        for _ in range(times):
            with atomic_path(self._frame_path(self.frames), self._overwrite) as temporary:
                temporary.write_bytes(data)
            self.frames += 1

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        if isinstance(error, OSError):
            raise self._failure(error) from None
        if isinstance(error, ExportCancelled):
            _delete(map(self._frame_path, range(self.frames)))
            self.frames = 0
        elif self._tag and self.is_complete and error is None:
            self._replace_existing()
        self._add_kept_note(error)

    def _replace_existing(self) -> None:
        for number in range(self.frames):
            try:
                put_in_place(self._frame_path(number), _numbered(self._destination, number), overwrite=True)
            except OSError as error:
                raise OSError(
                    f"Cannot replace {_numbered(self._destination, number)}: {reason_for(error)}. "
                    f"The rest of the new frames begin at {self._frame_path(number)}."
                ) from None
        # What is left of a longer, older series would play on as part of this one.
        rest = (_numbered(self._destination, number) for number in itertools.count(self.frames))
        _delete(itertools.takewhile(Path.exists, rest))
        self.path = _numbered(self._destination, 0)

    def _frame_path(self, number: int) -> Path:
        return _numbered(self._destination, number, self._tag)


def _numbered(path: Path, number: int, tag: str = "") -> Path:
    return path.with_stem(f"{path.stem}-{number:05}{tag}")


def _delete(paths: Iterable[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink()
