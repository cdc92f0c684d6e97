"""The main command: plan, compute, report and track."""

import shlex
import threading
from contextlib import ExitStack, closing
from importlib import import_module
from pathlib import Path

from algorithms.errors import unknown
from orchestrator.analysis.runs import cell_frame, label
from orchestrator.cli import provenance
from orchestrator.cli.compute import compute
from orchestrator.cli.console import say, tell, warn
from orchestrator.cli.signals import Stopped
from orchestrator.execute.cluster import connect
from orchestrator.plan.cell import Cell
from orchestrator.plan.config import Config
from orchestrator.plan.grid import Plan, expand
from orchestrator.report.painter import Painter, painting
from orchestrator.store.manifest import Manifest
from orchestrator.store.resume import missing_runs
from orchestrator.store.study import Study
from orchestrator.tracking.location import tracking_uri
from orchestrator.tracking.tracker import Tracker, TrackingError

PROGRAM = "python -m orchestrator"


def _control(config: Config, plan: Plan, manifest: Manifest) -> str:
    """The label of the method named, or of the first in this sweep. A wrong name is refused before any work."""
    cells = label(cell_frame(manifest.cells | provenance.planned_cells(plan))).set_index("cell")
    wanted, names = config.single("control"), [*cells["name"].unique(), *cells["algo"].unique()]
    if wanted in names:
        return wanted
    was_narrowed_away = "control" not in config.given and any(key.startswith("algo") for key in config.given)
    if wanted is not None and not was_narrowed_away:
        raise unknown("control", wanted, names)
    return str(cells.loc[plan.cells[0].id, "algo"])


def _finish_tracking(tracker: Tracker, plan: Plan, uri: str) -> None:
    where = f" mlflow.uri={shlex.quote(uri)}" if plan.options.mlflow_uri else ""
    try:
        name = tracker.finish()
    except TrackingError as error:
        warn(f"{error} The results are safe. To catch up: {PROGRAM} sync {shlex.quote(str(plan.options.out))}{where}")
    else:
        how = f"at {uri}" if uri.startswith("http") else f"with: {PROGRAM} ui{where}"
        say(f"MLflow: experiment {name!r}. Open it {how}")


def _prepare(plan: Plan, config: Config, study: Study, command: str, stack: ExitStack) -> dict[Cell, list[int]]:
    """Lock the study, enter the plan in it, and return the runs that it lacks."""
    experiment, control = provenance.describe_experiment(config), _control(config, plan, study.manifest())
    stack.enter_context(study.locked())
    manifest = study.manifest()
    missing = missing_runs(study, manifest, plan.cells, plan.seeds, plan.options.stale, warn)
    provenance.record(manifest, plan, experiment, command)
    manifest.control = control
    study.save(manifest)
    return missing


class _Helpers:
    """The MLflow process and the painters. Their imports take seconds, so they wait until the workers are busy."""

    def __init__(self, plan: Plan, uri: str, stack: ExitStack) -> None:
        self._options, self._uri, self._stack, self._started = plan.options, uri, stack, False
        self.tracker: Tracker | None = None
        self.painter: Painter | None = None

    def start(self) -> None:
        if not self._started:
            self._started, options = True, self._options
            if self._uri:
                self.tracker = self._stack.enter_context(closing(Tracker(options.out, self._uri, options.per_seed)))
            self.painter = self._stack.enter_context(painting(options.figures, options.workers))

    def cells_saved(self, cells: list[str]) -> None:
        if self.tracker:
            self.tracker.cells_complete(cells)


def _compute_and_report(plan: Plan, missing: dict[Cell, list[int]], study: Study, uri: str, stack: ExitStack) -> int:
    options, helpers, failed = plan.options, _Helpers(plan, uri, stack), 0
    if any(missing.values()):
        importing = threading.Thread(target=import_module, args=["orchestrator.cli.reporting"], daemon=True)

        def on_busy() -> None:
            helpers.start()
            importing.start()

        with connect(options.ray_address, options.workers, bool(plan.shipment.items)) as cluster:
            failed = compute(plan, missing, study, cluster, on_busy, helpers.cells_saved)
        importing.join()
    helpers.start()
    from orchestrator.cli.reporting import report

    report([study.path], painter=helpers.painter)
    if helpers.tracker:
        _finish_tracking(helpers.tracker, plan, uri)
    return failed


def sweep(config: Config, command: str) -> tuple[Path, int]:
    """Returns the study's folder and the number of runs that failed."""
    plan = expand(config)
    study, uri = Study(plan.options.out), tracking_uri(plan.options.mlflow_uri) if plan.options.mlflow_enabled else ""
    for notice in plan.notices:
        warn(notice)
    with ExitStack() as stack:
        missing = _prepare(plan, config, study, command, stack)
        count = sum(map(len, missing.values()))
        size = f"{plan.runs:,} runs in {len(plan.cells):,} cells"
        tell(f"{study.path}: {size}; {plan.runs - count:,} stored, {count:,} to compute.")
        try:
            failed = _compute_and_report(plan, missing, study, uri, stack)
        except Stopped:
            tell(f"Stopped. The finished runs are saved. To resume, run the same command again:\n  {command}")
            raise
    if failed:
        status = f"{PROGRAM} status {shlex.quote(str(study.path))}"
        tell(f"{failed:,} runs failed. The same command tries them again, and this lists them: {status}")
    return study.path, failed
