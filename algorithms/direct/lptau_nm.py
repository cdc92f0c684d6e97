import math
from functools import lru_cache

import numpy as np

from algorithms.core.arrays import Matrix, Vector, filled
from algorithms.core.declaration import method
from algorithms.core.differential import add_difference
from algorithms.core.jit import compiled
from algorithms.core.population import (
    Population,
    elect_leader,
    empty_population,
    fittest,
    leader,
    ranking,
    replace,
    select,
)
from algorithms.core.random import uniform
from algorithms.core.search import Search, clip, evaluate, next_cycle, width
from algorithms.core.simplex import nelder_mead

_REGIONS = 3
_SMALLEST_SIDE = 0.01  # on a slope every cube gains, however small


@lru_cache(maxsize=1)
def _sobol_points(dim: int) -> Matrix:
    from scipy.stats import qmc  # slow to import

    return qmc.Sobol(dim, scramble=False).random_base2(math.ceil(math.log2(16 * dim)))


@compiled
def _sample(search: Search, sobol: Matrix, centre: Vector, side: float) -> Population:
    """Sobol points in a cube, after a random cyclic shift: unshifted, they hold the centre and follow the diagonal."""
    sample = empty_population(search, len(sobol))
    for j in range(search.dim):
        offset = uniform(search)
        for i in range(sample.size):
            sample.x[i, j] = clip(search, j, centre[j] + ((sobol[i, j] + offset) % 1.0 - 0.5) * side * width(search, j))
    for i in range(sample.size):
        sample.f[i] = evaluate(search, sample.x[i])
    elect_leader(sample)
    return sample


@compiled
def _promising(search: Search, sample: Population, spacing: float) -> Population:
    """The best few points that are more than the spacing apart, with the box as the unit cube."""
    regions, found = empty_population(search, _REGIONS), 0
    for i in ranking(sample.f):
        apart = True
        for k in range(found):
            squares = 0.0
            for j in range(search.dim):
                gap = (sample.x[i, j] - regions.x[k, j]) / max(width(search, j), 1e-300)
                squares += gap * gap
            apart &= squares > spacing * spacing
        if apart and found < _REGIONS:
            replace(regions, found, sample.x[i], sample.f[i])
            found += 1
    return fittest(search, regions, found)


@method(
    "Jordanov and Georgieva 2010, Computers & Operations Research 37(3):456-469",
    assumed="Known in outline; every constant is ours. About 16 × dim shifted Sobol points cover the box, and a "
    "quarter as many each halving cube round the three best, down to 1 % of the box. "
    "It restarts when the simplex is flat.",
    table=_sobol_points,
    matrices=80,
)
def lptau_nm(search: Search, sobol: Matrix) -> None:
    """Low-discrepancy sampling, then Nelder-Mead (LPτNM)."""
    centre, spacing = np.empty(search.dim), len(sobol) ** (-1.0 / search.dim)
    add_difference(centre, search.lower, 0.5, search.upper, search.lower)
    regions = _promising(search, _sample(search, sobol, centre, 1.0), spacing)
    sides = filled(regions.size, spacing)
    for k in range(regions.size):
        while sides[k] > _SMALLEST_SIDE and next_cycle(search):
            sample = _sample(search, sobol[: len(sobol) // 4], regions.x[k], sides[k])
            if not select(regions, k, sample.x[leader(sample)], sample.f[leader(sample)]):
                break
            sides[k] /= 2
    best = leader(regions)
    nelder_mead(search, regions.x[best], regions.f[best], min(0.5, sides[best]))
