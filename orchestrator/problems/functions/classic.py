"""The six functions that nearly every paper uses, with the bounds of Huang et al. 2019."""

import math

from algorithms.core.arrays import Vector
from algorithms.core.lanes import WIDTH, load, muladd, positions, product, repeat, sqrt, total
from orchestrator.problems.definition import FALLS_OUTSIDE, benchmark
from orchestrator.problems.maths import below, sin_pi_squared, sine, versine

SCHWEFEL_OPTIMISER = 420.96874635998205
SCHWEFEL_DEPTH = 418.9828872724337


@benchmark("Huang 2019", (-100, 100))
def sphere(x: Vector) -> float:
    terms = repeat(0.0)
    for j in range(0, len(x), WIDTH):
        v = load(x, j)
        terms = muladd(v, v, terms)
    return total(terms)


@benchmark("Huang 2019", (-30, 30), optimiser=1.0, smallest_dim=2)
def rosenbrock(x: Vector) -> float:
    terms = repeat(0.0)
    for j in range(0, len(x) - 1, WIDTH):
        v = load(x, j)
        valley = load(x, j + 1) - v * v
        terms += below(len(x) - 1, j, 100.0 * valley * valley + (v - 1.0) * (v - 1.0))
    return total(terms)


@benchmark("Huang 2019", (-5.12, 5.12))
def rastrigin(x: Vector) -> float:
    terms = repeat(0.0)
    for j in range(0, len(x), WIDTH):
        v = load(x, j)
        terms += muladd(20.0, sin_pi_squared(v), v * v)
    return total(terms)


@benchmark("Huang 2019", (-600, 600))
def griewank(x: Vector) -> float:
    squares, cosines = repeat(0.0), repeat(1.0)
    for j in range(0, len(x), WIDTH):
        v = load(x, j)
        squares = muladd(v, v, squares)
        cosines *= 1.0 - versine(v / sqrt(positions(j + 1)))
    return total(squares) / 4000.0 + (1.0 - product(cosines))


@benchmark("Huang 2019", (-32, 32))
def ackley(x: Vector) -> float:
    squares, ripples = repeat(0.0), repeat(0.0)
    for j in range(0, len(x), WIDTH):
        v = load(x, j)
        squares = muladd(v, v, squares)
        ripples += sin_pi_squared(v)
    funnel = math.expm1(-0.2 * math.sqrt(total(squares) / len(x)))
    return -20.0 * funnel - math.e * math.expm1(-2.0 * total(ripples) / len(x))


@benchmark("Huang 2019", (-500, 500), SCHWEFEL_OPTIMISER, unshiftable=FALLS_OUTSIDE)
def schwefel_2_26_zeroed(x: Vector) -> float:
    terms = repeat(0.0)
    for j in range(0, len(x), WIDTH):
        v = load(x, j)
        terms += below(len(x), j, SCHWEFEL_DEPTH - v * sine(sqrt(abs(v))))
    return total(terms)


@benchmark("Alam 2016", (-500, 500), SCHWEFEL_OPTIMISER, lambda dim: -SCHWEFEL_DEPTH * dim, unshiftable=FALLS_OUTSIDE)
def schwefel_2_26(x: Vector) -> float:
    return schwefel_2_26_zeroed(x) - SCHWEFEL_DEPTH * len(x)
