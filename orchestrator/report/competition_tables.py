"""The competitions' scores, and the study's place among their entrants."""

from collections.abc import Iterator

import pandas as pd

from orchestrator.analysis.entrants import Standings
from orchestrator.analysis.pairwise import SIGNED_RANK, smallest_p
from orchestrator.phrases import plural
from orchestrator.plan.competitions import CEC2017, CEC2022
from orchestrator.report.table import Entry, Table
from orchestrator.report.tables import Tables
from orchestrator.report.words import BLANK, number

_OFFICIAL_ORDER = {
    CEC2017.year: "The official table also had LSHADE-cnEpSin, in third place, whose runs we could not find.",
    CEC2022.year: "The official order went by the U-score, which also rewards speed, and needs the entrants' runs.",
}


def scores(tables: Tables) -> Table:
    found, rows = tables.findings.scores, []
    has_settings = found["setting"].nunique() > 1
    for row in found.itertuples():
        labels = [row.setting, tables.names[row.algo]] if has_settings else [tables.names[row.algo]]
        figures = [number(row.u_score, ",.1f"), number(row.u_share, ".1%"), number(row.score, ".2f")]
        rows.append([*map(Entry, [*labels, str(row.problems), *figures, number(row.se), number(row.sr, ".2f")])])
    header = [*(["Setting"] if has_settings else []), "Method", "Problems", "U-score", "Share", "Score", "SE", "SR"]
    notes = (
        "The U-score (CEC 2022) counts the runs of other methods that a method's runs beat, by error and then by "
        "evaluations; Share is its part of all such pairs. The Score (CEC 2017) is 50 min(SE)/SE + 50 min(SR)/SR, from "
        "the sums of mean errors and of their ranks. Errors up to 1e-8 count as 0, and only equal numbers tie."
    )
    caption = "The scores of the CEC competitions, among these methods. Higher is better."
    return tables.make(
        "scores", caption, header, rows, tables.findings.summary, notes, labels=1 + has_settings, data=found
    )


def _extent(standings: Standings) -> str:
    whole = standings.competition.functions * len(standings.competition.budgets)
    return f"all its {whole} problems" if standings.is_whole else f"{standings.problems} of its {whole} problems"


def _against_reference(row: pd.Series, alpha: float) -> list[Entry]:
    if pd.isna(row["p"]):
        return [Entry(BLANK), Entry(BLANK)]
    differing = int(row["lower"] + row["higher"])
    is_possible = smallest_p(SIGNED_RANK, differing, differing) < alpha
    counts = "/".join(f"{row[name]:.0f}" for name in ("lower", "tied", "higher"))
    return [Entry(counts), Entry(f"{row['p']:.2g}" if is_possible else "too few")]


def standings_table(tables: Tables, standings: Standings) -> Table:
    competition, dims, reference = standings.competition, standings.dims, tables.names[standings.reference]
    ranks = {f"rank_d{dim}": f"D = {dim}" for dim in dims if len(dims) > 1} | {"mean_rank": "Mean rank"}
    figures = ranks | ({"score": "Score"} if "score" in standings.methods else {})
    rows = []
    for _, row in standings.methods.iterrows():
        is_own = not row["is_entrant"]
        method = Entry(tables.names[row["method"]] if is_own else row["method"], bold=is_own)
        rows.append([Entry(number(row["place"], ".0f")), method, *(Entry(number(row[key], ".2f")) for key in figures)])
        rows[-1] += _against_reference(row, tables.findings.criteria.alpha)
    caption = f"{competition}: the study's methods (bold) among the entrants, by mean error on {_extent(standings)}."
    notes = [
        "Means tie if they agree to the digits that the entrant printed. The last columns count the problems on which "
        f"the mean of {reference} is lower, tied and higher, with the p of Wilcoxon's test over them, uncorrected.",
        f"The entrants' means are of {competition.runs} runs.",
        "An entrant that lacks a dimension has no place." if standings.methods["place"].isna().any() else "",
        "The Score is the competition's, among these methods; if the least SE is 0, the others get nothing for SE."
        if "score" in figures
        else "",
        _OFFICIAL_ORDER.get(competition.year, ""),
    ]
    header = ["Place", "Method", *figures.values(), f"{reference}: +/=/-", "p"]
    summary = tables.findings.summary
    own = summary[summary["function_name"].isin(standings.cells["function"]) & summary["dim"].isin(dims)]
    own = own[own["budget"] == own["dim"].map(competition.budgets)]
    name, text = f"entrants_{competition.suite}", " ".join(filter(None, notes))
    return tables.make(name, caption, header, rows, own, text, labels=2, data=standings.methods)


def credits_table(standings: Standings) -> Table:
    entrants = standings.methods[standings.methods["is_entrant"]].sort_values("method")
    rows = [[Entry(row.method), Entry(row.authors)] for row in entrants.itertuples()]
    caption = f"The entrants of {standings.competition}. Their figures come from the runs that they sent to it."
    return Table(f"entrants_{standings.competition.suite}_authors", caption, ["Entrant", "Authors"], rows, labels=2)


def places_in_words(standings: Standings, names: dict[str, str]) -> Iterator[str]:
    placed = standings.methods.dropna(subset="place")
    entrants = placed[placed["is_entrant"]]
    best = entrants.iloc[0]
    level = (entrants["mean_rank"] == best["mean_rank"]).sum() - 1
    company = f", level with {level} more" if level else ""
    yield (
        f"{standings.competition}, by the ranks of mean errors on {_extent(standings)}: the best of "
        f"{plural(len(entrants), 'entrant')} is {best['method']} (mean rank {best['mean_rank']:.2f}{company})."
    )
    for row in placed[~placed["is_entrant"]].itertuples():
        behind = (entrants["mean_rank"] < row.mean_rank).sum()
        yield (
            f"{names[row.method]} takes place {row.place:.0f} of {len(placed)} (mean rank {row.mean_rank:.2f}), behind "
            f"{behind or 'none'} of the entrants."
        )
