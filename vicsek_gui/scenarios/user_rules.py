"""Users' rules in scenarios. A file only names them: the code comes from the user, or from the examples."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

from vicsek_gui.model.parameters import SPECS, Parameters, canonical_name
from vicsek_gui.model.user_rules.defining.errors import MissingRules
from vicsek_gui.model.user_rules.defining.files import rules_defined
from vicsek_gui.model.user_rules.defining.rule import Rule
from vicsek_gui.model.user_rules.defining.rule_set import Rules
from vicsek_gui.model.validation.spec import Spec
from vicsek_gui.model.validation.suggestions import suggestion
from vicsek_gui.scenarios.files.documents import Note, warn
from vicsek_gui.scenarios.files.values import parameter_values
from vicsek_gui.scenarios.scenario import Scenario
from vicsek_gui.storage.files import read_text

EXAMPLES = Path(__file__).parents[1] / "examples"
SIZE_LIMIT = 2_000_000


def example_files() -> dict[str, Path]:
    return {path.stem.replace("_", "-"): path for path in sorted(EXAMPLES.glob("[a-z]*.py"))}


def is_example(rule: Rule) -> bool:
    return rule.file is not None and rule.file.parent == EXAMPLES


def rules_from(given: Any) -> Rules:
    """The rules given as functions, files or examples' names, singly or in a list. Files are executed."""
    listed = isinstance(given, Iterable) and not isinstance(given, str)
    rules: list[Any] = []
    for each in given if listed else [] if given is None else [given]:
        rules += rules_in_file(each) if isinstance(each, str | PathLike) else [each]
    return Parameters(rules=rules).rules


def rules_in_file(name: str | PathLike[str]) -> list[Rule]:
    path, examples = Path(name), example_files()
    if not (path.suffix or path.is_file()):
        if example := examples.get(str(name).lower().replace("_", "-")):
            return _example(example)
        hint = suggestion(path.name, examples) or f" The examples are {', '.join(examples)}."
        if path.name and path.with_suffix(".py").is_file():
            hint = f" Did you mean {path}.py?"
        raise ValueError(f"There is no file of rules, and no example, called {str(name)!r:.80}.{hint}")
    if path.suffix.lower() not in (".py", ""):
        raise ValueError(f"A file of rules is Python and ends in .py, unlike {path.name}.")
    return rules_defined(read_text(path, SIZE_LIMIT), path.absolute())


def rule_sets_of(scenario: Scenario) -> list[Rules]:
    """The set of rules at the scenario's start, and after each change of it."""
    changes = (change.values for change in scenario.timeline)
    return [scenario.parameters.rules, *(values["rules"] for values in changes if "rules" in values)]


class OptionalRules(tuple[Rule, ...]):
    """Rules that a document may use by name, but that are not added to one that does not name them."""


class RuleResolver:
    """Finds the rules that a parsed document names, among those given and the examples."""

    def __init__(self, table: Any = None, given: Iterable[Rule] = (), note: Note = warn) -> None:
        self._given, self._note = {rule.name: rule for rule in given}, note
        self._optional = isinstance(given, OptionalRules)
        self._found = {label: self._find(label) for label in dict.fromkeys(_labels_in(table))}
        if missing := sorted({_name(label) for label, rule in self._found.items() if rule is None}):
            raise MissingRules(missing)
        unnamed = [rule for rule in self._given.values() if rule not in self._found.values()]
        unnamed = [] if self._optional else unnamed
        replayed = any("@" in label and _name(label) in self._given for label in self._found)
        if replayed and unnamed:
            note(f"The saved run did not use {', '.join(rule.name for rule in unnamed)}, so nor does this.")
        self.added = [] if replayed else unnamed
        """The given rules that the document does not name. They apply throughout."""
        self.specs: Mapping[str, Spec] = SPECS
        for rule in filter(None, (*self._found.values(), *self.added)):
            self.specs = {**self.specs, **rule.specs}

    def values_in(self, table: Any) -> dict[str, Any]:
        """`parameter_values` for a table that may name rules, and give values to their parameters."""
        if self.added and isinstance(table, dict):
            table = {self._as_without_added_rules(key): value for key, value in table.items()}
        if not (isinstance(table, dict) and (keys := [key for key in table if _is_key(key)])):
            return parameter_values(table, self.specs)
        rules = [*filter(None, (self._found[label] for label in _listed(table[keys[0]]))), *self.added]
        rest = {key: value for key, value in table.items() if key != keys[0]}
        return {"rules": rules} | parameter_values(rest, self.specs)

    def applied_to(self, flock: Parameters) -> Parameters:
        """A journal's flock, with these rules in place of its records of them."""
        rules = self.values_in({"rules": flock.rules.labels})["rules"]
        return flock.replace(rules=rules) if rules else flock

    def _as_without_added_rules(self, key: str) -> str:
        """A symbol such as k keeps its meaning, though a rule that the document does not name has a k too."""
        with suppress(ValueError):
            built_in, own = canonical_name(key), canonical_name(key, self.specs)
            if any(own in rule.specs for rule in self.added):
                self._note(f"{key} in this file is {built_in}, and not the rule's parameter {own}.")
                return built_in
        return key

    def _find(self, label: str) -> Rule | None:
        name = _name(label)
        rule = self._given.get(name)
        if rule is None or (self._optional and rule.differs_from(label)):
            # With another hash, it is a user's own rule that has the name of an example.
            shipped = (each for path in example_files().values() for each in _example(path))
            rule = next((each for each in shipped if label in (each.name, each.label)), rule)
        if rule and rule.differs_from(label):
            self._note(
                f"The rule {name} has changed since this was saved ({label} is now {rule.digest}), "
                "so the flock may fly otherwise."
            )
        return rule


@cache
def _example(path: Path) -> list[Rule]:
    return rules_defined(path.read_text("utf-8"), path)


def _is_key(key: str) -> bool:
    return key.strip().lower() == "rules"


def _name(label: str) -> str:
    return label.partition("@")[0]


def _listed(labels: Any) -> list[str]:
    labels = labels.split(",") if isinstance(labels, str) else labels
    if not (isinstance(labels, list) and all(isinstance(label, str) for label in labels)):
        raise ValueError(f'rules must be a list of names, such as ["nematic"], not {labels!r:.80}.')
    return [label.strip() for label in labels if label.strip()]


def _labels_in(part: Any) -> Iterator[str]:
    for each in part if isinstance(part, list) else ():
        yield from _labels_in(each)
    for key, value in part.items() if isinstance(part, dict) else ():
        yield from _listed(value) if _is_key(key) else _labels_in(value)
