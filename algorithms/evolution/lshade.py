from algorithms.core.arrays import filled
from algorithms.core.declaration import method
from algorithms.core.parameters import flag, integer, real
from algorithms.core.population import random_population, ranking
from algorithms.core.random import index
from algorithms.core.search import Search, next_cycle
from algorithms.core.shade import (
    FINAL_POPULATION,
    TERMINAL,
    breed,
    draw_controls,
    new_brood,
    rounded,
    select_and_learn,
    shrink,
)


@method("Tanabe and Fukunaga 2014, IEEE Congress on Evolutionary Computation, 1658-1665")
def lshade(
    search: Search,
    population: int = integer(
        None, "first size", least=FINAL_POPULATION, derived=("18 × dim", lambda dim, _: 18 * dim)
    ),
    memory: int = integer(6, "H, the remembered pairs of F and CR", least=1, most=10**6),
    archive_rate: float = real(2.6, "size of the archive over that of the population", least=0, most=4),
    p: float = real(0.11, "share of the population that pbest comes from", above=0, most=1),
    terminal_stays: bool = flag(True, "a terminal CR is for good, as in the paper; the authors' code overwrites it"),
) -> None:
    """L-SHADE: success-history adaptive DE with a shrinking population."""
    parents, brood = random_population(search, population, True), new_brood(search, population, archive_rate)
    mean_F, mean_CR, slot = filled(memory, 0.5), filled(memory, 0.5), 0
    while next_cycle(search):
        order, pool = ranking(parents.f), max(2, rounded(p * parents.size))
        for i in range(parents.size):
            r = index(search, memory)
            brood.F[i], brood.CR[i] = draw_controls(search, mean_F[r], mean_CR[r])
            breed(search, parents, brood, i, order[index(search, pool)], brood.F[i])
        F, CR = select_and_learn(search, parents, brood)
        if F > 0.0:
            mean_F[slot] = F
            mean_CR[slot] = TERMINAL if terminal_stays and mean_CR[slot] == TERMINAL else CR
            slot = (slot + 1) % memory
        parents = shrink(search, parents, brood)
