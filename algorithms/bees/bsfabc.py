from algorithms.core.colony import (
    abandon_limit,
    abc_move,
    choose_sources,
    fitness,
    food_sources,
    most_exhausted,
    onlooker_rule,
)
from algorithms.core.declaration import method
from algorithms.core.parameters import flag
from algorithms.core.population import random_population, replace, try_candidate, try_coordinate
from algorithms.core.random import between, index
from algorithms.core.search import Search, clip, evaluate, next_cycle, progress


@method(
    "Banharnsakun, Achalakul and Sirinaovakul 2011, Applied Soft Computing 11(2):2888-2901",
    assumed="Known through two implementations that disagree. Onlookers set every coordinate from one, scaled by the "
    "best point's fitness, and a scout always keeps its perturbed source.",
)
def bsfabc(
    search: Search,
    population: int = food_sources(25, least=2),
    limit: int = abandon_limit(),
    one_coordinate: bool = flag(False, "an onlooker changes one coordinate; changing all pulls toward the diagonal"),
    onlookers: int = onlooker_rule("cycle"),
) -> None:
    """Best-so-far ABC."""
    colony = random_population(search, population)
    trial = colony.candidate
    while next_cycle(search):
        for i in range(population):
            abc_move(search, colony, i)
        for i in choose_sources(search, colony, onlookers):
            j = index(search, search.dim)
            base = colony.x[i, j]
            reach = fitness(search.best) * (base - search.best_x[j])
            if one_coordinate:
                try_coordinate(search, colony, i, j, base + between(search, -1.0, 1.0) * reach)
            else:
                for d in range(search.dim):
                    trial[d] = base + between(search, -1.0, 1.0) * reach
                try_candidate(search, colony, i)
        i = most_exhausted(colony)
        if colony.trials[i] >= limit:
            radius = 1.0 - 0.8 * progress(search)
            for d in range(search.dim):
                trial[d] = clip(search, d, colony.x[i, d] * (1.0 + between(search, -radius, radius)))
            replace(colony, i, trial, evaluate(search, trial))
