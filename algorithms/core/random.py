"""Random numbers from the run's seed. The stream is that of NumPy's `SFC64(seed)`."""

import math

import numpy as np

from algorithms.core.arrays import Vector
from algorithms.core.jit import compiled, inlined
from algorithms.core.search import Search, clip, width

_LEVY_EXPONENT = 1.5
_LEVY_SIGMA = (
    math.gamma(1 + _LEVY_EXPONENT)
    * math.sin(math.pi * _LEVY_EXPONENT / 2)
    / (math.gamma((1 + _LEVY_EXPONENT) / 2) * _LEVY_EXPONENT * 2 ** ((_LEVY_EXPONENT - 1) / 2))
) ** (1 / _LEVY_EXPONENT)


@inlined
def random_bits(search: Search) -> np.uint64:
    a, b, c = search.random_a, search.random_b, search.random_c
    bits = a + b + search.random_count
    search.random_count += np.uint64(1)
    search.random_a = b ^ (b >> np.uint64(11))
    search.random_b = c + (c << np.uint64(3))
    search.random_c = ((c << np.uint64(24)) | (c >> np.uint64(40))) + bits
    return bits


@inlined
def uniform(search: Search) -> float:
    """U[0, 1)."""
    return float(np.int64(random_bits(search) >> np.uint64(11))) * 2.0**-53


@inlined
def between(search: Search, low: float, high: float) -> float:
    return low + (high - low) * uniform(search)


@inlined
def index(search: Search, count: int) -> int:
    """One of 0..count-1."""
    return int(uniform(search) * count)


@inlined
def index_except(search: Search, count: int, taken: tuple[int, ...]) -> int:
    """One of 0..count-1 that is not in `taken`."""
    while True:
        choice = index(search, count)
        clashes = False
        for used in taken:
            clashes |= choice == used
        if not clashes:
            return choice


@inlined
def other(search: Search, count: int, i: int) -> int:
    """One of 0..count-1 other than i."""
    choice = index(search, count - 1)
    return choice + (choice >= i)


@inlined
def two_others(search: Search, count: int, i: int) -> tuple[int, int]:
    first = other(search, count, i)
    return first, index_except(search, count, (i, first))


@inlined
def spin(search: Search, cumulative: Vector) -> int:
    """Roulette on running totals of weights."""
    mark = uniform(search) * cumulative[len(cumulative) - 1]
    low, span = 0, len(cumulative)
    while span > 1:
        half = span >> 1
        low += half * (cumulative[low + half - 1] <= mark)
        span -= half
    return low


@compiled
def normal(search: Search) -> float:
    """N(0, 1), by Marsaglia's polar method."""
    while True:
        u, v = between(search, -1.0, 1.0), between(search, -1.0, 1.0)
        square = u * u + v * v
        if 0.0 < square < 1.0:
            return u * math.sqrt(-2.0 * math.log(square) / square)


@inlined
def cauchy(search: Search) -> float:
    return math.tan(math.pi * (uniform(search) - 0.5))


@compiled
def levy(search: Search) -> float:
    """A Lévy step with exponent 1.5 and scale 0.01, by Mantegna's method (Yang 2012)."""
    return 0.01 * _LEVY_SIGMA * normal(search) / abs(normal(search)) ** (1 / _LEVY_EXPONENT)


@inlined
def random_coordinate(search: Search, j: int) -> float:
    return clip(search, j, search.lower[j] + uniform(search) * width(search, j))


@compiled
def random_point(search: Search, x: Vector) -> None:
    """Fill x with a uniform point of the box."""
    for j in range(search.dim):
        x[j] = random_coordinate(search, j)
