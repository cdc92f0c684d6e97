"""Nelder and Mead's simplex search, with which several hybrids finish."""

import numpy as np

from algorithms.core.arrays import Vector
from algorithms.core.differential import add_difference
from algorithms.core.jit import compiled
from algorithms.core.population import Population, empty_population, ranking, replace
from algorithms.core.search import Search, clip_point, copy, evaluate, is_inside, next_cycle, width

_FLAT = 1e-8


@compiled
def _probe(search: Search, point: Vector, origin: Vector, factor: float, toward: Vector) -> float:
    add_difference(point, origin, factor, toward, origin)
    if abs(factor) >= 1.0 and not is_inside(search, point):  # clipping would flatten the simplex onto a face
        return np.inf
    clip_point(search, point)
    return evaluate(search, point)


@compiled
def _simplex_around(search: Search, start: Vector, value: float, edge: float) -> Population:
    simplex = empty_population(search, search.dim + 1)
    replace(simplex, 0, start, value)
    for j in range(search.dim):
        vertex, step = simplex.candidate, edge * width(search, j)
        copy(simplex.x[0], vertex)
        vertex[j] += step if vertex[j] + step <= search.upper[j] else -step
        clip_point(search, vertex)
        replace(simplex, j + 1, vertex, evaluate(search, vertex))
    return simplex


@compiled
def nelder_mead(search: Search, start: Vector, value: float, edge: float) -> None:
    """Search from a simplex whose edges are a share of the box, until its values span less than 1e-8."""
    simplex = _simplex_around(search, start, value, edge)
    x, f, room = simplex.x, simplex.f, empty_population(search, 3).x
    centre, reflected, further = room[0], room[1], room[2]
    while next_cycle(search):
        order = ranking(f)
        lowest, worst = f[order[0]], order[-1]
        if not f[worst] - lowest >= _FLAT:
            return
        for j in range(search.dim):
            centre[j] = 0.0
        for i in order[:-1]:
            for j in range(search.dim):
                centre[j] += x[i, j] / search.dim
        f_reflected = _probe(search, reflected, centre, -1.0, x[worst])
        if f_reflected < f[order[-2]]:
            replace(simplex, worst, reflected, f_reflected)
            if f_reflected < lowest:
                f_further = _probe(search, further, centre, 2.0, reflected)
                if f_further < f_reflected:
                    replace(simplex, worst, further, f_further)
        else:
            f_further = _probe(search, further, centre, 0.5, reflected if f_reflected < f[worst] else x[worst])
            if f_further < min(f_reflected, f[worst]):
                replace(simplex, worst, further, f_further)
            else:
                for i in order[1:]:
                    replace(simplex, i, further, _probe(search, further, x[order[0]], 0.5, x[i]))
