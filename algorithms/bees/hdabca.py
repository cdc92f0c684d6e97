from algorithms.core.colony import abandon_limit, abc_move, food_sources, forage, onlooker_rule, send_scout
from algorithms.core.declaration import method
from algorithms.core.differential import crossover_rate, rand_1_move, scale_factor
from algorithms.core.parameters import integer
from algorithms.core.population import fittest, random_population, ranking, replace
from algorithms.core.search import Search, next_cycle


@method(
    "Abraham, Jatoth and Rajasekhar 2012, Journal of Computational and Theoretical Nanoscience 9(2):249-257",
    assumed="Only the idea is known: a DE stage follows each cycle. It runs rand/1/bin on the best sources; their "
    "number, the generations, F and CR are guesses.",
    check=lambda settings: "elite must not exceed population" if settings["elite"] > settings["population"] else None,
)
def hdabca(
    search: Search,
    population: int = food_sources(25, least=4),
    limit: int = abandon_limit(),
    elite: int = integer(
        None,
        "sources in the DE stage",
        least=4,
        derived=("10, at most the population", lambda _, p: min(10, p["population"])),
    ),
    generations: int = integer(1, "DE generations in each cycle", least=1, most=10_000),
    F: float = scale_factor(0.5),
    CR: float = crossover_rate(0.8),
    onlookers: int = onlooker_rule("cycle"),
) -> None:
    """Hybrid differential ABC."""
    colony = random_population(search, population)
    while next_cycle(search):
        forage(search, colony, onlookers, abc_move, ())
        send_scout(search, colony, limit)
        order, best = ranking(colony.f), fittest(search, colony, elite)
        for _ in range(generations):
            for k in range(elite):
                rand_1_move(search, best, k, F, CR)
        for k in range(elite):
            if best.f[k] < colony.f[order[k]]:
                replace(colony, order[k], best.x[k], best.f[k])
