import numpy as np

from algorithms.core.declaration import method
from algorithms.core.parameters import real
from algorithms.core.pattern import pattern_search, step_reduction
from algorithms.core.random import random_point
from algorithms.core.search import Search, evaluate, next_cycle, width


@method("Hooke and Jeeves 1961, Journal of the ACM 8(2):212-229; as modified in Kang, Li and Li 2013, Fig. 4")
def hooke_jeeves(
    search: Search,
    step: float = real(0.1, "first step, as a share of the box's width", above=0, most=1),
    tolerance: float = real(1e-12, "a search ends when its steps have shrunk this far", above=0),
    shrink: float = step_reduction(),
) -> None:
    """Hooke-Jeeves pattern search.

    Each cycle is one search from a new random point.
    """
    x, steps = np.empty(search.dim), np.empty(search.dim)
    while next_cycle(search):
        random_point(search, x)
        for j in range(search.dim):
            steps[j] = step * width(search, j)
        pattern_search(search, x, evaluate(search, x), steps, tolerance, shrink)
