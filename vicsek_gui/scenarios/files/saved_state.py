"""NAME.state.npz beside NAME.toml: where a long run had got to, so that it opens without a replay.

The scenario file alone is the run. Whatever is wrong with this one only costs the replay.
"""

import hashlib
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from vicsek_gui.scenarios.playback.checkpoints import Checkpoint, ReplayCache
from vicsek_gui.scenarios.playback.orders import OrderHistory
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.timeline import timeline_at
from vicsek_gui.scenarios.user_rules import is_example, rule_sets_of
from vicsek_gui.storage.arrays import MOST_BYTES, packed, unpacked
from vicsek_gui.storage.files import atomic_path, read_bytes

_FORMAT = "1.1.0"  # The release that made this format. No later one moves a bit of a run.
_MIN_BIRD_STEPS = 3_000_000
"""Steps times birds. With the dearest rules, that is some seconds of replay."""
_STEP_OVERHEAD = 500
"""What a step costs apart from its birds."""
_LOOK_BACK = 150
"""A second state lies at least so far back, for stepping back and for filming the end."""


def state_path(scenario_path: Path) -> Path:
    return scenario_path.with_name(f"{scenario_path.stem}.state.npz")


def save_state(scenario: Scenario, scenario_path: Path) -> None:
    known = scenario.replay_cache
    if not (known and known.run_key == scenario.run_key and scenario.fingerprint):
        return
    now = [each for each in known.checkpoints if each.state.step == scenario.step][-1:]
    before = [each for each in known.checkpoints if each.state.step <= scenario.step - _LOOK_BACK][-1:]
    birds = max([scenario.parameters.n, *(each.state.parameters.n for each in known.checkpoints)])
    if not now or (scenario.step - scenario.first_step) * (birds + _STEP_OVERHEAD) < _MIN_BIRD_STEPS:
        return
    if any(_needs_a_replay(scenario, each) for each in before + now):
        return
    orders = known.orders.branched(scenario.step, known.orders[scenario.step])
    arrays = {"course": _digest(scenario), **_prefixed("orders", orders.arrays())}
    arrays["places"] = np.array([(state.step, cursor.done) for state, cursor in before + now])
    for number, (state, _) in enumerate(before + now):
        arrays |= _prefixed(f"state{number}", state.arrays())
    with suppress(OSError), atomic_path(state_path(scenario_path), overwrite=True) as temporary:
        temporary.write_bytes(packed(arrays))


def with_saved_state(scenario: Scenario, scenario_path: Path) -> Scenario:
    if scenario.fingerprint and scenario_path.is_file() and state_path(scenario_path).is_file():
        with suppress(OSError, ValueError, LookupError, TypeError):
            arrays = unpacked(read_bytes(state_path(scenario_path), MOST_BYTES))
            return replace(scenario, replay_cache=_replay_cache(scenario, arrays))
    return scenario


def _needs_a_replay(scenario: Scenario, checkpoint: Checkpoint) -> bool:
    """Whether its obstacles differ, if only in their last bits, from those that opening would find."""
    state, cursor = checkpoint
    if not state.parameters.obstacles:
        return False
    found, _ = timeline_at(scenario.parameters, scenario.timeline[: cursor.done], state.step)
    return found.obstacles != state.parameters.obstacles


def _replay_cache(scenario: Scenario, arrays: dict[str, Any]) -> ReplayCache:
    from vicsek_gui.model.simulation import State

    if not np.array_equal(arrays["course"], _digest(scenario)):
        raise ValueError("It is of another run.")
    checkpoints = []
    for number, (step, done) in enumerate(arrays["places"].tolist()):
        parameters, cursor = timeline_at(scenario.parameters, scenario.timeline[:done], step)
        state = State.from_arrays(parameters, scenario.seed, step, _under(f"state{number}", arrays))
        checkpoints.append(Checkpoint(state, cursor))
    orders, last = OrderHistory.from_arrays(_under("orders", arrays)), checkpoints[-1].state
    if (last.step, len(orders) - 1, last.fingerprint()) != (
        scenario.step,
        scenario.step,
        scenario.fingerprint,
    ):
        raise ValueError("It is not the flock that was saved.")
    if not all(is_example(rule) for rules in rule_sets_of(scenario) for rule in rules):
        checkpoints.pop()  # Only replaying the last stretch shows whether a user's rule is what it was.
    return ReplayCache(scenario.run_key, tuple(checkpoints), orders)


def _digest(scenario: Scenario) -> Any:
    """A hash of all that determines the run. It detects an edit of the scenario file."""
    changes = [(change.step, change.until, *change.values.items()) for change in scenario.timeline]
    values = sorted(scenario.parameters.recorded().items())
    run_key = repr((_FORMAT, scenario.seed, values, changes, scenario.first_step))
    run_key += "".join(rule.label for change in scenario.timeline for rule in change.values.get("rules", ()))
    first = scenario.first_state().fingerprint() if scenario.birds else ""
    return np.frombuffer(hashlib.sha256((run_key + first).encode()).digest(), np.uint8)


def _prefixed(prefix: str, arrays: dict[str, Any]) -> dict[str, Any]:
    return {f"{prefix}.{name}": array for name, array in arrays.items()}


def _under(prefix: str, arrays: dict[str, Any]) -> dict[str, Any]:
    return {name.partition(".")[2]: arrays[name] for name in arrays if name.startswith(f"{prefix}.")}
