import math

from algorithms.core.colony import (
    abandon_limit,
    abc_move,
    abc_step,
    choose_sources,
    food_sources,
    onlooker_rule,
    send_scout,
)
from algorithms.core.declaration import method
from algorithms.core.parameters import real
from algorithms.core.population import random_population, replace, select
from algorithms.core.random import index, uniform
from algorithms.core.search import Search, clip, copy, evaluate, next_cycle


@method(
    "Chen, Sarosh and Dong 2012, Applied Mathematics and Computation 219(8):3575-3589; ABC_SN in Agarwal and Mehta",
    assumed="The acceptance rule was not found. An employed bee accepts a worse point with probability exp(-Δ/T); "
    "T is multiplied by beta each cycle, down to alpha.",
)
def abc_sa(
    search: Search,
    population: int = food_sources(40, least=2),
    limit: int = abandon_limit(),
    T: float = real(100, "first temperature", above=0),
    beta: float = real(0.9, "cooling factor", above=0, most=1),
    alpha: float = real(5e-7, "lowest temperature", above=0),
    onlookers: int = onlooker_rule("roulette"),
) -> None:
    """ABC with simulated annealing."""
    colony = random_population(search, population)
    trial = colony.candidate
    while next_cycle(search):
        for i in range(population):
            j = index(search, search.dim)
            copy(colony.x[i], trial)
            trial[j] = clip(search, j, abc_step(search, colony, i, j))
            value = evaluate(search, trial)
            if not select(colony, i, trial, value) and uniform(search) < math.exp((colony.f[i] - value) / T):
                failures = colony.trials[i]
                replace(colony, i, trial, value)
                colony.trials[i] = failures
        for i in choose_sources(search, colony, onlookers):
            abc_move(search, colony, i)
        send_scout(search, colony, limit)
        T = max(beta * T, alpha)
