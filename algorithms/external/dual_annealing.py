from functools import partial

import numpy as np

from algorithms.core.arrays import Vector
from algorithms.core.parameters import flag, real
from algorithms.core.python_method import Objective, PythonMethod, clipped


@partial(
    PythonMethod, citation="Xiang, Sun, Fan and Gong 1997, Physics Letters A 233:216-220", library="scipy.optimize"
)
def dual_annealing(
    fun: Objective,
    lower: Vector,
    upper: Vector,
    budget: int,
    rng: np.random.Generator,
    initial_temp: float = real(5230, "first temperature", above=0.01, most=5e4),
    no_local_search: bool = flag(False, "anneal without L-BFGS-B"),
) -> None:
    """SciPy's dual_annealing."""
    from scipy import optimize

    options = {"initial_temp": initial_temp, "no_local_search": no_local_search}
    while True:
        optimize.dual_annealing(
            clipped(fun, lower, upper), optimize.Bounds(lower, upper), maxiter=budget, maxfun=budget, rng=rng, **options
        )
