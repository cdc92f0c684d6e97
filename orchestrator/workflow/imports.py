"""Reads results files, and sets their runs beside the studies'."""

from collections.abc import Sequence

import pandas as pd

from orchestrator.analysis.foreign.adoption import adopt
from orchestrator.analysis.foreign.numbering import matched, only_suite
from orchestrator.analysis.runs import in_words
from orchestrator.analysis.selection import Selection
from orchestrator.phrases import listed
from orchestrator.plan.competitions import COMPETITIONS
from orchestrator.readers.reading import Reading, Remarks
from orchestrator.readers.results import Results, Source, StudyFormat, read_results
from orchestrator.store.schema import SCHEMA
from orchestrator.workflow.studies import has_study_columns


def read(sources: Sequence[Source], reading: Reading) -> Results:
    return read_results(sources, reading, StudyFormat(SCHEMA, has_study_columns))


def _members(suite: str | None) -> dict[int, str]:
    """A suite's functions by their position, unless their names have numbers."""
    if suite is None or suite in (*COMPETITIONS, "bbob"):
        return {}
    from orchestrator.plan.composer import Composer  # only here, as it imports every method
    from orchestrator.plan.config import as_mapping

    functions = Composer().option("suite", suite)["functions"]
    return {number: as_mapping(item)["name"] for number, item in enumerate(functions, 1)}


def _in_suites(rows: pd.DataFrame, cells: pd.DataFrame, reading: Reading, remarks: Remarks) -> pd.DataFrame:
    """The suite is the one that the user names, or the file's path, or the only numbered one of the study."""
    functions = cells.get("function", pd.Series(dtype="str"))
    suites = reading.suite or rows["suite"].replace("", only_suite(functions))
    if reading.suite == "none":
        return rows
    names = matched(
        rows.assign(suite=suites), set(functions.str.casefold()), _members(reading.suite), reading.numbering
    )
    pairs = pd.DataFrame({"old": rows["function"], "new": names})[names != rows["function"]].drop_duplicates()
    if len(pairs):
        hint = "" if reading.suite else " suite= names another suite, or none."
        remarks.say(f"Matched to a suite: {listed(pairs['old'] + ' is ' + pairs['new'], 3)}.{hint}")
    return rows.assign(function=names)


def _picked(cells: pd.DataFrame, selection: Selection) -> pd.DataFrame:
    """The cells that a file which states no dimension or budget may be beside."""
    for key in selection.keys() & {"dim", "budget", "shift"} & set(cells):
        is_picked = cells[key].astype(object).map(in_words).isin(selection[key])
        cells = cells[is_picked] if is_picked.any() else cells
    return cells


def joined(
    results: Results, cells: pd.DataFrame, runs: pd.DataFrame, reading: Reading, selection: Selection
) -> tuple[pd.DataFrame, pd.DataFrame]:
    rows = _in_suites(results.runs, cells, reading, results.remarks)
    new_cells, new_runs, assumptions = adopt(rows, _picked(cells, selection))
    results.remarks.warnings += assumptions
    return pd.concat([cells, new_cells], ignore_index=True), pd.concat([runs, new_runs], ignore_index=True)
