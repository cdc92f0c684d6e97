"""Compares a plan with what a study already holds, and finds the runs that are left to compute."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from orchestrator.phrases import plural
from orchestrator.plan.grid import Plan
from orchestrator.store.files import StoreError
from orchestrator.store.outdated import CodeCheck, Fields
from orchestrator.store.schema import CELL_FIELDS
from orchestrator.store.study import Study


class _Row(NamedTuple):
    cell: str
    seed: int
    status: str
    code: str
    best: float | None


def _read(study: Study) -> tuple[dict[Path, list[_Row]], dict[str, Fields]]:
    """Each shard's rows, and the cells that they belong to.

    It reads every column, so that damage anywhere in a shard is found before a sweep relies on it.
    """
    names = [*CELL_FIELDS, "cell", "seed", "status", "best"]
    tables = study.shards(keep=lambda table: table.select(names))
    if not tables:
        return {}, {}
    whole = pa.concat_tables(table for _, table in tables).combine_chunks()
    rows = iter(map(_Row, *(whole[name].to_pylist() for name in _Row._fields)))
    shards = {file: list(itertools.islice(rows, len(table))) for file, table in tables}
    firsts = pc.index_in(pc.unique(whole["cell"]), whole["cell"])
    return shards, {cell["cell"]: cell for cell in whole.take(firsts).to_pylist()}


class Survey:
    """Making one changes nothing, so a command that is refused afterwards leaves the study as it was."""

    def __init__(self, study: Study, plan: Plan) -> None:
        self.study, self._plan, self.manifest = study, plan, study.manifest()
        self._planned, self._seeds = {cell.id for cell in plan.cells}, set(plan.seeds)
        shards, stored_cells = _read(study)
        self._check = CodeCheck(plan, self.manifest.cells | stored_cells, self.manifest.reused)
        self._warning = self._settle_outdated(shards)
        self._done: dict[str, dict[int, float | None]] = defaultdict(dict)  # by cell and seed, the best value
        self._conflicts, self._has_made_room = 0, False
        self._retiring = {file: self._rows_to_retire(rows) for file, rows in shards.items()}
        self.missing = {cell: [seed for seed in plan.seeds if seed not in self._done[cell.id]] for cell in plan.cells}
        # Or a plan that never ran, and an old version of a method, would stay in every report as missing.
        for cell_id, cell in list(self.manifest.cells.items()):
            is_abandoned = cell_id not in self._planned and not self._done[cell_id]
            never_ran = cell_id not in stored_cells and not study.damaged
            if is_abandoned and (never_ran or self._check.has_old_method(cell_id, cell["code"])):
                del self.manifest.cells[cell_id]

    def _what_changed(self, outdated: Counter[tuple[str, str]]) -> str:
        names, reasons = dict[str, None](), dict[str, None]()
        for cell_id, code in outdated:
            for name, known in self._check.changes(cell_id, code).items():
                names[name] = None
                reasons |= dict.fromkeys(known)
        runs = f"{plural(outdated.total(), 'run')} in {self.study.path}"
        sentences = [f"The code of {', '.join(names)} has changed since {runs} were computed.", *reasons]
        variants = others = 0
        for (cell_id, code), count in outdated.items():
            if cell_id not in self._planned and self._check.has_old_method(cell_id, code):
                variants += count
            elif cell_id not in self._planned:
                others += count
        if variants:
            sentences.append(
                f"{variants:,} of the runs have other parameters than this sweep, perhaps an old default; once set "
                "aside, they leave the study's plan."
            )
        if others:
            sentences.append(
                f"{others:,} of the runs are other methods' on this sweep's problems; once set aside, they count as "
                "missing until a sweep names them."
            )
        return " ".join(sentences)

    def _settle_outdated(self, shards: dict[Path, list[_Row]]) -> str:
        """Follows `stale=`, and returns what the user must be told."""
        stored: Counter[tuple[str, str]] = Counter()
        for rows in shards.values():
            stored.update((row.cell, row.code) for row in rows if row.status == "ok")
        outdated = Counter({key: count for key, count in stored.items() if self._check.is_outdated(*key)})
        if not outdated:
            return ""
        fact = self._what_changed(outdated)
        if self._plan.options.stale == "refuse":
            raise StoreError(
                f"{fact} Nothing was run. Add stale=recompute to move them to superseded/ and compute this sweep "
                "afresh, or stale=reuse if the change cannot alter results."
            )
        if self._plan.options.stale == "recompute":
            return f"{fact} They are moved to superseded/, and this sweep's runs are computed again."
        for cell_id, code in outdated:
            self._check.accept(cell_id, code)
        return f"{fact} They are reused."

    def _rows_to_retire(self, rows: list[_Row]) -> list[bool]:
        """Failed runs that are tried again, repeats, and outdated runs. The others that are sound count as done."""
        retired = []
        for row in rows:
            is_retried = row.status != "ok" and row.cell in self._planned and row.seed in self._seeds
            is_repeat = row.status == "ok" and row.seed in self._done[row.cell]
            self._conflicts += is_repeat and repr(self._done[row.cell][row.seed]) != repr(row.best)
            retired.append(is_retried or is_repeat or self._check.is_outdated(row.cell, row.code))
            if row.status == "ok" and not retired[-1]:
                self._done[row.cell][row.seed] = row.best
        return retired

    @contextmanager
    def entered(self, warn: Callable[[str], None]) -> Iterator[None]:
        """Saves the manifest, so that others see the plan. If nothing is stored in here, the plan is taken back."""
        file = self.study.path / "study.json"
        if file in self.study.damaged:
            warn(f"{file} is damaged ({self.study.damaged[file]}). It is now {self.study.set_aside(file)}.")
        before = self.study.manifest() if file.exists() else None
        self.study.save(self.manifest)
        try:
            yield
        finally:
            with suppress(StoreError, OSError):  # the cause, such as a full disk, is being reported
                if self._has_made_room:
                    self.study.save(self.manifest)  # a copy that was made on the way is now an older one
                elif before:
                    self.study.save(replace(before, history=self.manifest.history))
                else:
                    file.unlink()

    def make_room(self, warn: Callable[[str], None]) -> None:
        """Sets damaged shards aside and retires the runs that are replaced. Call it once a new one is in."""
        if self._has_made_room:
            return
        self._has_made_room = True
        if self._warning:
            warn(self._warning)
        if self._conflicts:
            warn(f"{self._conflicts:,} runs repeat a stored seed with another result. They are moved to superseded/.")
        for file, cause in list(self.study.damaged.items()):
            place = self.study.set_aside(file)
            warn(f"{file} is damaged ({cause}). It is now {place}. The runs that cannot be read count as missing.")
        for file, retired in self._retiring.items():
            self.study.move(file, retired, "superseded")
