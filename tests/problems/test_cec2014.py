import numpy as np
import pytest

from orchestrator.problems import get_problem

pygmo = pytest.importorskip("pygmo")


@pytest.mark.parametrize("dim", [10, 20, 30, 50, 100])
@pytest.mark.parametrize("number", range(1, 31))
def test_agrees_with_pygmo_far_from_near_to_and_at_the_optimum(number, dim):
    problem, official = get_problem(f"cec2014_f{number}", dim), pygmo.problem(pygmo.cec2014(number, dim))
    rng = np.random.default_rng([number, dim])
    near = [problem.optimiser + rng.normal(size=dim) * 10.0**-k for k in range(-1, 14)]
    for x in [*rng.uniform(-100, 100, (10, dim)), np.zeros(dim), problem.lower, problem.upper, *near]:
        assert problem(x) == pytest.approx(official.fitness(x)[0], rel=1e-9)
    assert problem.optimum == 100 * number
    assert problem(problem.optimiser) == pytest.approx(problem.optimum, abs=2e-11)
    for x in near[-8:]:  # errors under 1e-8 are resolved
        error = official.fitness(x)[0] - problem.optimum
        assert problem(x) - problem.optimum == pytest.approx(error, abs=2e-10, rel=1e-6)
