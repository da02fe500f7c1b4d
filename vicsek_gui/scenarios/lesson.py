"""Lessons: pages that are presented, filmed, printed or put on the web. `storyboard.py` times them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from vicsek_gui.model.parameters import Parameters
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.timeline import parameters_at

MOST_PAGES, MOST_CONTROLS = 100, 6
SECONDS_LIMITS = (0.1, 3600)


@dataclass(frozen=True)
class Page:
    title: str
    ask: str
    """Markdown, as is `explain`. It comes from a file: whoever shows it must load nothing that it names."""
    explain: str
    scenario: Scenario
    """The flock to cut to; or, for a glide, the parameters, look and pace that the page arrives at."""
    controls: tuple[str, ...] = ()
    compare: Mapping[str, Any] = field(default_factory=dict)
    """What a second flock differs in; empty for one flock."""
    follow_bird: bool = False
    collect: str | None = None
    """The parameter against which students plot their own measurements of the order."""
    paused: bool = False
    chart: tuple[str, ...] = ()
    """The measures that are charted beside the order, and at most one curve."""
    seconds: float | None = None
    """Its length in a film; None for the default, which depends on its text."""
    glide: bool = False
    """Whether the flock of the page before flies on."""
    caption: str = ""
    """Plain text over the flock."""
    card: bool = False
    """Whether the title stands large over the flock."""
    then: Mapping[str, Any] = field(default_factory=dict)
    """Parameter values that come with the explanation."""

    @property
    def has_title(self) -> bool:
        """False for the "Page 3" that stands in for none."""
        return not re.fullmatch(r"(Page \d+)?", self.title)

    @property
    def final_parameters(self) -> Parameters:
        """The parameters after the whole timeline and `then`."""
        scenario = self.scenario
        end = max((change.until or change.step for change in scenario.timeline), default=0)
        return parameters_at(scenario.parameters, scenario.timeline, end).replace(**self.then)


@dataclass(frozen=True)
class Lesson:
    """Any pages make a lesson: they are brought into the form in which a file gives them back.

    So a first page never glides, a glide keeps only the values of its scenario's step, and an untitled
    page is "Page 3", or has the lesson's title if it is a card.
    """

    title: str
    pages: tuple[Page, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "title", self.title.strip() or "Untitled")
        pages: list[Page] = []
        for number, page in enumerate(self.pages, 1):
            pages.append(self.normalised(page, pages[-1] if pages else None, number))
        object.__setattr__(self, "pages", tuple(pages))

    def overridden(self, settings: Mapping[str, Any], seed: int | None = None) -> "Lesson":
        """A copy in which every page starts with other values or another seed."""
        pages = tuple(replace(page, scenario=page.scenario.overridden(settings, seed)) for page in self.pages)
        for page in pages:
            page.scenario.overridden(page.compare)
        return Lesson(self.title, pages)

    def normalised(self, page: Page, before: Page | None, number: int) -> Page:
        """A page in the form that it would have at this place."""
        scenario = page.scenario
        title = page.title.strip() or (self.title if page.card else f"Page {number}")
        if page.glide and before:
            parameters = parameters_at(scenario.parameters, scenario.timeline, scenario.step)
            scenario = Scenario(parameters, before.scenario.seed, scenario.look, pace=scenario.pace)
        return replace(
            page,
            title=title,
            ask=page.ask.strip(),
            explain=page.explain.strip(),
            caption=page.caption.strip(),
            glide=page.glide and before is not None,
            scenario=replace(scenario, title=title, description=""),
        )
