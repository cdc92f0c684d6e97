import math
from typing import NamedTuple

import numpy as np

from algorithms.core.arrays import Vector, filled
from algorithms.core.declaration import method
from algorithms.core.differential import add_difference
from algorithms.core.jit import compiled
from algorithms.core.population import Population, empty_population, ranking, replace, select
from algorithms.core.random import between, random_point, uniform
from algorithms.core.search import Search, clip_point, copy, distance, evaluate, next_cycle, width
from algorithms.core.simplex import nelder_mead

# Radii, as shares of the box's longest side.
_TABU, _SEMI_TABU, _REGION = 0.01, 0.02, 0.15
_DRAWS = 100


class _Memory(NamedTuple):
    side: float
    tabu: Population  # `trials` is the step at which each point was added, or 0 for an empty place
    regions: Population  # `trials` counts the visits, or is 0 for an empty place


@compiled
def _remember(memory: _Memory, x: Vector, value: float, step: int) -> None:
    """Add x to the tabu list, in place of the entry that ranks lowest on the better of recency and quality."""
    tabu, regions = memory.tabu, memory.regions
    standing = np.empty(tabu.size)
    for k in range(tabu.size):
        standing[k] = -tabu.trials[k]
    by_age = ranking(standing)
    for place, k in enumerate(ranking(tabu.f)):
        standing[k] = place
    for place, k in enumerate(by_age):
        standing[k] = min(standing[k], place) if tabu.trials[k] else tabu.size
    evicted = ranking(standing)[-1]
    replace(tabu, evicted, x, value)
    tabu.trials[evicted] = step
    for k in range(regions.size):
        if not regions.trials[k]:
            copy(x, regions.x[k])
        if distance(x, regions.x[k]) <= _REGION * memory.side:
            regions.trials[k] += 1
            return


@compiled
def _try(search: Search, memory: _Memory, best: Population) -> float:
    """Evaluate `best.candidate` unless it is tabu, and keep it if it is the best trial of this step."""
    clip_point(search, best.candidate)
    for k in range(memory.tabu.size):
        if memory.tabu.trials[k] and distance(best.candidate, memory.tabu.x[k]) < _TABU * memory.side:
            return np.inf
    value = evaluate(search, best.candidate)
    select(best, 0, best.candidate, value)
    return value


@compiled
def _step(search: Search, memory: _Memory, x: Vector, value: float, direction: Vector) -> float:
    """Adaptive pattern search: move x to the first better trial, or else to the best one, and return its value."""
    near, away = 0, filled(search.dim, 0.0)
    for k in range(memory.tabu.size):
        if memory.tabu.trials[k] and 0.0 < distance(x, memory.tabu.x[k]) < _SEMI_TABU * memory.side:
            add_difference(away, away, 1.0, x, memory.tabu.x[k])
            near += 1
    if near:
        copy(away, direction)
    best, norm = empty_population(search, 1), 0.0
    for j in range(search.dim):
        sign = 1.0 if direction[j] >= 0.0 else -1.0
        copy(x, best.candidate)
        best.candidate[j] += sign * between(search, 0.075, 0.125) * memory.side
        rise = _try(search, memory, best) - value
        if rise < 0.0:
            break
        direction[j] = -sign * (rise if rise < 1e150 else 1e-150)
        norm += direction[j] * direction[j]
    if not best.f[0] < value and norm > 0.0:  # two trials along the approximate descent direction
        for sign in (-1.0, 1.0):
            length = (0.1 + sign * 0.05 * uniform(search)) * memory.side / math.sqrt(norm)
            for j in range(search.dim):
                best.candidate[j] = x[j] + length * direction[j]
            _try(search, memory, best)
    if best.f[0] == np.inf:
        return value
    copy(best.x[0], x)
    return best.f[0]


@compiled
def _diversify(search: Search, memory: _Memory, x: Vector) -> None:
    for _ in range(_DRAWS):  # the visited regions may cover the box
        random_point(search, x)
        clear = True
        for k, visits in enumerate(memory.regions.trials):
            radius = _REGION * memory.side * (1.25 - 0.25 * math.exp(-0.25 * (visits - 1)))
            clear &= not visits or distance(x, memory.regions.x[k]) >= radius
        if clear:
            return


@method(
    "Hedar and Fukushima 2006, European Journal of Operational Research 170(2):329-349",
    assumed="Known in outline; the radii, steps and limits are from memory. At most 25 × dim regions are kept. "
    "Nelder-Mead runs without Kelley's restart, and the whole search restarts when the simplex is flat.",
    matrices=34,
)
def dts_aps(search: Search) -> None:
    """Directed tabu search with adaptive pattern search."""
    n, side = search.dim, 0.0
    for j in range(n):
        side = max(side, width(search, j))
    memory = _Memory(side, empty_population(search, 5 * n), empty_population(search, 25 * n))
    x, direction, best, steps = np.empty(n), np.empty(n), empty_population(search, 1), 0
    idle_rounds = 0
    for _ in range(5 * n):
        _diversify(search, memory, x)
        for j in range(n):
            direction[j] = between(search, -1.0, 1.0)
        value, before = evaluate(search, x), best.f[0]
        lowest, idle_steps, last_step = value, 0, steps + 5 * n
        select(best, 0, x, value)
        while steps < last_step and idle_steps < 2 * n and next_cycle(search):
            steps += 1
            _remember(memory, x, value, steps)
            value = _step(search, memory, x, value, direction)
            lowest, idle_steps = min(lowest, value), 0 if value < lowest else idle_steps + 1
            select(best, 0, x, value)
        idle_rounds = 0 if best.f[0] < before else idle_rounds + 1
        if idle_rounds >= 2 * n or search.over:
            break
    nelder_mead(search, best.x[0], best.f[0], 0.1)
