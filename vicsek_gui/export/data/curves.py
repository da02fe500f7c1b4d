"""A curve such as the correlation, averaged over a stretch of a run, and saved as a table or a figure."""

import math
from collections.abc import Sequence
from pathlib import Path

from vicsek_gui.experiments.figures.report import FORMATS, save_drawn
from vicsek_gui.experiments.figures.structure import figure_of_curves
from vicsek_gui.export.data.replay import replay_to
from vicsek_gui.model.measures.mean_curve import MeanCurve
from vicsek_gui.model.measures.table import CURVES
from vicsek_gui.runtime.progress import Progress
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.storage.files import atomic_path, check_writable
from vicsek_gui.storage.spreadsheets.writing import SUFFIXES, write_table

_MAX_SAMPLES = 100


def mean_curve(run: Run, name: str, first: int, last: int, progress: Progress) -> MeanCurve:
    """Advance to `last`, and average over evenly spaced steps after `first`, or at `last` if equal."""
    steps = range(last, first, -math.ceil((last - first) / _MAX_SAMPLES))[::-1] if last > first else [last]
    samples, shapes = [], set()
    for step in steps:
        replay_to(run, step, last, progress, None)
        p = run.simulation.parameters
        shapes.add((p.n, p.sides))
        if len(shapes) > 1:
            raise ValueError(
                f"N or the box changes by step {step:,}, so the curve has no mean over these steps."
            )
        samples.append((step, run.simulation.curve(name)))
    return MeanCurve.of(name, samples, p, run.simulation.seed)


def check_curve_file(path: Path, overwrite: bool) -> None:
    if path.suffix.lower() not in (*SUFFIXES, *FORMATS):
        raise ValueError(
            f"A curve is saved as a table (.csv, .xlsx) or a figure (.png, .svg, .pdf), not as {path.name!r}."
        )
    check_writable(path, overwrite)


def save_curves(curves: Sequence[MeanCurve], path: Path, overwrite: bool) -> None:
    """One curve, or those of the left and the right flock; a table then has a first column `flock`."""
    check_curve_file(path, overwrite)
    if path.suffix.lower() in FORMATS:
        save_drawn(lambda: figure_of_curves(curves), path, overwrite)
        return
    columns = slice(len(curves) == 1, None)
    rows = [
        (side, *point)[columns]
        for side, curve in zip(("left", "right"), curves, strict=False)
        for point in zip(curve.x.tolist(), curve.y.tolist(), strict=True)
    ]
    with atomic_path(path, overwrite) as temporary:
        write_table(temporary, ("flock", *CURVES[curves[0].name].columns)[columns], rows, curves[0].name)
