"""What `sweep` returns."""

import tempfile
from pathlib import Path

from vicsek_gui.experiments.figures.report import save_figure
from vicsek_gui.experiments.tables.points import Tables


class Result(Tables):
    """A sweep's `table`, `runs` and `curves`, each a dictionary of arrays as `pandas.DataFrame` takes it."""

    def plot(self, path: str | Path | None = None, overwrite: bool = False) -> "Result | None":
        """Save a figure as PNG, SVG or PDF. With no `path`, return what a notebook shows as the figure."""
        if path is None:
            return self
        save_figure([self], Path(path), overwrite)
        return None

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        """A notebook shows the figure, at half its pixels so that it is sharp on any screen."""
        with tempfile.TemporaryDirectory() as folder:
            self.plot(path := Path(folder) / "figure.png")
            png = path.read_bytes()
        return png, {"width": int.from_bytes(png[16:20]) // 2}
