"""`vicsek record`."""

import sys
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from vicsek_gui.commands import options
from vicsek_gui.commands.options import distinct, number_option, scenario_from, settings_from, started_from
from vicsek_gui.commands.signals import stopped_by_signals
from vicsek_gui.runtime.progress import progress_bar

DEFAULT_FRAMES = 600


class _VideoIncomplete(Exception):
    """Raised through an unfinished video's `with` block, so that it does not replace an older file."""


def record(
    out: Annotated[
        list[Path],
        typer.Option(metavar="FILE", help="An .mp4, .webm or .gif; .png for numbered frames. Repeatable."),
    ],
    scenario: options.ScenarioName = None,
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
        bool, typer.Option("--chart", help="Add the chart and a caption of the parameters.")
    ] = False,
    compare: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=VALUE", help="Show a second flock that differs in this. Repeatable."),
    ] = None,
    look: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=VALUE",
            help="Set theme, colour, arrow_size, trails or follow; in space also azimuth, elevation, zoom "
            "or circling. Repeatable.",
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
    """Make a video with no window."""
    from vicsek_gui.export.data.samples import check_ever_measurable
    from vicsek_gui.export.headless import start_qt
    from vicsek_gui.export.video import settings as video_settings
    from vicsek_gui.model.measures.table import measure_names
    from vicsek_gui.scenarios.files.reading import changed_look

    asked = video_settings.VideoSettings(*video_settings.size_from(size), fps)
    wanted = {path: asked.suited_to(path) for path in distinct(out)}
    loaded = scenario_from(scenario, None, None, rules)
    chosen = loaded.overridden(settings_from(settings, loaded.parameters), seed)
    chosen = started_from(chosen, birds, frame, settings, columns)
    look_settings = dict(options.assignments(look, "--look takes name=value, such as trails=20"))
    scenarios = [replace(chosen, look=changed_look(chosen.look, look_settings))]
    if compare:
        scenarios.append(scenarios[0].overridden(settings_from(compare, chosen.parameters)))
    max_birds = max(chosen.parameters.n, *(change.values.get("n", 0) for change in chosen.timeline), 0)
    if explain is not None and explain >= max_birds:
        raise ValueError(f"--explain must name a bird from 0 to {max_birds - 1:,}, not {explain:,}.")
    measures = measure_names(measure or ())
    check_ever_measurable(measures, scenarios[0])
    every = steps_per_frame or video_settings.steps_per_frame(chosen.pace)
    if start is None:
        start = chosen.first_step if loaded.fingerprint else chosen.step
    if frames is None:
        frames = (chosen.step - start) // every + 1 if chosen.step > start else DEFAULT_FRAMES

    for caveat in filter(None, dict.fromkeys(each.caveat(path) for path, each in wanted.items())):
        print(f"vicsek: {caveat}", file=sys.stderr)
    start_qt()
    from vicsek_gui.drawing.scene import Scene
    from vicsek_gui.drawing.sheet import differences
    from vicsek_gui.export.video.sheets import video_sheets
    from vicsek_gui.export.video.writer import open_video
    from vicsek_gui.scenarios.playback.run import Run

    captions = differences([each.parameters for each in scenarios])
    scenes = [Scene(look=scenarios[0].look, caption=caption) for caption in captions]
    steps = range(start, start + frames * every, every)
    videos = [open_video(path, each, scenarios, overwrite) for path, each in wanted.items()]
    sizes = [(video.settings.width, video.settings.height) for video in videos]
    runs = [Run(each, budget=0) for each in scenarios]
    with suppress(_VideoIncomplete), stopped_by_signals() as stop, ExitStack() as stack:
        for video in videos:
            stack.enter_context(video)
        progress = stack.enter_context(progress_bar("Recording"))
        chart = chart or bool(measures)
        for sheet in video_sheets(runs, scenes, steps, chart, progress, stop, explain, measures):
            images = {each: sheet.image(*each) for each in set(sizes)}
            for video, each in zip(videos, sizes, strict=True):
                video.add(images[each])
        if videos[0].frames < frames:
            raise _VideoIncomplete

    if runs[0].mismatch:
        print(f"vicsek: {runs[0].mismatch}", file=sys.stderr)
    if videos[0].frames < frames:
        print("vicsek: Interrupted.", *dict.fromkeys(video.kept for video in videos), file=sys.stderr)
        raise typer.Exit(130)
    for video, (width, height) in zip(videos, sizes, strict=True):
        print(f"Wrote {video} of {width}x{height} at {video.settings.fps:g} a second to {video.path}")
