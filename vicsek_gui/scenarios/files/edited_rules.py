"""Saving a run whose file of rules was edited in mid-flight, and so no longer has all that the run used."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from vicsek_gui.model.measures.table import CURVES, measures_of
from vicsek_gui.model.parameters import SPECS
from vicsek_gui.model.user_rules.defining.rule import Rule
from vicsek_gui.scenarios.birds.given import GivenBirds
from vicsek_gui.scenarios.lesson import Page
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.timeline import checked
from vicsek_gui.scenarios.user_rules import is_example, rule_sets_of

RulesByFile = Mapping[Path | None, Sequence[Rule]]


def has_outdated_rules(scenario: Scenario) -> bool:
    versions = rule_sets_of(scenario)
    newest = {rule.file: [each.version for each in rules] for rules in versions for rule in rules}
    own = (rule for rules in versions for rule in rules if rule.file and not is_example(rule))
    return any(rule.version not in newest[rule.file] for rule in own)


def since_the_last_edit(scenario: Scenario) -> Scenario:
    """The run from the last edit of its rules on, with the birds of that step given; else the whole run."""
    if not has_outdated_rules(scenario):
        return scenario
    edit = max(change.step for change in scenario.timeline if "rules" in change.values)
    if edit > scenario.step:
        return scenario
    run = Run(scenario)
    run.seek(edit)
    if run.here().cursor.ramps:  # One that began anew would round otherwise.
        return scenario
    return replace(
        scenario,
        parameters=run.simulation.parameters,
        birds=GivenBirds.of(run.simulation),
        timeline=tuple(change for change in scenario.timeline if change.step > edit),
        replay_cache=None,
    )


def page_under(newest: RulesByFile, page: Page) -> Page:
    """The page itself, unless it needs rules that their files no longer have.

    Then it begins from the birds that it shows, under the newest rules, and names nothing that these lack.
    """
    if not any(_is_outdated(rule, newest) for rules in rule_sets_of(page.scenario) for rule in rules):
        return page
    scenario = _from_its_birds(page.scenario, newest)
    specs, measurable = scenario.parameters.specs, {"order", *CURVES, *measures_of(scenario.parameters)}
    return replace(
        page,
        scenario=scenario,
        controls=tuple(name for name in page.controls if name in specs),
        compare={name: value for name, value in page.compare.items() if name in specs},
        then={name: value for name, value in page.then.items() if name in specs},
        collect=page.collect if page.collect in specs else None,
        chart=tuple(name for name in page.chart if name in measurable),
    )


def _is_outdated(rule: Rule, newest: RulesByFile) -> bool:
    return all(rule.version != each.version for each in newest.get(rule.file, [rule]))


def _from_its_birds(scenario: Scenario, newest: RulesByFile) -> Scenario:
    run = Run(scenario, budget=0)
    run.seek(scenario.step)
    simulation = run.simulation
    renewed = (
        each
        for rule in simulation.parameters.rules
        for each in (newest[rule.file] if _is_outdated(rule, newest) else [rule])
    )
    simulation.change(rules=list({rule.name: rule for rule in renewed}.values()))
    later = [
        replace(change, values=built_in)
        for change in scenario.timeline
        if change.step > scenario.step
        and (built_in := change.values_without(change.values.keys() - SPECS.keys() | {"rules"}))
    ]
    return replace(
        scenario,
        parameters=simulation.parameters,
        birds=GivenBirds.of(simulation),
        timeline=checked(simulation.parameters, later),
        fingerprint=None,
        replay_cache=None,
    )
