"""From a scenario file to a `Scenario`."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.user_rules.defining.rule import Rule
from vicsek_gui.model.validation.spec import Spec
from vicsek_gui.scenarios.birds.given import GivenBirds
from vicsek_gui.scenarios.files.documents import Note, document_table, opened_document, warn, within
from vicsek_gui.scenarios.files.saved_state import with_saved_state
from vicsek_gui.scenarios.files.values import (
    flag_from,
    known_keys,
    seed_from,
    step_from,
    text_from,
    tidied,
)
from vicsek_gui.scenarios.look import CAMERA_SPECS, COORDINATE, LOOK_FLAGS, LOOK_SPECS, Look, memory_shown
from vicsek_gui.scenarios.scenario import TITLE_LIMIT, Scenario, marked_as_changed
from vicsek_gui.scenarios.timeline import Change, checked, parameters_at
from vicsek_gui.scenarios.user_rules import RuleResolver, rule_sets_of

TEXT_LIMIT = 5000

_KEYS = (
    "title",
    "description",
    "fingerprint",
    "birds",
    "seed",
    "step",
    "pace",
    "parameters",
    "look",
    "timeline",
)
_PACE = Spec("Pace", "", limits=(1, 1_000_000))


def load_scenario(path_or_name: str | Path, note: Note = warn, rules: Iterable[Rule] = ()) -> Scenario:
    """Read a file or a preset. ValueError and OSError name the file, and the line or key at fault."""
    with opened_document(path_or_name, note) as text:
        return with_saved_state(parse_scenario(text, str(path_or_name), rules, note), Path(path_or_name))


def parse_scenario(
    text: str, source: str = "scenario", rules: Iterable[Rule] = (), note: Note = warn
) -> Scenario:
    with within(source):
        table, version = document_table(text)
        if is_lesson(table):
            raise ValueError("This is a lesson, not a scenario. Show it with `vicsek open`.")
        return with_look_of_format(scenario_in(table, resolver=RuleResolver(table, rules, note)), version)


def is_lesson(table: dict[str, Any]) -> bool:
    return any(key.lower() in ("page", "pages") for key in table)


def scenario_in(
    table: dict[str, Any], shared: dict[str, Any] | None = None, resolver: RuleResolver | None = None
) -> Scenario:
    """The scenario in a parsed file. What it leaves out is taken from `shared`, a lesson's common part."""
    shared, resolver = shared or {}, resolver or RuleResolver([shared, table])
    keys = shared | known_keys(table, _KEYS)
    with within("[parameters]"):
        common, own = (resolver.values_in(part.get("parameters", {})) for part in (shared, keys))
        parameters = Parameters(**{"rules": resolver.added} | common | own)
    with within("[look]"):
        look = changed_look(changed_look(Look(), shared.get("look", {})), keys.get("look", {}))
    seed = seed_from(keys.get("seed", 1))
    with within("[birds]"):
        birds = GivenBirds.from_table(keys["birds"], parameters, seed) if "birds" in keys else None
    title = text_from("title", keys.get("title", ""), TITLE_LIMIT)
    return Scenario(
        parameters,
        seed=seed,
        birds=birds,
        look=look,
        timeline=checked(parameters, _changes(keys.get("timeline", []), resolver)),
        step=max(step_from("step", keys.get("step", 0)), birds.step if birds else 0),
        fingerprint=None if resolver.added else _fingerprint(keys.get("fingerprint", "")),
        title=marked_as_changed(title) if resolver.added else title,
        description=text_from("description", keys.get("description", ""), TEXT_LIMIT),
        pace=pace_from(keys.get("pace", Scenario.pace)),
    )


def changed_look(look: Look, table: Any) -> Look:
    """`look` with the values in a table. Aiming at a point lets go of a bird, and the other way round."""
    specs, values = LOOK_SPECS | CAMERA_SPECS, {}
    for name, value in known_keys(table, (*specs, *LOOK_FLAGS, "centre")).items():
        if name == "centre":
            values[name] = _point(value)
        else:
            values[name] = flag_from(name, value) if name in LOOK_FLAGS else tidied(name, value, specs[name])
    if values.get("centre") or values.get("bird") is not None:
        look = replace(look, centre=(), bird=None)
    return replace(look, **values)


def restyled(scenario: Scenario, table: Any) -> Scenario:
    """With the values of a look that the user has just given. A memory to colour by must exist."""
    look = changed_look(scenario.look, table)
    known = {rule.name: None for rules in rule_sets_of(scenario) for rule in rules if rule.sets == "memory"}
    if look.colour != scenario.look.colour and (name := memory_shown(look.colour)) and name not in known:
        raise ValueError(
            f"There is no memory {name} to colour by. The rules have {', '.join(known) or 'none'}."
        )
    return replace(scenario, look=look)


def with_look_of_format(scenario: Scenario, version: int) -> Scenario:
    """In format 1 the zoom was for space alone, and a flock in the plane was drawn without it."""
    look = scenario.look
    if version > 1 or look.centre or look.bird is not None or not zooms_in_the_plane(scenario):
        return scenario
    return replace(scenario, look=replace(look, zoom=1.0))


def zooms_in_the_plane(scenario: Scenario) -> bool:
    if scenario.look.zoom == 1:
        return False
    later = (change for change in scenario.timeline if change.step > scenario.step)
    now = parameters_at(scenario.parameters, scenario.timeline, scenario.step)
    return now.dimensions == 2 and not any("dimensions" in change.values for change in later)


def _point(value: Any) -> Any:
    """A list, also from text such as "3, 4" or "[3, 4]"."""
    if isinstance(value, str):
        value = [] if value.strip().lower() == "none" else re.findall(r"[^\s,;\[\]()]+", value)
    return tidied("centre", value, COORDINATE)


def _changes(entries: Any, resolver: RuleResolver) -> list[Change]:
    changes = []
    for number, entry in enumerate(entries if isinstance(entries, list) else [entries], 1):
        if isinstance(entry, Change):
            changes.append(entry)
            continue
        with within(f"timeline, entry {number}"):
            keys = known_keys(entry, ("step", "until", "set"))
            if "step" not in keys or not keys.get("set"):
                raise ValueError("An entry needs a step and what to set, as in set = { noise = 0.3 }.")
            until = step_from("until", keys["until"]) if "until" in keys else None
            changes.append(Change(step_from("step", keys["step"]), resolver.values_in(keys["set"]), until))
    return changes


def _fingerprint(value: Any) -> str | None:
    text = text_from("fingerprint", value, TITLE_LIMIT).lower()
    if not re.fullmatch("[0-9a-f]*", text):
        raise ValueError(f"fingerprint = {text!r} is damaged. Delete that line to open the run unchecked.")
    return text or None


def pace_from(value: Any) -> float:
    pace = tidied("pace", value, _PACE)
    return math.inf if str(pace).lower() == "inf" else float(_PACE.check("pace", pace))
