"""One table of a file or of a sheet, read into runs."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from orchestrator.plan.competitions import SHARE_OF_BUDGET, SOLVED
from orchestrator.readers.curves import Curves
from orchestrator.readers.file_names import Name
from orchestrator.readers.layouts import log, long, matrix, paper, series, wide
from orchestrator.readers.layouts.rows import SPARE, read_rows
from orchestrator.readers.numbers import Floats, is_numeric
from orchestrator.readers.reading import NotResults, Reading, Remarks
from orchestrator.readers.roles import assign_roles
from orchestrator.readers.table import Table

FROM_NAMES = ("algorithm", "function", "dim", "budget", "run")


@dataclass
class Part:
    place: str
    source: str
    name: Name
    suite: str  # the one that its path names
    table: Table | None = None
    numbers: matrix.Matrix | None = None
    curves: Curves | None = None
    layout: str = ""
    uses: dict[str, str] = field(default_factory=dict)  # role: heading
    unused: list[str] = field(default_factory=list)

    def shape_numbers(self, numbers: Floats, reading: Reading) -> bool:
        """Whether they are one problem's runs."""
        is_curve = self.name.has_run and min(numbers.shape) == 1 < numbers.size
        across = ("iterations" if len(numbers) == 1 else "runs") if is_curve else reading.across
        if not self.name.has_function and min(numbers.shape) > 1 and across == "runs":
            across = None  # the rows may be checkpoints or functions
        self.numbers = matrix.oriented(numbers, -1 if reading.maximise else 1, across)
        self.name.wanted = set(FROM_NAMES if is_curve or numbers.size == 1 else FROM_NAMES[:4])
        return self.numbers is not None

    def _label_numbers(self, table: Table, numbers: Floats, reading: Reading, remarks: Remarks) -> None:
        """Numbers that are no curves are runs by functions, either way round."""
        if self.name.has_function and not reading.across:
            raise table.refusal("neither its rows nor its columns improve", "Say what a column is with across=.")
        is_by_rows = reading.across == "runs" or (not reading.across and matrix.has_functions_in_rows(numbers))
        if is_by_rows:
            headings = table.headings
            table.put("function", (table.cells.index.to_series() + 1).astype("str"))
            table.layout.append("a row for each function and a column for each run")
            wide.stack(table, headings, {"run": headings})
        if not reading.across:
            guess, other = ("runs", "functions") if is_by_rows else ("functions", "runs")
            remarks.warn(f"Columns without headings are taken as {guess}. If they are not, give across={other}.")

    def shape_table(self, table: Table, is_alone: bool, reading: Reading, remarks: Remarks) -> None:
        if table.header_line is None:
            if not all(is_numeric(table.cells[heading]) for heading in table.headings[:50]):
                raise table.refusal("not all of it is numbers", "Add a first line such as algorithm,function,error.")
            numbers = series.block_of(table, table.headings, reading)
            if self.shape_numbers(numbers, reading):
                return
            self._label_numbers(table, numbers, reading, remarks)
        assign_roles(table, reading)
        paper.tidy_rows(table, remarks)
        if table.cells.empty:
            raise NotResults(f"{self.place} has no rows of results.")
        self.curves = series.unfold(table, reading) if table.header_line is not None else None
        wide.unfold(table, self.name, is_alone, reading, remarks)
        long.unfold(table, reading)
        paper.split_spreads(table)
        if not table.has("error", "value", "mean", "result") or table.cells.empty:
            options = (
                "Name it with columns.error=HEADING or columns.value=HEADING, or say what several hold with across=."
            )
            raise table.refusal("there is no column for error or value", options)
        self.table = table
        self.name.wanted = {role for role in FROM_NAMES if not table.has(role)} - (
            {"run"} if table.has("seed") else set()
        )

    def _of_matrix(self, found: matrix.Matrix, reading: Reading) -> pd.DataFrame:
        labels = self.name.found | {role: float(self.name.found.get(role, "nan")) for role in ("dim", "budget")}
        columns, self.curves, self.layout = matrix.runs_of(found, labels["dim"])  # type: ignore[arg-type]
        is_as_in_cec = self.curves is not None and (self.name.has_function or self.curves.unit == SHARE_OF_BUDGET)
        quantity = "error" if is_as_in_cec and not reading.maximise else "value"
        quantity = reading.metric if reading.metric in ("error", "value") else quantity
        floor = SOLVED if is_as_in_cec and quantity == "error" else np.nan
        return pd.DataFrame(
            columns | labels | {"quantity": quantity, "floor": floor, "is_stated": reading.metric == quantity}
        )

    def _of_table(self, table: Table, has_namesakes: bool, reading: Reading, remarks: Remarks) -> pd.DataFrame:
        if len(table.cells) > 1 and not table.has("iteration", "evaluations", "algorithm", "function"):
            self.name.found.pop("run", None)  # several rows are several runs
        for role, text in self.name.found.items():
            table.put(role, text)
        is_mean = self.curves is None and paper.holds_means(table, reading, has_namesakes)
        rows = read_rows(table, is_mean, reading, remarks)
        if self.curves:
            self.curves = series.checked(self.curves, rows, self.place, reading, remarks)
        elif not is_mean:
            rows, self.curves = log.folded(table, rows, self.name.found.get("run", "1"), reading, remarks)
        if table.has("iteration") and not self.curves:
            heading = table.roles.pop("iteration")
            rows[SPARE + heading] = table.cells[heading]
        self.layout = "; ".join(table.layout) or f"a row for each {'mean' if is_mean else 'run'}"
        self.layout = (
            f"means{' and SDs' if table.has('sd') else ''}, with {self.layout}"
            if is_mean and table.layout
            else self.layout
        )
        self.uses = {role: heading for role, heading in table.roles.items() if heading not in table.made}
        self.unused = [heading for heading in (*table.spare, *table.ignored) if heading not in table.made]
        return rows

    def runs(self, has_namesakes: bool, reading: Reading, remarks: Remarks) -> pd.DataFrame:
        """To be called once its name is interpreted."""
        if self.numbers:
            rows = self._of_matrix(self.numbers, reading)
        else:
            assert self.table
            rows = self._of_table(self.table, has_namesakes, reading, remarks)
        self.table = self.numbers = None
        if self.curves:
            rows = rows.assign(curve=self.curves.values, curve_at=self.curves.at, curve_unit=self.curves.unit)
        return rows
