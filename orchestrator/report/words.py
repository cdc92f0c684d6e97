"""How numbers, methods and settings are put into words."""

import math
import re
from collections.abc import Sequence
from typing import Any

import pandas as pd

from orchestrator.analysis.runs import Group
from orchestrator.analysis.summary import run_counts
from orchestrator.phrases import span

BLANK = "–"
INCOMPLETE, INFEASIBLE = "†", "§"
RECONSTRUCTION = "‡"
RECONSTRUCTION_NOTE = f"{RECONSTRUCTION} marks a reconstruction: our guess at a method, not its authors' work."


def number(value: Any, form: str = ".2e") -> str:
    if pd.isna(value):
        return BLANK
    return "0" if value == 0 and form.endswith("e") else "inf" if math.isinf(value) else format(value, form)


def _file_name(text: str) -> str:
    return re.sub(r"[^\w.-]+", "_", text).replace(".", "p")


def slug(group: Group) -> str:
    size = "all" if group.dim is None else f"d{group.dim}"
    return _file_name(f"{size} {group.setting}".strip())


def file_names(names: Sequence[str]) -> list[str]:
    """One for each name, different even where the file system ignores case."""
    plain = [_file_name(name)[:60].strip("_") for name in names]
    is_clear = len({name.lower() for name in plain}) == len(plain)
    return plain if is_clear else [f"{k}_{name}" for k, name in enumerate(plain, 1)]


def method_names(summary: pd.DataFrame) -> dict[str, str]:
    """Each label as it is shown, in order. A reconstruction carries its mark wherever it is named."""
    methods = summary.drop_duplicates("algo").sort_values("algo")
    pairs = zip(methods["algo"], methods["fidelity"], strict=True)
    return {algo: algo + (RECONSTRUCTION if fidelity == "reconstruction" else "") for algo, fidelity in pairs}


def reconstruction_note(summary: pd.DataFrame) -> str:
    return RECONSTRUCTION_NOTE if (summary["fidelity"] == "reconstruction").any() else ""


def meaning_of_marks(control: str) -> str:
    return (
        f"+ means that {control} is significantly better than that method, - that it is worse, and = that no "
        "difference was found."
    )


def protocol(cells: pd.DataFrame) -> str:
    """The runs and the budget behind some cells."""
    counts = run_counts(cells).dropna()
    runs = (
        f"{span(counts.min(), counts.max())} run{'' if counts.max() == 1 else 's'}"
        if len(counts)
        else "Runs not stated"
    )
    budgets, cycles = cells["budget"].dropna(), cells["cycles"].dropna()
    if budgets.empty:
        return f"{runs}, budget not stated"
    per_dim = (cells["budget"] / cells["dim"]).dropna()
    follows_dim = budgets.nunique() > 1 and per_dim.nunique() == 1
    budget = f"{per_dim.iloc[0]:,.0f} × D" if follows_dim else span(budgets.min(), budgets.max())
    or_cycles = f" or {span(cycles.min(), cycles.max())} cycles" if len(cycles) else ""
    return f"{runs}, budget {budget} evaluations{or_cycles}"


def feasible_mark(infeasible: int, runs: int) -> str:
    """Nothing if all runs are feasible, and otherwise never 100 %."""
    return f" {INFEASIBLE}{min(1 - infeasible / runs, 0.99):.0%}" if infeasible else ""
