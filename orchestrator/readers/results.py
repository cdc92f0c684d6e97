"""Other people's results, from any files, folders and data frames, as one frame with a row for each run or mean."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

from algorithms.errors import SettingError
from orchestrator.phrases import listed
from orchestrator.readers import account, cells, workbook
from orchestrator.readers.blocks import blocks
from orchestrator.readers.delimited import grid_of, text_of
from orchestrator.readers.file_names import Name, by_pattern, interpret, suite_in
from orchestrator.readers.frame import completed
from orchestrator.readers.grid import Grid
from orchestrator.readers.header import SECTIONS, table_of
from orchestrator.readers.layouts import iohprofiler, matrix, study_columns
from orchestrator.readers.part import Part
from orchestrator.readers.reading import MOST_RUNS, NotResults, Reading, Remarks, check_size
from orchestrator.readers.roles import SEVERAL, given_roles, heading_named
from orchestrator.readers.sources import File, files_of
from orchestrator.readers.table import Table
from orchestrator.readers.targets import settle_targets

Source = tuple[Path | pd.DataFrame, str]  # with its name


@dataclass(frozen=True)
class StudyFormat:
    schema: pa.Schema
    fits: Callable[[Sequence[str]], bool]  # whether these columns are a study's


@dataclass
class Results:
    runs: pd.DataFrame = field(default_factory=pd.DataFrame)
    studies: list[tuple[pd.DataFrame, str]] = field(default_factory=list)  # files that hold a study's own columns
    remarks: Remarks = field(default_factory=Remarks)


def _grid_of_frame(frame: pd.DataFrame, place: str) -> Grid:
    has_labels = any(level is not None for level in frame.index.names) or frame.index.dtype.kind not in "iu"
    return grid_of(frame.to_csv(index=has_labels), place)


class _Reader:
    def __init__(self, reading: Reading, study: StudyFormat | None) -> None:
        self.reading, self.study, self.results = reading, study, Results()
        self.parts: list[Part] = []
        self.logged: list[tuple[Part, pd.DataFrame]] = []  # IOHprofiler's, which need no names
        self.refusals: list[NotResults] = []
        self.headings: set[str] = set()

    def _take_grid(self, grid: Grid, part: Part, is_alone: bool) -> None:
        for title, block in blocks(grid):
            if re.search(r"(?i)\b(run)?times?\b", title):
                self.results.remarks.say(f"Not read, as it holds times: {title.lstrip('# ')}.")
                continue
            name = Name(f"{part.name.text}/{title}".rstrip("/"), part.name.fallback, part.name.above)
            self._take_table(
                table_of(block), replace(part, name=name, place=f"{part.place} {title}".strip()), is_alone and not title
            )

    def _check_name(self, part: Part) -> None:
        if self.reading.files and by_pattern(part.name, self.reading.files) is None:
            raise NotResults(f"The name {part.name.text} does not fit files={self.reading.files}.")

    def _take_table(self, table: Table, part: Part, is_alone: bool) -> None:
        if self.study and self.study.fits(table.headings):
            frame = study_columns.typed(table, self.study.schema, self.reading, self.results.remarks)
            self.results.studies.append((frame, part.source))
            return
        self.headings.update(table.found)
        self._check_name(part)
        part.shape_table(table, is_alone, self.reading, self.results.remarks)
        self.headings.update(set(table.headings) - table.made - {SECTIONS})
        self.parts.append(part)

    def take_frame(self, frame: pd.DataFrame, name: str) -> None:
        if self.study and self.study.fits(list(frame)):
            self.results.studies.append((frame, name))
        else:
            self._take_grid(_grid_of_frame(frame, name), Part(name, name, Name("", name), ""), True)

    def _part(self, file: File, place: str, sheet: str = "") -> Part:
        name = Name(f"{file.name}/{sheet}".rstrip("/"), file.path.absolute().parent.name, file.above)
        return Part(place, file.source, name, suite_in(f"{file.path}/{sheet}"))

    def _grids(self, file: File) -> Iterator[tuple[Grid, Part, bool]]:
        """With whether each is its file's only one."""
        path, remarks = file.path, self.results.remarks
        part = self._part(file, str(path))
        if path.suffix.lower() in workbook.ENDINGS:
            sheets = list(workbook.sheets_of(path, remarks))
            if not sheets:
                raise NotResults(f"{path} is empty.")
            for name, grid in sheets:
                yield grid, self._part(file, grid.place, name if len(sheets) > 1 else ""), len(sheets) == 1
        elif path.suffix == ".parquet":
            try:
                self.take_frame(pd.read_parquet(path), str(path))
            except (OSError, pa.ArrowException) as error:
                raise SettingError(f"Cannot read {path}: {error}") from None
        else:
            text = text_of(path, self.reading.encoding, remarks)
            numbers = matrix.plain_numbers(text)
            if numbers is not None and part.shape_numbers(numbers, self.reading):
                self._check_name(part)
                self.parts.append(part)
            else:
                yield grid_of(text, str(path)), part, True

    def _take_file(self, file: File, is_alone: bool) -> None:
        before, refusals = len(self.parts) + len(self.results.studies), []
        try:
            for grid, part, is_only in self._grids(file):
                try:
                    self._take_grid(grid, part, is_alone and is_only)
                except NotResults as refusal:
                    refusals.append(refusal)
        except NotResults as refusal:
            refusals.append(refusal)
        if refusals and file.is_named and len(self.parts) + len(self.results.studies) == before:
            raise refusals[0]
        self.refusals += refusals

    def take_files(self, files: list[File]) -> None:
        indexed: set[Path] = set()
        for file in files:
            if iohprofiler.is_index(file.path):
                runs, used = iohprofiler.read_index(file.path, self.reading, self.results.remarks)
                part = self._part(file, str(file.path))
                part.layout = iohprofiler.LAYOUT
                self.logged += [(part, runs)] if len(runs) else []
                indexed.update([file.path, *used])
        for file in files:
            if file.path not in indexed:
                self._take_file(file, len(files) == 1)

    def check_options(self) -> None:
        """An option that names a column which no table has is a mistake."""
        known, metric = sorted(self.headings), self.reading.metric
        named = [("metric", metric)] if metric and metric not in ("error", "value") else []
        for role, text in given_roles(self.reading).items():
            names = text.split(",") if role in SEVERAL and text not in known else [text]
            named += [(f"columns.{role}", name.strip()) for name in names]
        for option, name in named:
            if not heading_named(known, name):
                raise SettingError(
                    f"{option}={name} names no column. The headings are {listed(filter(None, known), 30)}."
                )

    def frames(self) -> Iterator[tuple[Part, pd.DataFrame]]:
        interpret([part.name for part in self.parts], self.reading.files)
        meanings = Counter((*part.name.found.items(), len(part.name.wanted)) for part in self.parts)
        for part in self.parts:
            has_namesakes = (
                meanings[(*part.name.found.items(), len(part.name.wanted))] > 2 and "function" in part.name.found
            )
            yield part, part.runs(has_namesakes, self.reading, self.results.remarks)
        yield from self.logged


def _joined(found: list[tuple[Part, pd.DataFrame]]) -> pd.DataFrame:
    sizes = [len(runs) for _, runs in found]
    check_size("The input", sum(sizes), MOST_RUNS, "runs")
    about = pd.DataFrame(
        [(part.place, part.source, part.name.text, part.suite) for part, _ in found],
        columns=["place", "source", "file", "suite_of_path"],
    )
    about["file"] = about["source"].where(about.groupby("source")["place"].transform("size") == 1, about["file"])
    runs = pd.concat([runs for _, runs in found], ignore_index=True)
    return runs.join(about.iloc[np.repeat(np.arange(len(found)), sizes)].reset_index(drop=True))


def read_results(sources: Sequence[Source], reading: Reading, study: StudyFormat | None = None) -> Results:
    reader, skipped = _Reader(reading, study), list[str]()
    given_roles(reading)
    try:
        for source, name in sources:
            if isinstance(source, pd.DataFrame):
                reader.take_frame(source, name)
        reader.take_files(files_of([(path, name) for path, name in sources if isinstance(path, Path)], skipped))
    except NotResults:
        reader.check_options()
        raise
    results, remarks = reader.results, reader.results.remarks
    if reader.refusals and not (reader.parts or reader.logged or results.studies):
        raise reader.refusals[0]
    if reader.parts:
        reader.check_options()
    if not (found := list(reader.frames())):
        return results
    runs = completed(_joined(found), reading, remarks)
    settle_targets(runs, reading, remarks)
    splitting = cells.split_by_spare_columns(runs, remarks)
    runs = cells.without_repeated_files(runs, remarks)
    cells.part_namesakes(runs, remarks)
    cells.number_runs(runs)
    account.tell_layouts([part for part, _ in found], splitting, remarks)
    account.tell_contents(runs, remarks)
    if skipped:
        remarks.say(f"Not read, as they are of other kinds or hold times or solutions: {listed(skipped, 5)}.")
    if reader.refusals:
        more = f" {len(reader.refusals) - 3:,} more are left out too." if len(reader.refusals) > 3 else ""
        remarks.warn(f"Left out, as no layout fits: {' '.join(map(str, reader.refusals[:3]))}{more}")
    results.runs = runs
    return results
