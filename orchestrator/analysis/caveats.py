"""Everything that a reader must know before trusting a report's figures, in words."""

import json
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import pandas as pd

from orchestrator.analysis.pairwise import TOO_FEW, UNPAIRED, headline
from orchestrator.analysis.runs import CELL, PROBLEM
from orchestrator.phrases import listed
from orchestrator.plan.criteria import Criteria
from orchestrator.revisions.changes import changes_since


def spans(numbers: Iterable[int]) -> str:
    """1, 2, 3, 7 as "1-3, 7"."""
    found: list[list[int]] = []
    for number in sorted(numbers):
        if found and found[-1][1] == number - 1:
            found[-1][1] = number
        else:
            found.append([number, number])
    return ", ".join(str(low) if low == high else f"{low}-{high}" for low, high in found)


def unsound_runs(runs: pd.DataFrame) -> pd.DataFrame:
    """One row for each cell and kind of trouble, with the seeds and the first cause."""
    trouble = runs["status"].mask(runs["below_optimum"], "below the optimum")
    trouble = trouble.mask((trouble == "ok") & runs["infeasible"], "infeasible")
    trouble = trouble.mask((trouble == "ok") & runs["copy"], "copies")
    affected = runs.assign(trouble=trouble)[trouble != "ok"].groupby([*CELL, "trouble"], observed=True)
    return affected.agg(runs=("seed", "size"), seeds=("seed", spans), cause=("cause", "first")).reset_index()


def _about_runs(runs: pd.DataFrame) -> Iterable[str]:
    no_verdict = "Those cells are marked † and get no verdict."
    for status, words, consequence in (
        ("failed", "failed", no_verdict),
        ("missing", "are missing", "Those cells are marked †, and are compared on the runs that they have."),
        ("not finite", "have no finite result (NaN or infinite)", no_verdict),
    ):
        if len(own := runs[runs["status"] == status]):
            cells = listed(f"{a} on {f}" for a, f in own[["algo", "function"]].drop_duplicates().to_numpy())
            yield f"{len(own):,} of {len(runs):,} runs {words}: {cells}. {consequence}"
    if len(own := runs[runs["below_optimum"]]):
        yield (
            f"Wrong optimum: {len(own):,} runs on {listed(own['function'].unique())} ended clearly below the stated "
            "optimum. They do not count as solved, and their cells are marked † and get no verdict."
        )
    if len(own := runs[runs["infeasible"]]):
        yield (
            f"{len(own):,} runs on {listed(own['function'].unique())} ended infeasible. They rank below all feasible "
            "runs, and the figures of error leave them out."
        )
    if len(own := runs[~runs["fresh"]]):
        yield (
            f"With fresh=false, the runs of {listed(own['algo'].unique())} on {listed(own['function'].unique())} "
            "shared the loaded code. If it keeps any state, they are not independent, and depend on their order."
        )
    if len(own := runs[runs["quantity"] == "value"]):
        yield f"The optimum of {listed(own['function'].unique())} is not known, so values stand in place of errors."
    if len(own := runs[runs["sign"] < 0]):
        yield f"Higher values are better on {listed(own['function'].unique())}."
    yield from _about_versions(runs)


def _about_versions(runs: pd.DataFrame) -> Iterable[str]:
    coded = runs[runs["valid"] & runs["code"].notna()].drop_duplicates(
        ["shown_algo", "function_name", "constraints", "code"]
    )
    codes: dict[tuple[str, str], set[str]] = defaultdict(set)
    for run in coded.itertuples():
        method_code, _, function_code = run.code.partition("-")
        codes[run.shown_algo, "method"].add(method_code)
        codes[run.function_name, run.constraints].add(function_code)
        for name, code in ((run.method, method_code), (run.function_name, function_code)):
            for change in changes_since(name, code):
                yield f"Results of {name} here are from before an upgrade that changed them: {change}"
    if mixed := [name for (name, _), versions in codes.items() if len(versions) > 1]:
        yield (
            f"The results of {listed(mixed)} come from more than one version of its code. To renew the older ones, "
            "repeat their sweep with stale=recompute."
        )


def _about_weak_rivals(summary: pd.DataFrame) -> Iterable[str]:
    own = summary[(summary["method"] == "jso") & (summary["fidelity"] != "imported")]
    weak = [cell.algo for cell in own.itertuples() if not json.loads(cell.params).get("linear_p")]
    if weak:
        yield (
            f"{listed(weak)} follows the copies of jSO's code, and is weaker than the runs that its authors published, "
            "which flatters its rivals. algo=jso_paper matches those runs."
        )


def _about_comparisons(summary: pd.DataFrame, tests: pd.DataFrame, control: str) -> Iterable[str]:
    present = summary.groupby(PROBLEM, observed=True)["algo"].size()
    if (present < summary["algo"].nunique()).any():
        share = summary.groupby("algo", observed=True).size()
        counts = listed(f"{algo} on {count}" for algo, count in share[share < len(present)].items())
        yield (
            f"Not every method ran on all {len(present)} problems ({counts}). Runs with different budgets, targets or "
            f"bounds are different problems, and a comparison needs runs of {control} on the same one."
        )
    main = headline(tests)
    if (main["runs"] != main["control_runs"])[main["p"].notna()].any():
        yield "Some cells have more runs than the control's, or fewer; the tables give each count."
    if (tests["verdict"] == UNPAIRED).any():
        yield "The signed-rank test pairs runs by seed, so it is left out where the seeds differ or are not given."
    if len(means := summary[summary["is_mean"]]):
        needs = [
            words
            for words, name in (("SDs", "sd"), ("the number of runs (runs=)", "stated_runs"))
            if means[name].isna().any()
        ]
        welch = (
            f"Welch's test on each function would need {' and '.join(needs)}."
            if needs
            else "Each function gets Welch's test, which takes the runs as roughly normal."
        )
        yield f"Only means are known of {listed(means['algo'].unique())}, so there are no rank tests of runs. {welch}"


def _about_power(tests: pd.DataFrame, criteria: Criteria) -> Iterable[str]:
    too_few = tests[(tests["verdict"] == TOO_FEW) & (tests["measure"] == "error")]
    for test, own in too_few.groupby("test"):
        sizes = own[["runs", "control_runs"]].min(axis=1)
        start = f"Too few runs for the {test} test in {len(own):,} comparisons: with {spans(sizes.unique())} each, no"
        if own["p"].isna().all():
            yield f"{start} result could reach p < {criteria.alpha:g}."
        else:
            yield f"{start} difference could survive Holm's correction. The uncorrected verdicts are given beside them."


def unmatched_names(published: list[dict[str, Any]], runs: pd.DataFrame) -> Iterable[str]:
    """Names in a published table that no run has: the experiment was narrowed, or they are spelt differently."""
    for field, column, kind in (("algorithm", "published_as", "methods"), ("function", "function_name", "functions")):
        known = {"all", *runs[column].unique()}
        if absent := [row[field] for row in published if row[field] not in known]:
            yield f"The published figures for these {kind} have no runs to compare with: {listed(absent)}."


def caveats(
    runs: pd.DataFrame, summary: pd.DataFrame, tests: pd.DataFrame, control: str, criteria: Criteria
) -> list[str]:
    return [
        *dict.fromkeys(_about_runs(runs)),
        *_about_weak_rivals(summary),
        *_about_comparisons(summary, tests, control),
        *_about_power(tests, criteria),
    ]
