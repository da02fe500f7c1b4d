"""Blending a short row of pixels in a few vector instructions, which numba does not find by itself."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

SPAN = 4
"""Pixels side by side that are blended at once."""

_CHANNELS = 4 * SPAN
_BYTES, _WORDS = (ir.VectorType(ir.IntType(bits), _CHANNELS) for bits in (8, 16))


@intrinsic
def blend_span(_typing: Any, pixels: Any, at: Any, colour: Any, alphas: Any, first: Any) -> Any:
    """Lay `alphas[first + i]` 256ths of a colour over `pixels[at + i]`, for each i below SPAN."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        def address(array: int, size: int) -> Any:
            data = context.make_array(signature.args[array])(context, builder, args[array]).data
            row = ir.VectorType(ir.IntType(8), size)
            return builder.bitcast(builder.gep(data, [args[array + 1]]), row.as_pointer())

        def spread(vector: Any, lanes: list[int]) -> Any:
            order = ir.VectorType(ir.IntType(32), _CHANNELS)(lanes)
            return builder.zext(builder.shuffle_vector(vector, vector, order), _WORDS)

        target = address(0, _CHANNELS)
        old = builder.zext(builder.load(target, align=1), _WORDS)
        new = spread(builder.bitcast(args[2], ir.VectorType(ir.IntType(8), 4)), [0, 1, 2, 3] * SPAN)
        part = spread(builder.load(address(3, SPAN), align=1), [lane // 4 for lane in range(_CHANNELS)])
        # old · (256 − part) + new · part, with one multiplication. Overflows on the way cancel.
        eight = _WORDS([8] * _CHANNELS)
        mixed = builder.add(builder.shl(old, eight), builder.mul(builder.sub(new, old), part))
        builder.store(builder.trunc(builder.lshr(mixed, eight), _BYTES), target, align=1)

    return types.void(pixels, types.uint64, types.uint32, alphas, types.uint64), emit
