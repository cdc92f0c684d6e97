"""`--cfg job`: the configuration as the sweep would use it."""

import json
from typing import Any

import yaml

from orchestrator.plan.config import Config
from orchestrator.plan.grid import expand


def as_yaml(config: Config) -> str:
    plan = expand(config)
    shown: dict[str, Any] = {"experiment": config.experiment} if config.experiment else {}
    for key, value in (config.base | config.given).items():
        section, dot, name = key.partition(".")
        if section != "algo":
            (shown.setdefault(section, {}) if dot else shown)[name or key] = value
    variants = dict.fromkeys((cell.algo, cell.method, cell.variant) for cell in plan.cells)
    methods = [{"name": m, **({"label": a} if a != m else {}), **json.loads(variant)} for a, m, variant in variants]
    shown = {"algo": methods[0] if len(methods) == 1 else methods, **shown, "out": str(plan.options.out)}
    text = yaml.safe_dump(json.loads(json.dumps(shown)), sort_keys=False, allow_unicode=True)
    return f"{text}# {plan.runs:,} runs in {len(plan.cells):,} cells"
