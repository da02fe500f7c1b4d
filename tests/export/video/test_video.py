import errno
from contextlib import suppress

import av
import numpy as np
import pytest
from PySide6.QtGui import QColor, QImage

from tests.export.decoding import frames_of, is_fast_start, metadata_of, times_of
from tests.export.disks import disk_full_at
from vicsek_gui.export.data.replay import ExportCancelled
from vicsek_gui.export.video import containers
from vicsek_gui.export.video.deferred_file import DeferredFile
from vicsek_gui.export.video.settings import VideoSettings
from vicsek_gui.export.video.writer import open_video
from vicsek_gui.scenarios.files.reading import parse_scenario
from vicsek_gui.scenarios.scenario import Scenario

SMALL, SCENARIOS = VideoSettings(96, 64, 30), [Scenario(seed=77, title="Étourneaux = #1")]
MOVIES = [".mp4", ".webm", ".gif"]


def plain(colour):
    image = QImage(96, 64, QImage.Format.Format_RGB32)
    image.fill(QColor(colour))
    return image


def write(path, count=3, overwrite=False, ending=None):
    with open_video(path, SMALL, SCENARIOS, overwrite) as video:
        noise = np.random.default_rng(1).integers(0, 2**24, (count, 64, 96), np.uint32) | 0xFF000000
        for pixels in noise:
            video.add(QImage(pixels.data, 96, 64, QImage.Format.Format_RGB32))
        if ending:
            raise ending
    return video


@pytest.mark.parametrize("suffix", MOVIES)
def test_colours_and_times_come_back(tmp_path, suffix):
    colours, path = ["#e02020", "#20c060", "#3050f0", "#0b0e14", "#fdfdfb"], tmp_path / f"a{suffix}"
    with open_video(path, SMALL, SCENARIOS) as video:
        for colour in colours:
            video.add(plain(colour), times=2)
    seen = np.array([frame[32, 48] for frame in frames_of(path)])
    assert seen == pytest.approx(np.repeat([QColor(c).getRgb()[:3] for c in colours], 2, axis=0), abs=4)
    assert times_of(path) == pytest.approx(np.arange(10) / 30, abs=0.006)
    assert list(tmp_path.iterdir()) == [path]


def test_an_mp4_plays_everywhere_and_starts_fast(tmp_path):
    with av.open(str(write(tmp_path / "a.mp4", 30).path)) as file:
        stream = file.streams.video[0]
        codec = stream.codec_context
        assert (codec.name, codec.pix_fmt, stream.frames, stream.average_rate) == ("h264", "yuv420p", 30, 30)
        assert (codec.colorspace, codec.color_primaries, codec.color_trc, codec.color_range) == (1, 1, 1, 1)
    assert is_fast_start(tmp_path / "a.mp4")


def test_every_format_names_its_scenario(tmp_path):
    from PIL import Image

    texts = [metadata_of(write(tmp_path / name).path)["comment"] for name in ("a.mp4", "a.webm")]
    with Image.open(write(tmp_path / "a.gif").path) as gif:
        texts.append(gif.info["comment"].decode())
        assert (gif.n_frames, gif.info["loop"]) == (3, 0)
    texts.append(QImage(write(tmp_path / "a.png").path).text("Comment"))
    assert [parse_scenario(text, "video") for text in texts] == SCENARIOS * 4


@pytest.mark.parametrize("suffix", MOVIES)
def test_a_full_disk_leaves_what_it_says(tmp_path, suffix):
    path = tmp_path / f"a{suffix}"
    with disk_full_at(150_000), pytest.raises(OSError, match=r"this disk\. The first .* playable") as failure:
        write(path, 200)
    assert (count := len(frames_of(path))) > 10
    assert f"first {count} frames" in str(failure.value)


@pytest.mark.parametrize("suffix", [*MOVIES, ".png"])
def test_a_disk_with_no_room_at_all_leaves_nothing(tmp_path, suffix):
    with disk_full_at(900), pytest.raises(OSError, match="No frame was written"):
        write(tmp_path / f"a{suffix}", 30)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("suffix", MOVIES)
def test_a_disk_that_fills_at_the_very_end_is_never_passed_over(tmp_path, suffix):
    size = write(tmp_path / f"whole{suffix}").path.stat().st_size
    for room in (0, *(size + more for more in (-5000, -900, -600, -400, -200, -20, 20, 300))):
        path, told = tmp_path / f"{room}{suffix}", "The first 3 frames"
        try:
            with disk_full_at(room):
                write(path)
        except OSError as failure:
            told = str(failure)
        assert (f"first {len(frames_of(path))} frame" if path.exists() else "No frame") in told


def test_no_room_for_the_last_touches_loses_no_frame(tmp_path, monkeypatch):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(containers, "atomic_path", full)
    assert len(frames_of(write(tmp_path / "a.mp4", 20).path)) == 20


def test_a_video_that_is_deleted_on_the_way_is_not_called_written(tmp_path):
    with pytest.raises(OSError, match="moved or deleted"):
        containers.check_whole(tmp_path / "gone.webm", frames=3)


def test_an_old_video_gives_way_only_to_a_sound_one(tmp_path):
    path = tmp_path / "a.mp4"
    path.write_text("old")
    with pytest.raises(FileExistsError, match="--overwrite"):
        write(path)
    with suppress(ExportCancelled):
        write(path, overwrite=True, ending=ExportCancelled())
    assert list(tmp_path.iterdir()) == [path]
    with disk_full_at(150_000), pytest.raises(OSError, match=r"playable in .*a\.partial\.mp4"):
        write(path, 200, overwrite=True)
    assert path.read_text() == "old"
    assert len(frames_of(write(path, overwrite=True).path)) == len(frames_of(path)) == 3


def test_new_frames_never_mix_with_an_older_series(tmp_path):
    write(tmp_path / "a.png", 5)
    with pytest.raises(FileExistsError):
        write(tmp_path / "a.png", 2)
    write(tmp_path / "a.png", 2, overwrite=True)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a-00000.png", "a-00001.png"]


def test_a_name_is_only_a_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    video = write(type(tmp_path)("take:1 50%d ψ.MP4"))
    assert len(frames_of(tmp_path / video.path)) == 3


@pytest.mark.parametrize("suffix", MOVIES)
def test_whenever_a_kill_comes_there_is_no_file_or_one_that_plays(tmp_path, suffix):
    path = tmp_path / f"a{suffix}"
    with open_video(path, SMALL, SCENARIOS) as video:
        assert not list(tmp_path.iterdir())
        while not list(tmp_path.iterdir()):
            video.add(plain("red"))
        assert frames_of(path)


def test_two_recordings_that_want_one_name_are_both_kept(tmp_path):
    with open_video(tmp_path / "a.mp4", SMALL, SCENARIOS) as slow:
        quick = write(tmp_path / "a.mp4", 3)
        slow.add(plain("red"))
    assert [len(frames_of(video.path)) for video in (quick, slow)] == [3, 1]


@pytest.mark.parametrize("suffix", [".mp4", ".webm"])
@pytest.mark.parametrize("fps", [29.97, 30000 / 1001])
def test_a_frame_rate_need_not_be_whole(tmp_path, suffix, fps):
    with open_video(tmp_path / f"a{suffix}", VideoSettings(96, 64, fps), SCENARIOS) as video:
        video.add(plain("red"), times=90)
    assert times_of(video.path) == pytest.approx(np.arange(90) / fps, abs=6e-4 if suffix == ".webm" else 1e-9)


def test_an_mp4_is_on_disk_only_with_its_first_fragment(tmp_path):
    output, header, fragment = DeferredFile(tmp_path / "a.mp4"), b"\0\0\0\x08ftyp", b"\0\0\0\x08moof"
    output.header_written = True
    output.write(header)
    assert not output.path.exists()
    output.write(fragment)
    output.finish()
    assert output.path.read_bytes() == header + fragment
