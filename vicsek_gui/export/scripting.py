"""`picture` and `record`: a flock from a script or a notebook, with no window and no display."""

import base64
import tempfile
import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.export.data.samples import no_samples, with_sample
from vicsek_gui.export.headless import call_with_qt
from vicsek_gui.export.pictures import paper
from vicsek_gui.export.snapshots import snapshots_in
from vicsek_gui.export.video.settings import MAX_FPS, VideoSettings, size_from
from vicsek_gui.model.measures.table import check_measurable, measure_names
from vicsek_gui.model.simulation import Simulation
from vicsek_gui.model.snapshot import Snapshot
from vicsek_gui.model.validation.spec import Spec
from vicsek_gui.runtime.progress import Progress, progress_bar
from vicsek_gui.scenarios.files.reading import changed_look, restyled
from vicsek_gui.scenarios.files.writing import scenario_text
from vicsek_gui.scenarios.look import Look
from vicsek_gui.scenarios.playback.loaded import checked_simulation, scenario_of
from vicsek_gui.scenarios.playback.orders import OrderHistory
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.timeline import names_changed

_COUNT = Spec("Count", "", kind="integer", limits=(1, 10**9))
_FPS = Spec("Frames a second", "", limits=(1, MAX_FPS))
_NOTEBOOK_SCALE = 1 / 3
"""The size of a picture in a notebook, over that of a saved one."""
_NOTEBOOK_FIGURE_PIXELS = 900
_MAX_EMBEDDED_BYTES = 25_000_000
"""A saved video that is larger is not embedded in the notebook too."""
_TAGS = {
    ".mp4": '<video controls loop style="{style}" src="data:video/mp4;base64,{data}"></video>',
    ".webm": '<video controls loop style="{style}" src="data:video/webm;base64,{data}"></video>',
    ".gif": '<img alt="A flock" style="{style}" src="data:image/gif;base64,{data}">',
}


@dataclass(frozen=True)
class Picture:
    """The result of `picture`, which a notebook displays."""

    png: bytes = field(repr=False)
    path: Path | None

    def _repr_png_(self) -> bytes:
        return self.png


@dataclass(frozen=True)
class Film:
    """The result of `record`, which a notebook plays."""

    frames: int
    path: Path | None
    data: bytes = field(repr=False)
    """The file's bytes, unless it has a `path` and is large."""

    def _repr_html_(self) -> str | None:
        tag = _TAGS.get(self.path.suffix.lower() if self.path else ".mp4") if self.data else None
        style = "max-width: 100%; max-height: 80vh"
        return tag and tag.format(style=style, data=base64.b64encode(self.data).decode())


class _FrameData(NamedTuple):
    """What one frame of a video shows."""

    snapshot: Snapshot
    samples: dict[str, NDArray[np.float64]]
    new_orders: NDArray[np.float64]
    """The order at each step since the previous frame."""


def picture(
    sim: Simulation | Sequence[Simulation],
    path: str | Path | None = None,
    *,
    width: str | float | None = None,
    dpi: int | None = None,
    overwrite: bool = False,
    **look: Any,
) -> Picture:
    """Draw the flock as it is now, and save it if there is a `path`: .png, .svg or .pdf.

    A list of flocks, a `width` such as "86mm" or a `dpi` makes it a figure for print: on white, with a
    scale bar, a colour key and a lettered panel for each flock.
    `look` sets theme, colour, arrow_size or follow, as `--look` does.
    """
    file, several = None if path is None else Path(path), isinstance(sim, list | tuple)
    sims: list[Any] = list(sim) if isinstance(sim, list | tuple) else [sim]
    if not sims:
        raise ValueError("A figure needs at least one flock, and the list is empty.")
    scenarios = [_scenario(each, look) for each in sims]
    snapshots = [snapshots_in(scenario.look)(each) for scenario, each in zip(scenarios, sims, strict=True)]
    if not several and width is None and dpi is None:
        return call_with_qt(partial(_draw_picture, scenarios[0], file, overwrite), snapshots)
    millimetres = paper.width_from(paper.COLUMN if width is None else width)
    resolution = paper.DPI.check("dpi", paper.DEFAULT_DPI if dpi is None else dpi)
    theme = changed_look(Look(), look).theme or "light"
    draw = partial(_draw_figure, scenarios, file, overwrite, millimetres, resolution, theme)
    return call_with_qt(draw, snapshots)


def record(
    sim: Simulation,
    path: str | Path | None = None,
    frames: int = 300,
    *,
    size: str | tuple[int, int] | None = None,
    fps: float = 60,
    steps_per_frame: int = 1,
    chart: bool = False,
    measures: str | Iterable[str] = (),
    overwrite: bool = False,
    **look: Any,
) -> Film:
    """Film the flock from its present step on, and so advance it by `frames` × `steps_per_frame` steps.

    `path` ends in .mp4, .webm, .gif or .png. `size` is 1920x1080 for a file, and 960x540 without one.
    `chart` adds a small chart and the parameters that change; so do `measures`, which are drawn on it.
    `look` is as for `picture`, and also takes trails.
    """
    scenario = _scenario(sim, look)
    frames, every = _COUNT.check("frames", frames), _COUNT.check("steps_per_frame", steps_per_frame)
    names = measure_names(measures, sim.parameters)
    check_measurable(names, sim.parameters)
    size = size or ("960x540" if path is None else "1920x1080")
    sides = size_from("x".join(map(str, size)) if isinstance(size, tuple | list) else str(size))
    steps = sim.step_count, sim.step_count + (frames - 1) * every

    def frame_data(progress: Progress) -> Iterator[_FrameData]:
        take, samples, orders = snapshots_in(scenario.look), no_samples(names), np.empty(0)
        for number in range(frames):
            samples = with_sample(samples, [sim])
            yield _FrameData(take(sim), samples, orders)
            orders = sim.run(every)
            progress(number + 1, frames)

    with _path_or_temporary(path) as file, progress_bar("Frames") as progress:
        settings = VideoSettings(*sides, _FPS.check("fps", fps)).suited_to(file)
        if caveat := settings.caveat(file):
            warnings.warn(caveat, stacklevel=2)
        draw = partial(_draw_video, scenario, file, overwrite, settings, steps, chart or bool(names))
        written = call_with_qt(draw, frame_data(progress))
        shown = path is None or written.stat().st_size <= _MAX_EMBEDDED_BYTES
        return Film(frames, None if path is None else written, written.read_bytes() if shown else b"")


def _draw_picture(
    scenario: Scenario, file: Path | None, overwrite: bool, snapshots: Iterable[Snapshot]
) -> Picture:
    from vicsek_gui.drawing.scene import Scene
    from vicsek_gui.drawing.sheet import Sheet
    from vicsek_gui.export.pictures.single import picture_size, png_bytes, save_picture

    scenes = tuple(Scene(look=scenario.look).with_snapshot(each) for each in snapshots)
    sheet = Sheet(scenes, title=scenario.title)
    if file:
        save_picture(sheet, file, overwrite, scenario_text(scenario))
    size = picture_size(sheet) * _NOTEBOOK_SCALE
    return Picture(png_bytes(sheet.image(size.width(), size.height()), sheet.title, ""), file)


def _draw_figure(
    scenarios: list[Scenario],
    file: Path | None,
    overwrite: bool,
    width: float,
    dpi: int,
    theme: str,
    snapshots: Iterable[Snapshot],
) -> Picture:
    from vicsek_gui.drawing.scene import Scene
    from vicsek_gui.export.pictures.figure import Figure
    from vicsek_gui.export.pictures.figure_file import figure_image, save_figure
    from vicsek_gui.export.pictures.panels import Panel
    from vicsek_gui.export.pictures.single import png_bytes

    panels = [
        Panel(Scene(look=scenario.look).with_snapshot(snapshot), scenario.title)
        for scenario, snapshot in zip(scenarios, snapshots, strict=True)
    ]
    figure = Figure(panels, width, theme)
    if file:
        save_figure(figure, file, overwrite, dpi=dpi)
    preview = figure_image(figure, round(_NOTEBOOK_FIGURE_PIXELS * paper.MM_AN_INCH / width))
    return Picture(png_bytes(preview, "", ""), file)


def _draw_video(
    scenario: Scenario,
    file: Path,
    overwrite: bool,
    settings: VideoSettings,
    steps: tuple[int, int],
    chart: bool,
    frame_data: Iterable[_FrameData],
) -> Path:
    from vicsek_gui.drawing.film.frame import VideoFrame
    from vicsek_gui.drawing.overlays.chart import Chart
    from vicsek_gui.drawing.scene import Scene
    from vicsek_gui.export.video.writer import open_video

    scene, orders = Scene(look=scenario.look), None
    readouts = names_changed(scenario.timeline, *steps)
    with open_video(file, settings, [scenario], overwrite) as video:
        for snapshot, samples, new_orders in frame_data:
            scene = scene.with_snapshot(snapshot)
            if orders is None:
                orders = OrderHistory.starting_at(snapshot.order, snapshot.step)
            else:
                orders = orders.extended(new_orders)
            frame = VideoFrame((scene,))
            if chart:
                frame = VideoFrame(
                    (scene,), (), Chart((orders,), steps, (), samples), readouts, scenario.title
                )
            video.add(frame.image(settings.width, settings.height))
    return video.path


def _scenario(sim: Simulation, look: dict[str, Any]) -> Scenario:
    scenario = scenario_of(checked_simulation(sim))
    return replace(restyled(scenario, look), replay_cache=None)


@contextmanager
def _path_or_temporary(path: str | Path | None) -> Iterator[Path]:
    if path is not None:
        yield Path(path)
        return
    with tempfile.TemporaryDirectory() as folder:
        yield Path(folder) / "flock.mp4"
