"""The parameters as compiled code sees them: most are read when it runs, and a few decide what is built."""

from collections.abc import Sized
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from vicsek_gui.model.compute.buffers import Buffer
from vicsek_gui.model.compute.lanes import Lanes
from vicsek_gui.model.parameters import DEFAULTS, SPECS, Parameters

_ALWAYS_BUILT = {"update", "start", "box_height", "box_depth", "dimensions"}
_FURTHER = tuple(name for name, spec in SPECS.items() if spec.group and name not in _ALWAYS_BUILT)


class Build(NamedTuple):
    """One source, built with no further rule or with all; a rule that is off then costs one branch."""

    dimensions: int
    plain: bool
    nearest: bool = False

    @classmethod
    def of(cls, p: Parameters) -> "Build":
        plain = not any(getattr(p, name) != DEFAULTS[name] and SPECS[name].applies(p) for name in _FURTHER)
        return cls(p.dimensions, plain, p.nearest > 0)

    def parameters(self, numbers: Buffer) -> Parameters:
        return cast(Parameters, _Parameters(self, numbers))


def numbers_of(p: Parameters) -> NDArray[np.float64]:
    return np.array([*(_number(name, getattr(p, name)) for name in SPECS), *p.sides], float)


def _number(name: str, value: Any) -> Any:
    """A choice is known by its place in the list, and a list by its length."""
    if isinstance(value, str):
        return SPECS[name].choices.index(value)
    return len(value) if isinstance(value, Sized) else value or 0


class _Parameters:
    def __init__(self, build: Build, numbers: Buffer) -> None:
        for index, (name, spec) in enumerate(SPECS.items()):
            if (build.plain and name in _FURTHER) or (build.dimensions == 3 and spec.plane_only):
                value = DEFAULTS[name]
            else:
                value = (
                    numbers[index]
                    if spec.kind in ("number", "angle", "integer")
                    else _Coded(name, numbers[index])
                )
            setattr(self, name, value)
        self.dimensions = build.dimensions
        self.sides = tuple(numbers[len(SPECS) + axis] for axis in range(build.dimensions))
        k = numbers[list(SPECS).index("nearest")].astype(np.int64)
        self.nearest = _Positive(k.ir, k.dtype) if build.nearest else 0


class _Coded:
    def __init__(self, name: str, number: Lanes) -> None:
        self._name, self._number = name, number

    def __eq__(self, value: object) -> Any:
        return self._number == _number(self._name, value)

    def __ne__(self, value: object) -> Any:
        return ~(self == value)


class _Positive(Lanes):
    def __bool__(self) -> bool:
        return True
