"""The textbook formulas in plain NumPy, with no thought of speed or of rounding at the optimum."""

import numpy as np
from numpy import cos, e, exp, pi, sin, sqrt

from orchestrator.problems.definition import constants


def i(x):
    return np.arange(1, len(x) + 1)


def u(x, a):
    return 100 * np.sum(np.maximum(abs(x) - a, 0) ** 4)


def penalized_1(x):
    y = 1 + (x + 1) / 4
    inner = np.sum((y[:-1] - 1) ** 2 * (1 + 10 * sin(pi * y[1:]) ** 2))
    return pi / len(x) * (10 * sin(pi * y[0]) ** 2 + inner + (y[-1] - 1) ** 2) + u(x, 10)


def penalized_2(x):
    inner = np.sum((x[:-1] - 1) ** 2 * (1 + sin(3 * pi * x[1:]) ** 2))
    return 0.1 * (sin(3 * pi * x[0]) ** 2 + inner + (x[-1] - 1) ** 2 * (1 + sin(2 * pi * x[-1]) ** 2)) + u(x, 5)


def weierstrass(x):
    k = np.arange(21)
    return np.sum(0.5**k * (cos(2 * pi * 3.0**k * (x[:, None] + 0.5)) - cos(pi * 3.0**k)))


def whitley(x):
    y = 100 * (x - x[:, None] ** 2) ** 2 + (1 - x[:, None]) ** 2
    return np.sum(y**2 / 4000 - cos(y) + 1)


def inverted_cosine_wave(x):
    q = x[:-1] ** 2 + x[1:] ** 2 + 0.5 * x[:-1] * x[1:]
    return -np.sum(exp(-q / 8) * cos(4 * sqrt(q)))


def powell(x):
    a, b, c, d = x.reshape(-1, 4).T
    return np.sum((a + 10 * b) ** 2 + 5 * (c - d) ** 2 + (b - 2 * c) ** 4 + 10 * (a - d) ** 4)


def gaps(x, rows):
    return ((x - constants("foxholes_a")[:rows, : len(x)]) ** 2).sum(axis=1)


def fletcher_powell(x):
    n = len(x)
    a, b, alpha = (constants(f"fletcher_powell_{name}") for name in ("a", "b", "alpha"))
    return np.sum((a[:n, :n] @ (sin(alpha[:n]) - sin(x)) + b[:n, :n] @ (cos(alpha[:n]) - cos(x))) ** 2)


def sound(x):
    t = np.arange(101) * 2 * pi / 100
    return x[0] * sin(x[1] * t + x[2] * sin(x[3] * t + x[4] * sin(x[5] * t)))


def compression_spring(x):
    N, D, d = np.floor(x[0] + 0.5), x[1], np.floor(x[2] * 1000 + 0.5) / 1000
    C, K = 1 + 0.75 * d / (D - d) + 0.615 * d / D, 11.5e6 * d**4 / (8 * N * D**3)
    g = [8000 * C * D / (pi * d**3) - 189000, 1000 / K + 1.05 * (N + 2) * d - 14, 300 / K - 6, 1e10 * (1.25 - 700 / K)]
    return pi**2 * D * d**2 * (N + 2) / 4 * np.prod(1 + np.maximum(g, 0)) ** 3


def pressure_vessel(x):
    (a, b), (r, length) = np.floor(x[:2] * 16 + 0.5) / 16, x[2:]
    g = [1e10 * (0.0193 * r - a), 0.00954 * r - b, 1296000 - pi * r**2 * (length + 4 * r / 3)]
    cost = 0.6224 * a * r * length + 1.7781 * b * r**2 + 3.1611 * a**2 * length + 19.84 * a**2 * r
    return cost * np.prod(1 + np.maximum(g, 0)) ** 2


def welded_beam(x):
    (h, w, t, b), (P, L, E, G) = x, (6000, 14, 30e6, 12e6)
    R, J = sqrt(w**2 / 4 + (h + t) ** 2 / 4), 2 * sqrt(2) * h * w * (w**2 / 12 + (h + t) ** 2 / 4)
    t1, t2 = P / (sqrt(2) * h * w), P * (L + w / 2) * R / J
    g = [
        sqrt(t1**2 + t1 * t2 * w / R + t2**2) - 13600,
        6 * P * L / (b * t**2) - 30000,
        h - b,
        0.10471 * h**2 + 0.04811 * t * b * (14 + w) - 5,
        0.125 - h,
        4 * P * L**3 / (E * t**3 * b) - 0.25,
        P - 4.013 * E * t * b**3 / (6 * L**2) * (1 - t / (2 * L) * sqrt(E / (4 * G))),
    ]
    return 1.10471 * h**2 * w + 0.04811 * t * b * (14 + w) + 1e6 * np.maximum(g, 0).sum()


FORMULAS = {
    "sphere": lambda x: x @ x,
    "rosenbrock": lambda x: np.sum(100 * (x[1:] - x[:-1] ** 2) ** 2 + (x[:-1] - 1) ** 2),
    "rastrigin": lambda x: np.sum(x**2 - 10 * cos(2 * pi * x) + 10),
    "griewank": lambda x: x @ x / 4000 - np.prod(cos(x / sqrt(i(x)))) + 1,
    "ackley": lambda x: -20 * exp(-0.2 * sqrt(np.mean(x**2))) - exp(np.mean(cos(2 * pi * x))) + 20 + e,
    "schwefel_2_26": lambda x: -np.sum(x * sin(sqrt(abs(x)))),
    "schwefel_2_26_zeroed": lambda x: 418.9828872724337 * len(x) - np.sum(x * sin(sqrt(abs(x)))),
    "schwefel_1_2": lambda x: np.sum(np.cumsum(x) ** 2),
    "schwefel_2_21": lambda x: abs(x).max(),
    "schwefel_2_22": lambda x: abs(x).sum() + abs(x).prod(),
    "schwefel_2_22_squared": lambda x: x @ x + abs(x).prod(),
    "step": lambda x: np.sum(np.floor(x + 0.5) ** 2),
    "quartic_without_noise": lambda x: i(x) @ x**4,
    "zakharov": lambda x: x @ x + (i(x) @ x / 2) ** 2 + (i(x) @ x / 2) ** 4,
    "exponential": lambda x: 1 - exp(-0.5 * x @ x),
    "neumaier_3": lambda x: np.sum((x - 1) ** 2) - x[1:] @ x[:-1],
    "schaffer": lambda x: 0.5 + (sin(sqrt(x @ x)) ** 2 - 0.5) / (1 + 0.001 * x @ x) ** 2,
    "alpine": lambda x: np.sum(abs(x * sin(x) + 0.1 * x)),
    "cosine_mixture": lambda x: x @ x - 0.1 * cos(5 * pi * x).sum() + 0.1 * len(x),
    "salomon": lambda x: 1 - cos(2 * pi * sqrt(x @ x)) + 0.1 * sqrt(x @ x),
    "michalewicz": lambda x: -np.sum(sin(x) * sin(i(x) * x**2 / pi) ** 20),
    "bohachevsky_1": lambda x: x[0] ** 2 + 2 * x[1] ** 2 - 0.3 * cos(3 * pi * x[0]) - 0.4 * cos(4 * pi * x[1]) + 0.7,
    "shubert": lambda x: np.prod([sum(j * cos((j + 1) * v + j) for j in range(1, 6)) for v in x]),
    "perm": lambda x: sum(np.sum((i(x) ** k + 0.5) * ((x / i(x)) ** k - 1)) ** 2 for k in range(1, 5)),
    "modified_shekel_foxholes": lambda x: -np.sum(1 / (constants("foxholes_c") + gaps(x, 30))),
    "modified_langerman": lambda x: -constants("foxholes_c")[:5] @ (exp(-gaps(x, 5) / pi) * cos(pi * gaps(x, 5))),
    "fm_sound_wave": lambda x: np.sum((sound(x) - sound([1, 5, -1.5, 4.8, 2, 4.9])) ** 2),
}
FORMULAS |= {
    f.__name__: f
    for f in (penalized_1, penalized_2, weierstrass, whitley, inverted_cosine_wave, powell, fletcher_powell,
              compression_spring, pressure_vessel, welded_beam)
}  # fmt: skip
for _name, _offset, _bias in (
    ("sphere", 0, -450),
    ("schwefel_1_2", 0, -450),
    ("rosenbrock", 1, 390),
    ("rastrigin", 0, -330),
    ("ackley", 0, -140),
):
    FORMULAS[f"shifted_{_name}"] = lambda x, n=_name, o=_offset, b=_bias: (
        FORMULAS[n](x - constants(f"shift_{n}")[: len(x)] + o) + b
    )
