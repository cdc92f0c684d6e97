"""What a study records about each sweep, so that its report can be made again without the command or the YAML."""

import platform
from dataclasses import asdict
from importlib.metadata import PackageNotFoundError, version
from typing import Any

from algorithms.errors import SettingError, unknown
from orchestrator.plan.config import Config
from orchestrator.plan.grid import Plan
from orchestrator.readers.published_file import read_published
from orchestrator.store.manifest import Manifest
from orchestrator.store.schema import CELL_FIELDS
from orchestrator.tracking.redaction import redact
from orchestrator.workflow.program import now_in_words

_CLAIM_KEYS = ("text", "kind", "method", "against", "measure")


def _versions() -> dict[str, str]:
    found = {"Python": platform.python_version()}
    for package in ("hivebench", "numba", "numpy", "scipy", "ray"):
        try:
            found[package] = version(package)
        except PackageNotFoundError:
            found[package] = "(not installed)"
    return found | {"on": f"{platform.system()} {platform.machine()}"}


def _checked_claims(claims: Any) -> list[dict[str, Any]]:
    from orchestrator.analysis.claim_kinds import KINDS
    from orchestrator.analysis.pairwise import RANK_SUM, SIGNED_RANK

    for claim in claims if isinstance(claims, list) else [None]:
        if (
            not isinstance(claim, dict)
            or not claim.keys() >= set(_CLAIM_KEYS)
            or not isinstance(claim["against"], list)
        ):
            raise SettingError(f"claims is a list; each needs {', '.join(_CLAIM_KEYS)}, and `against` is a list too.")
        if claim["kind"] not in KINDS:
            raise unknown("kind of claim", claim["kind"], KINDS)
        measures = ("error", "evaluations") if claim["kind"] == "wins" else ("mean_error", "mean_value", "success_rate")
        if claim["measure"] not in measures:
            raise unknown("measure of a claim", claim["measure"], measures)
        if claim.get("test", RANK_SUM) not in (RANK_SUM, SIGNED_RANK):
            raise unknown("test of a claim", claim["test"], (RANK_SUM, SIGNED_RANK))
    return claims


def describe_experiment(config: Config) -> dict[str, Any]:
    if not config.experiment and not config["published"]:
        return {}
    about = {"name": config.experiment, "description": config["description"] or ""}
    if config["published"]:
        # Only here, since SciPy's statistics take a second to import.
        from orchestrator.analysis.claim_kinds import OUTCOMES
        from orchestrator.analysis.replication import MEASURES

        file = config.composer.find(str(config["published"]))
        about["published"] = read_published(file, [*MEASURES, *OUTCOMES])
        about["claims"] = _checked_claims(config["claims"] or [])
    return about


def planned_cells(plan: Plan) -> dict[str, dict[str, Any]]:
    return {cell.id: {name: getattr(cell, name) for name in CELL_FIELDS} | {"seeds": plan.seeds} for cell in plan.cells}


def record(manifest: Manifest, plan: Plan, experiment: dict[str, Any], command: str) -> None:
    """The newest plan says which seeds a cell should have; runs that are already stored stay in any case."""
    manifest.cells |= planned_cells(plan)
    manifest.methods |= plan.methods
    manifest.criteria = asdict(plan.options.criteria)
    manifest.entrants = plan.options.entrants
    manifest.names |= plan.options.names
    if experiment and experiment["name"] != manifest.experiment.get("name"):
        manifest.replicates = {}
    manifest.replicates |= plan.replicates
    manifest.experiment = experiment or manifest.experiment
    sweep = {"command": redact(command), "versions": _versions()}
    if not any(sweep.items() <= earlier.items() for earlier in manifest.sweeps):
        manifest.sweeps.append(sweep | {"started": now_in_words()})
