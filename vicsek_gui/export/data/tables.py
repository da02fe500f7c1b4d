"""Measures against time, as a CSV or .xlsx file with one row for each step."""

import csv
import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from vicsek_gui.export.data.partial_file import each_second, partial_file
from vicsek_gui.export.data.replay import ExportCancelled, check_step_range, replay_to, run_from_checkpoint
from vicsek_gui.export.data.samples import measure_names_in, measured
from vicsek_gui.model.measures.table import check_measurable
from vicsek_gui.runtime.progress import Progress, no_progress
from vicsek_gui.runtime.stop import Stop
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.storage.files import atomic_path, check_writable, put_in_place
from vicsek_gui.storage.spreadsheets.writing import is_workbook, table_writer

_LONGEST_ROW = 10_000


def export_measures(
    scenario: Scenario,
    path: str | Path,
    first: int,
    last: int,
    measures: Iterable[str] = ("order",),
    overwrite: bool = False,
    progress: Progress = no_progress,
    stop: Stop | None = None,
    every: int = 1,
) -> Run:
    """Replay a scenario and write steps `first` to `last`. `ExportCancelled` leaves no file.

    The columns are `step`, the measures, and each parameter that the timeline changes.
    """
    check_step_range(scenario, first, last, every)
    names = measure_names_in(measures, scenario)
    changed = {name for change in scenario.timeline if change.step <= last for name in change.values}
    specs = dict(scenario.parameters.specs)
    for change in scenario.timeline:
        specs |= change.values["rules"].specs if "rules" in change.values else {}
    varied = [name for name in specs if name in changed and specs[name].kind not in ("discs", "point")]
    check_writable(path, overwrite)
    steps, run = range(first, last + 1, every), run_from_checkpoint(scenario, first)
    replay_to(run, first, last, progress, stop)
    check_measurable(names, run.simulation.parameters)
    with partial_file(Path(path), ".csv", _last_step_in) as partial:
        with partial.open("w", newline="", encoding="utf-8") as file:
            table, flush = csv.writer(file, lineterminator="\n"), each_second(file.flush)

            def report(done: int, total: int) -> None:
                flush()
                progress(done, total)

            table.writerow(["step", *names, *varied])
            if names == ["order"] and not varied:
                table.writerows(_order_rows(run, steps, report, stop))
            else:
                for step in steps:
                    replay_to(run, step, last, report, stop)
                    table.writerow([step, *_cells(run, names, varied, stop)])
            replay_to(run, last, last, report, stop)
        if is_workbook(Path(path)):  # A workbook cannot grow, so until now the rows were kept as CSV.
            _convert_to_workbook(partial, Path(path), overwrite, stop)
        else:
            put_in_place(partial, Path(path), overwrite)
    return run


def _convert_to_workbook(table: Path, path: Path, overwrite: bool, stop: Stop | None) -> None:
    with table.open(newline="", encoding="utf-8") as file, atomic_path(path, overwrite) as temporary:
        rows = csv.reader(file)
        with table_writer(temporary, next(rows), "measures") as add:
            for row in rows:
                if stop is not None and stop.is_set():
                    raise ExportCancelled
                add([_parse_cell(cell) for cell in row])
    table.unlink()


def _parse_cell(cell: str) -> int | float | str:
    try:
        return int(cell) if cell.isdigit() else float(cell)
    except ValueError:
        return cell


def _last_step_in(path: Path) -> int | None:
    """Truncate the file to its last whole row, and return that row's step; None if there is none."""
    with suppress(OSError, ValueError, IndexError), path.open("rb+") as file:
        start = file.seek(max(path.stat().st_size - _LONGEST_ROW, 0))
        whole = file.read().rpartition(b"\n")[0]
        file.truncate(start + len(whole) + 1)
        return int(whole.splitlines()[-1].split(b",")[0])
    return None


def _order_rows(run: Run, steps: range, progress: Progress, stop: Stop | None) -> Iterator[tuple[int, float]]:
    """Rows of (step, order). This fast path runs in batches, with no pause after each step."""
    yield run.step, run.simulation.order
    for orders in run.batches(steps.stop - 1, stop):
        rows = enumerate(orders.tolist(), run.step - len(orders) + 1)
        yield from (row for row in rows if row[0] in steps)
        progress(run.step, steps.stop - 1)


def _cells(run: Run, measures: list[str], varied: list[str], stop: Stop | None) -> list[Any]:
    parameters = run.simulation.parameters
    values = [measured(run.simulation, name, stop) for name in measures]
    return [
        *("" if math.isnan(value) else value for value in values),
        *(parameters.in_effect(name) if name in parameters.specs else "" for name in varied),
    ]
