"""The composed configuration of one sweep: YAML in Hydra's layers, with the command line on top."""

from dataclasses import dataclass
from typing import Any

from omegaconf import OmegaConf

from algorithms.errors import SettingError, unknown
from orchestrator.plan.arguments import Request, Sweep, parse_override
from orchestrator.plan.composer import BUILT_IN, Composer, plain

AUTO = "auto"
# Keys that only YAML files set; docs/configuration.md describes them.
_EXPERIMENT_KEYS = ("description", "params", "parts", "baseline", "published", "claims", "relative_target")
_SECTIONS = ("ray", "mlflow")


@dataclass(frozen=True)
class Config:
    base: dict[str, Any]  # from YAML, with the keys of the sections dotted
    given: dict[str, Any]  # from the command line
    experiment: str | None
    composer: Composer

    def __getitem__(self, key: str) -> Any:
        return self.given[key] if key in self.given else self.base.get(key)

    def single(self, key: str) -> Any:
        if isinstance(self[key], Sweep | list):
            raise SettingError(f"{key} takes one value, and cannot be swept.")
        return self[key]


def values_of(value: Any) -> list[Any]:
    return list(value) if isinstance(value, Sweep | list) else [value]


def _flattened(content: dict[str, Any]) -> dict[str, Any]:
    flat = {}
    for key, value in content.items():
        if key in _SECTIONS and isinstance(value, dict):
            flat.update({f"{key}.{name}": entry for name, entry in value.items()})
        else:
            flat[key] = value
    return flat


def defaults() -> dict[str, Any]:
    content: Any = OmegaConf.to_container(OmegaConf.load(BUILT_IN / "config.yaml"))
    del content["defaults"]
    return _flattened(content)


def _check_keys(keys: Any, known: list[str]) -> None:
    for key in keys:
        if str(key).startswith("hydra."):
            raise SettingError(f"{key} has no effect: Ray runs the sweep. Use out=, workers= or ray.address=.")
        if key not in known and not str(key).startswith("algo."):
            raise unknown("key", key, known)


def compose(request: Request) -> Config:
    composer, base, given = Composer(request.config_dir), defaults(), dict(request.given)
    experiment = given.pop("experiment", None)
    if isinstance(experiment, Sweep | list):
        raise SettingError("Run one experiment at a time: each has a study of its own.")
    _check_keys(given, [*base, "experiment"])
    config = composer.compose(
        request.config_name.removesuffix(".yaml"), None if experiment is None else str(experiment)
    )
    hydra = config.pop("hydra")
    if isinstance(inner := config.pop("experiment", None), type(config)):  # the file has no `@package _global_` line
        config = OmegaConf.merge(config, inner)  # type: ignore[assignment]
    numbers = {key: value for key, value in given.items() if key in base and isinstance(value, int | float)}
    written = {key: config.get(key, base[key]) for key in numbers if key == "dim"}  # an experiment is narrowed to it
    config.update({key: value for key, value in numbers.items() if "." not in key})  # so that ${runs} sees runs=
    content = _flattened(plain(config) | plain(OmegaConf.create(written)))
    _check_keys(content, [*base, *_EXPERIMENT_KEYS])
    preset = hydra.runtime.choices.get("algo")
    if preset and isinstance(content.get("algo"), dict):
        content["algo"] = {"name": preset, "label": preset, **content["algo"]}
    swept = dict(parse_override(f"{key}={value}") for key, value in (hydra.sweeper.params or {}).items())
    _check_keys(swept, list(base))
    dotted = {key: content.pop(key) for key in list(content) if key.startswith("algo.")}
    return Config(base | content, dotted | swept | given, hydra.runtime.choices.get("experiment"), composer)
