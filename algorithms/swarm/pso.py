import numpy as np

from algorithms.core.arrays import Integers
from algorithms.core.declaration import method
from algorithms.core.jit import compiled
from algorithms.core.parameters import integer, real
from algorithms.core.population import random_population, select
from algorithms.core.random import index, random_coordinate, uniform
from algorithms.core.search import Search, clip, evaluate, next_cycle, progress

_INFORMED = 3


@compiled
def _draw_links(search: Search, links: Integers) -> None:
    for k in range(len(links)):
        links[k] = index(search, len(links) // _INFORMED)


@method(
    "Kennedy and Eberhart 1995, IEEE International Conference on Neural Networks, 1942-1948",
    assumed="Jadon et al. do not give their settings. This is Standard PSO 2006, from memory, with the settings of "
    "Bansal et al. 2014: each particle informs three at random, and the inertia falls linearly.",
)
def pso(
    search: Search,
    population: int = integer(50, "particles", least=2),
    c1: float = real(2, "pull toward the particle's own best", least=0, most=10),
    c2: float = real(2, "pull toward its informants' best", least=0, most=10),
    w_start: float = real(1, "first inertia", least=0, most=2),
    w_end: float = real(0.1, "last inertia", least=0, most=2),
) -> None:
    """Particle swarm optimisation."""
    memory = random_population(search, population)
    x, v = np.empty((population, search.dim)), np.empty((population, search.dim))
    links, guides = np.empty(_INFORMED * population, np.int64), np.empty(population, np.int64)
    for i in range(population):
        for j in range(search.dim):
            x[i, j] = memory.x[i, j]
            v[i, j] = 0.5 * (random_coordinate(search, j) - x[i, j])
    _draw_links(search, links)
    while next_cycle(search):
        w, before = w_start + (w_end - w_start) * progress(search), search.best
        for i in range(population):
            guides[i] = i
        for k, informed in enumerate(links):
            if memory.f[k // _INFORMED] < memory.f[guides[informed]]:
                guides[informed] = k // _INFORMED
        for i in range(population):
            for j in range(search.dim):
                own, social = memory.x[i, j] - x[i, j], memory.x[guides[i], j] - x[i, j]
                speed = w * v[i, j] + c1 * uniform(search) * own + c2 * uniform(search) * social
                wanted = x[i, j] + speed
                x[i, j] = clip(search, j, wanted)
                v[i, j] = speed if x[i, j] == wanted else 0.0
            select(memory, i, x[i], evaluate(search, x[i]))
        if not search.best < before:
            _draw_links(search, links)
