import math
from typing import NamedTuple

import numpy as np

from algorithms.core.arrays import Matrix, Vector, filled
from algorithms.core.declaration import method
from algorithms.core.jit import compiled, inlined
from algorithms.core.lanes import WIDTH, load, store
from algorithms.core.parameters import integer, real
from algorithms.core.population import ranking
from algorithms.core.random import between, normal
from algorithms.core.search import Search, clip, evaluate, next_cycle, width

_TOLERANCE = 1e-12
_LARGEST_CONDITION = 1e14
_LARGEST_GROWTH = 512
_MARGIN = 0.1


class _Rates(NamedTuple):
    """The default strategy parameters of the tutorial's Table 1, with positive weights only."""

    weights: Vector
    mass: float
    c_sigma: float
    damping: float
    c_c: float
    c_1: float
    c_mu: float


@compiled
def _rates(n: int, offspring: int) -> _Rates:
    weights, total, squares = np.empty(offspring // 2), 0.0, 0.0
    for i in range(len(weights)):
        weights[i] = math.log((offspring + 1) / 2 / (i + 1))
        total, squares = total + weights[i], squares + weights[i] * weights[i]
    for i in range(len(weights)):
        weights[i] /= total
    mass = total * total / squares
    c_sigma, c_1 = (mass + 2) / (n + mass + 5), 2 / ((n + 1.3) * (n + 1.3) + mass)
    damping = 1 + 2 * max(0.0, math.sqrt(abs(mass - 1) / (n + 1)) - 1) + c_sigma
    c_mu = min(1 - c_1, 2 * (0.25 + mass - 2 + 1 / mass) / ((n + 2) * (n + 2) + mass))
    return _Rates(weights, mass, c_sigma, damping, (4 + mass / n) / (n + 4 + 2 * mass / n), c_1, c_mu)


@inlined
def _blend(y: Vector, keep: float, add: float, x: Vector) -> None:
    for j in range(0, len(y), WIDTH):
        store(y, j, keep * load(y, j) + add * load(x, j))


@inlined
def _into_box(search: Search, j: int, u: float) -> float:
    """The search runs on all of R^n, which is mirrored onto [-1, 1] and so onto the box.

    Each mirror is rounded off by a parabola, as in pycma, so that an optimum on a face is smooth, not a kink.
    """
    edge = 1.0 + _MARGIN
    if abs(u) > edge:
        u = abs((u - edge) % (4.0 * edge) - 2.0 * edge) - edge
    if abs(u) > 1.0 - _MARGIN:
        u = math.copysign(1.0 - (edge - abs(u)) ** 2 / (4.0 * _MARGIN), u)
    return clip(search, j, 0.5 * (search.lower[j] + search.upper[j] + u * width(search, j)))


@compiled
def _decompose(C: Matrix, axes: Matrix, lengths: Vector) -> bool:
    """Write C's eigenvectors as rows, and the roots of its eigenvalues. False when C is degenerate."""
    values, vectors = np.linalg.eigh(C)
    for k in range(len(C)):
        lengths[k] = math.sqrt(abs(values[k]))
        for j in range(len(C)):
            axes[k, j] = vectors[j, k]
    return values[0] * _LARGEST_CONDITION > values[-1]


@compiled
def _descend(search: Search, offspring: int, sigma: float) -> None:
    """One (μ/μ_w, λ)-CMA-ES from a random point, until it converges or stalls. Eqs. 38-47 of the tutorial."""
    n = search.dim
    rates = _rates(n, offspring)
    mean, x, lengths = np.empty(n), np.empty(n), filled(n, 1.0)
    path_sigma, path_c = filled(n, 0.0), filled(n, 0.0)
    C, axes, z, y = np.empty((n, n)), np.empty((n, n)), np.empty((offspring, n)), np.empty((offspring, n))
    for i in range(n):
        mean[i] = between(search, -1.0, 1.0)
        for j in range(n):
            C[i, j] = axes[i, j] = i == j
    expected_norm = math.sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n))
    decomposition_gap = max(1, int(1 / (10 * n * (rates.c_1 + rates.c_mu))))
    values, bests = np.empty(offspring), filled(10 + 30 * n // offspring, np.inf)
    generation, record, record_generation = 0, np.inf, 0
    while next_cycle(search):
        generation += 1
        for k in range(offspring):
            for j in range(n):
                z[k, j], y[k, j] = normal(search), 0.0
            for j in range(n):
                _blend(y[k], 1.0, lengths[j] * z[k, j], axes[j])
            for j in range(n):
                x[j] = _into_box(search, j, mean[j] + sigma * y[k, j])
            values[k] = evaluate(search, x)
        order = ranking(values)

        step, whitened = filled(n, 0.0), filled(n, 0.0)
        for k, weight in enumerate(rates.weights):
            _blend(step, 1.0, weight, y[order[k]])
            _blend(whitened, 1.0, weight, z[order[k]])
        _blend(mean, 1.0, sigma, step)
        gain, norm = math.sqrt(rates.c_sigma * (2 - rates.c_sigma) * rates.mass), 0.0
        for j in range(n):
            _blend(path_sigma, 1.0 if j else 1 - rates.c_sigma, gain * whitened[j], axes[j])
        for j in range(n):
            norm += path_sigma[j] * path_sigma[j]
        norm = math.sqrt(norm) / expected_norm
        steady = norm / math.sqrt(1 - (1 - rates.c_sigma) ** (2.0 * generation)) < 1.4 + 2 / (n + 1)
        variance = rates.c_c * (2 - rates.c_c)
        _blend(path_c, 1 - rates.c_c, steady * math.sqrt(variance * rates.mass), step)
        keep = 1 - rates.c_1 - rates.c_mu + (0.0 if steady else rates.c_1 * variance)
        for j in range(n):
            _blend(C[j], keep, rates.c_1 * path_c[j], path_c)
            for k, weight in enumerate(rates.weights):
                _blend(C[j], 1.0, rates.c_mu * weight * y[order[k], j], y[order[k]])
        sigma *= math.exp(min(1.0, rates.c_sigma / rates.damping * (norm - 1)))
        if generation % decomposition_gap == 0 and not _decompose(C, axes, lengths):
            return

        lowest = bests[generation % len(bests)] = values[order[0]]
        if lowest < record:
            record, record_generation = lowest, generation
        highest = values[order[-1]]
        for value in bests:
            lowest, highest = min(lowest, value), max(highest, value)
        stalled = generation - record_generation > 120 + 30 * n / offspring + 0.2 * generation
        if highest - lowest < _TOLERANCE or not 1e-3 * _TOLERANCE < sigma * lengths[-1] < 1e4 or stalled:
            return


@method(
    "Hansen 2016, The CMA evolution strategy: a tutorial; restarts from Auger and Hansen 2005 (IPOP)",
    matrices=8,
)
def cmaes(
    search: Search,
    population: int = integer(
        None, "λ of the first descent", least=4, derived=("4 + ⌊3 ln dim⌋", lambda dim, _: 4 + int(3 * math.log(dim)))
    ),
    sigma: float = real(0.3, "first step size, as a share of the box's width", above=0, most=1),
    growth: float = real(2, "factor on λ at each restart", least=1, most=10),
) -> None:
    """CMA-ES with restarts of growing size.

    It has no active (negative) update. Points are mirrored into the box, and λ grows at most 512-fold.
    """
    offspring = float(population)
    while not search.over:
        _descend(search, int(offspring), 2.0 * sigma)
        offspring = min(growth * offspring, _LARGEST_GROWTH * population)
