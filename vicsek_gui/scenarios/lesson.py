"""Lessons: a few pages, each a scenario with a question and its answer."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from vicsek_gui.model.measures.table import CURVES, MEASURES, check_measurable
from vicsek_gui.model.parameters import Parameters, canonical_name
from vicsek_gui.model.user_rules.defining.rule import Rule
from vicsek_gui.model.validation.spec import Spec
from vicsek_gui.scenarios.files.documents import Note, document_table, opened_document, warn, within
from vicsek_gui.scenarios.files.reading import SET_UP_KEYS, TEXT_LIMIT, TITLE_LIMIT, is_lesson, scenario_in
from vicsek_gui.scenarios.files.saved_state import with_saved_state
from vicsek_gui.scenarios.files.values import flag_from, known_keys, parameter_values, text_from, value_from
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.user_rules import RuleResolver

MOST_PAGES, MOST_CONTROLS = 100, 6
_CHARTED = Spec("", "", kind="choice", choices=(*MEASURES, *CURVES))
_PAGE_KEYS = (
    "title",
    "ask",
    "explain",
    "controls",
    "compare",
    "follow_bird",
    "paused",
    "collect",
    "chart",
    *SET_UP_KEYS,
)


@dataclass(frozen=True)
class Page:
    title: str
    ask: str
    """Markdown, as is `explain`. It comes from a file: whoever shows it must load nothing that it names."""
    explain: str
    scenario: Scenario
    controls: tuple[str, ...] = ()
    compare: Mapping[str, Any] = field(default_factory=dict)
    """What a second flock differs in; empty for one flock."""
    follow_bird: bool = False
    collect: str | None = None
    """The parameter against which students plot their own measurements of the order."""
    paused: bool = False
    chart: tuple[str, ...] = ()
    """The measures that are charted beside the order, and at most one curve."""


@dataclass(frozen=True)
class Lesson:
    title: str
    pages: tuple[Page, ...]

    def overridden(self, settings: Mapping[str, Any], seed: int | None = None) -> "Lesson":
        """A copy in which every page starts with other values or another seed."""
        pages = tuple(replace(page, scenario=page.scenario.overridden(settings, seed)) for page in self.pages)
        for page in pages:
            page.scenario.overridden(page.compare)
        return Lesson(self.title, pages)


def load_document(
    path_or_name: str | Path, note: Note = warn, rules: Iterable[Rule] = ()
) -> Scenario | Lesson:
    """Read a file or a shipped name, whichever of the two it holds."""
    with opened_document(path_or_name, note) as text, within(path_or_name):
        table = document_table(text)
        path, resolver = Path(path_or_name), RuleResolver(table, rules, note)
        if is_lesson(table):
            return _lesson(table, path.stem, resolver)
        return with_saved_state(scenario_in(table, resolver=resolver), path)


def load_lesson(path_or_name: str | Path) -> Lesson:
    document = load_document(path_or_name)
    if not isinstance(document, Lesson):
        raise ValueError(f"{path_or_name} is not a lesson: it has no [[page]].")
    return document


def _lesson(table: dict[str, Any], name: str, resolver: RuleResolver) -> Lesson:
    shared = known_keys(table, ("title", "page", "seed", "pace", "parameters", "look"))
    title = text_from("title", shared.pop("title", ""), TITLE_LIMIT) or name
    entries = shared.pop("page")
    entries = entries if isinstance(entries, list) else [entries]
    if not 1 <= len(entries) <= MOST_PAGES:
        raise ValueError(f"A lesson has from 1 to {MOST_PAGES} pages, not {len(entries)}.")
    scenario_in(shared, resolver=resolver)  # So that an error here does not name page 1.
    pages = []
    for number, entry in enumerate(entries, 1):
        with within(f"page {number}"):
            pages.append(_page(known_keys(entry, _PAGE_KEYS), shared, f"Page {number}", resolver))
    return Lesson(title, tuple(pages))


def _page(keys: dict[str, Any], shared: dict[str, Any], name: str, resolver: RuleResolver) -> Page:
    title = text_from("title", keys.get("title", ""), TITLE_LIMIT) or name
    own = {key: keys[key] for key in SET_UP_KEYS if key in keys}
    scenario = scenario_in(own | {"title": title}, shared, resolver)
    scenario, specs = replace(scenario, title=title), scenario.parameters.specs
    with within("compare"):
        differences = parameter_values(keys.get("compare", {}), specs)
        second = scenario.overridden(differences).parameters
    with within("controls"):
        controls = _controls(keys.get("controls", []), specs)
    with within("collect"):
        collect = canonical_name(str(keys["collect"]), specs) if "collect" in keys else None
        if collect and specs[collect].kind not in ("number", "integer", "angle"):
            raise ValueError(f"{collect} is not a number, so it cannot be the axis of a plot.")
    with within("chart"):
        chart = _charted(keys.get("chart", []), scenario.parameters)
    return Page(
        title,
        text_from("ask", keys.get("ask", ""), TEXT_LIMIT),
        text_from("explain", keys.get("explain", ""), TEXT_LIMIT),
        scenario,
        controls,
        {name: getattr(second, name) for name in differences},
        flag_from("follow_bird", keys.get("follow_bird", False)),
        collect,
        flag_from("paused", keys.get("paused", False)),
        chart,
    )


def _charted(value: Any, p: Parameters) -> tuple[str, ...]:
    written = value if isinstance(value, list) else str(value).split(",")
    names = tuple(dict.fromkeys(value_from("each name", name, _CHARTED) for name in written))
    check_measurable(MEASURES.keys() & names, p)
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
