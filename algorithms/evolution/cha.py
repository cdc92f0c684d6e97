from algorithms.core.arrays import Vector
from algorithms.core.colony import relative_fitness, roulette
from algorithms.core.declaration import method
from algorithms.core.jit import compiled
from algorithms.core.parameters import integer, probability
from algorithms.core.population import Population, elect_leader, empty_population, leader, ranking, replace
from algorithms.core.random import index, random_point, uniform
from algorithms.core.search import Search, clip_point, copy, distance, evaluate, next_cycle, width
from algorithms.core.simplex import nelder_mead

_NEIGHBOURHOOD = 0.05  # of the box's diagonal
_DRAWS = 100


@compiled
def _spread_population(search: Search, size: int, radius: float) -> Population:
    population = empty_population(search, size)
    point = population.candidate
    for i in range(size):
        for _ in range(_DRAWS):  # in few dimensions the box has no room to keep every member apart
            random_point(search, point)
            k = 0
            while k < i and distance(point, population.x[k]) > radius:
                k += 1
            if k == i:
                break
        replace(population, i, point, evaluate(search, point))
    return population


@compiled
def _recombine(search: Search, a: Vector, b: Vector) -> None:
    cut = index(search, search.dim)
    approach = (b[cut] - a[cut]) / (1 + index(search, 1000))
    a[cut], b[cut] = a[cut] + approach, b[cut] - approach
    for j in range(cut + 1, search.dim):
        a[j], b[j] = b[j], a[j]


@method(
    "Chelouah and Siarry 2003, European Journal of Operational Research 148(2):335-348",
    assumed="Known in outline. The neighbourhood is 5 % of the box's diagonal, mutation decays by 0.9 a generation, "
    "the best member survives, and the simplex has edges of a tenth of the box. It restarts when the simplex is flat.",
    matrices=2,
)
def cha(
    search: Search,
    population: int = integer(30, "members of the genetic stage", least=2),
    crossover: float = probability(0.85, "chance that a pair is crossed"),
    mutation: float = probability(0.9, "first chance that a child mutates"),
) -> None:
    """Continuous hybrid algorithm: a genetic search, then Nelder-Mead."""
    radius = _NEIGHBOURHOOD * distance(search.lower, search.upper)
    parents, decay, idle, gathered = _spread_population(search, population, radius), 1.0, 0, False
    while idle < 2 * search.dim and not gathered and next_cycle(search):
        children, best = empty_population(search, population), leader(parents)
        for i, parent in enumerate(roulette(search, relative_fitness(parents))):
            copy(parents.x[parent], children.x[i])
            if i % 2 and uniform(search) < crossover:
                _recombine(search, children.x[i - 1], children.x[i])
        for i in range(population):
            if uniform(search) < mutation * decay:
                j, sign = index(search, search.dim), 2 * index(search, 2) - 1
                children.x[i, j] += sign * decay * width(search, j) / (1 + index(search, 10))
            clip_point(search, children.x[i])
            children.f[i] = evaluate(search, children.x[i])
        elect_leader(children)
        idle = 0 if children.f[leader(children)] < parents.f[best] else idle + 1
        if idle:
            replace(children, ranking(children.f)[-1], parents.x[best], parents.f[best])
        parents, decay, gathered = children, 0.9 * decay, True
        for i in range(population):
            gathered &= distance(parents.x[i], parents.x[leader(parents)]) <= radius
    nelder_mead(search, parents.x[leader(parents)], parents.f[leader(parents)], 0.1)
