import numpy as np

from algorithms.core.arrays import Vector, filled
from algorithms.core.declaration import method
from algorithms.core.jit import compiled
from algorithms.core.parameters import integer, probability
from algorithms.core.population import Population, fittest, random_population, ranking, replace
from algorithms.core.random import index, random_coordinate, spin, uniform
from algorithms.core.search import Search, evaluate, next_cycle


@compiled
def _advance_species(chances: Vector) -> Vector:
    """One step of the species-count probabilities, with immigration i/N and emigration 1 - i/N at rank i."""
    size, total = len(chances), 0.0
    advanced = np.empty(size)
    for i in range(size):
        arriving = (i + 2) / size * chances[i + 1] if i + 1 < size else 0.0
        advanced[i] = arriving + ((size - i) / size * chances[i - 1] if i else 0.0)
        total += advanced[i]
    for i in range(size):
        advanced[i] /= total
    return advanced


@compiled
def _part_duplicates(search: Search, habitats: Population) -> None:
    for i in range(1, habitats.size):
        for k in range(i):
            j = 0
            while j < search.dim and habitats.x[i, j] == habitats.x[k, j]:
                j += 1
            if j == search.dim:
                j = index(search, search.dim)
                habitats.x[i, j] = random_coordinate(search, j)
                habitats.f[i] = evaluate(search, habitats.x[i])
                break


@method(
    "Simon 2008, IEEE Transactions on Evolutionary Computation 12(6):702-713",
    check=lambda settings: "elites must be below population" if settings["elites"] >= settings["population"] else None,
)
def bbo(
    search: Search,
    population: int = integer(50, "habitats", least=3),
    elites: int = integer(2, "habitats that survive unchanged", least=0),
    mutation: float = probability(0.005, "largest chance that a coordinate is resampled"),
) -> None:
    """Biogeography-based optimisation.

    Simon's program searches an integer grid and has mutation off; here coordinates are real and mutation is on.
    """
    habitats, species = random_population(search, population), filled(population, 1.0 / population)
    emigration = filled(population, population - 1.0)
    for i in range(1, population):
        emigration[i] = emigration[i - 1] + population - 1 - i
    while next_cycle(search):
        old, species = fittest(search, habitats, population), _advance_species(species)
        likeliest = species[ranking(species)[-1]]
        for i in range(population):
            rate = mutation * (1.0 - species[i] / likeliest) if 2 * i >= population else 0.0
            for j in range(search.dim):
                donor = spin(search, emigration) if uniform(search) * (population - 1) < i else i
                habitats.x[i, j] = random_coordinate(search, j) if uniform(search) < rate else old.x[donor, j]
            habitats.f[i] = evaluate(search, habitats.x[i])
        order = ranking(habitats.f)
        for k in range(elites):
            replace(habitats, order[-1 - k], old.x[k], old.f[k])
        _part_duplicates(search, habitats)
