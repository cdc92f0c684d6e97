"""The public pieces of a compiled method. docs/extending.md shows them in use."""

from algorithms.core.colony import (
    CYCLE,
    ONE_PASS,
    ONE_PASS_SHARE,
    ROULETTE,
    abc_move,
    abc_step,
    choose_sources,
    forage,
    guided_move,
    run_colony,
    send_all_scouts,
    send_scout,
)
from algorithms.core.declaration import method
from algorithms.core.differential import (
    add_difference,
    cross_binomial,
    cross_exponential,
    mutate_around,
    mutate_rand_1,
    rand_1_move,
    try_crossed,
)
from algorithms.core.jit import compiled, inlined
from algorithms.core.parameters import choice, flag, integer, probability, real
from algorithms.core.population import (
    Population,
    leader,
    random_population,
    ranking,
    resample,
    try_candidate,
    try_coordinate,
)
from algorithms.core.random import between, cauchy, index, levy, normal, other, random_point, two_others, uniform
from algorithms.core.search import Search, clip, clip_point, evaluate, next_cycle, progress
from algorithms.errors import SettingError

__all__ = [
    "CYCLE", "ONE_PASS", "ONE_PASS_SHARE", "ROULETTE", "Population", "Search", "SettingError", "abc_move", "abc_step",
    "add_difference", "between", "cauchy", "choice", "choose_sources", "clip", "clip_point", "compiled",
    "cross_binomial", "cross_exponential", "evaluate", "flag", "forage", "guided_move", "index", "inlined", "integer",
    "leader", "levy", "method", "mutate_around", "mutate_rand_1", "next_cycle", "normal", "other", "probability",
    "progress", "rand_1_move", "random_point", "random_population", "ranking", "real", "resample", "run_colony",
    "send_all_scouts", "send_scout", "try_candidate", "try_coordinate", "try_crossed", "two_others", "uniform",
]  # fmt: skip
