"""Everything that is needed to see the same run again."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

from vicsek_gui.model.parameters import Parameters
from vicsek_gui.scenarios.birds.given import GivenBirds
from vicsek_gui.scenarios.files.values import parameter_values, seed_from
from vicsek_gui.scenarios.look import Look
from vicsek_gui.scenarios.playback.checkpoints import ReplayCache
from vicsek_gui.scenarios.timeline import Change, checked

if TYPE_CHECKING:
    from vicsek_gui.model.simulation import State

TITLE_LIMIT = 200
_CHANGED = " (changed)"


@dataclass(frozen=True)
class Scenario:
    """A flock's start, what is changed on the way, and how it is shown."""

    parameters: Parameters = field(default_factory=Parameters)
    """The values at the start, before any entry of the timeline."""
    seed: int = 1
    look: Look = field(default_factory=Look)
    timeline: tuple[Change, ...] = ()
    step: int = 0
    """The step at which it was saved, and at which it opens."""
    fingerprint: str | None = None
    """The flock's fingerprint at `step`, against which a replay is checked."""
    title: str = ""
    description: str = ""
    pace: float = 60.0
    """Steps a second in the window; infinite for as fast as the machine goes."""
    birds: GivenBirds | None = None
    """The birds to start from; None for a random start."""
    replay_cache: ReplayCache | None = field(default=None, compare=False, repr=False)
    """Saves time and never changes the run. It is ignored once `run_key` differs."""

    @property
    def run_key(self) -> object:
        """Everything that determines the run: scenarios with equal keys fly alike."""
        return self.parameters, self.seed, self.timeline, self.birds

    @property
    def first_step(self) -> int:
        """0, unless the given birds come from a later step of a run."""
        return self.birds.step if self.birds else 0

    def first_state(self) -> "State":
        """The state before any entry of the timeline is applied."""
        from vicsek_gui.model.simulation import Simulation

        if self.birds:
            return self.birds.state_under(self.parameters, self.seed)
        return Simulation(self.parameters, self.seed).save()

    def with_timeline(self, timeline: tuple[Change, ...], same_until: int) -> "Scenario":
        """A copy whose timeline differs only from a step on. It keeps what is cached up to that step."""
        new, cache = replace(self, timeline=timeline, replay_cache=None), self.replay_cache
        if same_until <= self.step:
            new = replace(new, fingerprint=None)
        if cache is None or cache.run_key != self.run_key:
            return new
        kept = tuple(checkpoint for checkpoint in cache.checkpoints if checkpoint.state.step <= same_until)
        last = min(same_until, len(cache.orders) - 1)
        orders = cache.orders.branched(last, cache.orders[last])
        return replace(new, replay_cache=ReplayCache(new.run_key, kept, orders))

    def with_one_checkpoint(self) -> "Scenario":
        """A copy that is small enough to keep: its cache holds only the last checkpoint up to `step`."""
        if (cache := self.replay_cache) is None:
            return self
        earlier = tuple(checkpoint for checkpoint in cache.checkpoints if checkpoint.state.step <= self.step)
        return replace(self, replay_cache=replace(cache, checkpoints=earlier[-1:]))

    def overridden(self, settings: Mapping[str, Any], seed: int | None = None) -> "Scenario":
        """A copy that starts with other values, named and spelt as in a file, or with another seed."""
        if not settings and seed is None:
            return self
        values = parameter_values(settings, self.parameters.specs)
        seed = self.seed if seed is None else seed_from(seed)
        parameters = self.parameters.replace(**values)
        # An entry at step 0 would undo a setting before it had any effect.
        timeline = tuple(
            replace(change, values=kept)
            for change in self.timeline
            if (kept := change.values if change.step or change.until else change.values_without(values))
        )
        if (parameters, seed, timeline) == (self.parameters, self.seed, self.timeline):
            return self
        return replace(
            self,
            parameters=parameters,
            seed=seed,
            timeline=checked(parameters, timeline),
            fingerprint=None,
            title=self.title if parameters == self.parameters else marked_as_changed(self.title),
        )


def marked_as_changed(title: str) -> str:
    """The title for a scenario whose parameters are no longer those that it was named for."""
    return title and title.removesuffix(_CHANGED)[: TITLE_LIMIT - len(_CHANGED)] + _CHANGED
