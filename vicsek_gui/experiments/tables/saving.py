"""A sweep on disk: `name.csv`, `name.runs.csv` and `name.curves.csv`, or `name.xlsx`; and `name.journal`."""

import hashlib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from vicsek_gui.experiments.measuring.one_run import Reading, readings_match
from vicsek_gui.experiments.plan import Plan
from vicsek_gui.experiments.tables.journal import SUFFIX, Journal, new_journal, read_journal
from vicsek_gui.experiments.tables.points import Table, Tables, Tally
from vicsek_gui.storage.files import FileInUse, atomic_path, check_writable, reason_for
from vicsek_gui.storage.spreadsheets.writing import SUFFIXES, is_workbook, write_table, write_workbook
from vicsek_gui.version import __version__

SIDE_TABLES = (".runs.csv", ".curves.csv")


def main_table(path: Path) -> Path:
    """`name.csv`, if given one of the tables beside it."""
    return path.with_suffix("").with_suffix(path.suffix) if path.name.lower().endswith(SIDE_TABLES) else path


def journal_for(plan: Plan, out: Path, overwrite: bool) -> Journal | None:
    """The journal at `out`, if it holds this plan, whatever its rules' hashes. Raises if `out` will not do.

    Nothing is replaced without `overwrite` but tables that this sweep wrote itself and nobody has changed.
    """
    if out.suffix.lower() not in SUFFIXES:
        raise ValueError(
            f"A sweep is saved as a table whose name ends in .csv or .xlsx, not as {out.name!r}."
        )
    if out.name.lower().endswith(SIDE_TABLES):
        raise ValueError(f"A name like {out.name!r} is kept for a sweep's other tables. Choose another.")
    journal = _resumable(plan, out.with_suffix(SUFFIX), overwrite)
    if journal is None:
        _check_replaceable(out, overwrite)
        return None
    for path in _table_paths(out):
        check_writable(path, overwrite=True)
        if overwrite and path.is_file():
            journal.replaceable.add(file_hash(path))
        if _is_edited(path, journal):
            raise FileExistsError(
                f"{path} was changed after this sweep wrote it. Move it, or replace it with --overwrite."
            )
    return journal


def is_unused(out: Path) -> bool:
    return not any(path.exists() for path in _sweep_paths(out))


def start_journal(
    plan: Plan, out: Path, overwrite: bool, runs: Mapping[int, list[Reading]], version: str = __version__
) -> Journal:
    """A journal with these runs, in place of the sweep that may be at `out`."""
    _check_replaceable(out, overwrite)
    with new_journal(out.with_suffix(SUFFIX), plan, overwrite, version, runs) as journal:
        for path in _table_paths(out):  # They go first, so that one that is held open costs no journal.
            try:
                path.unlink(missing_ok=True)
            except OSError as error:
                raise OSError(f"{path.name} is in the way: {reason_for(error)}") from None
    return journal


def write_tables(result: Tables, journal: Journal, out: Path) -> list[str]:
    """Write the tables that can be written, and say why any other is out of date."""
    tables = {"points": result.table, "runs": result.runs, "curves": result.curves}
    sheets = {name: _header_and_rows(table) for name, table in tables.items() if table}
    problems = []
    journal.add_tables(set())  # Raises if another sweep has taken this one's place.
    for path, sheet in zip(_table_paths(out), sheets.values(), strict=False):
        try:
            if _is_edited(path, journal):
                problems.append(f"{path} was changed after this sweep wrote it, and is left alone. Move it.")
                continue
            with atomic_path(path, overwrite=True) as temporary:
                write_workbook(temporary, sheets) if is_workbook(out) else write_table(temporary, *sheet)
                journal.add_tables({file_hash(temporary)})
        except FileInUse as error:
            problems.append(str(error))
    return problems


def save_sweep(result: Tables, out: Path, overwrite: bool | None = None) -> None:
    """Save a sweep that is in memory, finished or not. By default, `out` may be replaced if it exists."""
    if result.plan is None:
        raise ValueError("This table was opened without its journal, so there is nothing more to save.")
    overwrite = out.exists() if overwrite is None else overwrite
    journal = journal_for(result.plan, out, overwrite)
    if journal is None or not _agrees(journal, result):
        journal = start_journal(result.plan, out, overwrite, result.readings, result.version)
    for run, readings in result.readings.items():
        if run not in journal.runs:
            journal.add_run(run, readings)
    if problems := write_tables(Tally(journal.plan, journal.runs).result(), journal, out):
        raise FileInUse(problems[0])


def file_hash(path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, lambda: hashlib.blake2b(digest_size=8)).hexdigest()
    except PermissionError:
        raise FileInUse(f"Cannot read {path}: another program holds it, or you have no permission.") from None


def _agrees(journal: Journal, result: Tables) -> bool:
    """Whether their runs may be mixed. Another version's, or a rule's, must be seen to be the same."""
    shared = journal.runs.keys() & result.readings.keys()
    if not shared:
        return journal.version == result.version and not journal.plan.rule_names
    return all(readings_match(journal.runs[run], result.readings[run]) for run in shared)


def _check_replaceable(out: Path, overwrite: bool) -> None:
    for path in _sweep_paths(out):
        check_writable(path, overwrite)


def _is_edited(path: Path, journal: Journal) -> bool:
    return path.is_file() and file_hash(path) not in journal.tables | journal.replaceable


def _resumable(plan: Plan, path: Path, overwrite: bool) -> Journal | None:
    if not path.exists():
        return None
    try:
        journal = read_journal(path)
    except ValueError as error:
        problem = str(error)
    else:
        ours, theirs = plan.as_dict(), journal.plan.as_dict()
        differing = _differing_keys(ours, theirs, "parameters")
        differing += _differing_keys(ours["parameters"], theirs["parameters"], "rules")
        if plan.rule_names != journal.plan.rule_names:
            were, are = (", ".join(each.rule_names) or "none" for each in (journal.plan, plan))
            differing.append(f"its rules, which have changed from {were} to {are}")
        if not differing:
            journal.reopen()
            return journal
        holder = next((table for table in map(path.with_suffix, SUFFIXES) if table.exists()), path)
        problem = f"{holder} holds a different sweep: it differs in {', '.join(differing)}."
    if overwrite:
        return None
    raise FileExistsError(f"{problem} Choose another name, or replace it with --overwrite.")


def _differing_keys(ours: dict[str, Any], theirs: dict[str, Any], ignored: str) -> list[str]:
    return [key for key in ours | theirs if ours.get(key) != theirs.get(key) and key != ignored]


def _sweep_paths(out: Path) -> list[Path]:
    return [*_table_paths(out), out.with_suffix(SUFFIX)]


def _table_paths(out: Path) -> list[Path]:
    return [out] if is_workbook(out) else [out, *map(out.with_suffix, SIDE_TABLES)]


def _header_and_rows(table: Table) -> tuple[list[str], Iterable[tuple[Any, ...]]]:
    return list(table), zip(*(column.tolist() for column in table.values()), strict=True)
