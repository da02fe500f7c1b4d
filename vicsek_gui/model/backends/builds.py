"""The parameters in compiled code. Most are read at run time; a few decide which variant is built."""

from collections.abc import Sized
from functools import cache
from types import SimpleNamespace
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.compiler.buffers import Buffer
from vicsek_gui.compiler.tracing import Tracer
from vicsek_gui.compiler.vectors import i64, where
from vicsek_gui.model.parameters import DEFAULTS, SPECS, Parameters
from vicsek_gui.model.rules.switches import SWITCHES


class Build(NamedTuple):
    """One compiled variant of the step."""

    dimensions: int
    plain: bool
    """Switched rules are left out. In the other builds, a rule that is off costs one branch."""
    bvh: bool
    """It finds neighbours with the BVH, and not with the cell list."""
    lanes: int = 16
    """Birds that fly at once; twice as many if plain. Several registers keep the CPU busy in a long chain."""

    @classmethod
    def choices(cls, p: Parameters) -> list["Build"]:
        """The builds to try in turn. The cell list gives up on flocks that it does not suit."""
        general = cls(p.dimensions, plain=False, bvh=True)
        plain = not any(is_on(p) for is_on in SWITCHES if not is_on.in_plain_build)
        return [general] if p.nearest else [general._replace(plain=plain, bvh=False), general]

    def left_out(self) -> set[str]:
        """The switches of the rules that this build has no code for."""
        return {name for each in SWITCHES if self.plain and not each.in_plain_build for name in each.names}

    def parameters(self, numbers: Buffer) -> Parameters:
        """What stands in for `Parameters` while tracing. `numbers` is from `encode`."""
        flat = {name for name, spec in SPECS.items() if spec.plane_only and self.dimensions == 3}
        fixed = {name: DEFAULTS[name] for name in self.left_out() | flat}
        p = SimpleNamespace(**fixed, **{name: read(name, numbers) for name in SPECS if name not in fixed})
        p.sides = (p.box, *(where(side > 0, side, p.box) for side in (p.box_height, p.box_depth)))
        p.dimensions, p.sides = self.dimensions, p.sides[: self.dimensions]
        return cast(Parameters, p)


@cache
def slots() -> dict[str, slice]:
    """Where each parameter lies among the numbers. A list takes its length, and then room for its items."""
    layout, start = {}, 0
    for name, spec in SPECS.items():
        size = 1 + {"point": 2, "discs": 3 * spec.limits[1]}.get(spec.kind, 0)
        layout[name] = slice(start, start := start + int(size))
    return layout


def encode(p: Parameters) -> NDArray[np.float64]:
    numbers = np.zeros(max(slot.stop for slot in slots().values()))
    for name, slot in slots().items():
        numbers[slot.start] = _code(name, value := getattr(p, name))
        if isinstance(value, tuple) and value:
            numbers[slot.start + 1 : slot.start + 1 + np.size(value)] = np.ravel(value)
    return numbers


def _code(name: str, value: Any) -> Any:
    """A choice is known by its index, a list by its length, and None as 0."""
    if isinstance(value, str):
        return SPECS[name].choices.index(value)
    return len(value) if isinstance(value, Sized) else value or 0


def read(name: str, numbers: Buffer) -> Any:
    """One parameter, in traced code."""
    kind, start = SPECS[name].kind, slots()[name].start
    if kind in ("number", "angle", "integer"):
        return i64(numbers[start]) if kind == "integer" else numbers[start]
    code = i64(numbers[start])
    return _Coded(name, code, numbers.address(start + 1), (code, 3) if kind == "discs" else (code,))


class _Coded(Buffer):
    """A choice or a list. It compares by its code, and a list can be indexed."""

    def __init__(self, name: str, code: Tracer, items: Any, shape: tuple[Any, ...]) -> None:
        super().__init__(items, np.float64, shape)
        self._name, self._code = name, code

    def __eq__(self, value: object) -> Any:
        return self._code == (value._code if isinstance(value, _Coded) else _code(self._name, value))

    def __ne__(self, value: object) -> Any:
        return ~(self == value)
