"""Saving a page whose rules have been replaced. A file only names rules, so it opens with the newest."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from vicsek_gui.model.measures.table import CURVES, measures_of
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.user_rules.defining.rule import Rule
from vicsek_gui.scenarios.birds.given import GivenBirds
from vicsek_gui.scenarios.lesson import Page
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.timeline import Change, checked, parameters_at, timeline_at
from vicsek_gui.scenarios.user_rules import is_example, rule_sets_of


def page_under(newest: Sequence[Rule], page: Page) -> Page:
    """The page itself, unless it needs rules that are not among the newest. Then it has those instead.

    It names nothing that they lack, and begins from the birds that it shows. A page has birds for only one
    flock, so a comparison is flown again from its start.
    """
    if not any(_is_outdated(rule, newest) for rules in rule_sets_of(page.scenario) for rule in rules):
        return page
    scenario = _scenario_under(newest, page.scenario)
    compare = _accepted(scenario.parameters, page.compare)
    if not compare:
        scenario = _from_birds_of(page.scenario, scenario)
    p = parameters_at(scenario.parameters, scenario.timeline, scenario.step)
    return replace(
        page,
        scenario=scenario,
        controls=tuple(name for name in page.controls if name in p.specs),
        compare=compare,
        then=_accepted(p, page.then),
        collect=page.collect if page.collect in p.specs else None,
        chart=tuple(name for name in page.chart if name in ("order", *CURVES, *measures_of(p))),
    )


def _is_outdated(rule: Rule, newest: Sequence[Rule]) -> bool:
    def essence(each: Rule) -> object:
        return each.version, [(spec.kind, spec.limits) for spec in each.specs.values()]

    return not is_example(rule) and essence(rule) not in map(essence, newest)


def _renewed(rules: Iterable[Rule], newest: Sequence[Rule]) -> list[Rule]:
    """An outdated rule gives way to its namesake, and to whatever its file has now."""
    renewed: list[Rule] = []
    for rule in rules:
        heirs = [each for each in newest if each.name == rule.name or (rule.file and each.file == rule.file)]
        renewed += heirs if _is_outdated(rule, newest) else [rule]
    return list({rule.name: rule for rule in renewed}.values())


def _accepted(p: Parameters, values: Mapping[str, Any]) -> dict[str, Any]:
    """Without the values of rules' parameters that are gone, or now out of range."""

    def is_accepted(name: str, value: Any) -> bool:
        if spec := p.rules.specs.get(name):
            return spec.limits[0] <= value <= spec.limits[1] and (spec.kind != "integer" or value % 1 == 0)
        return name in p.specs

    return {name: value for name, value in values.items() if is_accepted(name, value)}


def _scenario_under(newest: Sequence[Rule], scenario: Scenario) -> Scenario:
    start = now = scenario.parameters.replace(rules=_renewed(scenario.parameters.rules, newest))
    timeline = []
    for change in scenario.timeline:
        rules = {"rules": _renewed(change.values["rules"], newest)} if "rules" in change.values else {}
        now = now.replace(**rules) if rules else now
        if values := rules | _accepted(now, change.values):
            timeline.append(replace(change, values=values))
    return replace(
        scenario, parameters=start, timeline=checked(start, timeline), fingerprint=None, replay_cache=None
    )


def _from_birds_of(old: Scenario, new: Scenario) -> Scenario:
    """`new` from its `step` on, with the birds that `old` has there."""
    done = [change for change in new.timeline if change.step <= new.step]
    p, cursor = timeline_at(new.parameters, done, new.step)
    run = Run(old, budget=0)
    run.seek(old.step)
    run.simulation.change(**p.differences(run.simulation.parameters))
    ramps = [Change(new.step, {name: ramp.target}, ramp.until) for name, ramp in cursor.ramps.items()]
    timeline = checked(p, [*ramps, *new.timeline[len(done) :]])
    return replace(new, parameters=p, birds=GivenBirds.of(run.simulation), timeline=timeline)
