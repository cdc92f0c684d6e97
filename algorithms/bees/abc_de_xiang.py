from algorithms.core.colony import abandon_limit, food_sources, onlooker_rule, run_colony
from algorithms.core.declaration import method
from algorithms.core.differential import crossover_rate
from algorithms.core.pollination import dithered_move, one_coordinate_reading, reversed_scale_range, scale_limit
from algorithms.core.population import random_population
from algorithms.core.search import Search


@method(
    "Xiang, Ma and An 2014, Applied Mathematics and Computation 238:370-386; ABC_DE in Agarwal and Mehta 2019",
    assumed="The equations were not found. This is abc_de_fp without pollination, with the settings that Agarwal and "
    "Mehta list. It has none of the re-seeding that the original is said to have.",
    check=reversed_scale_range,
)
def abc_de_xiang(
    search: Search,
    population: int = food_sources(40, least=4),
    limit: int = abandon_limit(),
    F_min: float = scale_limit(0.2),
    F_max: float = scale_limit(0.8),
    CR: float = crossover_rate(0.7),
    one_coordinate: bool = one_coordinate_reading(),
    onlookers: int = onlooker_rule("one_pass_share"),
) -> None:
    """Xiang's ABC with differential evolution (hABCDE)."""
    settings = (F_min, F_max, 0.0 if one_coordinate else CR)
    run_colony(search, random_population(search, population), limit, onlookers, dithered_move, settings)
