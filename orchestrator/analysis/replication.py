"""Published figures against measured ones, cell by cell. docs/replication.md states the rule."""

import math
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from orchestrator.analysis.runs import stretches
from orchestrator.plan.cell import FITTED_HERE

CONFIDENCE = 0.99
SOLVED = 1e-8
FEWEST_RUNS = 5
_SPENT = 0.99  # of the budget, as a last cycle may not fit
AGREES, BETTER, WORSE, NOT_COMPARABLE = "agrees", "better", "worse", "not comparable"
FITTED_NOTE = "the reading was fitted here"
ERRORS, EVALUATIONS = ("mean_error", "mean_value"), ("mean_evaluations", "mean_evaluations_successful")
MEASURES = (*ERRORS, "success_rate", *EVALUATIONS)
COLUMNS = ["table", "method", "algo", "reading", "fidelity", "function", "dim", "measure", "published", "measured",
           "low", "high", "runs", "verdict", "note", "fitted", "published_size", "measured_size", "factor"]  # fmt: skip


class Finding(NamedTuple):
    measured: float
    low: float  # the range in which the published figure agrees
    high: float
    verdict: str
    note: str = ""


def _verdict(published: float, low: float, high: float, higher_is_better: bool = False) -> str:
    if low <= published <= high:
        return AGREES
    return BETTER if (published > high) != higher_is_better else WORSE


def rounding(row: Mapping[str, Any]) -> float:
    """Half a unit of the last digit printed, or of a coarser resolution that the paper states."""
    if row["value"] == "0":  # papers print a bare 0 for no error at all
        return (row.get("resolution") or 0.0) / 2
    return max(10.0 ** int(Decimal(row["value"]).as_tuple().exponent), row.get("resolution") or 0.0) / 2


def compare_means(sample: np.ndarray, published: float, runs: float, sd: float | None, slack: float) -> Finding:
    """Welch's interval for the other mean, with our SD in place of theirs if they give none."""
    mean, ours = float(sample.mean()), float(sample.var(ddof=1)) / len(sample)
    theirs = (ours * len(sample) if sd is None else sd**2) / runs
    reach = 0.0
    if ours + theirs:
        share = ours / (ours + theirs)
        freedom = 1 / (share**2 / (len(sample) - 1) + (1 - share) ** 2 / max(runs - 1, 1))
        reach = stats.t.ppf((1 + CONFIDENCE) / 2, len(sample) - 1 if sd is None else freedom) * math.sqrt(ours + theirs)
    low, high = mean - reach - slack, mean + reach + slack
    return Finding(mean, low, high, _verdict(published, low, high))


def compare_rates(successes: int, count: int, published: float, runs: int) -> Finding:
    """The published percentages that Fisher's exact test cannot tell from ours."""
    theirs = np.arange(runs + 1)
    law = stats.hypergeom(count + runs, successes + theirs, count)
    plausible = theirs[2 * np.minimum(law.cdf(successes), law.sf(successes - 1)) >= 1 - CONFIDENCE]
    low, high = max(0.0, 100 * (plausible.min() - 0.5) / runs), min(100.0, 100 * (plausible.max() + 0.5) / runs)
    return Finding(100 * successes / count, low, high, _verdict(published, low, high, higher_is_better=True))


def _compare_errors(runs: pd.DataFrame, row: Mapping[str, Any]) -> Finding:
    first = runs.iloc[0]
    offset = np.nan_to_num(first["optimum"]) if row["measure"] == "mean_value" else 0.0
    published, errors = float(row["value"]) - offset, runs["error"].to_numpy()
    found = compare_means(errors, published, row["runs"], row.get("sd"), rounding(row))
    floor = np.fmax(SOLVED, first["target"])
    if first["quantity"] == "error" and found.low <= floor:  # below the floor, every error is as good as another
        low, high = min(found.low, -floor), max(found.high, floor) + (rounding(row) if found.high < floor else 0.0)
        note = "both solved" if max(found.measured, published) <= floor else ""
        found = Finding(found.measured, low, high, _verdict(max(published, low), low, high), note)
    return found._replace(measured=found.measured + offset, low=found.low + offset, high=found.high + offset)


def _compare(runs: pd.DataFrame, row: Mapping[str, Any], rate: float | None) -> Finding:
    def refusal(why: str) -> Finding:
        return Finding(np.nan, np.nan, np.nan, NOT_COMPARABLE, why)

    measure = row["measure"]
    if not runs["valid"].all() or runs["below_optimum"].any():
        return refusal("some runs are failed, missing or unsound")
    if len(runs) < FEWEST_RUNS:
        return refusal(f"fewer than {FEWEST_RUNS} runs")
    if measure not in ("mean_value", "mean_evaluations") and runs["quantity"].iloc[0] != "error":
        return refusal("the optimum is not known")
    if measure in ERRORS:
        if runs["infeasible"].any():
            return refusal("some runs ended infeasible")
        return _compare_errors(runs, row)
    published = float(row["value"])
    if measure == "success_rate":
        return compare_rates(int(runs["success"].sum()), len(runs), published, row["runs"])
    if measure == "mean_evaluations":
        # An outcome too rare to show in our runs may be in theirs: the share that n runs can miss, of the budget.
        sample = runs["evaluations"].to_numpy()
        unseen = 1 - (1 - CONFIDENCE) ** (1 / len(sample)) if np.ptp(sample) == 0 else 0.0
        return compare_means(sample, published, row["runs"], row.get("sd"), rounding(row) + unseen * sample[0])
    sample = runs["evaluations_to_target"].dropna().to_numpy()
    if len(sample) < FEWEST_RUNS:
        return refusal(f"fewer than {FEWEST_RUNS} successful runs")
    return compare_means(
        sample, published, max(1.0, row["runs"] * (100 if rate is None else rate) / 100), row.get("sd"), rounding(row)
    )


def _sizes(cell: pd.Series, row: Mapping[str, Any], measured: float) -> tuple[float, float, float]:
    """The two figures as errors, evaluations or rates, and the factor between them.

    Two solved errors have none, nor have two counts that are merely the budget.
    """
    both = np.array([float(row["value"]), measured])
    if row["measure"] == "success_rate":
        return both[0], both[1], np.nan
    if row["measure"] == "mean_evaluations" and both.min() >= _SPENT * cell["budget"]:
        return both[0], both[1], np.nan
    floor = 0.0
    if row["measure"] in ERRORS and cell["quantity"] == "error":
        both -= cell["optimum"] if row["measure"] == "mean_value" else 0.0
        # A figure that prints as the optimum says nothing below its last digit.
        floor = max(np.fmax(SOLVED, cell["target"]), rounding(row) if both[0] <= rounding(row) else 0.0)
        both = np.maximum(both, floor)
    return both[0], both[1], both.max() / both.min() if both.min() > 0 and both.max() > floor else np.nan


def replicating_cells(runs: pd.DataFrame, replicates: Mapping[str, Mapping[str, str]]) -> pd.DataFrame:
    """The runs that follow the experiment's protocol, with the published method and the reading of each."""
    own = runs[runs["cell"].isin(replicates)]
    own = own.assign(algo=own["own_label"])  # a paper knows no display names
    about = pd.DataFrame.from_dict(dict(replicates), orient="index", columns=["method", "reading", "fitted"])
    about = about.rename(columns={"method": "published_as"}).astype(object).fillna("")
    return own.assign(**{name: own["cell"].map(about[name]) for name in about})


def replicate(runs: pd.DataFrame, published: list[dict[str, Any]]) -> pd.DataFrame:
    """One row for each published figure and each cell that reruns it."""
    rows: dict[tuple[Any, ...], list[dict[str, Any]]] = {}
    for row in published:
        if row["measure"] in MEASURES:
            rows.setdefault((row["algorithm"], row["function"]), []).append(row)
    found = []
    for _, rows_of_cell in stretches(runs, ["cell"]):
        own = runs.iloc[rows_of_cell]
        cell = own.iloc[0]
        figures = [
            r for r in rows.get((cell["published_as"], cell["function_name"]), []) if r["dim"] in (None, cell["dim"])
        ]
        rate = next((float(row["value"]) for row in figures if row["measure"] == "success_rate"), None)
        for row in figures:
            finding = _compare(own, row, rate)
            if excuse := row["excluded"] or (FITTED_NOTE if cell["fitted"] == FITTED_HERE else ""):
                finding = finding._replace(verdict=NOT_COMPARABLE, note=excuse)
            about = (row["table"], cell["published_as"], cell["algo"], cell["reading"], cell["fidelity"])
            place = (cell["function_name"], cell["dim"], row["measure"], float(row["value"]))
            outcome = (*finding[:3], len(own), finding.verdict, finding.note, cell["fitted"] != "")
            found.append((*about, *place, *outcome, *_sizes(cell, row, finding.measured)))
    return pd.DataFrame(found, columns=COLUMNS)
