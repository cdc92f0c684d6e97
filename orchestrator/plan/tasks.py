"""Which problems a sweep names, with the budget and target of each.

A setting comes from the first of these that has it: the command line, the experiment's part, the experiment, the
suite's entry for the function, the suite, and the function itself.
"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from algorithms.core.parameters import flag, integer, real
from algorithms.errors import SettingError, unknown
from algorithms.front import COUNT, EVALUATIONS_PER_DIMENSION
from orchestrator.plan.arguments import Sweep
from orchestrator.plan.cell import to_json
from orchestrator.plan.config import AUTO, Config, values_of
from orchestrator.plan.limits import MAX_DIM, check_size
from orchestrator.plan.methods import by_dim
from orchestrator.plan.shipment import Shipment
from orchestrator.problems.catalogue import built_in_fingerprint, default_dim, get_definition, users_definition
from orchestrator.problems.definition import Definition
from orchestrator.problems.problem import Problem
from orchestrator.user_code import is_reference

DEFAULT_TARGET = 1e-8
SETTINGS = ("dim", "bounds", "optimum", "shift", "budget", "cycles", "target", "relative_target")
_DIM = integer(None, least=1, most=MAX_DIM)
_ERROR = real(0, least=0)


@dataclass(frozen=True)
class Task:
    """A problem, and when a run on it ends."""

    function: str
    dim: int
    bounds: str
    shift: bool
    optimum: float | None
    budget: int
    cycles: int | None
    target: float | None
    tolerance: float | None
    code: str


def _settings(layer: dict[str, Any]) -> dict[str, Any]:
    return {key: layer[key] for key in SETTINGS if key in layer and layer[key] != AUTO}


def suite_entries(suite: Any, config: Config) -> list[dict[str, Any]]:
    """Each function of a suite, with the suite's settings for it."""
    content = suite if isinstance(suite, dict) else config.composer.option("suite", str(suite))
    where = "The suite" if isinstance(suite, dict) else f"Suite {suite}"
    if not isinstance(content, dict) or not isinstance(content.get("functions"), list) or not content["functions"]:
        raise SettingError(f"{where} needs a list under the key `functions`.")
    entries = [item if isinstance(item, dict) else {"name": item} for item in content["functions"]]
    for layer, own in [(content, ("functions", "source", "name")), *((entry, ("name",)) for entry in entries)]:
        for key in layer.keys() - {*own, *SETTINGS}:
            raise unknown("suite key", key, [*own, *SETTINGS])
    if not all("name" in entry for entry in entries):
        raise SettingError(f"{where} has an entry with no `name`.")
    return [_settings(content) | entry for entry in entries]


def _entries(config: Config, layers: dict[str, Any], narrows: bool) -> list[dict[str, Any]]:
    suites = [suite for suite in values_of(config.given.get("suite", layers["suite"])) if suite is not None]
    listed = [entry for suite in suites for entry in suite_entries(suite, config)]
    written = None if "suite" in config.given else layers["function"]
    for named, only_listed in ((written, False), (config.given.get("function"), narrows)):
        if named is not None:
            items = [item if isinstance(item, dict) else {"name": item} for item in values_of(named)]
            for k, item in enumerate(items):
                if item in items[:k]:
                    raise SettingError(f"function names {item.get('name')} twice.")
            groups = [[entry | item for entry in listed if entry["name"] == item.get("name")] for item in items]
            listed = [
                e for group, item in zip(groups, items, strict=True) for e in group or ([] if only_listed else [item])
            ]
    return listed


def _definition(name: Any, config: Config, shipment: Shipment) -> tuple[Definition, str]:
    if isinstance(name, Problem):
        raise SettingError(f"Name the function, as in function={name.name!r}, dim={name.dim}.")
    if callable(name):
        name = shipment.add_object(name)
    if not isinstance(name, str):
        raise SettingError(f"function must be a function's name; got {name!r}.")
    if not is_reference(name):
        definition = get_definition(name)
        return definition, built_in_fingerprint(definition)
    name = config.composer.locate(name)
    target, code = shipment.load(name)
    return users_definition(name, target), code


def _axis(key: str, value: Any) -> list[Any]:
    values = list(value) if isinstance(value, Sweep) else [value] if key == "bounds" else values_of(value)
    if not values or len(set(map(repr, values))) < len(values):
        raise SettingError(f"{key} must list each of its values once.")
    return values


def _dims(definition: Definition, settings: dict[str, Any]) -> list[int]:
    if "dim" in settings:
        dims = [_DIM.check("dim", dim) for dim in _axis("dim", settings["dim"])]
        return list(definition.dims) if len(definition.dims) == 1 else dims
    bounds = settings.get("bounds")
    has_pairs = isinstance(bounds, list) and len(bounds) > 1 and isinstance(bounds[0], list)
    return [len(bounds) if has_pairs and bounds else default_dim(definition)]


def _task(definition: Definition, code: str, dim: int, chosen: dict[str, Any], usual_target: Any) -> Task:
    chosen = {key: by_dim(key, value, dim) for key, value in chosen.items()}
    optimum = None if chosen.get("optimum") is None else real(0).check("optimum", chosen["optimum"])
    problem = Problem(definition, dim, chosen.get("bounds"), optimum, chosen.get("shift", False))
    target = chosen.get("target", DEFAULT_TARGET)
    tolerance = _ERROR.check("target", usual_target if target is None else target)
    if problem.optimum is not None:
        tolerance += _ERROR.check("relative_target", chosen.get("relative_target", 0)) * abs(problem.optimum)
    pairs = [list(pair) for pair in problem.bounds]
    return Task(
        definition.name,
        dim,
        to_json(pairs[0] if pairs.count(pairs[0]) == dim else pairs),
        problem.shift,
        None if problem.optimum is None else float(problem.optimum),
        COUNT.check("budget", chosen.get("budget", EVALUATIONS_PER_DIMENSION * dim)),
        None if chosen.get("cycles") is None else COUNT.check("cycles", chosen["cycles"]),
        None if target is None or problem.optimum is None else tolerance,
        None if problem.optimum is None else tolerance,
        code,
    )


def _expand(entry: dict[str, Any], on_top: dict[str, Any], found: tuple[Definition, str]) -> Iterator[Task]:
    definition, code = found
    settings = _settings(entry) | on_top
    if on_top.get("target") is not None and "relative_target" not in on_top:
        settings.pop("relative_target", None)
    own_target = entry.get("target")
    usual_target = own_target if isinstance(own_target, int | float) else DEFAULT_TARGET
    dims = _dims(definition, settings)
    axes = {key: _axis(key, value) for key, value in settings.items() if key != "dim"}
    check_size(len(dims) * math.prod(map(len, axes.values())), 0)
    for dim, *values in itertools.product(dims, *axes.values()):
        yield _task(definition, code, dim, dict(zip(axes, values, strict=True)), usual_target)


def tasks(config: Config, part: dict[str, Any], shipment: Shipment, notices: list[str], narrows: bool) -> list[Task]:
    """With `narrows`, function= and dim= pick among the experiment's problems and add none."""
    layers = config.base | part
    written = _settings(layers)
    if written.get("shift") is False:  # the default, which must not undo a suite's shift
        del written["shift"]
    given = _settings(config.given)
    only_dims = (
        [_DIM.check("dim", dim) for dim in _axis("dim", given.pop("dim"))] if narrows and "dim" in given else None
    )
    on_top = written | given
    named = config.given.get("function") is not None
    found: list[Task] = []
    for entry in _entries(config, layers, narrows):
        for key in entry.keys() - {"name", *SETTINGS}:
            raise unknown("function key", key, ["name", *SETTINGS])
        definition, code = _definition(entry.get("name"), config, shipment)
        shifts = [
            flag(False).check("shift", s) for s in _axis("shift", (_settings(entry) | on_top).get("shift", False))
        ]
        if definition.unshiftable and True in shifts and not named:
            notices.append(f"{definition.name} is left out. It cannot be shifted: {definition.unshiftable}.")
            continue
        found += _expand(entry, on_top, (definition, code))
        check_size(len(found), 0)
    unknown_optima = dict.fromkeys(task.function for task in found if task.optimum is None)
    if unknown_optima:
        names = ", ".join(unknown_optima)
        if any(value is not None for value in values_of(given.get("target"))) and named:
            raise SettingError(f"target is an error, so it needs the optimum of {names}. Give optimum= too.")
        notices.append(f"The optimum of {names} in this box is not known, so values are reported, not errors.")
    return [task for task in found if only_dims is None or task.dim in only_dims]
