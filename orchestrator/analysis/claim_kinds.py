"""The three kinds of claim, each tallied from a paper's table and from our runs on the same problems."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from orchestrator.analysis.pairwise import LOSS, RANK_SUM, WIN, marks, pairwise
from orchestrator.analysis.replication import SOLVED
from orchestrator.analysis.runs import PROBLEM
from orchestrator.analysis.summary import summarise
from orchestrator.phrases import plural

OUTCOMES = ("wins", "ties", "losses")
_PAPERS_ALPHA = 0.05
_FIGURE = ["algorithm", "function", "dim"]
Claim = Mapping[str, Any]


class Side(NamedTuple):
    words: str
    margin: float  # positive when it favours the claim's method
    comparisons: int  # problems × rivals


class Kind(NamedTuple):
    whole: Callable[[Claim, pd.DataFrame], Side | None]  # the claim as the paper's table has it
    shared: Callable[[Claim, pd.DataFrame, pd.DataFrame], tuple[Side, Side] | None]  # published and measured


def _record(wins: int, losses: int, count: int) -> Side:
    words = f"{plural(wins, 'win')}, {losses} {'loss' if losses == 1 else 'losses'} of {count}"
    return Side(words, (wins - losses) / count, count)


def _published_wins(claim: Claim, published: pd.DataFrame) -> Side | None:
    theirs = published[published["algorithm"].isin(claim["against"])]
    wins, ties, losses = (int(theirs.loc[theirs["measure"] == name, "number"].sum()) for name in OUTCOMES)
    return _record(wins, losses, wins + ties + losses) if wins + ties + losses else None


def _shared_wins(claim: Claim, runs: pd.DataFrame, published: pd.DataFrame) -> tuple[Side, Side] | None:
    """The papers' own test: at 5 %, with no correction."""
    tests = pairwise(runs, claim["method"])
    is_wanted = (tests["measure"] == claim["measure"]) & (tests["test"] == claim.get("test", RANK_SUM))
    tests = tests[is_wanted & tests["p"].notna()].rename(columns={"algo": "algorithm"})
    if tests.empty:
        return None
    tests = tests.astype({"algorithm": str, "function": str})
    theirs = published[published["measure"].isin(OUTCOMES)]
    keys = _FIGURE
    if len(totals := theirs[theirs["function"] == "all"]):
        theirs, keys = totals, ["algorithm", "dim"]
    # A count over a whole suite can only be checked where all of it ran.
    counts = theirs.groupby(keys)["number"].sum()
    is_whole = tests.groupby(keys).size().sub(counts) == 0
    shared = is_whole[is_whole].index.to_frame(index=False)
    tests = tests.merge(shared)
    in_paper = _published_wins(claim, theirs.merge(shared))
    if in_paper is None:
        return None
    signs = marks(tests["p"], tests["lean"], _PAPERS_ALPHA)
    return in_paper, _record((signs == WIN).sum(), (signs == LOSS).sum(), len(signs))


def _average(claim: Claim, table: pd.DataFrame) -> Side:
    """The lead over the best rival: in points for a rate, and as a share of the larger figure for an error."""
    own, others = table[claim["method"]].mean(), table.drop(columns=claim["method"]).mean()
    rivals = ", ".join(f"{value:.3g}" for value in others)
    words = f"{own:.3g} against {rivals}, over {plural(len(table), 'problem')}"
    if claim["measure"] == "success_rate":
        margin = own - others.max()
    else:
        margin = (others.min() - own) / max(abs(others.min()), abs(own), SOLVED)
    return Side(words, margin, len(table) * len(others))


def _best(claim: Claim, table: pd.DataFrame) -> Side:
    costs = -table if claim["measure"] == "success_rate" else table
    own, others = costs[claim["method"]], costs.drop(columns=claim["method"])
    tied, alone = (own <= others.min(axis=1)).sum(), (own < others.min(axis=1)).sum()
    words = f"best or tied on {tied} of {len(table)}, alone on {alone}"
    return Side(words, alone if claim.get("alone") else tied, others.size)


def _figures(claim: Claim, published: pd.DataFrame) -> pd.DataFrame:
    is_named = published["algorithm"].isin([claim["method"], *claim["against"]])
    return published[is_named & (published["measure"] == claim["measure"])].drop_duplicates(_FIGURE)


def _is_contest(claim: Claim, table: pd.DataFrame) -> bool:
    return not table.empty and claim["method"] in table and len(table.columns) > 1


def _side_by_side(claim: Claim, runs: pd.DataFrame, published: pd.DataFrame) -> list[pd.DataFrame]:
    """Problems by methods, published and measured, where both have every method. Solved errors are equal."""
    summary = summarise(runs, claim["method"])
    summary = summary[summary["complete"]].astype({"algo": str, "function": str})
    theirs = _figures(claim, published).rename(columns={"algorithm": "algo"})
    both = summary.merge(theirs[["algo", "function", "dim", "number"]])
    if claim["measure"] == "success_rate":
        both["ours"] = 100 * both["success_rate"]
    else:
        floor = np.where(both["quantity"] == "error", SOLVED, -np.inf)
        offset = both["optimum"].fillna(0) if claim["measure"] == "mean_value" else 0.0
        both["number"], both["ours"] = np.maximum(both["number"] - offset, floor), np.maximum(both["mean"], floor)
    if both.empty:
        return []
    table = both.pivot(index=PROBLEM, columns="algo", values=["number", "ours"]).dropna()
    return [table["number"], table["ours"]] if _is_contest(claim, table["number"]) else []


def _of_means(tally: Callable[[Claim, pd.DataFrame], Side]) -> Kind:
    def whole(claim: Claim, published: pd.DataFrame) -> Side | None:
        figures = _figures(claim, published)
        table = figures.pivot(index=["function", "dim"], columns="algorithm", values="number").dropna()
        return tally(claim, table) if _is_contest(claim, table) else None

    def shared(claim: Claim, runs: pd.DataFrame, published: pd.DataFrame) -> tuple[Side, Side] | None:
        sides = _side_by_side(claim, runs, published)
        return (tally(claim, sides[0]), tally(claim, sides[1])) if sides else None

    return Kind(whole, shared)


KINDS = {"wins": Kind(_published_wins, _shared_wins), "average": _of_means(_average), "best": _of_means(_best)}
