"""Changes of the parameters in the course of a run, and which of them are due at a step."""

import math
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from vicsek_gui.model.parameters import SPECS, Parameters


@dataclass(frozen=True, slots=True)
class Change:
    """Set `values` once `step` steps are done; or, with `until`, slide to them linearly by that step.

    A later change of a parameter ends its ramp.
    """

    step: int
    values: Mapping[str, Any]
    until: int | None = None

    def values_without(self, names: Container[str]) -> dict[str, Any]:
        return {name: value for name, value in self.values.items() if name not in names}


def entries_without(timeline: Iterable[Change], names: Container[str]) -> list[Change]:
    """The entries less some parameters. One that is left empty is dropped."""
    return [replace(change, values=rest) for change in timeline if (rest := change.values_without(names))]


@dataclass(frozen=True)
class _Ramp:
    step: int
    until: int
    start: float
    target: float

    def at(self, step: int) -> float:
        if step >= self.until:
            return self.target
        value = self.start + (self.target - self.start) * ((step - self.step) / (self.until - self.step))
        return round(value) if isinstance(self.target, int) else value


@dataclass
class Cursor:
    """A place in a timeline: how many entries are done, and the ramps under way."""

    done: int = 0
    ramps: dict[str, _Ramp] = field(default_factory=dict)

    def copy(self) -> "Cursor":
        return Cursor(self.done, dict(self.ramps))

    def next_event(self, timeline: Sequence[Change], step: int) -> float:
        """The first step after this one at which something changes; infinite if nothing will."""
        if self.ramps:
            return step + 1
        return timeline[self.done].step if self.done < len(timeline) else math.inf

    def ramp_values(self, step: int) -> dict[str, Any]:
        """The values that the ramps have reached at this step."""
        values = {name: ramp.at(step) for name, ramp in self.ramps.items()}
        self.ramps = {name: ramp for name, ramp in self.ramps.items() if step < ramp.until}
        return values

    def take(self, change: Change, parameters: Parameters) -> Mapping[str, Any]:
        """Move past the next entry, starting any ramps, and return the values to set at once."""
        self.done += 1
        if change.until is None:
            for name in change.values:
                self.ramps.pop(name, None)
            return change.values
        for name, target in change.values.items():
            self.ramps[name] = _Ramp(change.step, change.until, parameters.in_effect(name), target)
        return {}


@dataclass(frozen=True)
class Script:
    """The timeline that a run was opened with, which a restart plays again."""

    start: Parameters
    timeline: tuple[Change, ...]
    overridden: frozenset[str] = frozenset()
    """The parameters that the user has set since. The script no longer drives them."""

    def without(self, names: Iterable[str]) -> "Script":
        return replace(self, overridden=self.overridden.union(names))

    def restarted(self, present: Parameters) -> tuple[Parameters, tuple[Change, ...]]:
        """`present` with the scripted parameters back at their start, and the entries that drive them.

        ValueError if those entries clash with the other parameters.
        """
        timeline = entries_without(self.timeline, self.overridden)
        scripted = {name for change in timeline for name in change.values} & {"rules", *self.start.specs}
        parameters = present.replace(**{name: getattr(self.start, name) for name in scripted})
        return parameters, checked(parameters, timeline)


class _ValidatedTimeline(tuple[Change, ...]):
    """A timeline that was validated from `start`. Validating a long one again would take seconds."""

    start: Parameters


def checked(parameters: Parameters, timeline: Sequence[Change]) -> tuple[Change, ...]:
    """The timeline in order of steps and in the model's units. ValueError if any step would refuse it."""
    if not (isinstance(timeline, _ValidatedTimeline) and timeline.start == parameters):
        timeline = _ValidatedTimeline(
            validated_entries(parameters, sorted(timeline, key=lambda each: each.step), Cursor(), 0)
        )
        timeline.start = parameters
    return timeline


def validated_entries(
    parameters: Parameters, timeline: Sequence[Change], cursor: Cursor, step: int
) -> Iterator[Change]:
    """Yield the entries from `cursor` on, in the model's units. ValueError if a step would refuse one."""
    try:
        for change in timeline[cursor.done :]:
            while cursor.ramps and step < change.step:
                step = min(change.step, _next_step_to_check(cursor, step, change.step))
                parameters = parameters.replace(**cursor.ramp_values(step))
            step = change.step
            if change.until is not None:
                _check_ramp(change, change.until)
            after = parameters.replace(**change.values)
            for name, value in change.values.items():
                stored = getattr(after, name)
                if type(stored) is not type(value) or stored != value:  # Else a copy would only fill memory.
                    change = Change(
                        step, {each: getattr(after, each) for each in change.values}, change.until
                    )
                    break
            if cursor.take(change, parameters):
                parameters = after
            yield change
        while cursor.ramps:
            step = _next_step_to_check(cursor, step, max(ramp.until for ramp in cursor.ramps.values()))
            parameters = parameters.replace(**cursor.ramp_values(step))
    except ValueError as error:
        raise ValueError(f"timeline, step {step}: {error}") from None


def timeline_at(parameters: Parameters, done: Sequence[Change], step: int) -> tuple[Parameters, Cursor]:
    """The parameters and the cursor at a step, after entries that are known to be valid.

    It jumps over a ramp's steps, so obstacles that a ramp of the box has scaled are right only to rounding.
    """
    cursor, now = Cursor(), 0
    pending: dict[str, Any] = {}  # Entries are merged, since to apply each of a long timeline is slow.

    def apply(values: Mapping[str, Any]) -> None:
        nonlocal parameters, pending
        if pending.get("obstacles", parameters.obstacles) and ("box" in values or "box_height" in values):
            # Obstacles scale from each box to the next.
            parameters, pending = parameters.replace(**pending).replace(**values), {}
        else:
            pending |= values

    for change in done:
        if change.step > now:
            apply(cursor.ramp_values(now := change.step))
        if change.until is not None or "rules" in change.values:  # These begin from the present values.
            parameters, pending = parameters.replace(**pending), {}
        apply(cursor.take(change, parameters))
    if step > now:
        apply(cursor.ramp_values(step))
    return parameters.replace(**pending), cursor


def parameters_at(start: Parameters, timeline: Sequence[Change], step: int) -> Parameters:
    """The parameters that a valid timeline gives at a step, found without simulating."""
    return timeline_at(start, [change for change in timeline if change.step <= step], step)[0]


def names_changed(timeline: Sequence[Change], first: int, last: int) -> tuple[str, ...]:
    """The parameters that entries set or ramp from one step to another, but not the pointer's."""
    changes = (each for each in timeline if first < (each.until or each.step + 1) and each.step <= last)
    names = dict.fromkeys(name for change in changes for name in change.values)
    return tuple(name for name in names if name not in SPECS or SPECS[name].kind != "point")


def _next_step_to_check(cursor: Cursor, step: int, last: int) -> int:
    """Ramps are straight, so a conflict between parameters shows at or next to the end of one."""
    ends = [last, *(end for ramp in cursor.ramps.values() for end in (ramp.step, ramp.until))]
    return min(near for end in ends for near in (end - 1, end, end + 1) if near > step)


def _check_ramp(change: Change, until: int) -> None:
    if until <= change.step:
        raise ValueError(f"until must come after step, not at {until}.")
    for name, value in change.values.items():
        fixed = name in SPECS and SPECS[name].kind not in ("number", "integer", "angle")
        if fixed or value is None or name == "rules":
            raise ValueError(f"only numbers can ramp. Set {name} in an entry without until.")
