"""A lesson as a film: its frames, and one frame of a page."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile

from vicsek_gui.drawing.film.frame import VideoFrame
from vicsek_gui.drawing.film.titles import Text
from vicsek_gui.drawing.overlays.chart import Chart
from vicsek_gui.drawing.sheet import differences
from vicsek_gui.export.data.replay import ExportCancelled
from vicsek_gui.export.data.samples import no_samples, with_sample
from vicsek_gui.export.video.player import FlockPlayer
from vicsek_gui.model.measures.table import CURVES
from vicsek_gui.runtime.progress import Progress, no_progress
from vicsek_gui.runtime.stop import Stop
from vicsek_gui.scenarios.easing import ease
from vicsek_gui.scenarios.lesson import Page
from vicsek_gui.scenarios.storyboard import Shot, frame_count, frame_times
from vicsek_gui.scenarios.timeline import names_changed

_FADE_SECONDS = 0.5


def film_frames(
    shots: Sequence[Shot], fps: float, progress: Progress = no_progress, stop: Stop | None = None
) -> Iterator[VideoFrame]:
    """The frames of some consecutive shots, until stopped. `progress` counts them."""
    total, upcoming = frame_count(shots, fps), iter(range(len(shots)))
    player: _ShotPlayer | None = None
    try:
        for done, (shot, t) in enumerate(frame_times(shots, fps), 1):
            while player is None or player.shot is not shot:  # A short page may fall between two frames.
                player = _ShotPlayer(shots, next(upcoming), stop, player)
            if stop and stop.is_set():
                return
            yield player.frame_at(t)
            progress(done, total)
    except ExportCancelled:
        return


def page_frame(shots: Sequence[Shot], index: int, t: float, stop: Stop | None = None) -> VideoFrame:
    """The frame `t` seconds into one page. It replays the flock to there; ExportCancelled if stopped."""
    return _ShotPlayer(shots, index, stop, None).frame_at(t)


class _ShotPlayer:
    """Makes the frames of one shot, forward only. `previous` played the shot before, if anything did."""

    def __init__(
        self, shots: Sequence[Shot], index: int, stop: Stop | None, previous: "_ShotPlayer | None"
    ) -> None:
        self.shot = shot = shots[index]
        self._stop = stop
        following = list(takewhile(lambda each: each.before, shots[index + 1 :]))
        self._after = following[0].page if following else None
        """The page that glides on from this one."""
        flown = (previous._flocks[0], previous._flocks[-1]) if previous else (None, None)
        self._flocks: list[FlockPlayer] = [
            FlockPlayer(shot, side, stop, flown[side]) for side in range(len(shot.scenarios))
        ]
        self._readouts = names_changed(shot.scenarios[0].timeline, shot.first_step, shot.last_step - 1)
        # One chart runs from the last cut to the end of the glides that show it.
        cut = next((each for each in shots[index::-1] if not each.before), shots[0])
        charted = [shot, *takewhile(lambda each: _has_chart(each.page), following)]
        self._chart_steps = cut.first_step, charted[-1].last_step
        self._samples = no_samples(name for name in shot.page.chart if name not in CURVES)
        if previous and shot.before:
            self._samples = {name: previous._samples.get(name, rows) for name, rows in self._samples.items()}
        self._sampled_step = -1

    def frame_at(self, t: float) -> VideoFrame:
        shot = self.shot
        scenes = [flock.scene_at(t) for flock in self._flocks]
        if len(scenes) > 1:
            labels = differences([scene.snapshot.parameters for scene in scenes if scene.snapshot])
            scenes = [replace(scene, caption=label) for scene, label in zip(scenes, labels, strict=True)]
        return VideoFrame(
            tuple(scenes),
            (*self._captions_at(t), *self._questions_at(t)),
            self._chart() if _has_chart(shot.page) else None,
            readouts=() if shot.page.card else self._readouts,
            readout_opacity=_opacity(t, 0, shot.seconds),
            chart_opacity=_opacity(
                t, 0, shot.seconds, not _has_chart(shot.before), not _has_chart(self._after)
            ),
        )

    def _chart(self) -> Chart:
        runs = [flock.run for flock in self._flocks]
        if runs[0].step > self._sampled_step:
            self._sampled_step = runs[0].step
            self._samples = with_sample(self._samples, [run.simulation for run in runs], self._stop)
        return Chart(tuple(run.orders for run in runs), self._chart_steps, samples=self._samples)

    def _captions_at(self, t: float) -> Iterator[Text]:
        shot, page = self.shot, self.shot.page
        if page.card or page.caption:
            # The first frame is a film's thumbnail, so its title is there at once. A repeated text stays.
            there_already = (page.card and not shot.start) or _same_text(page, shot.before)
            opacity = _opacity(t, 0, shot.seconds, not there_already, not _same_text(page, self._after))
            yield Text(
                "card" if page.card else "caption", page.caption, page.title, opacity, t / shot.seconds
            )

    def _questions_at(self, t: float) -> Iterator[Text]:
        shot, page = self.shot, self.shot.page
        heading = page.title if page.has_title and not page.card else ""
        turn = shot.explain_at if page.explain else shot.seconds
        if page.explain and t >= turn:
            progress = (t - turn) / (shot.seconds - turn)
            yield Text("answer", page.explain, heading, _opacity(t, turn, shot.seconds), progress)
        elif page.ask:
            yield Text("question", page.ask, heading, _opacity(t, 0, turn), t / turn)


def _has_chart(page: Page | None) -> bool:
    """A question is about what the order does, so it brings the chart too."""
    return bool(page and (page.chart or page.ask) and not page.card)


def _same_text(one: Page, other: Page | None) -> bool:
    if other is None:
        return False
    return (one.caption, one.card and one.title) == (other.caption, other.card and other.title)


def _opacity(t: float, begin: float, end: float, fades_in: bool = True, fades_out: bool = True) -> float:
    fade = min(_FADE_SECONDS, (end - begin) / 4)
    return min(ease((t - begin) / fade) if fades_in else 1, ease((end - t) / fade) if fades_out else 1)
