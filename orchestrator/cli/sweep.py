"""The main command: plan, compute, report and track."""

import shlex
from contextlib import ExitStack, closing
from pathlib import Path

from algorithms.errors import unknown
from orchestrator.analysis.runs import cell_frame, label
from orchestrator.cli import provenance
from orchestrator.cli.compute import compute
from orchestrator.cli.console import say, tell, warn
from orchestrator.cli.signals import Stopped
from orchestrator.execute.cluster import connect
from orchestrator.plan.config import Config
from orchestrator.plan.grid import Plan, expand
from orchestrator.store.manifest import Manifest
from orchestrator.store.resume import missing_runs
from orchestrator.store.study import Study
from orchestrator.tracking.location import tracking_uri
from orchestrator.tracking.tracker import Tracker, TrackingError

PROGRAM = "python -m orchestrator"


def _control(config: Config, plan: Plan, manifest: Manifest) -> str:
    """The label of the method named, or of the first in this sweep. A wrong name is refused before any work."""
    cells = label(cell_frame(manifest.cells)).set_index("cell")
    if config.single("control") is None:
        return str(cells.loc[plan.cells[0].id, "algo"])
    wanted, names = str(config["control"]), [*cells["name"].unique(), *cells["algo"].unique()]
    if wanted not in names:
        raise unknown("control", wanted, names)
    return wanted


def _finish_tracking(tracker: Tracker, plan: Plan, uri: str) -> None:
    where = f" mlflow.uri={shlex.quote(uri)}" if plan.options.mlflow_uri else ""
    try:
        name = tracker.finish()
    except TrackingError as error:
        warn(f"{error} The results are safe. To catch up: {PROGRAM} sync {shlex.quote(str(plan.options.out))}{where}")
    else:
        say(
            f"MLflow: experiment {name!r}. Open it {f'at {uri}' if uri.startswith('http') else f'with: {PROGRAM} ui{where}'}"
        )


def sweep(config: Config, command: str) -> tuple[Path, int]:
    """Returns the study's folder and the number of runs that failed."""
    plan, experiment = expand(config), provenance.describe_experiment(config)
    options, study, failed = plan.options, Study(plan.options.out), 0
    uri = tracking_uri(options.mlflow_uri) if options.mlflow_enabled else ""
    preview = study.manifest()
    provenance.record(preview, plan, experiment, command)
    control = _control(config, plan, preview)
    for notice in plan.notices:
        warn(notice)
    with ExitStack() as stack:
        stack.enter_context(study.locked())
        manifest = study.manifest()
        missing = missing_runs(study, manifest, plan.cells, plan.seeds, options.stale, warn)
        provenance.record(manifest, plan, experiment, command)
        manifest.control = control
        count = sum(map(len, missing.values()))
        tell(
            f"{study.path}: {plan.runs:,} runs in {len(plan.cells):,} cells; {plan.runs - count:,} stored, {count:,} to compute."
        )
        study.save(manifest)
        tracker = stack.enter_context(closing(Tracker(study.path, uri, options.per_seed))) if uri else None
        try:
            if count:
                with connect(options.ray_address, options.workers, bool(plan.shipment.items)) as cluster:
                    failed = compute(
                        plan, missing, study, cluster, tracker.cells_complete if tracker else lambda _: None
                    )
            from orchestrator.cli.reporting import report  # only now: Ray starts sooner without Matplotlib

            report([study.path], figures=options.figures)
            if tracker:
                _finish_tracking(tracker, plan, uri)
        except Stopped:
            tell(
                f"Stopped. The finished runs are saved in {study.path}. To resume, run the same command again:\n  {command}"
            )
            raise
    if failed:
        tell(f"{failed:,} runs failed. The same command tries them again; `{PROGRAM} status {study.path}` lists them.")
    return study.path, failed
