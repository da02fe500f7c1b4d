"""Blending several pixels at once, in vector instructions that numba does not find by itself.

Pixels are premultiplied ARGB. A colour is not premultiplied: its alpha says how opaque the bird is.
"""

from collections.abc import Sequence
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

SPAN = 8
"""Pixels side by side that are blended at once."""

_FLOAT, _INT = ir.FloatType(), ir.IntType(32)


class _Floats:
    """A vector of 32-bit floats in the code that is being emitted. Scalars are spread over its lanes."""

    def __init__(self, builder: Any, value: Any) -> None:
        self.builder, self.value = builder, value

    @classmethod
    def of(cls, builder: Any, numbers: Sequence[float]) -> "_Floats":
        return cls(builder, ir.VectorType(_FLOAT, len(numbers))([float(number) for number in numbers]))

    def __add__(self, other: Any) -> "_Floats":
        return self._new(self.builder.fadd(self.value, self._spread(other), flags=["contract"]))

    def __sub__(self, other: Any) -> "_Floats":
        return self._new(self.builder.fsub(self.value, self._spread(other), flags=["contract"]))

    def __mul__(self, other: Any) -> "_Floats":
        return self._new(self.builder.fmul(self.value, self._spread(other), flags=["contract"]))

    def __abs__(self) -> "_Floats":
        kind = self.value.type
        shape, name = ir.FunctionType(kind, [kind]), f"llvm.fabs.v{kind.count}f32"
        function = cgutils.get_or_insert_function(self.builder.module, shape, name)
        return self._new(self.builder.call(function, [self.value]))

    def kept(self, sign: str, limit: float) -> "_Floats":
        """Below or above a limit, as the sign says."""
        bound = self._spread(limit)
        return self._new(
            self.builder.select(self.builder.fcmp_ordered(sign, self.value, bound), self.value, bound)
        )

    def _new(self, value: Any) -> "_Floats":
        return _Floats(self.builder, value)

    def _spread(self, other: Any) -> Any:
        if isinstance(other, _Floats):
            return other.value
        scalar = other if isinstance(other, ir.Value) else _FLOAT(float(other))
        return _repeated(self.builder, scalar, self.value.type.count)


def _repeated(builder: Any, scalar: Any, count: int) -> Any:
    empty = ir.VectorType(scalar.type, count)(ir.Undefined)
    first = builder.insert_element(empty, scalar, _INT(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(_INT, count)(None))


def _mixed(pixels: Any, colour: Any, shares: _Floats) -> Any:
    """Lay a share of a colour, from 0 to 1, over each pixel."""
    b, count = shares.builder, pixels.type.count
    whole, halves = ir.VectorType(_INT, count), ir.VectorType(ir.IntType(16), 2 * count)
    colours = _repeated(b, colour, count)
    opacity = _Floats(b, b.sitofp(b.lshr(colours, whole([24] * count)), shares.value.type)) * (256.5 / 255)
    part = b.fptosi((shares * opacity).value, whole)
    part = b.bitcast(b.or_(part, b.shl(part, whole([16] * count))), halves)
    old = b.bitcast(pixels, halves)
    new = b.bitcast(b.or_(colours, whole([0xFF000000] * count)), halves)
    eight, low, high = (halves([number] * 2 * count) for number in (8, 0x00FF, 0xFF00))
    # Blue and red, then green and alpha: 256 · old + (new − old) · part. Overflows on the way cancel.
    lows = b.add(b.shl(old, eight), b.mul(b.sub(b.and_(new, low), b.and_(old, low)), part))
    highs = b.add(b.and_(old, high), b.mul(b.sub(b.lshr(new, eight), b.lshr(old, eight)), part))
    return b.bitcast(b.or_(b.lshr(lows, eight), b.and_(highs, high)), whole)


def _address(context: Any, builder: Any, signature: Any, args: Any, at: Any, count: int) -> Any:
    data = context.make_array(signature.args[0])(context, builder, args[0]).data
    return builder.bitcast(builder.gep(data, [at]), ir.VectorType(_INT, count).as_pointer())


@intrinsic
def blend_span(_typing: Any, pixels: Any, at: Any, colour: Any, dx: Any, dy: Any, shape: Any) -> Any:
    """Blend the SPAN pixels from `at` with an arrow, from whose centre the first of them is (dx, dy).

    `shape` is the arrow's cosine and sine, and then its front and back edges. Each edge is the a, b, c of
    a · ahead + b · |aside| + c, which is the share of a pixel that lies within it.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        cos, sin, *edges = cgutils.unpack_tuple(builder, args[5])
        x, y = _Floats.of(builder, range(SPAN)) + args[3], _Floats(builder, _repeated(builder, args[4], SPAN))
        ahead, aside = x * cos - y * sin, abs(x * sin + y * cos)
        front, across = ahead * edges[0] + edges[2], aside * edges[1]
        back = ahead * edges[3] + edges[5] + aside * edges[4]
        # Near the tip, both sides cut the same pixel.
        near, far, behind = (edge.kept("<", 1) for edge in (front + across, front - across, back))
        shares = (near + far + (behind - 2)).kept(">", 0)
        target = _address(context, builder, signature, args, args[1], SPAN)
        builder.store(_mixed(builder.load(target, align=4), args[2], shares), target, align=4)

    real = types.float32
    return types.void(pixels, types.int64, types.uint32, real, real, types.UniTuple(real, 8)), emit


def _dot_blender(side: int) -> Any:
    @intrinsic
    def blend_dot(_typing: Any, pixels: Any, at: Any, colour: Any, weights: Any, row: Any, area: Any) -> Any:
        """Share an area among the square of pixels whose corner is `at`, as in `weights[row]`."""

        def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
            image, table = (context.make_array(signature.args[k])(context, builder, args[k]) for k in (0, 3))
            weights = builder.bitcast(table.data, ir.VectorType(_FLOAT, side**2).as_pointer())
            shares = _Floats(builder, builder.load(builder.gep(weights, [args[4]]), align=4)) * args[5]
            width = builder.extract_value(image.shape, 1)
            starts = (builder.add(args[1], builder.mul(width, width.type(k))) for k in range(side))
            rows = [_address(context, builder, signature, args, start, side) for start in starts]
            parts = [builder.load(row, align=4) for row in rows]
            while len(parts) > 1:
                joined = _lanes(0, 2 * parts[0].type.count)
                parts = [builder.shuffle_vector(*parts[k : k + 2], joined) for k in range(0, len(parts), 2)]
            new = _mixed(parts[0], args[2], shares.kept("<", 1))
            for k, row in enumerate(rows):
                builder.store(builder.shuffle_vector(new, new, _lanes(k * side, side)), row, align=4)

        return types.void(pixels, types.int64, types.uint32, weights, types.int64, types.float32), emit

    return blend_dot


blend_small_dot, blend_large_dot = _dot_blender(2), _dot_blender(4)


def _lanes(first: int, count: int) -> Any:
    return ir.VectorType(_INT, count)(list(range(first, first + count)))
