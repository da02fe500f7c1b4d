"""Reading a table of tracks, beside `pandas.read_csv`."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from tests.benchmarks.timing import Row, best_seconds
from vicsek_gui.runtime.progress import no_progress
from vicsek_gui.scenarios.birds.placing import birds_in


def write_tracks(path, rows, birds=1000):
    places, row = np.random.default_rng(0).uniform(0, 100, (2, rows)).round(3), np.arange(rows)
    table = pd.DataFrame({"frame": row // birds, "id": row % birds, "x": places[0], "y": places[1]})
    table.to_csv(path, index=False)
    return path


def ours(path):
    birds_in(Path(path), None, {}, print, no_progress)


def megabytes(reader, path):
    """How far the resident memory of a fresh process rises, once all is imported."""
    command = [sys.executable, "-m", "tests.benchmarks.tables", reader, str(path)]
    return int(subprocess.run(command, check=True, capture_output=True).stdout) / 1e6


def rows():
    with tempfile.TemporaryDirectory() as folder:
        one, four = (write_tracks(Path(folder, f"{k}.csv"), k * 10**6) for k in (1, 4))
        # The short reads are timed four in a row, or they would slip between the machine's slow spells.
        our, their, longer = best_seconds(
            lambda: [ours(one) for _ in range(4)],
            lambda: [len(pd.read_csv(one)) for _ in range(4)],
            lambda: ours(four),
        )
        seconds = our / 4, their / 4, longer
        memory = megabytes("ours", one), megabytes("pandas", one), megabytes("ours", four)
    for what, figures, form, bound in (
        ("read", seconds, "{:.2f} s", 3),
        ("memory for", memory, "{:.0f} MB", 2),
    ):
        short, other, long = map(form.format, figures)
        baseline = f"{other}, `pandas.read_csv`"
        yield Row(f"{what} a table of 10⁶ rows", short, baseline, figures[0] / figures[1], at_most=bound)
        yield Row(
            f"{what} 4 × 10⁶ rows", long, f"{short}, a quarter of it", figures[2] / figures[0], at_most=5
        )


if __name__ == "__main__":
    from concurrent.futures import ThreadPoolExecutor, wait

    import psutil

    process = psutil.Process()
    before = peak = process.memory_info().rss
    reading = ThreadPoolExecutor().submit(ours if sys.argv[1] == "ours" else pd.read_csv, sys.argv[2])
    while wait([reading], timeout=0.001).not_done:
        peak = max(peak, process.memory_info().rss)
    reading.result()
    print(peak - before)
