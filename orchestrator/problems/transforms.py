"""Objectives made from others: shifted, rotated, split into parts, or blended."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from algorithms.core.arrays import Integers, Matrix, Vector, aligned
from algorithms.core.jit import inlined
from algorithms.core.lanes import WIDTH, load, load_whole, muladd, repeat, store, total
from algorithms.core.objective import Kernel, call_kernel, kernel
from algorithms.core.struct import Struct

_PANEL = 4 * WIDTH


class _Moved(Struct):
    shift: Vector
    scale: float
    panels: Vector  # empty when there is no rotation
    offset: Vector
    bias: float
    inner: int
    inner_context: int
    gap: Vector
    z: Vector


def as_panels(matrix: Matrix) -> Vector:
    """The matrix in the order that `_rotate` reads it: 32 rows at a time, column by column, padded with zeros."""
    padded = np.pad(matrix, ((0, -len(matrix) % _PANEL), (0, len(matrix) % 2)))
    return aligned(padded.reshape(-1, _PANEL, padded.shape[1]).transpose(0, 2, 1).ravel())


@inlined
def _rotate(panels: Vector, gap: Vector, offset: Vector, z: Vector) -> None:
    at = 0
    for row in range(0, len(z), _PANEL):
        # Eight independent sums keep both multiply-add units busy.
        a0 = a1 = a2 = a3 = b0 = b1 = b2 = b3 = repeat(0.0)
        for column in range(0, len(z), 2):
            u, v = gap[column], gap[column + 1]
            a0, b0 = muladd(load_whole(panels, at), u, a0), muladd(load_whole(panels, at + 32), v, b0)
            a1, b1 = muladd(load_whole(panels, at + 8), u, a1), muladd(load_whole(panels, at + 40), v, b1)
            a2, b2 = muladd(load_whole(panels, at + 16), u, a2), muladd(load_whole(panels, at + 48), v, b2)
            a3, b3 = muladd(load_whole(panels, at + 24), u, a3), muladd(load_whole(panels, at + 56), v, b3)
            at += 2 * _PANEL
        store(z, row, a0 + b0 + load(offset, row))
        store(z, row + 8, a1 + b1 + load(offset, row + 8))
        store(z, row + 16, a2 + b2 + load(offset, row + 16))
        store(z, row + 24, a3 + b3 + load(offset, row + 24))


def _moved(x: Vector, move: _Moved) -> float:
    if len(move.panels):
        for j in range(0, len(x), WIDTH):
            store(move.gap, j, load(x, j) - load(move.shift, j))
        _rotate(move.panels, move.gap, move.offset, move.z)
    else:
        for j in range(0, len(x), WIDTH):
            store(move.z, j, (load(x, j) - load(move.shift, j)) * move.scale + load(move.offset, j))
    return call_kernel(move.inner, move.inner_context, move.z) + move.bias


def moved(
    inner: Kernel,
    shift: Vector,
    *,
    offset: ArrayLike = 0.0,
    bias: float = 0.0,
    scale: float = 1.0,
    panels: Vector | None = None,
) -> Kernel:
    """inner(M (x - shift) + offset) + bias, where M is the matrix in `panels`, or else the number `scale`."""
    dim = len(shift)
    move = _Moved(
        shift=aligned(shift),
        scale=scale,
        panels=() if panels is None else panels,
        offset=aligned(np.broadcast_to(offset, dim)),
        bias=bias,
        inner=inner.native.address,
        inner_context=inner.context_address,
        gap=aligned(np.zeros(dim + WIDTH)),
        z=aligned(np.zeros(dim)),
    )
    return kernel(_moved, move, [inner])


class _Parts(Struct):
    functions: Integers
    contexts: Integers
    cuts: Integers


def _sum_of_parts(z: Vector, parts: _Parts) -> float:
    value = 0.0
    for k in range(len(parts.functions)):
        value += call_kernel(parts.functions[k], parts.contexts[k], z[parts.cuts[k] : parts.cuts[k + 1]])
    return value


def _addresses(kernels: Sequence[Kernel]) -> dict[str, list[int]]:
    return {"functions": [k.native.address for k in kernels], "contexts": [k.context_address for k in kernels]}


def split(kernels: Sequence[Kernel], lengths: Sequence[int]) -> Kernel:
    """The sum of each kernel on its own stretch of the point."""
    return kernel(_sum_of_parts, _Parts(cuts=np.cumsum([0, *lengths]), **_addresses(kernels)), kernels)


class _Blend(Struct):
    functions: Integers
    contexts: Integers
    centres: Matrix
    falloffs: Vector
    heights: Vector
    weights: Vector
    bias: float


def _blended(x: Vector, blend: _Blend) -> float:
    count, weight_sum, value = len(blend.functions), 0.0, 0.0
    for k in range(count):
        squares = repeat(0.0)
        for j in range(0, len(x), WIDTH):
            gap = load(x, j) - load(blend.centres[k], j)
            squares = muladd(gap, gap, squares)
        d = total(squares)
        blend.weights[k] = math.exp(-d * blend.falloffs[k]) / math.sqrt(d) if d != 0.0 else 1e99
        weight_sum += blend.weights[k]
    for k in range(count):
        share = blend.weights[k] / weight_sum if weight_sum != 0.0 else 1.0 / count
        if share != 0.0:
            value += share * (blend.heights[k] * call_kernel(blend.functions[k], blend.contexts[k], x) + 100.0 * k)
    return value + blend.bias


def blended(
    kernels: Sequence[Kernel], centres: Matrix, sigmas: Sequence[float], heights: Sequence[float], bias: float
) -> Kernel:
    """CEC's composition: component k is weighted by nearness to its centre, and lies 100 k above the first."""
    falloffs = 1 / (2 * centres.shape[1] * np.square(sigmas))
    weights = np.zeros(len(kernels))
    blend = _Blend(
        centres=centres, falloffs=falloffs, heights=heights, weights=weights, bias=bias, **_addresses(kernels)
    )
    return kernel(_blended, blend, kernels)
