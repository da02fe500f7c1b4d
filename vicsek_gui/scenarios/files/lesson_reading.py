"""From a lesson file to a `Lesson`."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from vicsek_gui.model.measures.table import CURVES, check_measurable, measures_of
from vicsek_gui.model.parameters import Parameters, canonical_name
from vicsek_gui.model.user_rules.defining.rule import Rule
from vicsek_gui.model.validation.spec import Spec
from vicsek_gui.scenarios.files.documents import Note, document_table, opened_document, warn, within
from vicsek_gui.scenarios.files.reading import (
    TEXT_LIMIT,
    changed_look,
    is_lesson,
    pace_from,
    scenario_in,
    with_look_of_format,
)
from vicsek_gui.scenarios.files.saved_state import with_saved_state
from vicsek_gui.scenarios.files.values import flag_from, known_keys, parameter_values, text_from, value_from
from vicsek_gui.scenarios.lesson import MOST_CONTROLS, MOST_PAGES, SECONDS_LIMITS, Lesson, Page
from vicsek_gui.scenarios.scenario import TITLE_LIMIT, Scenario
from vicsek_gui.scenarios.storyboard import Shot, inherited_parameters, next_shot
from vicsek_gui.scenarios.timeline import parameters_at
from vicsek_gui.scenarios.user_rules import RuleResolver

_SECONDS = Spec("", "", limits=SECONDS_LIMITS, optional=True)
_SHARED_KEYS = ("seed", "pace", "parameters", "look")
_CUT_KEYS = ("seed", "step", "timeline", "birds", "fingerprint")
"""The keys that only a page with a flock of its own can have."""
_PAGE_KEYS = (
    *("title", "ask", "explain", "caption", "card", "seconds", "glide", "then"),
    *("controls", "compare", "follow_bird", "paused", "collect", "chart", "pace", "parameters", "look"),
    *_CUT_KEYS,
)


def load_document(
    path_or_name: str | Path, note: Note = warn, rules: Iterable[Rule] = ()
) -> Scenario | Lesson:
    """Read a file or a shipped name, whichever of the two it holds."""
    with opened_document(path_or_name, note) as text, within(path_or_name):
        document = parse_document(text, Path(path_or_name).stem, rules, note)
        return document if isinstance(document, Lesson) else with_saved_state(document, Path(path_or_name))


def load_lesson(path_or_name: str | Path) -> Lesson:
    document = load_document(path_or_name)
    if not isinstance(document, Lesson):
        raise ValueError(f"{path_or_name} is not a lesson: it has no [[page]].")
    return document


def parse_document(text: str, name: str, rules: Iterable[Rule] = (), note: Note = warn) -> Scenario | Lesson:
    """`name` is the title of a lesson that has none."""
    table, version = document_table(text)
    resolver = RuleResolver(table, rules, note)
    if not is_lesson(table):
        return with_look_of_format(scenario_in(table, resolver=resolver), version)
    shared = known_keys(table, ("title", "page", *_SHARED_KEYS))
    title = text_from("title", shared.pop("title", ""), TITLE_LIMIT) or name
    entries = shared.pop("page")
    entries = entries if isinstance(entries, list) else [entries]
    if not 1 <= len(entries) <= MOST_PAGES:
        raise ValueError(f"A lesson has from 1 to {MOST_PAGES} pages, not {len(entries)}.")
    scenario_in(shared, resolver=resolver)  # So that an error here does not name page 1.
    lesson, shots = Lesson(title, ()), list[Shot]()
    for number, entry in enumerate(entries, 1):
        with within(f"page {number}"):
            keys, previous = known_keys(entry, _PAGE_KEYS), shots[-1] if shots else None
            if not flag_from("glide", keys.get("glide", False)):
                own = {key: keys[key] for key in keys if key in (*_SHARED_KEYS, *_CUT_KEYS)}
                blank = Page("", "", "", with_look_of_format(scenario_in(own, shared, resolver), version))
            elif previous:
                timed = lesson.normalised(_timing_of(keys, previous.page), previous.page, number)
                blank = _glide(keys, previous.page, inherited_parameters(timed, previous), resolver)
            else:
                raise ValueError("glide: the first page has no flock to glide on from.")
            page = lesson.normalised(_filled(blank, keys), previous.page if previous else None, number)
            shots.append(next_shot(page, previous))  # Values may clash only in the course of a glide.
    return replace(lesson, pages=tuple(shot.page for shot in shots))


def _timing_of(keys: dict[str, Any], before: Page) -> Page:
    """As much of a glide as decides its length in steps, on which its inherited parameters depend."""
    scenario = Scenario(pace=pace_from(keys.get("pace", before.scenario.pace)))
    return _with_texts(Page("", "", "", scenario, glide=True, then=keys.get("then", {})), keys)


def _glide(keys: dict[str, Any], before: Page, inherited: Parameters, resolver: RuleResolver) -> Page:
    """All that a glide inherits from the page before, with its own parameters, look and pace."""
    for key in _CUT_KEYS:
        if key in keys:
            raise ValueError(f"{key}: a glide has no flock of its own. Leave out {key}, or glide.")
    with within("[parameters]"):
        parameters = inherited.replace(**resolver.values_in(keys.get("parameters", {})))
    with within("[look]"):
        look = changed_look(before.scenario.look, keys.get("look", {}))
    pace = pace_from(keys.get("pace", before.scenario.pace))
    scenario = Scenario(parameters, look=look, pace=pace)
    return replace(before, scenario=scenario, glide=True)


def _filled(page: Page, keys: dict[str, Any]) -> Page:
    """The page with the keys that are not its flock's. Controls, chart and comparison default to its own."""
    scenario = page.scenario
    now = parameters_at(scenario.parameters, scenario.timeline, scenario.step)
    specs = {**scenario.parameters.specs, **now.specs}
    if (bird := scenario.look.bird) is not None and bird >= now.n and not _inherits_bird(page, keys):
        raise ValueError(f"[look]: bird must be from 0 to {now.n - 1:,} in this flock, not {bird:,}.")
    with within("compare"):
        compare = parameter_values(keys.get("compare", page.compare), specs)
        second = scenario.overridden(compare).parameters
    with within("then"):
        then = parameter_values(keys.get("then", {}), specs)
        explained = now.replace(**then)
    with within("controls"):
        controls = _controls(keys.get("controls", list(page.controls)), specs)
    with within("collect"):
        collect = keys.get("collect", page.collect)
        collect = canonical_name(str(collect), specs) if collect not in (None, "") else None
        if collect and specs[collect].kind not in ("number", "integer", "angle"):
            raise ValueError(f"{collect} is not a number, so it cannot be the axis of a plot.")
    with within("chart"):
        chart = _charted(keys.get("chart", list(page.chart)), now)
    return replace(
        _with_texts(page, keys),
        paused=flag_from("paused", keys.get("paused", False)),
        follow_bird=flag_from("follow_bird", keys.get("follow_bird", page.follow_bird)),
        compare={name: getattr(second, name) for name in compare},
        then={name: getattr(explained, name) for name in then},
        controls=controls,
        collect=collect,
        chart=chart,
    )


def _with_texts(page: Page, keys: dict[str, Any]) -> Page:
    return replace(
        page,
        title=text_from("title", keys.get("title", ""), TITLE_LIMIT),
        ask=text_from("ask", keys.get("ask", ""), TEXT_LIMIT),
        explain=text_from("explain", keys.get("explain", ""), TEXT_LIMIT),
        caption=text_from("caption", keys.get("caption", ""), TEXT_LIMIT),
        card=flag_from("card", keys.get("card", False)),
        seconds=value_from("seconds", keys.get("seconds"), _SECONDS),
    )


def _inherits_bird(page: Page, keys: dict[str, Any]) -> bool:
    """A flock may shrink under the camera, which then lets go of its bird."""
    return page.glide and "bird" not in keys.get("look", {})


def _charted(value: Any, p: Parameters) -> tuple[str, ...]:
    written = value if isinstance(value, list) else str(value).split(",")
    spec = Spec("", "", kind="choice", choices=(*measures_of(p), *CURVES))
    names = tuple(dict.fromkeys(value_from("each name", name, spec) for name in written))
    check_measurable(names, p)
    if len(curves := [name for name in names if name in CURVES]) > 1:
        raise ValueError(f"A page has room for one curve, not for {' and '.join(curves)}.")
    return names


def _controls(value: Any, specs: Mapping[str, Spec]) -> tuple[str, ...]:
    written = value if isinstance(value, list) else str(value).split(",")
    names = tuple(dict.fromkeys(canonical_name(str(name), specs) for name in written))
    for name in names:
        if specs[name].kind in ("discs", "point"):
            raise ValueError(f"{name} is set with the pointer, and has no control.")
    if len(names) > MOST_CONTROLS:
        raise ValueError(f"A page has room for {MOST_CONTROLS} controls, not {len(names)}.")
    return names
