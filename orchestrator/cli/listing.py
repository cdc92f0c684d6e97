"""`list`: the methods, functions, suites and experiments that exist."""

import inspect
import json
import re
import textwrap
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from algorithms import adapters, available, get_method
from algorithms.core.declaration import Method
from algorithms.errors import SettingError, unknown
from orchestrator.analysis.runs import in_words
from orchestrator.console.output import columns
from orchestrator.plan.arguments import Request
from orchestrator.plan.composer import Composer
from orchestrator.plan.config import compose
from orchestrator.plan.problems import suite_problems
from orchestrator.problems.catalogue import default_dim, get_definition
from orchestrator.problems.definition import DEFINITIONS, WITHDRAWN, Definition, at_dim
from orchestrator.usercode.files import is_reference, read, refuse_bare_file
from orchestrator.usercode.importing import materialise

_FUNCTION_HEADER = ["function", "dimensions", "bounds", "optimum", "shiftable", "source"]


def _authors(citation: str) -> str:
    return re.split(r"(?<=\d{4})\b", citation)[0]


def _box(bounds: object) -> str:
    return " × ".join(f"[{low:.6g}, {high:.6g}]" for low, high in np.reshape(bounds, (-1, 2)))  # type: ignore[call-overload]


def _place(definition: Definition) -> tuple[int, str]:
    """Alphabetical, with the numbered suites last and in their own order."""
    suite = {"cec2014": 1, "cec2017": 2, "cec2022": 3, "bbob": 4}.get(definition.name.partition("_")[0], 0)
    return suite, "" if suite else definition.name


def _function_row(definition: Definition) -> list[str]:
    dim = default_dim(definition)

    def shown(value: object, words: Callable[[object], str]) -> str:
        return words(at_dim(value, dim)) + (f" at dim {dim}" if callable(value) else "")

    optimum = "needs ioh"
    with suppress(SettingError):
        optimum = shown(definition.optimum, lambda value: f"{value:.12g}")
    shift = "no" if definition.unshiftable else "yes"
    return [
        definition.name,
        definition.dims_in_words,
        shown(definition.bounds, _box),
        optimum,
        shift,
        definition.source,
    ]


def _parameter_rows(method: Method) -> Iterator[list[str]]:
    for name, parameter in method.parameters.items():
        if parameter.derived and parameter.default is None:
            default = parameter.derived[0]
        elif parameter.default is inspect.Parameter.empty:
            default = "required"
        else:
            is_plain = isinstance(parameter.default, int | float | str | None)
            default = in_words(parameter.default) if is_plain else repr(parameter.default)
        yield [name, default, parameter.meaning, "anything" if parameter.kind is object else parameter.allowed]


def _method(name: str) -> str:
    method = get_method(materialise(read(name)) if is_reference(name) else name)
    notes = [
        inspect.getdoc(method.function) or "",
        f"Source: {method.citation}." if method.citation else "",
        f"Fidelity: {method.fidelity}. {method.assumed}",
    ]
    table = columns(["parameter", "default", "meaning", "allowed"], _parameter_rows(method), left=4)
    paragraphs = [textwrap.fill(paragraph, 110) for note in notes if note for paragraph in note.split("\n\n")]
    return "\n".join([name, *paragraphs, "", table])


def _preset(name: str, composer: Composer) -> str:
    keys = composer.option("algo", name)
    method = str(keys.pop("name", name))
    settings = ", ".join(f"{key}={in_words(value)}" for key, value in keys.items())
    return f"{name} is {method} with {settings or 'its defaults'}.\n\n{_method(composer.locate(method))}"


def _sections(folder: Path | None) -> dict[str, Callable[[], Iterator[str]]]:
    composer = compose(Request(config_dir=folder)).composer

    def methods() -> Iterator[str]:
        found = [get_method(name) for name in [*available(), *adapters()]]
        rows = [[m.name, m.fidelity, m.title, _authors(m.citation)] for m in found]
        yield columns(["method", "fidelity", "name", "source"], rows, left=4)
        yield f"Presets: {', '.join(composer.options('algo'))}."
        yield "`list NAME` shows a method's parameters and assumptions."

    def functions() -> Iterator[str]:
        yield columns(_FUNCTION_HEADER, map(_function_row, sorted(DEFINITIONS.values(), key=_place)), left=6)

    def suites() -> Iterator[str]:
        rows = []
        for name in composer.options("suite"):
            size = dims = "?"
            with suppress(SettingError):
                found = suite_problems(name, folder)
                size, dims = str(len(found)), ", ".join(map(str, sorted({problem.dim for problem in found})))
            rows.append([name, size, dims, str(composer.option("suite", name).get("source", ""))])
        yield columns(["suite", "problems", "dimensions", "source"], rows, left=4)
        yield "`list NAME` shows a suite's problems with their bounds, optima, budgets and targets."

    def experiments() -> Iterator[str]:
        names = composer.options("experiment")
        rows = [[name, compose(Request({"experiment": name}, folder))["description"] or ""] for name in names]
        yield columns(["experiment", "description"], rows, left=2)

    return {"methods": methods, "functions": functions, "suites": suites, "experiments": experiments}


def listing(topic: str | None, folder: Path | None) -> str:
    sections = _sections(folder)
    if topic is None or topic in sections:
        return "\n\n".join("\n".join(section()) for name, section in sections.items() if topic in (None, name))
    if topic in [*available(), *adapters(), "habc"] or is_reference(topic):
        return _method(topic)
    if topic in DEFINITIONS or topic in WITHDRAWN:
        definition = get_definition(topic)
        reason = f"\nIt cannot be shifted: {definition.unshiftable}." if definition.unshiftable else ""
        return columns(_FUNCTION_HEADER, [_function_row(definition)], 6) + reason
    composer = compose(Request(config_dir=folder)).composer
    if topic in composer.options("algo"):
        return _preset(topic, composer)
    suites = composer.options("suite")
    if topic not in suites:
        refuse_bare_file(topic, "a method")
        raise unknown("topic", topic, [*sections, *available(), *composer.options("algo"), *suites, *DEFINITIONS])
    rows = [
        [
            t.function,
            str(t.dim),
            _box(json.loads(t.bounds)),
            in_words(t.optimum),
            f"{t.budget:,}",
            "none" if t.target is None else f"{t.target:.6g}",
        ]
        for t in suite_problems(topic, folder)
    ]
    return columns(["function", "dim", "bounds", "optimum", "budget", "target"], rows, left=6)
