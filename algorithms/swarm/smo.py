import numpy as np

from algorithms.core.arrays import Matrix, Vector
from algorithms.core.colony import relative_fitness, visit
from algorithms.core.declaration import method
from algorithms.core.jit import compiled, inlined
from algorithms.core.parameters import integer, probability
from algorithms.core.population import (
    Population,
    empty_population,
    random_population,
    ranking,
    replace,
    select,
    try_candidate,
    try_coordinate,
)
from algorithms.core.random import between, index, other, random_coordinate, uniform
from algorithms.core.search import Search, clip_point, copy, evaluate, next_cycle, progress


@inlined
def _group(size: int, groups: int, g: int) -> tuple[int, int]:
    return g * size // groups, (g + 1) * size // groups


@compiled
def _follow(search: Search, x: Matrix, i: int, mate: int, guide: Vector, j: int) -> float:
    return x[i, j] + uniform(search) * (guide[j] - x[i, j]) + between(search, -1.0, 1.0) * (x[mate, j] - x[i, j])


@compiled
def _refresh_leaders(swarm: Population, leaders: Population) -> None:
    for g in range(leaders.size):
        start, end = _group(swarm.size, leaders.size, g)
        best = start + ranking(swarm.f[start:end])[0]
        select(leaders, g, swarm.x[best], swarm.f[best])


@compiled
def _scatter(search: Search, swarm: Population, i: int, local: Vector, pr: float) -> None:
    x, trial = swarm.x[i], swarm.candidate
    for j in range(search.dim):
        if uniform(search) >= pr:
            trial[j] = random_coordinate(search, j)
        else:
            trial[j] = x[j] + uniform(search) * (search.best_x[j] - x[j]) + uniform(search) * (x[j] - local[j])
    clip_point(search, trial)
    replace(swarm, i, trial, evaluate(search, trial))


@method(
    "Bansal, Sharma, Jadon and Clerc 2014, Memetic Computing 6(1):31-47",
    check=lambda settings: "a group needs 2 members" if 2 * settings["groups"] > settings["population"] else None,
)
def smo(
    search: Search,
    population: int = integer(50, "monkeys", least=2),
    groups: int = integer(
        None, "most groups", least=1, derived=("population / 10", lambda _, p: max(1, p["population"] // 10))
    ),
    global_limit: int = integer(50, "iterations without a gain before the swarm is regrouped", least=1),
    local_limit: int = integer(1500, "iterations without a gain before a group is scattered", least=1),
    pr_start: float = probability(0.1, "first chance that a coordinate is left alone"),
    pr_end: float = probability(0.4, "last such chance"),
) -> None:
    """Spider monkey optimisation.

    The selection probabilities are those of the authors' code, 0.9 fit / max fit + 0.1.
    """
    swarm, leaders, idle = random_population(search, population), empty_population(search, 1), 0
    best = np.empty(search.dim)  # the global leader
    _refresh_leaders(swarm, leaders)
    while next_cycle(search):
        pr, before = pr_start + (pr_end - pr_start) * progress(search), search.best
        copy(search.best_x, best)
        for g in range(leaders.size):  # local leader phase
            start, end = _group(population, leaders.size, g)
            for i in range(start, end):
                mate = start + other(search, end - start, i - start)
                for j in range(search.dim):
                    moves = uniform(search) >= pr
                    swarm.candidate[j] = _follow(search, swarm.x, i, mate, leaders.x[g], j) if moves else swarm.x[i, j]
                try_candidate(search, swarm, i)
        chances = relative_fitness(swarm)
        for i in range(population):
            chances[i] = 0.9 * chances[i] + 0.1
        for g in range(leaders.size):  # global leader phase
            start, end = _group(population, leaders.size, g)
            for k in visit(search, chances[start:end], True):
                j, mate = index(search, search.dim), start + other(search, end - start, k)
                try_coordinate(search, swarm, start + k, j, _follow(search, swarm.x, start + k, mate, best, j))
        _refresh_leaders(swarm, leaders)
        for g in range(leaders.size):
            if leaders.trials[g] > local_limit:
                leaders.trials[g] = 0
                for i in range(*_group(population, leaders.size, g)):
                    _scatter(search, swarm, i, leaders.x[g], pr)
        idle = 0 if search.best < before else idle + 1
        if idle > global_limit:
            leaders, idle = empty_population(search, leaders.size % groups + 1), 0
            _refresh_leaders(swarm, leaders)
