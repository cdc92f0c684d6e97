"""Expands a configuration into cells and seeds, and refuses it if any part is wrong."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from algorithms.core.parameters import integer
from algorithms.errors import SettingError, unknown
from orchestrator.plan import limits
from orchestrator.plan.cell import Cell, to_json
from orchestrator.plan.config import Config, values_of
from orchestrator.plan.methods import Variant, variants
from orchestrator.plan.options import Options, options
from orchestrator.plan.shipment import Shipment
from orchestrator.plan.tasks import SETTINGS, Task, tasks

_PART_KEYS = ("algo", "params", "suite", "function", "reading", *SETTINGS)
# With any of these on the command line, the runs are no longer the ones that a paper reports.
_PROTOCOL_KEYS = ("suite", *(key for key in SETTINGS if key != "dim"))


@dataclass(frozen=True)
class Plan:
    cells: list[Cell]
    seeds: list[int]
    options: Options
    shipment: Shipment
    methods: dict[str, dict[str, str]]  # title, citation and assumptions, by method
    replicates: dict[str, dict[str, str]]  # by cell id: the published method, and the reading of the protocol
    notices: list[str]

    @property
    def runs(self) -> int:
        return len(self.cells) * len(self.seeds)


def _seeds(config: Config) -> list[int]:
    if config.given.get("seed") is not None and "runs" in config.given:
        raise SettingError("Give seed= or runs=, not both.")
    if config["seed"] is None or "runs" in config.given:
        runs = integer(None, least=1).check("runs", config.single("runs"))
        limits.check_size(0, runs)
        return list(range(runs))
    seed = integer(None, least=0)
    seeds = [s if type(s) is int and 0 <= s < 2**32 else seed.check("seed", s) for s in values_of(config["seed"])]
    if not seeds:
        raise SettingError("seed names no seeds.")
    repeated, count = Counter(seeds).most_common(1)[0]
    if count > 1:
        raise SettingError(f"seed {repeated} is repeated. The same run would count twice.")
    return seeds


def _parts(config: Config) -> list[dict[str, Any]]:
    parts = config["parts"] or [{}]
    if not isinstance(parts, list) or not all(isinstance(part, dict) for part in parts):
        raise SettingError("parts must be a list of mappings.")
    for key in {key for part in parts for key in part} - set(_PART_KEYS):
        raise unknown("key of a part", key, _PART_KEYS)
    return parts


def _cell(variant: Variant, task: Task, params: dict[str, Any]) -> Cell:
    fields: dict[str, Any] = vars(task) | {"code": f"{variant.code}-{task.code}"}
    stored = to_json({name: params[name] for name in variant.settings})
    return Cell(variant.label, variant.name, to_json(variant.settings), stored, variant.method.fidelity, **fields)


def _part_names(config: Config, part: dict[str, Any]) -> set[str]:
    items = values_of(part.get("algo", config.base["algo"]))
    mappings = [item if isinstance(item, dict) else {"name": item} for item in items]
    return {str(name) for item in mappings for name in (item.get("label", item.get("name")), item.get("reading_of"))}


def _for_part(config: Config, part: dict[str, Any], parts: list[dict[str, Any]]) -> Config | None:
    """A method that only some parts of an experiment run stays out of the other parts."""
    if "algo" not in config.given:
        return config
    elsewhere = set().union(*(_part_names(config, other) for other in parts)) - _part_names(config, part)
    kept = [item for item in values_of(config.given["algo"]) if not (isinstance(item, str) and item in elsewhere)]
    given = config.given | {"algo": kept}
    return Config(config.base, given, config.experiment, config.composer) if kept or not elsewhere else None


def _problems(
    config: Config, parts: list[dict[str, Any]], shipment: Shipment, notices: list[str]
) -> tuple[list[list[Task]], bool]:
    """Each part's problems, and whether they are the experiment's own.

    function= and dim= narrow an experiment if it has all that they name; otherwise they replace its choice.
    """
    if (config.experiment or config["published"]) and "suite" not in config.given:
        own = [tasks(config, part, shipment, notices, True) for part in parts]
        present: dict[str, list[Any]] = {
            "function": [t.function for found in own for t in found],
            "dim": [t.dim for found in own for t in found],
        }
        if all(value in present[key] for key in present for value in values_of(config.given.get(key, []))):
            return own, True
    return [tasks(config, part, shipment, notices, False) for part in parts], False


def expand(config: Config) -> Plan:
    chosen, seeds, parts = options(config), _seeds(config), _parts(config)
    shipment, notices = Shipment(), list[str]()
    problems, narrows = _problems(config, parts, shipment, notices)
    as_published = not any(key in _PROTOCOL_KEYS or key.startswith("algo.") for key in config.given) and narrows

    cells: dict[str, Cell] = {}
    methods, replicates = {}, dict[str, dict[str, str]]()
    for part, found in zip(parts, problems, strict=True):
        narrowed = _for_part(config, part, parts)
        listed = variants(narrowed, part, shipment) if narrowed and found else []
        count = len(cells) + len(listed) * len(found)
        limits.check_size(count, count * len(seeds))
        for variant in listed:
            method = variant.method
            methods[variant.name] = {"title": method.title, "citation": method.citation, "assumed": method.assumed}
            params = {dim: variant.at_dim(dim) for dim in {task.dim for task in found}}
            for dim, settings in params.items():
                limits.check_run_memory(f"{variant.label} at dim {dim}", method.memory(settings, dim))
            for task in found:
                cell = _cell(variant, task, params[task.dim])
                cells.setdefault(cell.id, cell)
                if as_published:
                    replicates.setdefault(cell.id, {"method": variant.reading_of, "reading": part.get("reading", "")})
    if not cells:
        raise SettingError(" ".join(["This plan has no runs.", *dict.fromkeys(notices)]))
    limits.check_result_memory(len(cells) * len(seeds), sum(cell.dim for cell in cells.values()) * len(seeds))
    return Plan(list(cells.values()), seeds, chosen, shipment, methods, replicates, list(dict.fromkeys(notices)))
