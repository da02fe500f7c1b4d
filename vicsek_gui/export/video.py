"""A video being written, and the promise that what was captured is kept."""

import itertools
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import av
from PySide6.QtGui import QImage

from vicsek_gui.export import containers
from vicsek_gui.export.encoding import Encoder
from vicsek_gui.export.pictures import png_bytes
from vicsek_gui.export.replay import Stopped
from vicsek_gui.export.video_settings import VideoSettings
from vicsek_gui.files import atomic_path, check_writable, partial_name, put_in_place, reason_for
from vicsek_gui.model.own_code.blame import RuleError
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.writing import scenario_text
from vicsek_gui.version import __version__

_LONGEST_TEXT = 10_000_000
"""FFmpeg will not open a WebM that has a text of 16 MB."""
_TOO_LONG = "The scenario is too large to be kept in the video."


def open_video(
    path: Path, settings: VideoSettings, scenarios: Sequence[Scenario], overwrite: bool = False
) -> "Video":
    """Fails at once if the path cannot be written. Add the frames within a `with` block."""
    kind = _Frames if path.suffix.lower() == ".png" else _Movie
    return kind(path, settings.suited_to(path), scenarios, overwrite)


class Video(ABC):
    """However the `with` block ends, the frames so far stay playable; only `Stopped` throws them away.

    A failure to write comes out as an OSError that says what was kept.
    """

    def __init__(
        self, path: Path, settings: VideoSettings, scenarios: Sequence[Scenario], overwrite: bool
    ) -> None:
        self.path, self.settings, self._overwrite = path, settings, overwrite
        self.scenarios = scenarios
        """Named in the metadata. A live recording knows them in full only at its end."""
        self.frames = 0

    @abstractmethod
    def add(self, image: QImage, times: int = 1) -> None: ...

    def __enter__(self) -> "Video":
        return self

    @abstractmethod
    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None: ...

    def __str__(self) -> str:
        return f"{self.frames:,} frame{'s' * (self.frames != 1)} ({self.frames / self.settings.fps:.1f} s)"

    @property
    def kept(self) -> str:
        """What to tell the user of a video that ended early."""
        return f"The first {self} are playable in {self.path}." if self.frames else "No frame was written."

    def _metadata(self) -> dict[str, str]:
        first = self.scenarios[0]
        title = first.title.replace("\0", "") or f"Vicsek flock, seed {first.seed}"
        texts = dict(zip(("comment", "description"), map(scenario_text, self.scenarios), strict=False))
        texts = {key: text if len(text) < _LONGEST_TEXT else _TOO_LONG for key, text in texts.items()}
        return {"title": title, "encoding_tool": f"vicsek {__version__}", **texts}

    def _tell_what_is_kept(self, error: BaseException | None) -> None:
        if isinstance(error, RuleError):
            error.args = (f"{error}\n{self.kept}",)

    def _failure(self, error: BaseException) -> OSError:
        return OSError(f"The video could not be finished: {reason_for(error)}. {self.kept}")


class _Movie(Video):
    def __init__(
        self, path: Path, settings: VideoSettings, scenarios: Sequence[Scenario], overwrite: bool
    ) -> None:
        check_writable(path, overwrite)
        # An old file gives way only to a sound new one. Until then both have names that a user can find.
        super().__init__(partial_name(path) if path.exists() else path, settings, scenarios, overwrite)
        self._named, self._replaces = path, self.path != path
        self._encoder = Encoder(self.path, settings, self._metadata())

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
        except (OSError, av.FFmpegError) as late:
            failure = failure or late
        self.path = output.path
        if failure and output.exists:
            self.frames = containers.mend(self.path)
        if isinstance(error, Stopped) or not output.exists:
            self.frames = 0
        if output.exists and not self.frames:
            self.path.unlink(missing_ok=True)
        elif self.frames and not failure:
            containers.finish(self.path, self._metadata())
            if self._replaces and error is None:
                self._replace_the_old()
        if failure:
            raise self._failure(failure) from None
        self._tell_what_is_kept(error)

    def _replace_the_old(self) -> None:
        try:
            put_in_place(self.path, self._named, overwrite=True)
        except OSError as error:
            raise OSError(
                f"Cannot replace {self._named}: {reason_for(error)}. The new video is {self.path}."
            ) from None
        self.path = self._named


class _Frames(Video):
    """flock.png stands for flock-00000.png, flock-00001.png and so on."""

    def __init__(
        self, path: Path, settings: VideoSettings, scenarios: Sequence[Scenario], overwrite: bool
    ) -> None:
        super().__init__(path.with_stem(f"{path.stem}-00000"), settings, scenarios, overwrite)
        self._named, self._text = path, self._metadata()
        check_writable(self.path, overwrite)
        self._old = list(itertools.takewhile(Path.exists, map(self._name, itertools.count())))

    def add(self, image: QImage, times: int = 1) -> None:
        data = png_bytes(image, self._text["title"], "" if self.frames else self._text["comment"])
        for _ in range(times):
            with atomic_path(self._name(self.frames), self._overwrite) as temporary:
                temporary.write_bytes(data)
            self.frames += 1

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        written = {self._name(number) for number in range(self.frames)}
        if isinstance(error, OSError):
            raise self._failure(error) from None
        # What is left of a longer, older series would play on as part of this one.
        unwanted = written - set(self._old) if isinstance(error, Stopped) else set(self._old) - written
        for path in unwanted if self.frames else ():
            with suppress(OSError):
                path.unlink()
        if isinstance(error, Stopped):
            self.frames = 0
        self._tell_what_is_kept(error)

    def _name(self, number: int) -> Path:
        return self._named.with_stem(f"{self._named.stem}-{number:05}")
