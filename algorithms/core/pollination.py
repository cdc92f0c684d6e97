"""Flower pollination (Yang 2012) and its use in bee colonies. Equation numbers are Agarwal and Mehta's (2019)."""

from collections.abc import Mapping
from typing import Any

from algorithms.core.differential import try_crossed
from algorithms.core.jit import compiled, inlined
from algorithms.core.lanes import WIDTH, load, store, uniforms
from algorithms.core.parameters import flag, probability, real
from algorithms.core.population import Population
from algorithms.core.random import index_except, levy, random_bits, two_others, uniform
from algorithms.core.search import Search


def switch_probability() -> Any:
    return probability(0.7, "chance of a local step rather than a Lévy flight")


def scale_limit(default: float) -> Any:
    return real(default, "an end of the range from which F is drawn for each coordinate", above=0, most=2)


def one_coordinate_reading() -> Any:
    return flag(False, "a trial changes one coordinate, which is what the paper's tables resemble")


def reversed_scale_range(settings: Mapping[str, Any]) -> str | None:
    return "F_min must not exceed F_max" if settings["F_min"] > settings["F_max"] else None


@compiled
def pollinate_globally(search: Search, flowers: Population, i: int) -> None:
    """Eq. 7, into `flowers.candidate`."""
    for j in range(search.dim):
        flowers.candidate[j] = flowers.x[i, j] + levy(search) * (flowers.x[i, j] - search.best_x[j])


@compiled
def pollinate(search: Search, flowers: Population, i: int, p: float) -> None:
    """Eq. 7 or, with probability p, eq. 8, into `flowers.candidate`."""
    if uniform(search) > p:
        pollinate_globally(search, flowers, i)
        return
    r1, r2 = two_others(search, flowers.size, i)
    epsilon = uniform(search)
    for j in range(search.dim):
        flowers.candidate[j] = flowers.x[i, j] + epsilon * (flowers.x[r1, j] - flowers.x[r2, j])


@inlined
def jittered_move(search: Search, colony: Population, i: int, F_min: float, F_max: float, CR: float) -> bool:
    """DE/rand/1/bin with a fresh F for each coordinate (eqs. 5 and 6)."""
    a, b = two_others(search, colony.size, i)
    c = index_except(search, colony.size, (i, a, b))
    key = random_bits(search)
    for j in range(0, search.dim, WIDTH):
        F = F_min + (F_max - F_min) * uniforms(key, j)
        store(colony.candidate, j, load(colony.x[a], j) + F * (load(colony.x[b], j) - load(colony.x[c], j)))
    return try_crossed(search, colony, i, CR)
