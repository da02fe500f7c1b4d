"""From a `Scenario` to a file that gives back the same numbers, bit for bit."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.user_rules.defining.rule import Rule
from vicsek_gui.scenarios.files.documents import FORMAT, SIZE_LIMIT
from vicsek_gui.scenarios.files.reading import zooms_in_the_plane
from vicsek_gui.scenarios.files.saved_state import save_state
from vicsek_gui.scenarios.files.values import AS_BOX
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.storage.files import atomic_path

_ALWAYS_WRITTEN = ("n", "box", "radius", "speed", "noise", "noise_type")


def scenario_text(scenario: Scenario) -> str:
    # The lines are laid out here: a TOML library's document takes seconds to build for a long timeline.
    look = scenario.look
    is_aimed = look.centre or look.bird is not None or zooms_in_the_plane(scenario)
    head = {
        "format": FORMAT if is_aimed else 1,  # Older versions can then open all that they can show.
        "title": scenario.title or None,
        "description": scenario.description or None,
        "seed": scenario.seed,
        "step": scenario.step,
        "fingerprint": scenario.fingerprint,
        "pace": scenario.pace,
    }
    blocks = [
        toml_lines(head),
        "[parameters]\n" + toml_lines(written_parameters(scenario.parameters)),
        "[look]\n" + toml_lines(look.saved()),
    ]
    return "\n".join(blocks + flock_tables(scenario))


def written_parameters(parameters: Parameters) -> dict[str, Any]:
    return {name: getattr(parameters, name) for name in _ALWAYS_WRITTEN} | parameters.differences()


def flock_tables(scenario: Scenario, prefix: str = "") -> list[str]:
    """The tables of the given birds and of the timeline, with a prefix to their names."""
    blocks = []
    if scenario.birds:
        keys, state = scenario.birds.written(scenario.parameters, scenario.seed)
        blocks.append(f"[{prefix}birds]\n{toml_lines(keys)}state = '''\n{state}'''\n")
    for change in scenario.timeline:
        entry = {"step": change.step, "until": change.until, "set": change.values}
        blocks.append(f"[[{prefix}timeline]]\n" + toml_lines(entry))
    return blocks


def save_scenario(scenario: Scenario, path: str | Path, overwrite: bool = False) -> None:
    data = scenario_text(scenario).encode()
    if len(data) > SIZE_LIMIT and scenario.birds and scenario.parameters.n > len(scenario.timeline):
        raise ValueError(f"{scenario.parameters.n:,} given birds do not fit in {SIZE_LIMIT / 1e6:g} MB.")
    if len(data) > SIZE_LIMIT:
        raise ValueError(
            f"This run's {len(scenario.timeline):,} changes do not fit in a scenario file of "
            f"{SIZE_LIMIT / 1e6:g} MB. Rewind and move a slider to save its earlier part."
        )
    with atomic_path(path, overwrite) as temporary:
        temporary.write_bytes(data)
    save_state(scenario, Path(path))


def toml_lines(table: dict[str, Any]) -> str:
    return "".join(
        f"{_key(key)} = {_toml_value(value)}\n" for key, value in table.items() if value is not None
    )


def _key(name: str) -> str:
    """A rule's parameter may be called ω."""
    return name if name.isascii() else _toml_value(name)


def _toml_value(value: Any) -> str:
    match value:
        case bool():
            return str(value).lower()
        case str() | None:
            # A JSON string is a TOML string, but for the delete character.
            return json.dumps(AS_BOX if value is None else value, ensure_ascii=False).replace(
                "\x7f", "\\u007f"
            )
        case Rule():
            return _toml_value(value.label)
        case Mapping():
            return (
                "{ " + ", ".join(f"{_key(key)} = {_toml_value(item)}" for key, item in value.items()) + " }"
            )
        case tuple() | list():
            return "[" + ", ".join(map(_toml_value, value)) + "]"
    return str(value)
