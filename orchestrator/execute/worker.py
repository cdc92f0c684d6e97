"""What a worker does: a batch of one cell's runs. Nothing here knows Ray."""

import json
import math
import os
import socket
import time
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from algorithms.core.arrays import Vector
from algorithms.core.run import Outcome, run
from orchestrator.execute.setup import Setup, set_up
from orchestrator.execute.time_limit import RunTimeout, time_limit
from orchestrator.execute.version import CodeChanged
from orchestrator.plan.cell import Cell
from orchestrator.plan.trace import LADDER, checkpoints, lowest_sound_error, value_at
from orchestrator.problems.problem import Problem
from orchestrator.usercode.files import is_reference
from orchestrator.usercode.mistakes import describe
from orchestrator.usercode.shipment import Shipment

BATCH_SECONDS = 1.0  # a batch that lasts longer hands back its remaining seeds

Result = dict[str, Any]
_LACKS = (ImportError, FileNotFoundError, PermissionError)  # what may be so on one node alone
_cells_met: set[str] = set()


class Batch(NamedTuple):
    cell: Cell
    seeds: Sequence[int]
    shipment: Shipment
    timeout: float | None


@cache
def _use_one_thread() -> None:
    threadpool_limits(1)


def failure(seed: int, cause: str) -> Result:
    return {"seed": seed, "status": "failed", "cause": cause[:2000].encode(errors="replace").decode(), "success": False}


def _levels(cell: Cell) -> tuple[Vector, int]:
    """The values whose first hit is recorded, in what is minimised, and the place of the tolerance among them."""
    if cell.optimum is None or cell.tolerance is None:
        return np.empty(0), 0
    place = int(np.count_nonzero(cell.tolerance < LADDER))
    errors = np.insert(LADDER, place, cell.tolerance)
    return np.array([value_at(cell.sign * cell.optimum, error) for error in errors]), place


def _constraint_values(problem: Problem, outcome: Outcome) -> Vector | None:
    return problem.constraint_values(outcome.x) if problem.has_constraints else outcome.constraint_values


def _describe_run(cell: Cell, problem: Problem, outcome: Outcome, place: int) -> Result:
    constraint_values = _constraint_values(problem, outcome)
    is_feasible = constraint_values is None or bool((constraint_values <= 0).all())
    may_hide_constraints = constraint_values is None and is_reference(cell.function)
    error = math.nan if cell.optimum is None else cell.sign * outcome.best - cell.sign * cell.optimum
    is_too_low = math.isfinite(error) and bool(error < lowest_sound_error(cell.optimum or 0.0, cell.dim))
    has_hits = len(outcome.hits) > 0
    to_target = int(outcome.hits[place]) if has_hits else 0
    success = bool(to_target) and is_feasible and not is_too_low
    return {
        "status": "ok",
        "best": outcome.best,
        "error": error,
        "evaluations": outcome.evaluations,
        "evaluations_to_target": to_target if success else None,
        "success": success,
        "feasible": None if may_hide_constraints else is_feasible,
        "constraint_values": constraint_values,
        "below_optimum": is_too_low and is_feasible,
        "global_random": outcome.global_random,
        "seconds": outcome.seconds,
        "x": problem.design(outcome.x),
        "trace_evaluations": checkpoints(cell.budget, cell.function, cell.dim),
        "trace": outcome.trace,
        "hits": np.delete(outcome.hits, place) if has_hits else outcome.hits,
    }


def _run(cell: Cell, setup: Setup, seed: int, levels: Vector, place: int) -> Result:
    outcome = run(
        setup.method,
        json.loads(cell.params),  # afresh, as a user's solver may change a list in it
        setup.problem,
        (setup.problem.lower, setup.problem.upper),
        budget=cell.budget,
        seed=seed,
        target=None if cell.target is None else levels[place],
        cycles=cell.cycles,
        checkpoints=checkpoints(cell.budget, cell.function, cell.dim),
        levels=levels,
        outside=cell.outside,
        rules=setup.rules,
    )
    return _describe_run(cell, setup.problem, outcome, place) | {"seed": seed}


def _runs(batch: Batch, on_loaded: Callable[[], None]) -> Iterator[Result]:
    cell, setup = batch.cell, None
    levels, place = _levels(cell)
    for seed in batch.seeds:
        began = time.time()
        if setup is None or batch.shipment.items:
            try:
                setup = set_up(cell, batch.shipment)
            finally:
                if seed == batch.seeds[0]:
                    on_loaded()
        started = time.time()
        try:
            with time_limit(batch.timeout):
                result = _run(cell, setup, seed, levels, place)
        except RunTimeout as error:
            result = failure(seed, str(error))
        except (Exception, SystemExit) as error:
            result = failure(seed, describe(error)) | {"lacks_something": isinstance(error, _LACKS)}
        # A worker's first set-up imports libraries and compiles, which later ones do not.
        loading = started - began if cell.id in _cells_met and batch.shipment.items else 0.0
        _cells_met.add(cell.id)
        yield result | {"started": started, "loading": loading}


def run_batch(batch: Batch, node: str, on_loaded: Callable[[], None] = lambda: None) -> list[Result]:
    """Results for the first seeds of the batch: all of them, unless that takes long."""
    _use_one_thread()
    where: Result = {"host": socket.gethostname(), "worker": f"{node[:8]}/{os.getpid()}"}
    results: list[Result] = []
    try:
        for result in _runs(batch, on_loaded):
            results.append(result | where)
            if time.time() - results[0]["started"] > BATCH_SECONDS:
                break
    except CodeChanged:
        raise
    except Exception as error:  # the method or the problem cannot be set up on this node
        where |= {"lacks_something": True}
        results += [failure(seed, describe(error)) | where for seed in batch.seeds[len(results) :]]
    return results
