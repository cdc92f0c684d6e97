"""The moves and phases that bee colonies share. Equation numbers are those of Jadon et al. 2017."""

from collections.abc import Callable
from typing import Any

import numpy as np

from algorithms.core.arrays import Integers, Vector
from algorithms.core.jit import compiled, inlined
from algorithms.core.parameters import choice, integer, real
from algorithms.core.population import Population, leader, resample, try_coordinate
from algorithms.core.random import between, index, other, spin, uniform
from algorithms.core.search import Search, next_cycle

Move = Callable[..., Any]

ONLOOKER_RULES = ("cycle", "one_pass", "roulette", "one_pass_share")
CYCLE, ONE_PASS, ROULETTE, ONE_PASS_SHARE = range(4)


def food_sources(default: int, least: int) -> Any:
    return integer(default, "food sources", least=least)


def abandon_limit(default: int | None = None) -> Any:
    meaning = "failed trials after which a source is abandoned"
    return integer(default, meaning, least=1, derived=("population × dim", lambda dim, p: p["population"] * dim))


def largest_pull() -> Any:
    return real(1.5, "largest pull toward the best point", least=0)


def onlooker_rule(default: str) -> Any:
    return choice(default, "how onlookers pick their sources", ONLOOKER_RULES)


@inlined
def abc_step(search: Search, colony: Population, i: int, j: int) -> float:
    """Coordinate j of source i, moved against a random partner (eq. 2)."""
    k = other(search, colony.size, i)
    return colony.x[i, j] + between(search, -1.0, 1.0) * (colony.x[i, j] - colony.x[k, j])


@inlined
def abc_move(search: Search, colony: Population, i: int) -> bool:
    j = index(search, search.dim)
    return try_coordinate(search, colony, i, j, abc_step(search, colony, i, j))


@inlined
def guided_move(search: Search, colony: Population, i: int, guide: Vector, C: float) -> bool:
    """The ABC move plus a pull toward a guide (eq. 7)."""
    j = index(search, search.dim)
    step = abc_step(search, colony, i, j)
    return try_coordinate(search, colony, i, j, step + C * uniform(search) * (guide[j] - colony.x[i, j]))


@inlined
def fitness(value: float) -> float:
    return 1.0 / (1.0 + value) if value >= 0.0 else 1.0 - value


@compiled
def relative_fitness(population: Population) -> Vector:
    """Each member's fitness over the best one's; all 1 while no value is finite."""
    best = fitness(population.f[leader(population)])
    shares = np.empty(population.size)
    for i in range(population.size):
        shares[i] = fitness(population.f[i]) / best if best > 0.0 else 1.0
    return shares


@compiled
def roulette(search: Search, weights: Vector) -> Integers:
    """As many picks as there are weights, each in proportion to them. Overwrites the weights."""
    picks = np.empty(len(weights), np.int64)
    for i in range(1, len(weights)):
        weights[i] += weights[i - 1]
    for i in range(len(weights)):
        picks[i] = spin(search, weights)
    return picks


@compiled
def visit(search: Search, chances: Vector, until_all_placed: bool) -> Integers:
    """Walk the sources in turn, picking each with its chance: once round, or until there is a pick per source."""
    size = len(chances)
    picks, placed = np.empty(size, np.int64), 0
    while True:
        for i in range(size):
            picks[placed] = i
            placed += uniform(search) < chances[i]
            if placed == size:
                return picks
        if not until_all_placed:
            return picks[:placed]


@compiled
def choose_sources(search: Search, colony: Population, rule: int) -> Integers:
    """The sources that this cycle's onlookers fly to."""
    weights = relative_fitness(colony)
    if rule == ROULETTE:
        return roulette(search, weights)
    scale, floor = 0.9, 0.1  # eq. 3
    if rule == ONE_PASS_SHARE:  # fit / Σ fit
        total = 0.0
        for weight in weights:
            total += weight
        scale, floor = 1.0 / total, 0.0
    for i in range(colony.size):
        weights[i] = scale * weights[i] + floor
    return visit(search, weights, rule == CYCLE)


@inlined
def most_exhausted(colony: Population) -> int:
    worst, most = 0, -1
    for i in range(colony.size):
        if colony.trials[i] > most:
            worst, most = i, colony.trials[i]
    return worst


@inlined
def send_scout(search: Search, colony: Population, limit: int) -> None:
    """Abandon at most one source: the one that failed most often, if it has reached the limit."""
    i = most_exhausted(colony)
    if colony.trials[i] >= limit:
        resample(search, colony, i)


@inlined
def send_all_scouts(search: Search, colony: Population, limit: int) -> None:
    for i in range(colony.size):
        if colony.trials[i] >= limit:
            resample(search, colony, i)


@inlined
def _move_each(search: Search, colony: Population, sources: Any, move: Move, settings: tuple[Any, ...]) -> None:
    # Apart from `forage`, where building the call's arguments would count references on every move.
    for i in sources:
        move(search, colony, i, *settings)


@compiled
def forage(search: Search, colony: Population, rule: int, move: Move, settings: tuple[Any, ...]) -> None:
    """The employed phase, then the onlooker phase, both by `move(search, colony, i, *settings)`."""
    _move_each(search, colony, range(colony.size), move, settings)
    _move_each(search, colony, choose_sources(search, colony, rule), move, settings)


@compiled
def run_colony(
    search: Search, colony: Population, limit: int, rule: int, move: Move, settings: tuple[Any, ...]
) -> None:
    """Algorithm 1, for the colonies that differ from ABC in their move alone."""
    while next_cycle(search):
        forage(search, colony, rule, move, settings)
        send_scout(search, colony, limit)
