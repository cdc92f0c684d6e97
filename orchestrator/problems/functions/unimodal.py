"""Functions of any dimension that have one basin."""

import math

import numpy as np

from algorithms.core.arrays import Vector
from algorithms.core.jit import inlined
from algorithms.core.lanes import (
    WIDTH,
    floor,
    largest,
    load,
    maximum,
    positions,
    product,
    repeat,
    total,
    uniforms,
    where,
)
from algorithms.core.struct import Struct
from orchestrator.problems.definition import benchmark
from orchestrator.problems.functions.classic import sphere
from orchestrator.problems.maths import below


@benchmark("Kang 2013", (-100, 100))
def schwefel_1_2(x: Vector) -> float:
    running = value = 0.0
    for v in x:
        running += v
        value += running * running
    return value


@benchmark("Kang 2013", (-100, 100))
def schwefel_2_21(x: Vector) -> float:
    peaks = repeat(0.0)
    for j in range(0, len(x), WIDTH):
        peaks = maximum(peaks, abs(load(x, j)))
    return largest(peaks)


@inlined
def _product_of_sizes(x: Vector) -> float:
    factors = repeat(1.0)
    for j in range(0, len(x), WIDTH):
        factors *= where(positions(j) < len(x), abs(load(x, j)), 1.0)
    value = product(factors)
    return 0.0 if math.isnan(value) else value  # one lane overflowed, and another holds a zero


@benchmark("Yao, Liu and Lin 1999", (-10, 10))
def schwefel_2_22(x: Vector) -> float:
    terms = repeat(0.0)
    for j in range(0, len(x), WIDTH):
        terms += abs(load(x, j))
    return total(terms) + _product_of_sizes(x)


@benchmark("Kang 2013 (form inferred from its results)", (-10, 10))
def schwefel_2_22_squared(x: Vector) -> float:
    return sphere(x) + _product_of_sizes(x)


@benchmark("Kang 2013", (-100, 100))
def step(x: Vector) -> float:
    terms = repeat(0.0)
    for j in range(0, len(x), WIDTH):
        level = floor(load(x, j) + 0.5)
        terms += level * level
    return total(terms)


@benchmark("Kang 2013", (-1.28, 1.28))
def quartic_without_noise(x: Vector) -> float:
    terms = repeat(0.0)
    for j in range(0, len(x), WIDTH):
        square = load(x, j) * load(x, j)
        terms += positions(j + 1) * square * square
    return total(terms)


class _Noise(Struct):
    key: np.uint64
    drawn: int


def _noise(_: int, seed: int) -> _Noise:
    """A stream of its own, so that the noise is independent of the method's random numbers."""
    return _Noise(key=int(np.random.SeedSequence(seed, spawn_key=(1,)).generate_state(1, np.uint64)[0]))


@benchmark("Kang 2013", (-1.28, 1.28), context=_noise)
def quartic(x: Vector, noise: _Noise) -> float:
    draw = total(below(1, 0, uniforms(noise.key, noise.drawn)))
    noise.drawn += 1
    return quartic_without_noise(x) + draw


@benchmark("Kang 2013", (-5, 10))
def zakharov(x: Vector) -> float:
    weighted = repeat(0.0)
    for j in range(0, len(x), WIDTH):
        weighted += positions(j + 1) * load(x, j)
    square = (0.5 * total(weighted)) ** 2
    return sphere(x) + square + square * square


@benchmark("Kang 2013", (-4, 5), dim_step=4)
def powell(x: Vector) -> float:
    value = 0.0
    for j in range(0, len(x), 4):
        a, b, c, d = x[j], x[j + 1], x[j + 2], x[j + 3]
        value += (a + 10 * b) ** 2 + 5 * (c - d) ** 2 + (b - 2 * c) ** 4 + 10 * (a - d) ** 4
    return value


@benchmark("Jadon 2017", (-1, 1))
def exponential(x: Vector) -> float:
    return -math.expm1(-0.5 * sphere(x))


@benchmark(
    "Jadon 2017",
    bounds=lambda dim: (-(dim**2), dim**2),
    optimiser=lambda dim: [i * (dim + 1 - i) for i in range(1, dim + 1)],
    optimum=lambda dim: -dim * (dim + 4) * (dim - 1) / 6,
    smallest_dim=2,
)
def neumaier_3(x: Vector) -> float:
    terms = repeat(0.0)
    for j in range(0, len(x), WIDTH):
        v = load(x, j)
        terms += below(len(x), j, (v - 1.0) * (v - 1.0)) - v * load(x, j + 1)
    return total(terms)
