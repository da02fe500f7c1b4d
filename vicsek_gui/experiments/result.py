"""What `sweep` returns."""

from pathlib import Path

from vicsek_gui.experiments.figures.report import save_figure
from vicsek_gui.experiments.tables.points import Tables


class Result(Tables):
    """A sweep's `table`, `runs` and `curves`, each a dictionary of arrays as `pandas.DataFrame` takes it."""

    def plot(self, path: str | Path, overwrite: bool = False) -> None:
        """Save a figure as PNG, SVG or PDF."""
        save_figure([self], Path(path), overwrite)
