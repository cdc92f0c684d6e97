import numpy as np

from algorithms.core.arrays import Vector, filled
from algorithms.core.colony import abandon_limit, choose_sources, food_sources, onlooker_rule, send_all_scouts
from algorithms.core.declaration import method
from algorithms.core.jit import inlined
from algorithms.core.parameters import integer
from algorithms.core.population import Population, leader, random_population, try_coordinate
from algorithms.core.random import between, index, spin, two_others, uniform
from algorithms.core.search import Search, copy, next_cycle

_RULES = 6


@inlined
def _move(search: Search, colony: Population, i: int, rule: int, best: Vector) -> bool:
    j = index(search, search.dim)
    r1, r2 = two_others(search, colony.size, i)
    x, a, b, phi = colony.x[i, j], colony.x[r1, j], colony.x[r2, j], between(search, -1.0, 1.0)
    if rule == 0:
        value = x + phi * (x - a)
    elif rule == 1:
        value = x + phi * (x - a) + 1.5 * uniform(search) * (search.best_x[j] - x)
    elif rule == 2:
        value = best[j] + phi * (a - b)
    elif rule == 3:
        value = best[j] + phi * (x - a)
    elif rule == 4:
        value = a + uniform(search) * (best[j] - a)
    else:
        value = x + 1.6 * uniform(search) * (best[j] - x) + 0.4 * uniform(search) * (a - b)
    return try_coordinate(search, colony, i, j, value)


@inlined
def _rule_by_success(search: Search, wins: Vector, tries: Vector, running: Vector) -> int:
    rates = 0.0
    for rule in range(_RULES):
        rates += wins[rule] / max(tries[rule], 1.0)
        running[rule] = rates
    return spin(search, running) if rates > 0.0 else index(search, _RULES)


@method(
    "Yurtkuran and Emel 2015, Applied Mathematics and Computation 271:1004-1023",
    assumed="Known through one implementation, whose settings may not be the paper's. An untried rule has rate 0, and "
    "onlookers choose uniformly while all rates are 0.",
)
def aabc(
    search: Search,
    population: int = food_sources(20, least=3),
    limit: int = abandon_limit(200),
    memory: int = integer(5000, "moves after which the rules' records are cleared", least=1),
    onlookers: int = onlooker_rule("roulette"),
) -> None:
    """Adaptive ABC, with six search rules."""
    colony, best, moves = random_population(search, population), np.empty(search.dim), 0
    wins, tries, running = filled(_RULES, 0.0), filled(_RULES, 0.0), np.empty(_RULES)
    while next_cycle(search):
        copy(colony.x[leader(colony)], best)
        for i in range(population):
            rule = index(search, _RULES)
            wins[rule] += _move(search, colony, i, rule, best)
            tries[rule] += 1
        moves += population
        for i in choose_sources(search, colony, onlookers):
            rule = _rule_by_success(search, wins, tries, running)
            wins[rule] += _move(search, colony, i, rule, best)
            tries[rule] += 1
            moves += 1
            if moves > memory:
                wins, tries, moves = filled(_RULES, 0.0), filled(_RULES, 0.0), 0
        send_all_scouts(search, colony, limit)
