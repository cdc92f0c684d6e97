"""Closed forms that exist in one dimension only."""

import math

from algorithms.core.arrays import Vector
from algorithms.core.lanes import WIDTH, load, positions, repeat, total
from orchestrator.problems.definition import FALLS_OUTSIDE, benchmark
from orchestrator.problems.maths import sin_pi_squared, sine


@benchmark("Kang 2013", (-4.5, 4.5), (3, 0.5), dims=(2,))
def beale(x: Vector) -> float:
    a, b = x[0], x[1]
    return (1.5 - a + a * b) ** 2 + (2.25 - a + a * b**2) ** 2 + (2.625 - a + a * b**3) ** 2


@benchmark("Kang 2013", (-2, 2), (0, -1), 3.0, dims=(2,))
def goldstein_price(x: Vector) -> float:
    a, b = x[0], x[1]
    first = 1 + (a + b + 1) ** 2 * (19 - 14 * a + 3 * a**2 - 14 * b + 6 * a * b + 3 * b**2)
    return first * (30 + (2 * a - 3 * b) ** 2 * (18 - 32 * a + 12 * a**2 + 48 * b - 36 * a * b + 27 * b**2))


@benchmark("Kang 2013", (-10, 10), dims=(2,))
def matyas(x: Vector) -> float:
    return 0.26 * (x[0] ** 2 + x[1] ** 2) - 0.48 * x[0] * x[1]


@benchmark("Kang 2013", (-100, 100), dims=(2,))
def bohachevsky_1(x: Vector) -> float:
    ripples = 0.6 * math.sin(1.5 * math.pi * x[0]) ** 2 + 0.8 * math.sin(2 * math.pi * x[1]) ** 2
    return x[0] ** 2 + 2 * x[1] ** 2 + ripples


@benchmark("Kang 2013", (-100, 100), math.pi, -1.0, dims=(2,))
def easom(x: Vector) -> float:
    return -math.cos(x[0]) * math.cos(x[1]) * math.exp(-((x[0] - math.pi) ** 2) - (x[1] - math.pi) ** 2)


@benchmark("Jadon 2017", [(-5, 10), (0, 15)], (3 * math.pi, 2.475), 5 / (4 * math.pi), dims=(2,))
def branin(x: Vector) -> float:
    valley = x[1] - 5.1 * x[0] ** 2 / (4 * math.pi**2) + 5 * x[0] / math.pi - 6
    return valley**2 + 10 * (1 - 1 / (8 * math.pi)) * math.cos(x[0]) + 10


@benchmark("Jadon 2017", (-5, 5), (-0.0898420131003, 0.712656403021), -1.0316284534898774, dims=(2,))
def six_hump_camel(x: Vector) -> float:
    a, b = x[0], x[1]
    return (4 - 2.1 * a**2 + a**4 / 3) * a**2 + a * b + (4 * b**2 - 4) * b**2


@benchmark("Jadon 2017", [(0, 5), (0, 6)], (4, 2), -52 / 3 * math.exp(-2), dims=(2,), unshiftable=FALLS_OUTSIDE)
def hosaki(x: Vector) -> float:
    a, b = x[0], x[1]
    return (1 - 8 * a + 7 * a**2 - 7 / 3 * a**3 + a**4 / 4) * b**2 * math.exp(-b)


@benchmark("Kang 2013", (-10, 10), (-1.42512842832, -0.800321100472), -186.73090883102384, dims=(2,))
def shubert(x: Vector) -> float:
    value = 1.0
    for v in x:
        waves = 0.0
        for j in range(1, 6):
            waves += j * math.cos((j + 1) * v + j)
        value *= waves
    return value


@benchmark("Kang 2013", (-65.536, 65.536), -31.978334836, 0.9980038377944502, dims=(2,))
def de_jong_foxholes(x: Vector) -> float:
    holes = 1 / 500
    for j in range(25):
        holes += 1 / (j + 1 + (x[0] - 16 * (j % 5 - 2)) ** 6 + (x[1] - 16 * (j // 5 - 2)) ** 6)
    return 1 / holes


@benchmark("Moré, Garbow and Hillstrom 1981 (Kang's variant is unknown)", (-10, 10), (1, 0, 0), dims=(3,))
def helical_valley(x: Vector) -> float:
    if x[0] == 0.0:
        turn = 0.25 if x[1] >= 0.0 else -0.25
    else:
        turn = math.atan(x[1] / x[0]) / (2 * math.pi) + (0.5 if x[0] < 0.0 else 0.0)
    return 100 * ((x[2] - 10 * turn) ** 2 + (math.hypot(x[0], x[1]) - 1) ** 2) + x[2] ** 2


@benchmark("Jadon 2017", (-10, 10), 1.0, dims=(4,))
def colville(x: Vector) -> float:
    a, b, c, d = x[0], x[1], x[2], x[3]
    valleys = 100 * (b - a**2) ** 2 + (1 - a) ** 2 + 90 * (d - c**2) ** 2 + (1 - c) ** 2
    return valleys + 10.1 * ((b - 1) ** 2 + (d - 1) ** 2) + 19.8 * (b - 1) * (d - 1)


@benchmark("Kang 2013 (its exact variant is unknown)", (-4, 4), (1, 2, 3, 4), dims=(4,))
def perm(x: Vector) -> float:
    value = 0.0
    for k in range(1, 5):
        inner = 0.0
        for i in range(1, 5):
            inner += (i**k + 0.5) * ((x[i - 1] / i) ** k - 1)
        value += inner**2
    return value


@benchmark("Kang 2013", (0, 4), (1, 2, 2, 3), dims=(4,))
def power_sum(x: Vector) -> float:
    value = 0.0
    for k, wanted in enumerate((8, 18, 44, 114), 1):
        value += (x[0] ** k + x[1] ** k + x[2] ** k + x[3] ** k - wanted) ** 2
    return value


_MICHALEWICZ_OPTIMISER = (
    2.20290552017, math.pi / 2, 1.28499157055, 1.92305846987, 1.72046977257,
    math.pi / 2, 1.45441397136, 1.75608652095, 1.65571741682, math.pi / 2,
)  # fmt: skip


@benchmark("Kang 2013", (0, math.pi), _MICHALEWICZ_OPTIMISER, -9.66015171564134, dims=(10,), unshiftable=FALLS_OUTSIDE)
def michalewicz(x: Vector) -> float:
    terms = repeat(0.0)
    for j in range(0, len(x), WIDTH):
        v = load(x, j)
        s2 = sin_pi_squared(positions(j + 1) * v * v / math.pi**2)
        s8 = (s2 * s2) * (s2 * s2)
        terms -= sine(v) * s8 * s8 * (s2 * s2)
    return total(terms)
