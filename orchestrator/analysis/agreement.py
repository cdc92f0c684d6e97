"""How near each reading of a method comes to a paper's figures."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy import stats

from orchestrator.analysis.replication import AGREES, BETTER, ERRORS, EVALUATIONS, NOT_COMPARABLE, WORSE

# Beyond these typical factors, a reconstruction is another method than the one that the paper ran.
FAR: dict[tuple[str, ...], float] = {EVALUATIONS: 2.0, ERRORS: 10.0}
_FIGURE = ["table", "method", "function", "dim", "measure"]


def comparable(table: pd.DataFrame) -> pd.DataFrame:
    return table[table["verdict"] != NOT_COMPARABLE]


def is_default(table: pd.DataFrame) -> pd.Series:
    return (table["reading"] == "") & (table["algo"] == table["method"])


def agreement(table: pd.DataFrame, by: list[str]) -> pd.DataFrame:
    """How many figures get each verdict, the share of the comparable ones that agree, and the typical gaps."""
    verdicts = [AGREES, BETTER, WORSE, NOT_COMPARABLE]
    counts = (
        table.assign(**{name: table["verdict"] == name for name in verdicts}).groupby(by, sort=False)[verdicts].sum()
    )
    known = comparable(table)
    error_factors = known[known["measure"].isin(ERRORS)].groupby(by)["factor"]
    rates = known[known["measure"] == "success_rate"]
    points = (rates["measured"] - rates["published"]).abs()
    return counts.assign(
        share=counts[AGREES] / counts[verdicts[:3]].sum(axis=1),
        error_factor=error_factors.median(),
        evaluations_factor=known[known["measure"].isin(EVALUATIONS)].groupby(by)["factor"].median(),
        unsolved=error_factors.count(),
        rate_points=points.groupby([rates[key] for key in by]).mean(),
    ).reset_index()


def _typical(factors: pd.DataFrame) -> pd.Series:
    """By column. A figure that only some readings solve, as the paper did, is no gap for those."""
    return factors.dropna(how="all").fillna(1.0).median()


def nearest_reading(table: pd.DataFrame, method: str, measures: Sequence[str]) -> tuple[str, float] | None:
    """The label with the least typical factor, and that factor, on the figures by which all readings can be judged."""
    own = comparable(table[(table["method"] == method) & (table["reading"] == "") & table["measure"].isin(measures)])
    own = own[own.groupby(_FIGURE)["algo"].transform("nunique") == own["algo"].nunique()]
    typical = _typical(own.drop_duplicates([*_FIGURE, "algo"]).pivot(index=_FIGURE, columns="algo", values="factor"))
    if typical.isna().all():
        return None
    nearest = method if typical.get(method) == typical.min() else str(typical.idxmin())
    return nearest, float(typical[nearest])


def readings(table: pd.DataFrame) -> pd.DataFrame:
    """Each other reading against the default, on the figures that are comparable under both."""
    known = comparable(table).assign(agrees=lambda t: t["verdict"] == AGREES)
    defaults = known.loc[is_default(known), [*_FIGURE, "agrees", "factor"]]
    pairs = known[~is_default(known)].merge(defaults, on=_FIGURE, suffixes=("", "_default"))
    pairs["gained"] = pairs["agrees"] & ~pairs["agrees_default"]
    pairs["lost"] = ~pairs["agrees"] & pairs["agrees_default"]
    factors = ["factor_default", "factor"]
    pairs[factors] = pairs[factors].dropna(how="all").fillna(1.0)
    # A reading of the protocol is judged on all methods together, each in its default reading.
    pairs = pairs[(pairs["reading"] == "") | (pairs["algo"] == pairs["method"])]
    pairs.loc[pairs["reading"] != "", ["method", "algo"]] = "all methods"
    found = pairs.groupby(["method", "algo", "reading"], sort=False).agg(
        figures=("agrees", "size"), default=("agrees_default", "sum"), other=("agrees", "sum"),
        gained=("gained", "sum"), lost=("lost", "sum"), fitted=("fitted", "any"),
        default_factor=("factor_default", "median"), other_factor=("factor", "median"),
    )  # fmt: skip
    # The sign test, on the figures where the two readings differ.
    p = 2 * stats.binom.cdf(np.minimum(found["gained"], found["lost"]), found["gained"] + found["lost"], 0.5)
    matches = np.where(p < 0.05, np.where(found["other"] > found["default"], "the other", "the default"), "undecided")
    return found.drop(columns=["gained", "lost"]).assign(matches=matches).reset_index()
