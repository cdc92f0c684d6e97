"""Verdicts on a paper's headline claims. docs/replication.md states the rule."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from orchestrator.analysis.agreement import FAR, nearest_reading
from orchestrator.analysis.claim_kinds import KINDS, OUTCOMES, Claim, Side
from orchestrator.analysis.pairwise import RANK_SUM
from orchestrator.analysis.replication import ERRORS, EVALUATIONS, FEWEST_RUNS
from orchestrator.phrases import listed
from orchestrator.plan.cell import FITTED_HERE

HOLDS, WEAKER, FAILS, UNTESTED = "holds", "holds, but weaker", "does not hold", "not tested"
UNDECIDED = "is not decided"
_KEPT_SHARE = 0.8  # of the published margin
_BLANK = {
    "claim": "", "algo": "", "published": "", "measured": "", "verdict": UNTESTED, "reconstructed": "", "runs": np.nan,
    "fitted": False, "against": "", "too_far": "", "part": "", "note": "",
}  # fmt: skip
Row = dict[str, Any]


@dataclass
class _Rivals:
    """The reading of each rival that is nearest to the paper's figures for it."""

    deciding: list[str] = field(default_factory=list)
    far: dict[str, float] = field(default_factory=dict)  # with typical factors; a fully defined one still decides
    defaults: dict[str, str] = field(default_factory=dict)  # of the fully defined ones that run in another reading

    @property
    def against(self) -> list[str]:
        return self.deciding or list(self.far)


def _rivals(claim: Claim, runs: pd.DataFrame, replication: pd.DataFrame) -> _Rivals:
    rivals = _Rivals()
    kinds = (EVALUATIONS, ERRORS) if claim["measure"] in ("evaluations", "success_rate") else (ERRORS, EVALUATIONS)
    for method in claim["against"]:
        own = runs[runs["published_as"] == method]
        labels = own.loc[own["name"] == method, "algo"]
        algo = default = labels.iloc[-1] if len(labels) else None
        is_far, factor = False, np.nan
        for measures in kinds:
            if nearest := nearest_reading(replication, method, measures):
                (algo, factor), is_far = nearest, nearest[1] > FAR[measures]
                break
        fidelities = set(own.loc[own["algo"] == algo, "fidelity"])
        if not fidelities:
            continue
        if is_far:
            rivals.far[str(algo)] = factor
        if not (is_far and "reconstruction" in fidelities):
            rivals.deciding.append(str(algo))
        if default not in (None, algo) and "reconstruction" not in fidelities:
            rivals.defaults[str(algo)] = str(default)
    return rivals


def _verdict(claim: Claim, whole: Side, published: Side, measured: Side) -> str:
    """A part of the table that leans the other way, or neither, is no instance of the claim."""
    if published.margin == 0 or published.margin * whole.margin < 0:
        return UNTESTED
    kept = measured.margin / published.margin
    if kept >= _KEPT_SHARE:
        return HOLDS
    keeps_direction = kept >= 0.5 if claim["kind"] == "best" else kept > 0
    return WEAKER if keeps_direction else FAILS


@dataclass(frozen=True)
class _Case:
    """One claim, with the runs and published figures that it is about."""

    claim: Claim
    runs: pd.DataFrame
    figures: pd.DataFrame
    whole: Side
    rivals: _Rivals

    def _contest(self, algo: str, against: list[str]) -> pd.DataFrame:
        """A fitted reading of the claim's own method would merely repeat its table where it was fitted."""
        runs = self.runs
        is_rival = runs["algo"].isin(against)
        is_own = (runs["algo"] == algo) & (runs["fitted"] != FITTED_HERE)
        return runs[is_rival | (is_own & runs["dim"].isin(runs.loc[is_rival, "dim"]))]

    def _sides(self, algo: str, own: pd.DataFrame) -> tuple[Side, Side] | None:
        if not (own["algo"] == algo).any():
            return None
        as_published = own.assign(algo=own["published_as"], function=own["function_name"], setting="")
        return KINDS[self.claim["kind"]].shared(self.claim, as_published, self.figures)

    def _in_words(self, names: list[str]) -> str:
        fitted, words = set(self.runs.loc[self.runs["fitted"] != "", "algo"]), []
        for name in names:
            marks = ["fitted"] if name in fitted else []
            if name in self.rivals.far:
                marks.append(f"off by ×{self.rivals.far[name]:.3g}")
            words.append(f"{name} ({', '.join(marks)})" if marks else name)
        return ", ".join(words)

    def _notes(self, algo: str, fewest: int) -> Iterator[str]:
        if self.whole.margin < 0:
            yield f"The paper's own figures put {self.claim['method']} behind, and that is what is checked."
        if self.claim["kind"] == "wins":
            stated = self.figures.loc[self.figures["measure"].isin(OUTCOMES), "runs"].max()
            yield f"By the uncorrected {self.claim.get('test', RANK_SUM)} test."
            if fewest < stated:
                yield f"{fewest} runs find fewer differences than the paper's {stated}."
        defaults = self.rivals.defaults
        by_default = [defaults.get(name, name) for name in self.rivals.against]
        if defaults and (sides := self._sides(algo, self._contest(algo, by_default))):
            verdict = _verdict(self.claim, self.whole, *sides)
            yield f"With the default {listed(defaults.values())}: {sides[1].words} ({verdict})."

    def judged(self, algo: str) -> Row:
        """For one reading of the claim's own method."""
        fitted = self.runs.loc[self.runs["algo"] == algo, "fitted"]
        row: Row = {"algo": algo, "fitted": bool((fitted != "").any())}
        if (fitted == FITTED_HERE).all():
            return row | {"note": "This reading was fitted on all of these problems."}
        own = self._contest(algo, self.rivals.against)
        sides = self._sides(algo, own)
        if sides is None:
            return row | {"note": "The runs cover none of the comparisons that the paper's table gives for it."}
        fewest = int(own.groupby("cell")["valid"].sum().min())
        verdict, count = _verdict(self.claim, self.whole, *sides), sides[1].comparisons
        if verdict == UNTESTED:
            note = "On these problems the paper's own figures do not show it."
        else:
            note = " ".join(self._notes(algo, fewest))
        return row | {
            "published": sides[0].words,
            "measured": sides[1].words,
            "verdict": verdict if self.rivals.deciding or verdict == UNTESTED else UNDECIDED,
            "reconstructed": ", ".join(own.loc[own["fidelity"] == "reconstruction", "algo"].unique()),
            "runs": fewest,
            "against": self._in_words(self.rivals.against),
            "too_far": self._in_words([name for name in self.rivals.far if name not in self.rivals.deciding]),
            "part": f"{count} of its {self.whole.comparisons} comparisons" if count < self.whole.comparisons else "",
            "note": note,
        }


def _within(claim: Claim, table: pd.DataFrame, functions: str) -> pd.DataFrame:
    table = table[table["dim"] == claim.get("dim", table["dim"])]
    return table[table[functions].isin([*claim["functions"], "all"])] if "functions" in claim else table


def _rows(claim: Claim, runs: pd.DataFrame, figures: pd.DataFrame, replication: pd.DataFrame) -> list[Row]:
    figures = _within(claim, figures, "function")
    whole = KINDS[claim["kind"]].whole(claim, figures)
    if whole is None:
        needed = claim["against"] if claim["kind"] == "wins" else [claim["method"], *claim["against"]]
        measure = "wins, ties or losses" if claim["kind"] == "wins" else claim["measure"]
        return [{"note": f"It needs published figures of {measure} for {listed(needed)}."}]
    runs = _within(claim, runs[runs["reading"] == ""], "function_name")
    runs = runs[runs.groupby("cell")["valid"].transform("sum") >= FEWEST_RUNS]
    rivals = _rivals(claim, runs, replication)
    readings = runs.loc[runs["published_as"] == claim["method"], "algo"].unique()
    if not len(readings) or not rivals.against:
        absent = listed(claim["against"]) if len(readings) else claim["method"]
        return [{"note": f"It needs at least {FEWEST_RUNS} runs of {absent} under the paper's protocol."}]
    case = _Case(claim, runs, figures, whole, rivals)
    return [case.judged(algo) for algo in readings]


def judge(
    claims: list[Claim], runs: pd.DataFrame, published: list[dict[str, Any]], replication: pd.DataFrame
) -> pd.DataFrame:
    """A row for each claim and each reading of its method."""
    figures = pd.DataFrame(published).assign(number=lambda table: table["value"].astype(float))
    every_dim = runs["dim"].unique().tolist()  # a table without dimensions speaks of whichever were run
    figures["dim"] = [every_dim if row["dim"] is None else [row["dim"]] for row in published]
    figures = figures.explode("dim").dropna(subset="dim").astype({"dim": int})
    rows = []
    for claim in claims:
        for row in _rows(claim, runs, figures, replication):
            rows.append(_BLANK | {"claim": claim["text"], "algo": claim["method"]} | row)
    return pd.DataFrame(rows, columns=list(_BLANK))
