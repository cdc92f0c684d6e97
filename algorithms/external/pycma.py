from functools import partial

import numpy as np

from algorithms.core.arrays import Vector
from algorithms.core.parameters import flag, real
from algorithms.core.python_method import Objective, PythonMethod, clipped


@partial(PythonMethod, citation="Hansen, Akimoto and Baudis 2019, CMA-ES/pycma", library="cma", matrices=8)
def pycma(
    fun: Objective,
    lower: Vector,
    upper: Vector,
    budget: int,
    rng: np.random.Generator,
    sigma: float = real(0.3, "first step size, as a share of the box's width", above=0, most=1),
    active: bool = flag(True, "use the active (negative) update"),
    growth: float = real(2, "factor on the population at each restart", least=1, most=10),
) -> None:
    """Hansen's own CMA-ES, with restarts of growing size."""
    import cma

    cost, offspring = clipped(fun, lower, upper), 4 + 3 * np.log(len(lower)) // 1
    options = {"bounds": [0, 1], "CMA_active": active, "verbose": -9, "seed": np.nan}
    options["randn"] = lambda *shape: rng.standard_normal(shape)
    while True:
        strategy = cma.CMAEvolutionStrategy(rng.random(len(lower)), sigma, {**options, "popsize": int(offspring)})
        while not strategy.stop():
            points = strategy.ask()
            strategy.tell(points, [cost(lower + point * (upper - lower)) for point in points])
        offspring = min(growth * offspring, budget + 4)
