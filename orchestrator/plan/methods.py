"""Which methods a sweep names, and each variant that its parameter sweeps make of them."""

import itertools
import math
from dataclasses import dataclass
from typing import Any

from algorithms import adapters, available, get_method
from algorithms.core.declaration import Method
from algorithms.core.sources import digest, module_fingerprint
from algorithms.errors import SettingError, unknown
from orchestrator.plan.arguments import Sweep
from orchestrator.plan.cell import to_json
from orchestrator.plan.config import Config, defaults, values_of
from orchestrator.plan.limits import check_size
from orchestrator.plan.shipment import Shipment
from orchestrator.user_code import is_reference

_NOT_PARAMETERS = ("name", "label", "reading_of")


@dataclass(frozen=True)
class Variant:
    label: str
    name: str
    method: Method
    settings: dict[str, Any]  # a value may be a mapping from the dimension
    code: str
    reading_of: str  # the published method that this one is compared with

    def at_dim(self, dim: int) -> dict[str, Any]:
        chosen = {
            name: by_dim(f"{self.label}: {name}", value, dim) if _is_typed(self.method, name) else value
            for name, value in self.settings.items()
        }
        return self.method.resolve(chosen, dim)


def by_dim(what: str, value: Any, dim: int) -> Any:
    """The value itself, or its entry for this dimension if it is a mapping such as {10: 40, 50: 200}."""
    if not isinstance(value, dict):
        return value
    table = {str(key): entry for key, entry in value.items()}
    if str(dim) not in table:
        raise SettingError(f"{what} is set for the dimensions {', '.join(table)}, but not for {dim}.")
    return table[str(dim)]


def _is_typed(method: Method, name: str) -> bool:
    """Users' plain-Python parameters have no declared type, so a list or a mapping is one value for them."""
    return name in method.parameters and method.parameters[name].kind is not object


def _entry(item: Any, config: Config, shipment: Shipment) -> dict[str, Any]:
    """A name, a preset, a callable or a mapping, as a mapping with `name` and `label`."""
    entry = dict(item) if isinstance(item, dict) else {"name": item}
    name = entry.setdefault("name", defaults()["algo"])
    if callable(name) or isinstance(name, Method):
        name = entry["name"] = shipment.add_object(name)
    if not isinstance(name, str):
        raise SettingError(f"algo must be a method's name; got {name!r}.")
    if name in config.composer.options("algo"):
        preset = {"name": name} | config.composer.option("algo", name)
        entry = {"label": name} | preset | entry | {"name": preset["name"]}
    entry["name"] = config.composer.locate(str(entry["name"]))
    return entry | {"label": str(entry.get("label", entry["name"]))}


def _entries(config: Config, written: Any, shipment: Shipment) -> list[dict[str, Any]]:
    """The command line's methods, as the experiment sets them up, and with their other readings."""
    own = [_entry(item, config, shipment) for item in values_of(written)]
    entries = own
    if "algo" in config.given:
        named = values_of(config.given["algo"])
        entries = []
        for position, item in enumerate(named):
            if item in named[:position]:
                raise SettingError(f"algo names {item} twice.")
            matches = [entry for entry in own if item in (entry["label"], entry.get("reading_of"))]
            entries += matches or [_entry(item, config, shipment)]
    if config["baseline"] and config["baseline"] not in [entry["label"] for entry in entries]:
        entries.append(_entry(config["baseline"], config, shipment))
    return entries


def _load(name: str, config: Config, shipment: Shipment) -> tuple[Method, str]:
    core = module_fingerprint("algorithms.core.run")
    if is_reference(name):
        target, code = shipment.load(name)
        if not callable(target) and not isinstance(target, Method):
            raise SettingError(f"{name} is not a function.")
        method = get_method(target)
        uses = "algorithms.core.python_method" if target is not method else "algorithms.core"
        return method, digest([core, module_fingerprint(uses), code])
    known = [*available(), *adapters()]
    if name not in known and name.lower() != "habc":
        raise unknown("method", name, [*known, *config.composer.options("algo")])
    method = get_method(name)
    library = getattr(method, "library", "").partition(".")[0]
    method.validate({})
    version = __import__(library).__version__ if library else ""
    return method, digest([core, module_fingerprint(method.function.__module__), version])


def _checked(method: Method, settings: dict[str, Any]) -> dict[str, Any]:
    tables = {name: value for name, value in settings.items() if isinstance(value, dict) and _is_typed(method, name)}
    checked = method.validate({name: value for name, value in settings.items() if name not in tables})
    for name, table in tables.items():
        checked[name] = {str(dim): method.validate({name: value})[name] for dim, value in table.items()}
    for name, value in list(checked.items()):
        try:
            to_json(value)
        except TypeError:
            if value is not (method.parameters[name].default if name in method.parameters else None):
                raise SettingError(f"algo.{name} must be a number, a text, a list or a mapping.") from None
            del checked[name]  # a default such as a function: the code's fingerprint covers it
    return checked


def _sweep(name: str, value: Any, method: Method) -> list[Any]:
    values = (
        list(value) if isinstance(value, Sweep) or (isinstance(value, list) and _is_typed(method, name)) else [value]
    )
    if not values or (len(values) < 1000 and any(v in values[:k] for k, v in enumerate(values))):
        raise SettingError(f"algo.{name} must list each of its values once.")
    return values


def variants(config: Config, part: dict[str, Any], shipment: Shipment) -> list[Variant]:
    entries = _entries(config, part.get("algo", config.base["algo"]), shipment)
    if not entries:
        raise SettingError("algo names no method.")
    loaded = [_load(entry["name"], config, shipment) for entry in entries]
    shared = part.get("params", config["params"]) or {}
    if not isinstance(shared, dict):
        raise SettingError("params must be a mapping from parameters to values.")
    given = {key.removeprefix("algo."): value for key, value in config.given.items() if key.startswith("algo.")}
    for name in [*given, *([] if "algo" in config.given else shared)]:
        if not any(method.accepts(name) for method, _ in loaded):
            labels = ", ".join(entry["label"] for entry in entries)
            raise unknown(f"parameter of {labels}:", name, [name for m, _ in loaded for name in m.parameters])

    found: dict[tuple[str, str], Variant] = {}
    for entry, (method, code) in zip(entries, loaded, strict=True):
        own = {name: value for name, value in entry.items() if name not in _NOT_PARAMETERS}
        layers = [{n: v for n, v in layer.items() if method.accepts(n)} for layer in (shared, given)]
        axes = {name: _sweep(name, value, method) for name, value in (layers[0] | own | layers[1]).items()}
        check_size(len(found) + math.prod(map(len, axes.values())), 0)
        for values in itertools.product(*axes.values()):
            settings = _checked(method, dict(zip(axes, values, strict=True)))
            label = entry["label"]
            variant = Variant(label, entry["name"], method, settings, code, entry.get("reading_of", label))
            found.setdefault((label, to_json(settings)), variant)
    return list(found.values())
