"""`--cfg job`: the configuration as the sweep would use it."""

import json
from typing import Any

import yaml

from orchestrator.phrases import plural
from orchestrator.plan.config import Config
from orchestrator.plan.grid import Plan


def _methods(plan: Plan) -> list[dict[str, Any]]:
    methods = []
    for label, name, variant in dict.fromkeys((cell.algo, cell.method, cell.variant) for cell in plan.cells):
        names = {"name": name} if label == name else {"name": name, "label": label}
        methods.append(names | json.loads(variant))
    return methods


def as_yaml(config: Config, plan: Plan) -> str:
    methods = _methods(plan)
    shown: dict[str, Any] = {"algo": methods[0] if len(methods) == 1 else methods}
    if config.experiment:
        shown["experiment"] = config.experiment
    for key, value in (config.base | config.given).items():
        section, dot, name = key.partition(".")
        if section == "algo":
            continue
        if dot and section != "function":
            shown.setdefault(section, {})[name] = value
        else:
            shown[key] = value
    shown["out"] = str(plan.options.out)
    text = yaml.safe_dump(json.loads(json.dumps(shown)), sort_keys=False, allow_unicode=True)
    return f"{text}# {plural(plan.runs, 'run')} in {plural(len(plan.cells), 'cell')}"
