"""A curve averaged over several steps, with what a table or a figure needs to say of it."""

from collections.abc import Sequence
from typing import NamedTuple

from vicsek_gui.model.measures.correlation import first_zero
from vicsek_gui.model.measures.density import PowerLaw, power_law
from vicsek_gui.model.measures.points import Floats, Points
from vicsek_gui.model.measures.table import CURVES
from vicsek_gui.model.parameters import Parameters


class MeanCurve(NamedTuple):
    name: str
    x: Floats
    y: Floats
    steps: tuple[int, ...]
    parameters: Parameters
    seed: int

    @classmethod
    def of(cls, name: str, samples: Sequence[tuple[int, Points]], p: Parameters, seed: int) -> "MeanCurve":
        """Each sample is a step and the curve there. N and the box must be the same in all."""
        steps, curves = zip(*samples, strict=True)
        return cls(name, *CURVES[name].mean(curves), steps, p, seed)

    @property
    def fit(self) -> PowerLaw | None:
        law = power_law((self.x, self.y)) if self.name == "number_fluctuations" else None
        return law if law and law.factor > 0 else None

    @property
    def finding(self) -> str:
        """The one number that can be read off it, if there is one."""
        if self.name == "correlation" and (length := first_zero((self.x, self.y))) > 0:
            return f"length ξ = {length:#.3g}".rstrip(".")
        return f"exponent α = {fit.exponent:.2f}" if (fit := self.fit) else ""

    @property
    def when(self) -> str:
        first, last = self.steps[0], self.steps[-1]
        if first == last:
            return f"step {last:,}"
        return f"the mean of {len(self.steps)} steps from {first:,} to {last:,}"
