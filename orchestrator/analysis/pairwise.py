"""Each method against the control, problem by problem."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import stats

from orchestrator.analysis.runs import CELL, PROBLEM, stretches

ALPHA = 0.05
WIN, TIE, LOSS = "+", "=", "-"  # for the control
INCOMPLETE, TOO_FEW, UNPAIRED = "incomplete", "too few runs", "unpaired"
HEADLINE = ("overall", "rank-sum")
TESTS = (HEADLINE, *((measure, test) for measure in ("error", "evaluations") for test in ("rank-sum", "signed-rank")))

Sample = NDArray[np.float64]


def holm(p: ArrayLike) -> Sample:
    """Holm's step-down adjustment. NaN entries stay NaN and do not count."""
    values = np.asarray(p, dtype=float)
    order = np.argsort(values)[: np.isfinite(values).sum()]
    adjusted = np.full(len(values), np.nan)
    adjusted[order] = np.minimum(1.0, np.maximum.accumulate(values[order] * np.arange(len(order), 0, -1)))
    return adjusted


def rank_sum(control: Sample, other: Sample) -> tuple[float, float]:
    """The two-sided p, and A12: the chance that a run of the control is lower, with ties counting half."""
    if min(control.min(), other.min()) == max(control.max(), other.max()):
        return 1.0, 0.5
    result = stats.mannwhitneyu(other, control)
    return float(result.pvalue), float(result.statistic) / (len(control) * len(other))


def signed_rank(control: Sample, other: Sample) -> tuple[float, float]:
    """The two-sided p, and the share of the signed ranks that favours the control."""
    gaps = other - control
    if not gaps.any():
        return 1.0, 0.5
    ranks = stats.rankdata(np.abs(gaps[gaps != 0]))
    return float(stats.wilcoxon(gaps).pvalue), float(ranks[gaps[gaps != 0] > 0].sum() / ranks.sum())


def smallest_p(test: str, n: int, m: int) -> float:
    """The p of two samples of these sizes that do not overlap."""
    return 2 / math.comb(n + m, min(n, m, 200)) if test == "rank-sum" else 2.0 ** (1 - min(n, 1000))


def scores(runs: pd.DataFrame) -> dict[str, Sample]:
    """What each measure ranks; lower is better."""
    problems = [runs[key] for key in PROBLEM]
    spent = runs["evaluations_to_target"].where(runs["reached"])
    is_timed = (spent.notna() | ~runs["reached"]).groupby(problems, observed=True).transform("all")
    error_rank = runs["error"].groupby(problems, observed=True).rank(method="dense")
    # A run that misses the target is charged the whole budget, even if it stopped early.
    charge = runs["budget"].fillna(runs["evaluations"].groupby(problems, observed=True).transform("max"))
    missed = charge.where(runs["evaluations"].notna())
    effort = runs["evaluations_to_target"].fillna(missed).where(runs["tolerance"].notna(), runs["evaluations"])
    return {
        "overall": error_rank.mask(runs["reached"], -1 / spent.where(is_timed, 1.0)).to_numpy(),
        "error": runs["counted_error"].to_numpy(),
        "evaluations": effort.to_numpy(),
    }


def _compare(
    measures: dict[str, Sample], seeds: NDArray[Any], sound: NDArray[np.bool_], control: slice, other: slice
) -> Iterator[tuple[Any, ...]]:
    is_complete = sound[control].all() and sound[other].all()
    for measure, test in TESTS:
        a, b = measures[measure][control], measures[measure][other]
        if np.isnan(a[sound[control]]).any() or np.isnan(b[sound[other]]).any():
            continue  # results from elsewhere may have no evaluations
        if not is_complete:
            yield measure, test, np.nan, np.nan, np.nan, INCOMPLETE
        elif test == "signed-rank" and not np.array_equal(seeds[control], seeds[other]):
            yield measure, test, np.nan, np.nan, np.nan, UNPAIRED
        else:
            if test == "rank-sum":
                p, a12 = rank_sum(a, b)
                lean = a12
            else:
                p, lean = signed_rank(a, b)
            enough = min(len(a), len(b)) > 1 and smallest_p(test, len(a), len(b)) < ALPHA
            yield measure, test, p if enough else np.nan, a12, lean, "" if enough else TOO_FEW


def marks(p: pd.Series, lean: pd.Series) -> pd.Series:
    return pd.Series(np.where(p < ALPHA, np.where(lean > 0.5, WIN, LOSS), TIE), index=p.index).where(p.notna())


def pairwise(runs: pd.DataFrame, control: str) -> pd.DataFrame:
    """One row for each problem, method, measure and test.

    Holm's correction runs over all the comparisons of one dimension and setting, for each measure and test.
    """
    measures, seeds = scores(runs), runs["seed"].to_numpy()
    sound = (runs["valid"] & ~runs["below_optimum"]).to_numpy()
    cells = dict(stretches(runs, CELL))
    rows = []
    for (*problem, algo), other in cells.items():
        own = cells.get((*problem, control))
        if own is not None and algo != control:
            sizes = sound[own].sum(), sound[other].sum()
            rows += [
                (*problem, algo, control, *sizes, *found) for found in _compare(measures, seeds, sound, own, other)
            ]
    columns = [*CELL, "control", "control_runs", "runs", "measure", "test", "p", "a12", "lean", "verdict"]
    table = pd.DataFrame(rows, columns=columns).astype({"p": float, "a12": float, "lean": float, "verdict": object})
    families = table.groupby(["dim", "setting", "measure", "test"])["p"]
    table.insert(columns.index("p") + 1, "p_adjusted", families.transform(holm))
    table["verdict"] = marks(table["p_adjusted"], table["lean"]).fillna(table["verdict"])
    table["winner"] = np.select([table["verdict"] == WIN, table["verdict"] == LOSS], [control, table["algo"]], "")
    return table


def headline(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["measure"] == HEADLINE[0]]


def tally(table: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """The control's wins, ties and losses, and the comparisons that have no verdict."""
    verdict = table["verdict"]
    counts = table.assign(
        wins=verdict == WIN, ties=verdict == TIE, losses=verdict == LOSS, undecided=~verdict.isin([WIN, TIE, LOSS])
    )
    return counts.groupby(by, sort=False)[["wins", "ties", "losses", "undecided"]].sum().reset_index()
