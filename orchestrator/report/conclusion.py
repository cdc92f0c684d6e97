"""The report in a few sentences: all that was shown, and no more."""

from collections.abc import Iterator

import pandas as pd

from orchestrator.analysis.across import TOO_FEW_PROBLEMS
from orchestrator.analysis.bias import BIASED, bias_verdicts
from orchestrator.analysis.conduct import copied_runs, unused_budgets
from orchestrator.analysis.findings import Findings
from orchestrator.analysis.friedman import Ranking
from orchestrator.analysis.pairwise import (
    COPIES,
    INCOMPLETE,
    LOSS,
    TIE,
    TOO_FEW,
    WIN,
    rank_sums,
    tally,
)
from orchestrator.analysis.runs import CELL, PROBLEM, Group
from orchestrator.phrases import plural
from orchestrator.report.competition_tables import places_in_words
from orchestrator.report.replication_words import about_replication
from orchestrator.report.words import method_names

_MOST_RIVALS, _MOST_GROUPS, _MOST_NAMED = 15, 6, 4
_OBSTACLES = {TOO_FEW: "too few runs", INCOMPLETE: "cells without sound runs", COPIES: "copied runs"}
Names = dict[str, str]


def _listed(names: list[str]) -> str:
    if len(names) > _MOST_NAMED + 1:
        return f"{', '.join(names[:_MOST_NAMED])} and {len(names) - _MOST_NAMED} others"
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _main_groups(findings: Findings) -> list[Group]:
    """For each setting, all its dimensions together if it has several."""
    spanning = {group.setting for group in findings.across if group.dim is None}
    return [group for group in findings.across if group.dim is None or group.setting not in spanning][:_MOST_GROUPS]


def _about_progress(findings: Findings) -> Iterator[str]:
    runs = findings.runs
    if missing := (runs["status"] == "missing").sum():
        yield f"Provisional: {missing:,} of {len(runs):,} runs are missing. What follows rests on the others."


def _about_conduct(findings: Findings, names: Names) -> Iterator[str]:
    for algo, problems, partly, drew in copied_runs(findings.runs).itertuples(index=False):
        where = f"on {plural(problems, 'problem')}"
        if partly:
            what = f"Some runs of {names[algo]} {where} are copies of one another, although their seeds differ"
        elif drew:
            what = f"All runs of {names[algo]} {where} are copies of one run, as when it, or the objective, sets a seed"
        else:
            what = f"{names[algo]} is deterministic {where}, or has a fixed seed: its runs are copies of one run"
        yield f"{what}. They are not independent samples, so they get no verdict."
    for algo, problems, share in unused_budgets(findings.runs).itertuples(index=False):
        yield (
            f"{names[algo]} used only {100 * share:.2g}% of its budget on {plural(problems, 'problem')}, in the mean "
            "of its runs that reached no target. Its rivals there may have had more evaluations."
        )
    constrained = findings.summary.dropna(subset="feasible_rate")
    totals = constrained.groupby("algo", observed=True)[["infeasible", "runs"]].sum().query("infeasible > 0")
    if counts := [f"{names[algo]} in {count:,} of {runs:,}" for algo, count, runs in totals.itertuples()]:
        yield f"Some runs found no feasible design: {_listed(counts)}."


def _about_bias(findings: Findings, names: Names) -> Iterator[str]:
    if len(findings.shift_effects):
        verdicts = bias_verdicts(findings.shift_effects)
        if biased := ", ".join(names[algo] for algo in verdicts.loc[verdicts["verdict"] == BIASED, "algo"]):
            yield f"Biased toward an optimum at the centre or on the diagonal: {biased}."
        else:
            yield "No method was shown to depend on an optimum at the centre or on the diagonal."


def _about_solitude(findings: Findings, names: Names) -> Iterator[str]:
    summary, control = findings.summary, names[findings.control]
    if len(names) == 1:
        solved = (summary["success_rate"].eq(1) & summary["complete"]).sum()
        reached = (
            f" It reached the target in all its runs on {solved} of them."
            if summary["success_rate"].notna().any()
            else ""
        )
        yield f"{control} ran alone, on {plural(len(summary[PROBLEM].drop_duplicates()), 'problem')}.{reached}"
    elif findings.tests.empty and all(table.empty for table in findings.across.values()):
        yield f"No other method ran on the same problems as {control}, so none is compared."


def _on_errors(tests: pd.DataFrame, control: str, rival: str, quantity: str) -> str:
    counts, uncorrected = tests["verdict"].value_counts(), tests["verdict_uncorrected"].value_counts()
    wins, ties, losses = (counts.get(mark, 0) for mark in (WIN, TIE, LOSS))
    obstacles = " or ".join(words for verdict, words in _OBSTACLES.items() if verdict in counts)
    if wins + ties + losses:
        words = (
            f"On final {quantity}, {control} is better than {rival} on {wins} of "
            f"{plural(wins + ties + losses, 'problem')}, worse on {losses}, and not significantly different on {ties}."
        )
        words += f" No verdict on {len(tests) - wins - ties - losses} more ({obstacles})." if obstacles else ""
    else:
        words = f"{control} against {rival}: no verdict ({obstacles})."
    raw_wins, raw_losses = uncorrected.get(WIN, 0), uncorrected.get(LOSS, 0)
    if (raw_wins, raw_losses) != (wins, losses):
        words += f" Uncorrected, it is better on {raw_wins} and worse on {raw_losses}."
    return words


def _on_speed(errors: pd.DataFrame, speeds: pd.DataFrame) -> str:
    """Speed breaks the ties on error; elsewhere it would count a difference twice."""
    tied = speeds.merge(errors.loc[errors["verdict"] == TIE, CELL])["verdict"]
    sooner, later = (tied == WIN).sum(), (tied == LOSS).sum()
    return f" Among the ties, it is faster to the target on {sooner} and slower on {later}." if sooner + later else ""


def _repeats_functions(findings: Findings, group: Group) -> bool:
    return bool((group.of(findings.summary).groupby("function", observed=True)["dim"].nunique() > 1).any())


def _over_functions(findings: Findings, algo: str, names: Names, quantity: str) -> Iterator[str]:
    groups = _main_groups(findings)
    for group in groups:
        found = findings.across[group]
        for row in found[found["algo"] == algo].itertuples():
            if row.verdict == TOO_FEW_PROBLEMS:
                continue
            who = {WIN: names[findings.control], LOSS: names[algo], TIE: "neither"}[row.verdict]
            where = f" ({group})" if len(groups) > 1 else ""
            where += ", each function counting once for each dimension" if _repeats_functions(findings, group) else ""
            yield (
                f" Over the mean {quantity}s of {plural(row.problems, 'problem')}{where}, {who} is significantly ahead "
                f"(Wilcoxon, p = {row.p:.2g})."
            )


def _on_means(findings: Findings, algo: str, names: Names, quantity: str) -> str:
    found = pd.concat([table for group, table in findings.across.items() if group.dim is not None])
    problems, tied, ahead = found.loc[found["algo"] == algo, ["problems", "tied", "ahead"]].sum().astype(int)
    if not problems:
        return ""
    words = (
        f"By mean {quantity}, {names[findings.control]} is ahead of {names[algo]} on {ahead} of "
        f"{plural(problems, 'problem')}, behind on {problems - tied - ahead}, and level on {tied}."
    )
    verdicts = findings.welch.loc[findings.welch["algo"] == algo, "verdict"]
    if len(verdicts):
        words += f" By Welch's test it is better on {(verdicts == WIN).sum()} and worse on {(verdicts == LOSS).sum()}."
    return words


def _against_control(findings: Findings, names: Names) -> Iterator[str]:
    errors, speeds = rank_sums(findings.tests, "error"), rank_sums(findings.tests, "evaluations")
    control, quantity = names[findings.control], "error" if "error" in set(findings.summary["quantity"]) else "value"
    if errors["algo"].nunique() > _MOST_RIVALS:
        counts = tally(errors, ["algo"])
        ahead, behind = (counts["wins"] > counts["losses"]).sum(), (counts["wins"] < counts["losses"]).sum()
        yield (
            f"By problems won on final {quantity}, {control} is ahead of {ahead} of the {len(counts)} other methods, "
            f"and behind {behind}."
        )
        return
    timed = findings.summary.loc[findings.summary["mean_evaluations_successful"].notna(), PROBLEM].drop_duplicates()
    speeds = speeds.merge(timed.astype({"setting": str, "function": str}))
    for algo in names:
        if len(own := errors[errors["algo"] == algo]):
            words = _on_errors(own, control, names[algo], quantity) + _on_speed(own, speeds)
            yield words + "".join(_over_functions(findings, algo, names, quantity))
        elif words := _on_means(findings, algo, names, quantity):
            yield words + "".join(_over_functions(findings, algo, names, quantity))


def _about_ranking(group: Group, ranking: Ranking, names: Names, alpha: float) -> str:
    start = f"{group}: ranked by their means over {ranking.problems} problems,"
    if ranking.cautious_p >= alpha:
        return f"{start} the methods do not differ significantly (Friedman, p = {ranking.cautious_p:.2g})."
    methods, first = ranking.methods, ranking.methods.iloc[0]
    close = methods.loc[methods["mean_rank"] - first["mean_rank"] < ranking.critical_difference, "algo"][1:]
    start += f" the methods differ (Friedman, p = {ranking.cautious_p:.2g})."
    if close.empty:
        return f"{start} The best is {names[first['algo']]} (mean rank {first['mean_rank']:.2f})."
    rivals = _listed([names[algo] for algo in close])
    return (
        f"{start} None stands out: Nemenyi's test cannot tell {names[first['algo']]} (mean rank "
        f"{first['mean_rank']:.2f}) from {rivals}."
    )


def conclusion(findings: Findings) -> list[str]:
    names = method_names(findings.summary)
    sentences = [
        *_about_progress(findings),
        *_about_conduct(findings, names),
        *_about_bias(findings, names),
        *about_replication(findings),
        *_about_solitude(findings, names),
        *_against_control(findings, names),
    ]
    for group in _main_groups(findings):
        ranking = findings.rankings.get(group)
        if ranking and len(ranking.methods) > 2:
            sentences.append(_about_ranking(group, ranking, names, findings.criteria.alpha))
    return sentences + [" ".join(places_in_words(standings, names)) for standings in findings.standings]
