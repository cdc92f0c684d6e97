from algorithms.core.colony import abandon_limit, abc_move, choose_sources, food_sources, onlooker_rule, send_scout
from algorithms.core.declaration import method
from algorithms.core.differential import try_crossed
from algorithms.core.pollination import one_coordinate_reading, pollinate, switch_probability
from algorithms.core.population import random_population
from algorithms.core.search import Search, next_cycle


@method(
    "Named, but not defined, in Agarwal and Mehta 2019, section 4.3",
    assumed="This is abc_de_fp without differential evolution: employed bees make the ABC move, and onlookers "
    "pollinate by eqs. 7 and 8.",
)
def abc_fp(
    search: Search,
    population: int = food_sources(40, least=3),
    limit: int = abandon_limit(),
    p: float = switch_probability(),
    one_coordinate: bool = one_coordinate_reading(),
    onlookers: int = onlooker_rule("one_pass_share"),
) -> None:
    """ABC with flower pollination."""
    colony = random_population(search, population)
    while next_cycle(search):
        for i in range(population):
            abc_move(search, colony, i)
        for i in choose_sources(search, colony, onlookers):
            pollinate(search, colony, i, p)
            try_crossed(search, colony, i, 0.0 if one_coordinate else 1.0)
        send_scout(search, colony, limit)
