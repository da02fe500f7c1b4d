"""`vicsek record`."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

import typer

from vicsek_gui.commands import documents, options
from vicsek_gui.commands.options import distinct, number_option, settings_from, started_from
from vicsek_gui.commands.signals import stopped_by_signals
from vicsek_gui.runtime.progress import Progress, progress_bar

if TYPE_CHECKING:
    from vicsek_gui.drawing.film.frame import VideoFrame
    from vicsek_gui.export.video.settings import VideoSettings
    from vicsek_gui.runtime.stop import Stop
    from vicsek_gui.scenarios.lesson import Lesson
    from vicsek_gui.scenarios.scenario import Scenario

DEFAULT_FRAMES = 600


class _Footage(NamedTuple):
    """What is to be filmed."""

    documents: Sequence["Scenario | Lesson"]
    frame_count: int
    frames: Callable[[Progress, "Stop"], Iterator["VideoFrame"]]


def record(
    out: Annotated[
        list[Path],
        typer.Option(metavar="FILE", help="An .mp4, .webm or .gif; .png for numbered frames. Repeatable."),
    ],
    scenario: documents.DocumentName = None,
    frames: Annotated[
        int | None,
        number_option(
            "--frames",
            "N",
            f"Default: up to the step of a saved run, or {DEFAULT_FRAMES}.",
            limits=(1, 10**9),
        ),
    ] = None,
    size: Annotated[str, typer.Option(metavar="WIDTHxHEIGHT", help="In pixels, up to 4K.")] = "1920x1080",
    fps: Annotated[
        float, number_option("--fps", "F", "Frames a second; at most 50 in a GIF.", whole=False)
    ] = 60,
    steps_per_frame: Annotated[
        int | None,
        number_option("--steps-per-frame", "K", "Default: 1, or more at a fast pace.", limits=(1, 10**9)),
    ] = None,
    start: Annotated[
        int | None,
        number_option(
            "--start", "STEP", "Of the first frame. Default: 0, or a preset's own.", limits=(0, 10**15)
        ),
    ] = None,
    chart: Annotated[
        bool, typer.Option("--chart", help="Add a small chart, and the parameters that change.")
    ] = False,
    compare: documents.Compare = None,
    look: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=VALUE",
            help="Set theme, colour, arrow_size, trails, follow, zoom, centre or bird; in space also "
            "azimuth, elevation or circling. Repeatable.",
        ),
    ] = None,
    settings: options.Settings = None,
    seed: options.Seed = None,
    rules: options.RulesFiles = None,
    birds: options.BirdsFile = None,
    frame: options.BirdsFrame = None,
    columns: options.BirdsColumns = None,
    threads: options.Threads = None,
    overwrite: options.Overwrite = False,
    explain: Annotated[
        int | None,
        number_option("--explain", "BIRD", "Follow this bird, and draw its rule.", limits=(0, 10**9)),
    ] = None,
    measure: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Add the chart, with this measure beside the order. Repeatable."),
    ] = None,
) -> None:
    """Film a lesson or a scenario, with no window."""
    from vicsek_gui.export.data.samples import measure_names_in
    from vicsek_gui.export.headless import start_qt
    from vicsek_gui.export.video import settings as video_settings
    from vicsek_gui.scenarios.lesson import Lesson

    asked = video_settings.VideoSettings(*video_settings.size_from(size), fps)
    wanted = {path: asked.suited_to(path) for path in distinct(out)}
    looks, loaded = documents.looks_from(look), documents.document_from(scenario, rules)
    shown = [page.scenario for page in loaded.pages] if isinstance(loaded, Lesson) else [loaded]
    measures = measure_names_in(measure or (), *shown)

    if isinstance(loaded, Lesson):
        documents.refuse_for_a_lesson(
            frames=frames,
            steps_per_frame=steps_per_frame,
            start=start,
            explain=explain,
            compare=compare,
            birds=birds,
            frame=frame,
            columns=columns,
        )
        lesson = _charting(
            documents.lesson_with(loaded, settings, seed, looks), measures or ("order",) * chart
        )
        start_qt()
        for rate in dict.fromkeys(each.fps for each in wanted.values()):  # A GIF may have a lower one.
            same_rate = {path: each for path, each in wanted.items() if each.fps == rate}
            _write(_lesson_footage(lesson, rate), same_rate, overwrite)
        return

    chosen = loaded.overridden(settings_from(settings, loaded.parameters), seed)
    chosen = started_from(chosen, birds, frame, settings, columns)
    scenarios = documents.flocks_from(chosen, looks, compare)
    every = steps_per_frame or video_settings.steps_per_frame(chosen.pace)
    if start is None:
        start = chosen.first_step if loaded.fingerprint else chosen.step
    if frames is None:
        frames = (chosen.step - start) // every + 1 if chosen.step > start else DEFAULT_FRAMES
    steps = range(start, start + frames * every, every)
    start_qt()
    _write(_scenario_footage(scenarios, steps, chart or bool(measures), measures, explain), wanted, overwrite)


def _charting(lesson: "Lesson", charted: Sequence[str]) -> "Lesson":
    """With `--measure` on every page."""
    from vicsek_gui.export.data.samples import check_ever_measurable

    pages = []
    for page in lesson.pages:
        check_ever_measurable(charted, page.scenario)
        pages.append(replace(page, chart=tuple(dict.fromkeys((*page.chart, *charted)))))
    return replace(lesson, pages=tuple(pages))


def _lesson_footage(lesson: "Lesson", fps: float) -> _Footage:
    from vicsek_gui.export.video.film import film_frames
    from vicsek_gui.scenarios.storyboard import frame_count, shots_of

    shots = shots_of(lesson)
    return _Footage([lesson], frame_count(shots, fps), partial(film_frames, shots, fps))


def _scenario_footage(
    scenarios: Sequence["Scenario"], steps: range, chart: bool, measures: Sequence[str], explain: int | None
) -> _Footage:
    from vicsek_gui.drawing.scene import Scene
    from vicsek_gui.drawing.sheet import differences
    from vicsek_gui.export.data.samples import check_ever_measurable
    from vicsek_gui.export.video.run_frames import run_frames
    from vicsek_gui.scenarios.playback.run import Run

    first = scenarios[0]
    max_birds = max(first.parameters.n, *(change.values.get("n", 0) for change in first.timeline), 0)
    for option, bird in (("--explain", explain), ("--look bird", first.look.bird)):
        if bird is not None and bird >= max_birds:
            raise ValueError(f"{option} must name a bird from 0 to {max_birds - 1:,}, not {bird:,}.")
    check_ever_measurable(measures, first)
    captions = differences([each.parameters for each in scenarios])
    scenes = [Scene(look=first.look, caption=caption) for caption in captions]
    runs = [Run(each, budget=0) for each in scenarios]

    def frames(progress: Progress, stop: "Stop") -> Iterator["VideoFrame"]:
        yield from run_frames(runs, scenes, steps, chart, progress, stop, explain, measures)
        if runs[0].mismatch:
            print(f"vicsek: {runs[0].mismatch}", file=sys.stderr)

    return _Footage(scenarios, len(steps), frames)


def _write(footage: _Footage, wanted: dict[Path, "VideoSettings"], overwrite: bool) -> None:
    from vicsek_gui.export.video.writer import open_video

    for caveat in filter(None, dict.fromkeys(each.caveat(path) for path, each in wanted.items())):
        print(f"vicsek: {caveat}", file=sys.stderr)
    videos = [
        open_video(path, each, footage.documents, overwrite, footage.frame_count)
        for path, each in wanted.items()
    ]
    sizes = [(video.settings.width, video.settings.height) for video in videos]
    with stopped_by_signals() as stop, ExitStack() as stack:
        for video in videos:
            stack.enter_context(video)
        for frame in footage.frames(stack.enter_context(progress_bar("Recording")), stop):
            images = {each: frame.image(*each) for each in set(sizes)}
            for video, each in zip(videos, sizes, strict=True):
                video.add(images[each])

    if not videos[0].is_complete:
        print("vicsek: Interrupted.", *dict.fromkeys(video.kept for video in videos), file=sys.stderr)
        raise typer.Exit(130)
    for video, (width, height) in zip(videos, sizes, strict=True):
        print(f"Wrote {video} of {width}x{height} at {video.settings.fps:g} a second to {video.path}")
