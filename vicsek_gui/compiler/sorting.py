"""Sorting in traced code."""

from typing import Any

import numpy as np

from vicsek_gui.compiler.buffers import Buffer
from vicsek_gui.compiler.control import Variable, for_loop
from vicsek_gui.compiler.vectors import f64, minimum

_WIDEST_DIGIT = 11


def bit_length(n: Any) -> Any:
    """As `int.bit_length`, for a positive int64 scalar below 2⁵³."""
    return (f64(n).view(np.int64) >> 52) - 1022


def counts_to_starts(counts: Buffer, size: Any) -> None:
    """Replace each count with the sum of those before it."""
    total = Variable(0)
    for index in for_loop(0, size, unroll=4):
        count = counts[index]
        counts[index] = total.value
        total.value += count


def radix_sort(keys: Buffer, n: Any, lowest_bit: Any, bits: Any) -> Buffer:
    """Sort n int64 keys, stably, by so many bits. `keys` has two rows: the keys, and scratch space.

    Returns the row that holds the result.
    """
    starts, row = Buffer.on_stack(1 << _WIDEST_DIGIT, np.int32), Variable(0)
    digit = minimum(bit_length(n), _WIDEST_DIGIT)
    for shift in for_loop(lowest_bit, lowest_bit + bits, digit):
        source, target, mask = keys[row.value], keys[1 - row.value], (1 << digit) - 1
        for bucket in for_loop(0, mask + 1):
            starts[bucket] = 0
        for index in for_loop(0, n, unroll=4):
            starts[(source[index] >> shift) & mask] += 1
        counts_to_starts(starts, mask + 1)
        for index in for_loop(0, n, unroll=4):
            bucket = ((key := source[index]) >> shift) & mask
            starts[bucket] = (place := starts[bucket]) + 1
            target[place] = key
        row.value = 1 - row.value
    return keys[row.value]
