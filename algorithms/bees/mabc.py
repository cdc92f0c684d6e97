from algorithms.core.arrays import Vector, filled
from algorithms.core.colony import abandon_limit, food_sources, forage, onlooker_rule, send_scout
from algorithms.core.declaration import method
from algorithms.core.differential import try_crossed
from algorithms.core.jit import inlined
from algorithms.core.lanes import WIDTH, load, store, uniforms
from algorithms.core.parameters import integer, probability, real
from algorithms.core.population import Population, random_population
from algorithms.core.random import other, random_bits
from algorithms.core.search import Search, next_cycle


@inlined
def _move(search: Search, colony: Population, i: int, MR: float, SF: float, tally: Vector) -> None:
    x, partner = colony.x[i], colony.x[other(search, colony.size, i)]
    key = random_bits(search)
    for j in range(0, search.dim, WIDTH):
        scale = SF * (2.0 * uniforms(key, j) - 1.0)
        store(colony.candidate, j, load(x, j) + scale * (load(x, j) - load(partner, j)))
    tally[0] += try_crossed(search, colony, i, MR)
    tally[1] += 1


@method(
    "Akay and Karaboga 2012, Information Sciences 192:120-142",
    assumed="Known through two implementations. One coordinate always changes. The defaults MR = 0.4 and SF = 1 and "
    "the window of the 1/5 rule are guesses at what Jadon et al. ran.",
)
def mabc(
    search: Search,
    population: int = food_sources(25, least=2),
    limit: int = abandon_limit(),
    MR: float = probability(0.4, "modification rate: the chance that a coordinate changes"),
    SF: float = real(1, "scaling factor: the largest relative step", above=0),
    window: int = integer(0, "cycles between adaptations of SF by the 1/5 rule; 0 keeps SF fixed", least=0),
    onlookers: int = onlooker_rule("cycle"),
) -> None:
    """Modified ABC."""
    colony, tally = random_population(search, population), filled(2, 0.0)  # successes, moves
    while next_cycle(search):
        forage(search, colony, onlookers, _move, (MR, SF, tally))
        send_scout(search, colony, limit)
        if window and search.cycle % window == 0:
            if 5 * tally[0] != tally[1]:
                SF = SF * 0.85 if 5 * tally[0] < tally[1] else SF / 0.85
            tally[0] = tally[1] = 0.0
