"""Sines on eight lanes at once. libm's scalar ones would take most of a run's time."""

import math

from algorithms.core.jit import inlined
from algorithms.core.lanes import Lanes, muladd, nearest, positions, where

# Taylor's series of sin(π r); the first term left out is 1e-18 at r = 1/2.
_C = tuple((-1) ** k * math.pi ** (2 * k + 1) / math.factorial(2 * k + 1) for k in range(11))


@inlined
def sin_pi_up_to_sign(v: Lanes) -> Lanes:
    """±sin(π v), exactly 0 at whole numbers and accurate relative to its size near them."""
    r = v - nearest(v)
    r2 = r * r
    r4 = r2 * r2
    r8 = r4 * r4
    low = muladd(muladd(_C[3], r2, _C[2]), r4, muladd(_C[1], r2, _C[0]))
    middle = muladd(muladd(_C[7], r2, _C[6]), r4, muladd(_C[5], r2, _C[4]))
    high = muladd(_C[10], r4, muladd(_C[9], r2, _C[8]))
    return r * muladd(muladd(high, r8, middle), r8, low)


@inlined
def sin_pi_squared(v: Lanes) -> Lanes:
    """sin²(π v) = (1 - cos 2πv) / 2, without that form's cancellation at the optimum."""
    value = sin_pi_up_to_sign(v)
    return value * value


@inlined
def sine(x: Lanes) -> Lanes:
    v = x * (1 / math.pi)
    half_turns = 0.5 * nearest(v)
    value = sin_pi_up_to_sign(v)
    return where(nearest(half_turns) == half_turns, value, -value)


@inlined
def versine(x: Lanes) -> Lanes:
    """1 - cos x."""
    return 2.0 * sin_pi_squared(x * (0.5 / math.pi))


@inlined
def below(count: int, start: int, terms: Lanes) -> Lanes:
    """The terms for positions start..start + 7, with zeros from position `count` on."""
    return where(positions(start) < count, terms, 0.0)
