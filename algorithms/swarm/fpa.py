from algorithms.core.declaration import method
from algorithms.core.parameters import integer
from algorithms.core.pollination import pollinate, switch_probability
from algorithms.core.population import random_population, try_candidate
from algorithms.core.search import Search, next_cycle


@method("Yang 2012, Flower pollination algorithm for global optimization; as stated in Agarwal and Mehta 2019")
def fpa(search: Search, population: int = integer(40, "flowers", least=3), p: float = switch_probability()) -> None:
    """Flower pollination algorithm."""
    flowers = random_population(search, population, True)
    while next_cycle(search):
        for i in range(population):
            pollinate(search, flowers, i, p)  # eqs. 7 and 8
            try_candidate(search, flowers, i)
