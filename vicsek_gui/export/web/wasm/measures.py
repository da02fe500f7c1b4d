"""The measures and curves that a web page can chart beside the order. A test holds them to the desktop's."""

import itertools
import math
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from vicsek_gui.compiler.buffers import get_item
from vicsek_gui.compiler.control import for_loop, fori_loop, if_then
from vicsek_gui.compiler.elementary import cos_sin, turns_of
from vicsek_gui.compiler.vectors import (
    Vector,
    as_vectors,
    clip,
    cross,
    dot,
    floor,
    i64,
    length,
    maximum,
    rint,
    sqrt,
    unit,
    where,
)
from vicsek_gui.export.web.wasm.arrays import FlockArrays
from vicsek_gui.export.web.wasm.changing import general
from vicsek_gui.export.web.wasm.stepping import arguments_of
from vicsek_gui.model.backends import kernels
from vicsek_gui.model.flock import ONE
from vicsek_gui.model.measures.upwash import upwash_of_each
from vicsek_gui.model.parameters import Parameters
from vicsek_gui.model.space import position_of


def rotation(dimensions: int, m: FlockArrays) -> Any:
    """In `results[0]`, as is every measure. Returns 1, the number of results."""
    flock = _Flock(dimensions, m)

    def turning(position: Vector, heading: Vector) -> Vector:
        r = flock.from_centre(position)
        r = where(length(r) > 1e-6 * reduce(maximum, flock.sides), unit(r), 0.0)
        return cross(r, heading) if dimensions == 3 else Vector([cross(r, heading)])

    m.results[0] = length(flock.mean(turning, 2 * dimensions - 3))
    return 1


def upwash(dimensions: int, m: FlockArrays) -> Any:
    build, felt = general(dimensions), m.intent.pace
    kernels.run(upwash_of_each, build, *arguments_of(build, m), felt)
    n = build.parameters(m.numbers).n
    m.results[0] = fori_loop(n, lambda total, column: total + felt[column], 0.0) / n
    return 1


def density_profile(dimensions: int, m: FlockArrays) -> Any:
    """In `results`, as is every curve: all x, then all y. In open space it is centred on the mean."""
    flock = _Flock(dimensions, m)
    p, sides, heading = flock.p, flock.sides, unit(flock.mean(lambda _, heading: heading, dimensions))
    slabs, reach = clip(i64(sqrt(p.n * 1.0)), 10, 200), reduce(maximum, sides) / 2
    width = 2 * reach / slabs
    for slab in for_loop(0, slabs):
        m.results[slab], m.results[slabs + slab] = (slab + 0.5) * width - reach, 0
    for column in for_loop(0, p.n):
        position = flock.bird(column)[0]
        offset = where(p.boundary == "walls", position - sides / 2, flock.from_centre(position))
        slab = i64(floor((dot(offset, heading) + reach) / width))
        with if_then((slab >= 0) & (slab < slabs) & (reduce(maximum, abs(offset) / sides) <= 0.5)):
            m.results[slabs + slab] += 1

    def share(start: Any) -> Any:
        return _box_fraction_below(start + width, sides * heading) - _box_fraction_below(
            start, sides * heading
        )

    for slab in for_loop(0, slabs):
        part = share(slab * width - reach)
        m.results[slabs + slab] /= where(part > 0.05 * share(-width / 2), part * math.prod(sides), np.nan)
    return 2 * slabs


MEASURES: dict[str, Callable[[int, FlockArrays], Any]] = {
    each.__name__: each for each in (rotation, upwash, density_profile)
}


class _Flock:
    def __init__(self, dimensions: int, m: FlockArrays) -> None:
        self.p: Parameters = general(dimensions).parameters(m.numbers)
        self.sides, self._flock = Vector(self.p.sides), as_vectors(m.flock, dimensions)
        circular = self.mean(
            lambda at, _: Vector(x for part in at / self.sides for x in cos_sin(part)), 2 * dimensions
        )
        turns = Vector(turns_of(Vector(circular[k : k + 2])) for k in range(0, 2 * dimensions, 2))
        self._periodic = self.p.boundary == "periodic"
        self._centre = where(self._periodic, turns * self.sides, self.mean(lambda at, _: at, dimensions))

    def bird(self, column: Any) -> tuple[Vector, Vector]:
        """Its position and heading."""
        bird = get_item(self._flock, column)
        return position_of(bird.ticks(), self.p), bird.headings / ONE

    def mean(self, function: Callable[[Vector, Vector], Vector], parts: int) -> Vector:
        return (
            fori_loop(self.p.n, lambda total, k: total + function(*self.bird(k)), Vector([0.0] * parts))
            / self.p.n
        )

    def from_centre(self, position: Vector) -> Vector:
        offset = position - self._centre
        return where(self._periodic, offset - rint(offset / self.sides) * self.sides, offset)


def _box_fraction_below(s: Any, widths: Vector) -> Any:
    """As in `measures/density.py`."""
    widths = maximum(abs(widths), 1e-4 * reduce(maximum, abs(widths)))
    s, corners = clip(s + sum(widths) / 2, 0, sum(widths)), itertools.product((0, 1), repeat=len(widths))
    terms = (
        (-1) ** sum(corner) * math.prod([maximum(s - dot(widths, Vector(corner)), 0)] * len(widths))
        for corner in corners
    )
    return sum(terms) / (math.factorial(len(widths)) * math.prod(widths))
