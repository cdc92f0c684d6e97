"""The tables that check a paper's figures and a method's bias."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import pandas as pd

from orchestrator.analysis import agreement, bias, replication
from orchestrator.report.replication_words import changed_parameters, fitted_problems, notes_on, verdict_in_words
from orchestrator.report.table import Entry, Table
from orchestrator.report.tables import Tables
from orchestrator.report.words import number

_Columns = Mapping[str, tuple[str, str]]  # column: heading and format; text has none
_FITTED = "A fitted reading is judged only on problems that it was not fitted on."
_FACTOR = (
    "A factor is the median ratio of the larger figure to the smaller, without errors that both sides solved and "
    "evaluations where both spent the budget."
)
_GAPS = {
    "share": ("Share that agrees", ".0%"),
    "unsolved": ("Unsolved errors", ".0f"),
    "error_factor": ("Factor in error", ".3g"),
    "evaluations_factor": ("Factor in evaluations", ".3g"),
    "rate_points": ("Mean gap in success, points", ".1f"),
}


def _from_frame(tables: Tables, name: str, caption: str, frame: pd.DataFrame, columns: _Columns) -> Table:
    names = frame["algo"].map(tables.name_of)
    shown = frame.assign(algo=names.mask(frame["fitted"], names + " (fitted)") if "fitted" in frame else names)
    rows = [
        [
            Entry(number(value, form) if form else str(value))
            for value, (_, form) in zip(row, columns.values(), strict=True)
        ]
        for row in shown[list(columns)].itertuples(index=False)
    ]
    labels = next((k for k, (_, form) in enumerate(columns.values()) if form), len(columns))
    return tables.make(
        name,
        caption,
        [heading for heading, _ in columns.values()],
        rows,
        tables.findings.summary,
        labels=labels,
        data=frame,
    )


def _claims_table(tables: Tables) -> Table:
    claims = tables.findings.claims
    caption = (
        "The paper's claims, from its tables and from our runs on the same problems. A claim holds if at least 80 % of "
        "its method's published lead remains. Each rival runs in the reading that is nearest to the paper's figures "
        "for it in the claim's measure. A reconstruction decides nothing if it is typically off by more than a factor "
        f"of {agreement.FAR[replication.EVALUATIONS]:g} in evaluations, or {agreement.FAR[replication.ERRORS]:g} in "
        "error. A fitted reading of the claim's own method counts only on problems that it was not fitted on."
    )
    shown = claims.assign(
        verdict=[verdict_in_words(claim) for claim in claims.itertuples()],
        note=[notes_on(claim) for claim in claims.itertuples()],
    )
    texts = {"claim": "Claim", "algo": "Run as", "against": "Against", "published": "Published"}
    texts |= {"measured": "Measured", "verdict": "Verdict", "note": "Notes"}
    columns = {name: (heading, "") for name, heading in texts.items()}
    return replace(_from_frame(tables, "claims", caption, shown, columns), data=claims, is_prose=True)


def _readings_table(tables: Tables, found: pd.DataFrame) -> Table:
    runs, cells = tables.findings.runs, tables.findings.replication
    found = found.assign(
        change=[row.reading or changed_parameters(runs, row.algo, row.method) for row in found.itertuples()],
        fitted_on=[fitted_problems(cells, algo) for algo in found["algo"]],
    )
    caption = (
        "Other readings of the paper: how many published figures, of any measure, agree under each. The sign test "
        f"decides. {_FACTOR} Here it covers errors and evaluations together. {_FITTED}"
    )
    columns = {
        "algo": ("Run as", ""),
        "change": ("Change", ""),
        "fitted_on": ("Fitted on", ""),
        "matches": ("Matches better", ""),
        "figures": ("Figures", "d"),
        "default": ("Agree by default", "d"),
        "other": ("Agree in this reading", "d"),
        "default_factor": ("Factor by default", ".3g"),
        "other_factor": ("Factor in this reading", ".3g"),
    }
    return replace(_from_frame(tables, "readings", caption, found, columns), is_prose=True)


def replication_tables(tables: Tables) -> Iterator[Table]:
    if len(tables.findings.claims):
        yield _claims_table(tables)
    cells = tables.findings.replication
    if cells.empty:
        return
    if len(found := agreement.readings(cells)):
        yield _readings_table(tables, found)
    verdicts = (replication.AGREES, replication.BETTER, replication.WORSE, replication.NOT_COMPARABLE)
    for is_guess, own in cells.groupby(cells["fidelity"] == "reconstruction"):
        kind, suffix = ("Reconstructed baselines", "_reconstructed") if is_guess else ("Fully defined methods", "")
        columns = {"algo": ("Run as", ""), "reading": ("Protocol", ""), **{v: (v.capitalize(), "d") for v in verdicts}}
        caption = f"{kind}: published figures by verdict. Better means that our runs did better than the paper's."
        counted = agreement.agreement(own, ["algo", "reading", "fitted"])
        gaps = {name: column for name, column in _GAPS.items() if counted[name].notna().any()}
        yield _from_frame(tables, f"agreement{suffix}", f"{caption} {_FACTOR}", counted, columns | gaps)
        texts = {
            "table": "Table",
            "algo": "Run as",
            "reading": "Protocol",
            "function": "Function",
            "measure": "Measure",
        }
        columns = {name: (heading, "") for name, heading in texts.items()} | {"dim": ("Dim", "d")}
        columns |= {name: (name.capitalize(), ".6g") for name in ("published", "measured", "low", "high")}
        caption = (
            f"{kind}: each published figure. It agrees if it lies between Low and High, a {replication.CONFIDENCE:.0%} "
            "interval that allows for rounding and for the sampling error of both studies."
        )
        yield _from_frame(
            tables, f"figures{suffix}", caption, own, columns | {"verdict": ("Verdict", ""), "note": ("Note", "")}
        )


def bias_tables(tables: Tables) -> Iterator[Table]:
    effects = tables.findings.shift_effects
    if effects.empty:
        return
    caption = (
        "What moving the optimum costs each method, in decades of error over the run, beyond what it costs random "
        f"search. A problem is flagged at a significant excess (rank-sum, Holm's correction) above {bias.DECADES:g}, "
        f"and a method is biased when at least {bias.SHARE_OF_PROBLEMS:.0%} of its problems are."
    )
    columns = {
        "algo": ("Method", ""),
        "verdict": ("Verdict", ""),
        "flagged": ("Flagged", "d"),
        "problems": ("Problems", "d"),
    }
    columns |= {"median_excess": ("Median excess", ".1f"), "largest_excess": ("Largest excess", ".1f")}
    yield _from_frame(tables, "bias", caption, bias.bias_verdicts(effects), columns)
    columns = {"algo": ("Method", ""), "function": ("Function", ""), "dim": ("Dim", "d"), "decades": ("Decades", ".2f")}
    columns |= {"excess": ("Excess", ".2f"), "p_adjusted": ("Holm's p", ".2g"), "flagged": ("Flagged", "")}
    yield _from_frame(
        tables,
        "bias_by_problem",
        "The cost of the shift on each problem; rank-sum tests with Holm's correction.",
        effects,
        columns,
    )
