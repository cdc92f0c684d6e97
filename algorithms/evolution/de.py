from collections.abc import Mapping
from typing import Any

from algorithms.core.arrays import Vector
from algorithms.core.declaration import method
from algorithms.core.differential import (
    REPAIRS,
    add_difference,
    cross_binomial,
    cross_exponential,
    crossover_rate,
    mutate_around,
    mutate_rand_1,
    repair_bounds,
    scale_factor,
)
from algorithms.core.jit import inlined
from algorithms.core.parameters import choice, integer
from algorithms.core.population import Population, empty_population, leader, random_population, select
from algorithms.core.random import index_except, two_others
from algorithms.core.search import Search, evaluate, next_cycle

SMALLEST_POPULATION = {"rand/1": 4, "best/1": 3, "current-to-best/1": 3, "best/2": 5, "rand/2": 6}
RAND_1, BEST_1, CURRENT_TO_BEST_1, BEST_2, RAND_2 = range(5)
STRATEGIES = tuple(f"{mutation}/{crossover}" for mutation in SMALLEST_POPULATION for crossover in ("bin", "exp"))


def _too_few(settings: Mapping[str, Any]) -> str | None:
    least = SMALLEST_POPULATION[settings["strategy"].rpartition("/")[0]]
    message = f"strategy {settings['strategy']} needs a population of at least {least}; got {settings['population']}"
    return message if settings["population"] < least else None


@inlined
def _mutate(search: Search, parents: Population, i: int, mutation: int, F: float, trial: Vector) -> None:
    x, best = parents.x, parents.x[leader(parents)]
    if mutation == RAND_1:
        mutate_rand_1(search, x, i, F, trial)
    elif mutation == BEST_1:
        mutate_around(search, x, i, best, F, trial)
    elif mutation == CURRENT_TO_BEST_1:
        add_difference(trial, x[i], F, best, x[i])
        mutate_around(search, x, i, trial, F, trial)
    else:
        r1, r2 = two_others(search, len(x), i)
        r3 = index_except(search, len(x), (i, r1, r2))
        r4 = index_except(search, len(x), (i, r1, r2, r3))
        base = best if mutation == BEST_2 else x[index_except(search, len(x), (i, r1, r2, r3, r4))]
        add_difference(trial, base, F, x[r1], x[r2])
        add_difference(trial, trial, F, x[r3], x[r4])


@method(
    "Storn and Price 1997, Journal of Global Optimization 11:341-359; strategies as in Alam et al. 2016",
    check=_too_few,
)
def de(
    search: Search,
    population: int = integer(50, "vectors", least=3),
    strategy: int = choice("rand/1/bin", "mutation and crossover", STRATEGIES),
    F: float = scale_factor(0.5),
    CR: float = crossover_rate(0.9),
    repair: int = choice("resample", "what becomes of a coordinate outside the box", REPAIRS),
) -> None:
    """Differential evolution.

    Trials replace their parents, if no worse, at the end of the generation.
    """
    mutation, exponential = strategy // 2, strategy % 2
    parents, trials = random_population(search, population, True), empty_population(search, population)
    while next_cycle(search):
        for i in range(population):
            trial = trials.x[i]
            _mutate(search, parents, i, mutation, F, trial)
            if exponential:
                cross_exponential(search, parents.x[i], CR, trial)
            else:
                cross_binomial(search, parents.x[i], CR, trial)
            repair_bounds(search, parents.x[i], repair, trial)
            trials.f[i] = evaluate(search, trial)
        for i in range(population):
            select(parents, i, trials.x[i], trials.f[i])
