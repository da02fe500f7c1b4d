"""A sweep's journal: one line of JSON for the plan, then one for each run as it finishes.

Lines are only ever added, so a kill can spoil none but the last. The tables are made from the journal.
"""

import json
import math
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from vicsek_gui.experiments.measuring.one_run import Reading, reading_names
from vicsek_gui.experiments.plan import Plan
from vicsek_gui.storage.files import atomic_path, read_text, reason_for
from vicsek_gui.version import __version__

FORMAT = 1
SUFFIX = ".journal"
_LARGEST = 1_000_000_000


@dataclass
class Journal:
    path: Path
    plan: Plan
    header: str
    """The file's first line, by which a sweep notices that another has taken its place."""
    version: str
    """Of the program that computed the runs, or of the last that was shown to give the same numbers."""
    runs: dict[int, list[Reading]] = field(default_factory=dict)
    tables: set[str] = field(default_factory=set)
    """Hashes of the tables that this sweep has written, which tell them from a user's edits."""
    replaceable: set[str] = field(default_factory=set)
    """Hashes of edited tables that the user has agreed to replace. They are not kept in the file."""

    def add_run(self, run: int, readings: list[Reading]) -> None:
        self._append(_run_entry(run, readings))
        self.runs[run] = readings

    def add_tables(self, hashes: set[str]) -> None:
        self._append(None if hashes <= self.tables else {"tables": sorted(hashes)})
        self.tables |= hashes

    def add_check(self, plan: Plan) -> None:
        """Note that this version, with the rules of `plan` as they now are, gave the same numbers."""
        labels = plan.parameters.rules.labels
        if (self.version, self.plan.parameters.rules.labels) != (__version__, labels):
            self._append({"reproduced_by": __version__} | ({"rules": labels} if labels else {}))
        self.version, self.plan = __version__, plan

    def reopen(self) -> None:
        """Lines are added in UTF-8, so a file that an editor saved in another way is written anew."""
        with self.path.open("rb") as file:
            if self.header.encode() in file.readline():
                return
        with atomic_path(self.path, overwrite=True) as temporary:
            temporary.write_bytes(read_text(self.path, _LARGEST).strip().encode())

    def remove_if_empty(self) -> None:
        """Delete a journal without runs, so that it does not block the next sweep of that name."""
        with suppress(OSError, ValueError):
            if not self.runs and read_text(self.path, _LARGEST).strip() == self.header:
                self.path.unlink()

    def _append(self, entry: dict[str, Any] | None) -> None:
        """Make sure that the file is still this sweep's, and add the entry if there is one."""
        try:
            # Not created if it is gone, and appended to even if another process does so too.
            with os.fdopen(os.open(self.path, os.O_RDWR | os.O_APPEND), "r+b") as file:
                if self.header.encode() not in file.readline():
                    raise ValueError(f"{self.path} was replaced while this sweep was writing to it.")
                if entry:
                    file.seek(0, os.SEEK_END)
                    # The line break comes first, so that a line that was cut short never swallows the next.
                    file.write(f"\n{json.dumps(entry)}".encode())
        except OSError as error:
            raise OSError(
                f"Cannot write {self.path}: {reason_for(error)}. The runs so far are kept."
            ) from None


@contextmanager
def new_journal(
    path: Path, plan: Plan, overwrite: bool, version: str, runs: Mapping[int, list[Reading]]
) -> Iterator[Journal]:
    """Write a journal to a temporary file, which replaces `path` only if the block succeeds."""
    header = json.dumps({"format": FORMAT, "version": version, "plan": plan.as_dict()})
    lines = [header, *(json.dumps(_run_entry(*each)) for each in runs.items())]
    with atomic_path(path, overwrite) as temporary:
        temporary.write_bytes("\n".join(lines).encode())
        yield Journal(path, plan, header, version, dict(runs))


def has_plan(path: Path, plan: Plan, any_hashes: bool = False) -> bool:
    """Whether a journal has this plan, from its first line alone. It may be older than some parameters."""
    with suppress(OSError, ValueError, TypeError, LookupError), path.open("rb") as file:
        theirs, ours = json.loads(file.readline())["plan"], plan.as_dict()
        labels = theirs["parameters"]["rules"] if any_hashes else []
        names = [str(label).partition("@")[0] for label in labels]
        if names and names == plan.rule_names:
            theirs["parameters"]["rules"] = ours["parameters"]["rules"]
        changed = plan.parameters.differences()
        unset = {name: value for name, value in ours["parameters"].items() if name not in changed}
        return bool(ours == theirs | {"parameters": unset | theirs["parameters"]})
    return False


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
    journal = Journal(path, plan, first.strip(), f"{header.get('version')!s:.40}")
    names = reading_names(plan.measured)
    for line in lines:
        try:
            entry = json.loads(line)
            if "tables" in entry:
                journal.tables.update(entry["tables"])
            elif "reproduced_by" in entry:
                journal.version = f"{entry['reproduced_by']!s:.40}"
                if "rules" in entry:
                    flock = header["plan"]["parameters"] | {"rules": entry["rules"]}
                    journal.plan = Plan.from_dict(header["plan"] | {"parameters": flock})
            elif type(entry["run"]) is int and 0 <= entry["run"] < plan.run_count:
                readings = [{name: _number(reading[name]) for name in names} for reading in entry["readings"]]
                if len(readings) == plan.segments:
                    journal.runs[entry["run"]] = readings
        except (ValueError, TypeError, LookupError, RecursionError):
            continue
    return journal


def _run_entry(run: int, readings: list[Reading]) -> dict[str, Any]:
    # JSON has no NaN, so null stands for it.
    plain = [{key: None if math.isnan(value) else value for key, value in each.items()} for each in readings]
    return {"run": run, "readings": plain}


def _number(value: Any) -> float:
    return math.nan if value is None else value if type(value) is int else float(value)
