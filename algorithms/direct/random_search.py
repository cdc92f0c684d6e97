import numpy as np

from algorithms.core.declaration import method
from algorithms.core.random import random_point
from algorithms.core.search import Search, evaluate, next_cycle


@method("Brooks 1958, Operations Research 6(2):244-251")
def random_search(search: Search) -> None:
    """Uniform random search."""
    x = np.empty(search.dim)
    while next_cycle(search):
        random_point(search, x)
        evaluate(search, x)
