"""A sweep on disk: `name.csv`, `name.runs.csv`, `name.curves.csv`, and `name.journal` behind them."""

import csv
import hashlib
import io
from pathlib import Path

from vicsek_gui.experiments.plan import Plan
from vicsek_gui.experiments.tables.journal import SUFFIX, Journal, new_journal, read_journal
from vicsek_gui.experiments.tables.points import Table, Tables, Tally
from vicsek_gui.files import atomic_path, check_writable

SIDE_TABLES = (".runs.csv", ".curves.csv")


def main_table(path: Path) -> Path:
    """`name.csv`, if given one of the tables beside it."""
    return path.with_suffix("").with_suffix(path.suffix) if path.name.lower().endswith(SIDE_TABLES) else path


def journal_for(plan: Plan, out: Path, overwrite: bool) -> Journal:
    """The journal to go on with: the one at `out` if it holds this very plan, else a new one.

    Nothing is replaced without `overwrite` but tables that this sweep wrote itself and nobody has changed.
    """
    if out.suffix.lower() != ".csv":
        raise ValueError(f"A sweep is saved as a table whose name ends in .csv, not as {out.name!r}.")
    if out.name.lower().endswith(SIDE_TABLES):
        raise ValueError(f"A name like {out.name!r} is kept for a sweep's other tables. Choose another.")
    journal = _resumable(plan, out.with_suffix(SUFFIX), overwrite)
    for path in _table_paths(out):
        if journal and not overwrite and path.is_file() and _hash(path.read_bytes()) not in journal.tables:
            raise FileExistsError(
                f"{path} was changed after this sweep wrote it. Move it, or replace it with --overwrite."
            )
        check_writable(path, overwrite or journal is not None)
    if journal is None:
        journal = new_journal(out.with_suffix(SUFFIX), plan, overwrite)
        for path in _table_paths(out):
            path.unlink(missing_ok=True)  # They belong to the sweep that is being replaced.
    return journal


def write_tables(result: Tables, journal: Journal, out: Path) -> None:
    tables = zip(_table_paths(out), (result.table, result.runs, result.curves), strict=True)
    contents = {path: _as_csv(table) for path, table in tables if table}
    journal.add_tables(set(map(_hash, contents.values())))
    for path, content in contents.items():
        with atomic_path(path, overwrite=True) as temporary:
            temporary.write_bytes(content)


def save_sweep(result: Tables, out: Path) -> None:
    """Save a sweep that is in memory, finished or not. The user has agreed to replace `out`, if it exists."""
    if result.plan is None:
        raise ValueError("This table was opened without its journal, so there is nothing more to save.")
    journal = journal_for(result.plan, out, overwrite=out.exists())
    for run, readings in result.readings.items():
        if run not in journal.runs:
            journal.add_run(run, readings)
    write_tables(Tally(journal.plan, journal.runs).result(), journal, out)


def _resumable(plan: Plan, path: Path, overwrite: bool) -> Journal | None:
    if not path.exists():
        return None
    try:
        journal = read_journal(path)
    except ValueError as error:
        problem = str(error)
    else:
        ours, theirs = plan.as_dict(), journal.plan.as_dict()
        differing = [name for name in ours if ours[name] != theirs[name] and name != "parameters"]
        differing += plan.parameters.differences(journal.plan.parameters)
        if not differing:
            journal.reopen()
            return journal
        table = path.with_suffix(".csv")
        holder = table if table.exists() else path
        problem = f"{holder} holds a different sweep: it differs in {', '.join(differing)}."
    if overwrite:
        return None
    raise FileExistsError(f"{problem} Choose another name, or replace it with --overwrite.")


def _table_paths(out: Path) -> list[Path]:
    return [out, *map(out.with_suffix, SIDE_TABLES)]


def _as_csv(table: Table) -> bytes:
    """Unknown values are empty cells, which pandas, R and spreadsheets all read as missing."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(table)
    rows = zip(*(column.tolist() for column in table.values()), strict=True)
    writer.writerows([value if value == value else "" for value in row] for row in rows)
    return text.getvalue().encode()


def _hash(content: bytes) -> str:
    return hashlib.blake2b(content, digest_size=8).hexdigest()
