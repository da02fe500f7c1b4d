"""A sweep's journal: one line of JSON for the plan, then one for each run as it finishes.

Lines are only ever added, so a kill can spoil none but the last. The tables are made from the journal.
"""

import json
import math
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from vicsek_gui import __version__
from vicsek_gui.experiments.measuring import Reading, reading_names
from vicsek_gui.experiments.plan import Plan
from vicsek_gui.files import atomic_path, read_text

FORMAT = 1
SUFFIX = ".journal"
_LARGEST = 1_000_000_000


@dataclass
class Journal:
    path: Path
    plan: Plan
    runs: dict[int, list[Reading]] = field(default_factory=dict)
    tables: set[str] = field(default_factory=set)
    """Hashes of the tables that this sweep has written, which tell them from a user's edits."""

    def create(self, overwrite: bool) -> None:
        header = {"format": FORMAT, "version": __version__, "plan": self.plan.as_dict()}
        lines = [header, *(_entry(run, readings) for run, readings in self.runs.items())]
        with atomic_path(self.path, overwrite) as temporary:
            temporary.write_text("\n".join(map(json.dumps, lines)), encoding="utf-8")

    def add_run(self, run: int, readings: list[Reading]) -> None:
        self._append(_entry(run, readings))
        self.runs[run] = readings

    def add_tables(self, hashes: set[str]) -> None:
        if not hashes <= self.tables:
            self._append({"tables": sorted(hashes)})
            self.tables |= hashes

    def _append(self, entry: dict[str, Any]) -> None:
        # The line break comes first, so that a line that was cut short never swallows the next.
        try:
            with self.path.open("a", encoding="utf-8") as file:
                file.write("\n" + json.dumps(entry))
        except OSError as error:
            raise OSError(f"Cannot write {self.path}: {error.strerror}. The runs so far are kept.") from None


def read_journal(path: Path) -> Journal:
    """Lines that are cut short or damaged are left out: their runs count as not done."""
    first, *lines = read_text(path, _LARGEST).strip().split("\n")
    try:
        header = json.loads(first)
        version = int(header["format"])
        plan = Plan.from_dict(header["plan"]) if version <= FORMAT else None
    except (ValueError, TypeError, LookupError, RecursionError, OverflowError) as error:
        reason = f" {error}" if type(error) is ValueError else ""
        raise ValueError(
            f"{path} is not the journal of a sweep, or its first line is damaged.{reason}"
        ) from None
    if plan is None:
        raise ValueError(f"{path} has format {version}; this version reads format {FORMAT}. Please upgrade.")
    journal = Journal(path, plan)
    names = reading_names(plan.job(0).distances)
    for line in lines:
        try:
            entry = json.loads(line)
            if "tables" in entry:
                journal.tables.update(entry["tables"])
            elif type(entry["run"]) is int and 0 <= entry["run"] < plan.run_count:
                readings = [{name: _number(reading[name]) for name in names} for reading in entry["readings"]]
                if len(readings) == plan.legs:
                    journal.runs[entry["run"]] = readings
        except (ValueError, TypeError, LookupError, RecursionError):
            continue
    return journal


def _entry(run: int, readings: list[Reading]) -> dict[str, Any]:
    """JSON has no NaN, so null stands for it."""
    plain = [
        {name: None if math.isnan(value) else value for name, value in each.items()} for each in readings
    ]
    return {"run": run, "readings": plain}


def _number(value: Any) -> float:
    return math.nan if value is None else value if type(value) is int else float(value)
