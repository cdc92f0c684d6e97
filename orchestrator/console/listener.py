"""A listener that prints."""

import socket
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

from orchestrator.console.output import Progress, duration, restart_silence, say, seconds_of_silence, tell, warn
from orchestrator.phrases import plural
from orchestrator.workflow.listener import Listener, Tally
from orchestrator.workflow.program import command_line

if TYPE_CHECKING:
    from orchestrator.analysis.findings import Findings
    from orchestrator.plan.cell import Cell
    from orchestrator.plan.grid import Plan

_FAILURES_SHOWN = 3  # of each cell
_LONG_SECONDS, _QUIET_SECONDS = 20.0, 4.0


def failures_in_words(count: int, study: Path) -> str:
    status = command_line("status", study)
    return f"{plural(count, 'run')} failed. The same command tries them again, and this lists them: {status}"


class Console(Listener):
    wants_users_output = True

    def __init__(self) -> None:
        restart_silence()
        self._failures: Counter[str] = Counter()
        self._causes: set[str] = set()
        self._progress: Progress | None = None

    def warn(self, message: str) -> None:
        warn(message)

    def working(self, task: str, done: int = 0, total: int = 0) -> None:
        if seconds_of_silence() >= _QUIET_SECONDS:
            tell(f"{task}: {done:,} of {total:,}" if total else f"{task} ...")

    def trying(self, methods: list[str]) -> None:
        tell(f"Trying {', '.join(methods)} on a sphere first.")

    def planned(self, plan: "Plan", to_compute: int) -> None:
        size = f"{plural(plan.runs, 'run')} in {plural(len(plan.cells), 'cell')}"
        tell(f"{plan.options.out}: {size}; {plan.runs - to_compute:,} stored, {to_compute:,} to compute.")

    def estimated(self, seconds: float, workers: int, may_end_early: bool) -> None:
        if seconds > _LONG_SECONDS:
            less = ", or less as runs end early" if may_end_early else ""
            tell(f"Estimated time: roughly {duration(seconds)} with {workers} at a time{less}. Ctrl-C stops and saves.")

    def progressed(self, tally: Tally) -> None:
        self._progress = self._progress or Progress(tally)
        self._progress.show()

    def run_failed(self, cell: "Cell", seed: int, cause: str, host: str) -> None:
        if cause not in self._causes and self._failures[cell.id] < _FAILURES_SHOWN:
            self._causes.add(cause)
            self._failures[cell.id] += 1
            where = "" if host in ("", socket.gethostname()) else f", on {host}"
            tell(f"Failed: {cell}, seed {seed}{where}: {cause}")

    def computed(self, tally: Tally) -> None:
        (self._progress or Progress(tally)).close()
        self._progress = None

    def stopped(self, command: str) -> None:
        tell(f"Stopped. The finished runs are saved. To resume, run the same command again:\n  {command}")

    def read(self, account: list[str]) -> None:
        if account:
            say("\n".join(account))

    def analysed(self, findings: "Findings") -> None:
        from orchestrator.console.comparison import print_findings  # SciPy's statistics take a second to import

        print_findings(findings)

    def reported(self, page: Path) -> None:
        say(f"\nReport: {page}")

    def tracked(self, experiment: str, uri: str, is_default_uri: bool) -> None:
        where = [] if is_default_uri else [f"mlflow.uri={uri}"]
        how = f"at {uri}" if uri.startswith("http") else f"with: {command_line('ui', *where)}"
        say(f"MLflow: experiment {experiment!r}. Open it {how}")
