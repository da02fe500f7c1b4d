"""Saving a run whose file of rules was edited in mid-flight, and so no longer has all that the run used."""

from dataclasses import replace

from vicsek_gui.scenarios.birds.given import GivenBirds
from vicsek_gui.scenarios.playback.run import Run
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.scenarios.user_rules import is_example, rule_sets_of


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
