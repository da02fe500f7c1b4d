"""The birds with which a scenario starts in place of random ones, and their form in its file."""

import base64
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from vicsek_gui.model.parameters import Parameters
from vicsek_gui.scenarios.files.values import known_keys, parameter_values, step_from
from vicsek_gui.storage.arrays import packed, unpacked

if TYPE_CHECKING:
    from vicsek_gui.model.simulation import Simulation, State

_SHAPING = ("n", "dimensions", "boundary", "predators")
"""The parameters that decide which arrays a state has."""


@dataclass(frozen=True)
class GivenBirds:
    step: int
    fingerprint: str
    state: "State" = field(compare=False, repr=False)

    @classmethod
    def of(cls, simulation: "Simulation") -> "GivenBirds":
        return cls(simulation.step_count, simulation.fingerprint, simulation.save())

    def state_under(self, parameters: Parameters, seed: int) -> "State":
        """Other values act as on a flying flock: places scale with the box, and newcomers are random."""
        from vicsek_gui.model.simulation import Simulation, with_memory

        state = replace(self.state, seed=seed)
        if not (changed := parameters.differences(state.parameters)):
            return with_memory(state)
        simulation = Simulation(state.parameters, seed)
        simulation.restore(state)
        simulation.change(**changed)
        return with_memory(simulation.save())

    def written(self, parameters: Parameters, seed: int) -> tuple[dict[str, Any], str]:
        """For a scenario file with these parameters: the keys of [birds], and the lines of its `state`."""
        arrays = self.state_under(parameters, seed).arrays()
        keys = {"step": self.step, "parameters": {name: getattr(parameters, name) for name in _SHAPING}}
        return keys, base64.encodebytes(packed(arrays, small=True)).decode()

    @classmethod
    def from_table(cls, table: Any, parameters: Parameters, seed: int) -> "GivenBirds":
        from vicsek_gui.model.simulation import State

        if not isinstance(table, dict):
            raise ValueError(
                "For a number of birds, set n. For a file of them, pass --birds and save that run."
            )
        keys = known_keys(table, ("step", "parameters", "state"))
        own = parameter_values(keys.get("parameters", {}))
        # With another shape, the file's other values might not suit; and a state does not depend on them.
        same = all(getattr(parameters, name) == value for name, value in own.items())
        step, theirs = step_from("step", keys.get("step", 0)), parameters if same else Parameters(**own)
        try:
            arrays = unpacked(base64.b64decode(str(keys.get("state", ""))))
            state = State.from_arrays(theirs, seed, step, arrays)
        except ValueError:
            raise ValueError("state is damaged. Delete this table to start from random birds.") from None
        return cls(step, state.fingerprint(), state)
