"""All the WebAssembly of a page, with the manifest by which `page/flock.js` finds its way in it."""

import base64
import gzip
from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from vicsek_gui import model
from vicsek_gui.compiler.jit import Kernel, jit
from vicsek_gui.compiler.wasm import STACK_BYTES, compile_module, layout_of
from vicsek_gui.export.web.wasm import changing, reading, stepping
from vicsek_gui.export.web.wasm.arrays import (
    MOST_BIRDS,
    MOST_POINTS,
    MOST_PREDATORS,
    MOST_STEPS,
    FlockArrays,
    ring_slots,
)
from vicsek_gui.export.web.wasm.measures import MEASURES
from vicsek_gui.model.backends.builds import slots
from vicsek_gui.model.measures import table
from vicsek_gui.model.memory import ENTRY
from vicsek_gui.model.parameters import DEFAULTS, SPECS
from vicsek_gui.model.rules.remembering import MEMORIES
from vicsek_gui.model.state import State

_MODEL = Path(model.__file__).parent


def bundle(dimensions: Collection[int], measures: Collection[str] = ()) -> dict[str, Any]:
    """For JSON. Any flock flies; those in these `dimensions` get the quickest builds, and these measures."""
    arrays, kernels = FlockArrays.empty(), _kernels(dimensions, measures)
    with ThreadPoolExecutor(4) as pool:
        modules = list(pool.map(lambda each: compile_module(each[1], (arrays,), _MODEL), kernels))
    layout, shown = layout_of(arrays), FlockArrays._fields[: FlockArrays._fields.index("flock")]
    return {
        "code": base64.b64encode(gzip.compress(b"".join(modules), mtime=0)).decode(),
        "modules": [[name, len(code)] for (name, _), code in zip(kernels, modules, strict=True)],
        "stack": STACK_BYTES,
        "size": layout.size,
        "words": layout.words,
        "arrays": {name: [getattr(layout.addresses, name), getattr(arrays, name).size] for name in shown},
        "most": {"birds": MOST_BIRDS, "steps": MOST_STEPS, "points": MOST_POINTS},
        "conflicts": changing.CONFLICTS,
        "parameters": {name: _described(name) for name in SPECS},
    }


def given_birds(state: State) -> list[tuple[int, str]]:
    """Addresses and base64 bytes, which turn a flock just started with this state's parameters into it."""
    state, at = state.in_id_order(), layout_of(FlockArrays.empty()).addresses
    parts = [
        (at.seed, np.int64(state.seed)),
        (at.step, np.int64(state.step)),
        (at.neighbours, state.neighbours),
    ]
    tables = [(at.flock[1:], state.flock[1:], MOST_BIRDS), (at.predators, state.predators, MOST_PREDATORS)]
    for addresses, arrays, room in tables:
        for address, array in zip(addresses, arrays, strict=True):
            parts += [(address + axis * room * array.itemsize, row) for axis, row in enumerate(array)]
    for index, (memory, count) in enumerate(zip(MEMORIES, ring_slots(), strict=True)):
        for age, entries in enumerate(reversed(state.histories.get(memory.name, ())), 1):
            start = (state.step - age) % count * MOST_BIRDS * ENTRY * entries.itemsize
            parts += [(at.rings[index] + start, entries), (at.known + 8 * index, np.int64(len(entries)))]
    return [(address, base64.b64encode(array.tobytes()).decode()) for address, array in parts]


def _kernels(quick: Collection[int], measures: Collection[str]) -> list[tuple[str, Kernel]]:
    """Each with its name. Of those with one name, the script tries one after another."""
    steps, kernels = (
        [],
        [(each.__name__, jit(each)) for each in (changing.check, changing.applies, reading.wind)],
    )
    for d in (2, 3):
        general = changing.general(d)
        builds = [general._replace(plain=plain, bvh=False) for plain in (True, False)] * (d in quick) + [
            general
        ]
        steps += [("advance", jit(stepping.advance, build)) for build in builds]
        for function in (stepping.list_neighbours, stepping.explain):
            kernels.append((f"{function.__name__}{d}", jit(function, general)))
        charted = [name for name in measures if d in quick and not (d == 3 and _is_plane_only(name))]
        functions = changing.change, reading.snapshot, reading.hashed_part
        kernels += [
            (f"{each.__name__}{d}", jit(each, d))
            for each in (*functions, *map(MEASURES.get, charted))
            if each
        ]
    return steps + kernels  # The largest are begun first.


def _is_plane_only(name: str) -> bool:
    return name in table.MEASURES and table.MEASURES[name].plane_only


def _described(name: str) -> dict[str, Any]:
    spec = SPECS[name]
    low, high = (0, MOST_BIRDS) if name == "n" else spec.limits
    limits = [max(low, spec.limits[0]), min(high, np.finfo(float).max)]
    allowed = replace(spec, limits=(limits[0], high)).allowed
    described = {
        "kind": spec.kind,
        "choices": spec.choices,
        "optional": spec.optional,
        "default": DEFAULTS[name],
    }
    return described | {"slot": slots()[name].start, "limits": limits, "allowed": allowed}
