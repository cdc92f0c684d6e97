"""A researcher's solver and objective."""

import numpy as np


def solve(fun, lower, upper, budget, rng, step=0.1):
    x = rng.uniform(lower, upper)
    best = fun(x)
    while True:
        trial = np.clip(x + step * (upper - lower) * rng.normal(size=len(x)), lower, upper)
        value = fun(trial)
        if value < best:
            x, best = trial, value


def cost(x):
    return float(np.sum((x - 1) ** 2))
