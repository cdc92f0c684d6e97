"""Runs the missing runs of a plan: Ray on one side, the store on the other, and progress in between."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence

from orchestrator.cli import signals
from orchestrator.cli.console import Progress, duration, tell, warn
from orchestrator.execute.cluster import Cluster
from orchestrator.execute.dispatch import Dispatcher
from orchestrator.execute.queue import RunQueue
from orchestrator.execute.worker import Result
from orchestrator.machine import usable_cores
from orchestrator.plan.cell import Cell
from orchestrator.plan.grid import Plan
from orchestrator.store.study import Study
from orchestrator.store.writer import ShardWriter

_FAILURES_SHOWN = 3  # of each cell
_LONG_SECONDS = 20.0


class _Listener:
    warn = staticmethod(warn)

    def __init__(
        self,
        writer: ShardWriter,
        progress: Progress,
        check_signals: Callable[[], None],
        on_busy: Callable[[], None],
        busy_at: int,
    ) -> None:
        self._on_busy: Callable[[], None] | None = on_busy
        self._workers: set[str] = set()
        self._busy_at = busy_at
        self._writer, self._progress, self._check_signals = writer, progress, check_signals
        self._failures: Counter[str] = Counter()

    def results(self, cell: Cell, results: list[Result], completes_cell: bool) -> None:
        self._writer.add(cell, results, completes_cell)
        self._workers.update(result.get("worker", "") for result in results)
        if self._on_busy and (len(self._workers) >= self._busy_at or completes_cell):
            self._on_busy()
            self._on_busy = None
        self._progress.done += len(results)
        for result in results:
            if result["status"] != "ok":
                self._progress.failed += 1
                self._failures[cell.id] += 1
                if self._failures[cell.id] <= _FAILURES_SHOWN:
                    tell(f"Failed: {cell}, seed {result['seed']}: {result['cause']}")

    def tick(self, seconds_left: float | None) -> None:
        self._writer.check()
        self._check_signals()
        self._progress.show(seconds_left)


def _announce(missing: Mapping[Cell, Sequence[int]], queue: RunQueue, workers: int) -> None:
    seconds = queue.seconds_left / max(1, min(workers, queue.unfinished))
    if seconds > _LONG_SECONDS:
        may_stop = any(cell.target is not None or cell.cycles for cell in missing)
        less = ", or less as runs end early" if may_stop else ""
        tell(f"Estimated time: roughly {duration(seconds)} with {workers} at a time{less}. Ctrl-C stops and saves.")


def compute(
    plan: Plan,
    missing: Mapping[Cell, Sequence[int]],
    study: Study,
    cluster: Cluster,
    on_busy: Callable[[], None],
    on_complete: Callable[[list[str]], None],
) -> int:
    """Returns the number of failed runs. `on_busy` is called once, when the workers are past their start-up."""
    queue = RunQueue(missing)
    with signals.deferred() as check_signals:
        writer, progress = ShardWriter(study, on_complete), Progress(queue.unfinished)
        listener = _Listener(writer, progress, check_signals, on_busy, usable_cores(plan.options.workers))
        try:
            dispatcher = Dispatcher(cluster, queue, listener, plan.shipment, plan.options.workers, plan.options.timeout)
            _announce(missing, queue, dispatcher.workers)
            dispatcher.run()
        finally:
            progress.close()
            writer.close()
    return progress.failed
