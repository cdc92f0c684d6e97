"""Evaluations a second, in one process."""

import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from algorithms import minimize
from orchestrator.problems import Problem, get_problem
from scripts import peers

Solver = Callable[[Problem, int, int], peers.Found]


def ours(method: str, problem: Problem, budget: int, seed: int) -> peers.Found:
    result = minimize(problem, problem.bounds, method, budget=budget, seed=seed)
    return result.fun, result.nfev


def nanoseconds(solver: Solver, problem: Problem, budget: int, repeats: int = 3) -> float:
    """For each evaluation: the median over seeds, after a short run that loads and compiles."""
    solver(problem, 100, 0)
    times = []
    for seed in range(repeats):
        started = time.perf_counter()
        evaluations = solver(problem, budget, seed)[1]
        times.append((time.perf_counter() - started) / evaluations * 1e9)
    return float(np.median(times))


def rastrigin() -> Iterator[str]:
    problem = get_problem("rastrigin", 30)
    own = {method: nanoseconds(partial(ours, method), problem, 300_000, 9) for method in ("abc", "de")}
    yield "| Method | Peer | Peer, ns | Ours, ns | Ratio |\n|---|---|--:|--:|--:|"
    rivals = [("abc", peers.pygmo_abc, 300_000), ("abc", peers.niapy_abc, 10_000), ("abc", peers.mealpy_abc, 10_000)]
    for method, peer, budget in [*rivals, ("de", peers.pygmo_de, 300_000), ("de", peers.scipy_de, 30_000)]:
        theirs, library = nanoseconds(peer, problem, budget, 5), peer.__name__.partition("_")[0]
        yield f"| `{method}` | {library} | {theirs:,.0f} | {own[method]:.0f} | {theirs / own[method]:,.1f} |"


def python_objective() -> Iterator[str]:
    def first(x: np.ndarray) -> float:
        return x[0]

    def through_us(problem: Problem, budget: int, seed: int) -> peers.Found:
        return 0.0, minimize(first, problem.bounds, "abc", budget=budget, seed=seed).nfev

    def alone(problem: Problem, budget: int, _: int) -> peers.Found:
        x = problem.lower
        for _ in range(budget):
            first(x)
        return 0.0, budget

    problem = get_problem("sphere", 30)
    added = nanoseconds(through_us, problem, 500_000, 5) - nanoseconds(alone, problem, 500_000, 5)
    yield f"ABC adds {added / 1000:.2f} µs to each evaluation of a Python objective (30 coordinates)."


def cec2014() -> Iterator[str]:
    yield "| Method | Peer | D | Peer, ns | Ours, ns | Whole suite | Geometric mean | Least |"
    yield "|---|---|--:|--:|--:|--:|--:|--:|"
    cases = [("abc", peers.pygmo_abc, 30, 20_000), ("abc", peers.pygmo_abc, 100, 5_000)]
    for method, peer, dim, budget in [
        *cases,
        ("de", peers.pygmo_de, 30, 20_000),
        ("lshade", peers.minionpy_lshade, 30, 20_000),
    ]:
        problems = [get_problem(f"cec2014_f{k}", dim) for k in range(1, 31)]
        own = np.array([nanoseconds(partial(ours, method), problem, budget) for problem in problems])
        theirs = np.array([nanoseconds(peer, problem, budget, 1) for problem in problems])
        ratios = theirs / own
        yield (
            f"| `{method}` | {peer.__name__.partition('_')[0]} | {dim} | {theirs.mean():,.0f} | {own.mean():,.0f} | "
            f"{theirs.sum() / own.sum():.1f} | {np.exp(np.log(ratios).mean()):.1f} | "
            f"{ratios.min():.1f} (f{ratios.argmin() + 1}) |"
        )
