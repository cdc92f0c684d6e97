"""What a release offers to programs, as JSON. Later releases must offer all of it, and the tests check that.

    python scripts/surface.py > tests/data/releases/VERSION/surface.json

It describes whichever Hivebench Python imports, so PYTHONPATH can point it at a checkout of an earlier release.
"""

import ast
import contextlib
import inspect
import json
import pkgutil
import sys
import tempfile
from importlib import import_module
from pathlib import Path
from typing import Any

import pandas as pd

import algorithms
import orchestrator
from orchestrator import problems
from orchestrator.cli.commands import COMMANDS
from orchestrator.plan.arguments import Request
from orchestrator.plan.config import compose, defaults
from orchestrator.plan.grid import expand
from orchestrator.store.schema import SCHEMA

_PACKAGES = ("algorithms", "algorithms.core", "orchestrator", "orchestrator.problems")


def arguments_of(value: Any) -> list[dict[str, Any]] | None:
    if not inspect.isfunction(value):
        return None
    described = []
    for argument in inspect.signature(value).parameters.values():
        default = None if argument.default is argument.empty else repr(argument.default)
        described.append({"name": argument.name, "kind": argument.kind.name, "default": default})
    return described


def _imported_by_methods() -> set[tuple[str, str]]:
    """People copy a method's file to start their own, so whatever those files import must stay where it is."""
    imported = set()
    for name in [*algorithms.available(), *algorithms.adapters()]:
        source = inspect.getsource(sys.modules[algorithms.get_method(name).function.__module__])
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.ImportFrom) and str(node.module).startswith("algorithms"):
                imported |= {(str(node.module), alias.name) for alias in node.names}
    return imported


def names() -> dict[str, Any]:
    """Each public name, with its arguments if it is a function."""
    public = _imported_by_methods()
    for package in _PACKAGES:
        public |= {(package, name) for name in import_module(package).__all__}
    return {f"{module}:{name}": arguments_of(getattr(import_module(module), name)) for module, name in sorted(public)}


def _public(value: Any) -> list[str]:
    return [name for name in dir(value) if not name.startswith("_")]


def _members() -> dict[str, list[str]]:
    core = import_module("algorithms.core")
    problem = problems.get_problem("welded_beam")
    return {
        "core modules": [module.name for module in pkgutil.iter_modules(core.__path__)],
        "Search": list(core.Search.__annotations__)[:11],  # the rest is the core's own book-keeping
        "Population": list(core.Population._fields),
        "Problem": _public(problem),
        "Method": _public(algorithms.get_method("abc")),
        "minimize": sorted(algorithms.minimize(problem, problem.bounds, "abc", budget=1)),
    }


def _cells(experiment: str) -> list[str]:
    """A few cells of each method. If their identity changed, the experiment would no longer resume."""
    plan = expand(compose(Request({"experiment": experiment})))
    first_of_each: dict[str, str] = {}
    for cell in plan.cells:
        first_of_each.setdefault(cell.algo, cell.id)
    return [*first_of_each.values(), plan.cells[-1].id]


def _report_columns() -> dict[str, list[str]]:
    """The files of a report, with the columns of each CSV."""
    keys = {"algo": ["habcde", "abc"], "function": ["sphere", "rosenbrock"], "runs": 6}
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(sys.stderr):
        orchestrator.sweep(experiment="jadon2017", out=folder, mlflow={"enabled": False}, **keys)  # type: ignore[arg-type]
        report = Path(folder, "report")
        files = sorted(report.rglob("*.*"))
        return {
            file.relative_to(report).as_posix(): list(pd.read_csv(file)) if file.suffix == ".csv" else []
            for file in files
        }


def surface() -> dict[str, Any]:
    """Apart from `names` and `keys`, each entry maps names to lists, which may only grow."""
    composer = compose(Request()).composer
    methods = [*algorithms.available(), *algorithms.adapters()]
    return {
        "names": names(),
        "keys": defaults(),
        "members": _members(),
        "commands": {name: list(command.keys) for name, command in COMMANDS.items()},
        "methods": {name: list(algorithms.get_method(name).parameters) for name in methods},
        "choices": {group: composer.options(group) for group in ("algo", "suite", "experiment")},
        "problems": {"built in": problems.available()},
        "cells": {name: _cells(name) for name in composer.options("experiment")},
        "columns": {"runs": SCHEMA.names},
        "report": _report_columns(),
    }


if __name__ == "__main__":
    lines = []
    for part, entries in surface().items():
        rows = ",\n".join(f"  {json.dumps(name)}: {json.dumps(entry)}" for name, entry in entries.items())
        lines.append(f' "{part}": {{\n{rows}\n }}')
    print("{\n" + ",\n".join(lines) + "\n}")
