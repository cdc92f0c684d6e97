"""Functions of any dimension that have many local minima."""

import math

from algorithms.core.arrays import Vector
from algorithms.core.jit import inlined
from algorithms.core.lanes import WIDTH, load, maximum, muladd, positions, repeat, total, where
from orchestrator.problems.definition import benchmark
from orchestrator.problems.functions.classic import sphere
from orchestrator.problems.maths import below, sin_pi_squared, sin_pi_up_to_sign, sine, versine


@benchmark("Kang 2013", (-0.5, 0.5))
def weierstrass(x: Vector) -> float:
    # Term k is 2 sin²(π 3^k x) / 2^k, and sin 3t = sin t (3 - 4 sin² t). That step amplifies rounding up to
    # ninefold, so it starts from a fresh sine every seven terms.
    terms = repeat(0.0)
    for j in range(0, len(x), WIDTH):
        v = load(x, j)
        a, b, c = sin_pi_up_to_sign(v), sin_pi_up_to_sign(v * 3.0**7), sin_pi_up_to_sign(v * 3.0**14)
        weight = 2.0
        for _ in range(7):
            a2, b2, c2 = a * a, b * b, c * c
            terms = muladd(weight, muladd(0.5**14, c2, muladd(0.5**7, b2, a2)), terms)
            a, b, c = a * muladd(-4.0, a2, 3.0), b * muladd(-4.0, b2, 3.0), c * muladd(-4.0, c2, 3.0)
            weight *= 0.5
    return total(terms)


@inlined
def _penalty(x: Vector, edge: float) -> float:
    terms = repeat(0.0)
    for j in range(0, len(x), WIDTH):
        excess = maximum(abs(load(x, j)) - edge, 0.0)
        terms += (excess * excess) * (excess * excess)
    return 100.0 * total(terms)


@benchmark("Kang 2013", (-50, 50), optimiser=-1.0)
def penalized_1(x: Vector) -> float:
    terms = repeat(0.0)
    for j in range(0, len(x), WIDTH):
        y, ripple = (load(x, j) + 1.0) / 4.0, sin_pi_squared((load(x, j + 1) + 1.0) / 4.0)  # the paper's y - 1
        terms += below(len(x), j, y * y * (1.0 + below(len(x) - 1, j, 10.0 * ripple)))
    first = 10.0 * math.sin(math.pi * (x[0] + 1.0) / 4.0) ** 2
    return math.pi / len(x) * (first + total(terms)) + _penalty(x, 10.0)


@benchmark("Kang 2013", (-50, 50), optimiser=1.0)
def penalized_2(x: Vector) -> float:
    terms = repeat(0.0)
    for j in range(0, len(x), WIDTH):
        v = load(x, j)
        ripple = sin_pi_squared(where(positions(j) < len(x) - 1, 3.0 * load(x, j + 1), 2.0 * v))
        terms += below(len(x), j, (v - 1.0) * (v - 1.0) * (1.0 + ripple))
    return 0.1 * (math.sin(3.0 * math.pi * (x[0] - 1.0)) ** 2 + total(terms)) + _penalty(x, 5.0)


@benchmark("Kang 2013", (-100, 100), optimiser=1.0)
def whitley(x: Vector) -> float:
    terms = repeat(0.0)
    for v in x:
        for k in range(0, len(x), WIDTH):
            valley = load(x, k) - v * v
            y = 100.0 * valley * valley + (1.0 - v) ** 2
            terms += below(len(x), k, y * y / 4000.0 + versine(y))
    return total(terms)


@benchmark("Kang 2013", (-100, 100))
def schaffer(x: Vector) -> float:
    q = sphere(x)
    return 0.5 + (math.sin(math.sqrt(q)) ** 2 - 0.5) / (1.0 + 0.001 * q) ** 2


@benchmark("Jadon 2017", (-10, 10))
def alpine(x: Vector) -> float:
    terms = repeat(0.0)
    for j in range(0, len(x), WIDTH):
        v = load(x, j)
        terms += abs(v * (sine(v) + 0.1))
    return total(terms)


@benchmark("Jadon 2017", (-1, 1))
def cosine_mixture(x: Vector) -> float:
    terms = repeat(0.0)
    for j in range(0, len(x), WIDTH):
        v = load(x, j)
        terms += v * v + 0.2 * sin_pi_squared(2.5 * v)
    return total(terms)


@benchmark("Jadon 2017", (-100, 100))
def salomon(x: Vector) -> float:
    radius = math.sqrt(sphere(x))
    return 2.0 * math.sin(math.pi * radius) ** 2 + 0.1 * radius


@benchmark("Jadon 2017", (-5, 5), optimum=lambda dim: 1.0 - dim, smallest_dim=2)
def inverted_cosine_wave(x: Vector) -> float:
    value = 0.0
    for j in range(len(x) - 1):
        q = x[j] ** 2 + x[j + 1] ** 2 + 0.5 * x[j] * x[j + 1]
        value -= math.exp(-q / 8.0) * math.cos(4.0 * math.sqrt(q))
    return value
