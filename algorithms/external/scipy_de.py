from functools import partial

import numpy as np

from algorithms.core.arrays import Vector
from algorithms.core.parameters import choice, integer, probability
from algorithms.core.python_method import Objective, PythonMethod, clipped


@partial(PythonMethod, citation="Virtanen et al. 2020, Nature Methods 17:261-272", library="scipy.optimize")
def scipy_de(
    fun: Objective,
    lower: Vector,
    upper: Vector,
    budget: int,
    rng: np.random.Generator,
    strategy: str = choice(
        "best1bin",
        "SciPy's strategy",
        tuple(
            f"{mutation}{crossover}"
            for mutation in ("best1", "rand1", "best2", "rand2", "randtobest1", "currenttobest1")
            for crossover in ("bin", "exp")
        ),
    ),
    popsize: int = integer(15, "members for each coordinate", least=1, most=1000),
    recombination: float = probability(0.7, "crossover rate"),
) -> None:
    """SciPy's differential_evolution.

    It runs with no tolerance and no polishing, and restarts if its population collapses.
    """
    from scipy.optimize import Bounds, differential_evolution

    options = {"strategy": strategy, "popsize": popsize, "recombination": recombination, "tol": 0, "polish": False}
    while True:
        differential_evolution(clipped(fun, lower, upper), Bounds(lower, upper), maxiter=budget, rng=rng, **options)
