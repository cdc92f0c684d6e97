"""The tables of tests and ranks."""

import pandas as pd

from orchestrator.analysis.across import TOO_FEW_PROBLEMS
from orchestrator.analysis.friedman import Ranking
from orchestrator.analysis.pairwise import LOSS, RANK_SUM, TESTS, TIE, WIN, tally
from orchestrator.analysis.runs import Group
from orchestrator.phrases import plural
from orchestrator.report.table import Entry, Table
from orchestrator.report.tables import Tables, count_entry
from orchestrator.report.words import BLANK, feasible_mark, meaning_of_marks, number, slug

_OVERALL = "Overall, runs are ranked by error, and those that reached the target by evaluations."
_KINDS = ["dim", "setting", "algo", "measure", "test"]


def _kinds(tests: pd.DataFrame) -> dict[tuple[str, str], str]:
    """The measures and tests that were made, with their headings."""
    present = set(tests["measure"])
    return {(measure, test): f"{measure.capitalize()}, {test}" for measure, test in TESTS if measure in present}


def tests(tables: Tables, group: Group) -> Table:
    cells, found = group.of(tables.findings.summary), group.of(tables.findings.tests)
    flags = {(cell.function, cell.algo): feasible_mark(cell.infeasible, cell.runs) for cell in cells.itertuples()}
    grid: dict[tuple[str, str], dict[tuple[str, str], Entry]] = {}
    for test in found.itertuples():
        effect = f"({test.a12:.2f})" if test.test == RANK_SUM and pd.notna(test.a12) else ""
        if test.verdict in (WIN, TIE, LOSS):
            entry = Entry(f"{test.p_adjusted:.2g}", detail=effect, mark=test.verdict)
        else:
            entry = Entry(test.verdict.removesuffix(" runs"), detail=effect)
        grid.setdefault((test.function, test.algo), {})[test.measure, test.test] = entry
    kinds, rows = _kinds(found), []
    for (function, algo), entries in grid.items():
        of_control = flags[function, tables.findings.control]
        labels = [Entry(function + (f" ({tables.control}{of_control})" if of_control else ""))]
        labels.append(Entry(tables.names[algo] + flags[function, algo]))
        rows.append(labels + [entries.get(kind, Entry(BLANK)) for kind in kinds])
    caption = (
        f"{group}: tests against {tables.control}. Wilcoxon's rank-sum and signed-rank, {tables.findings.criteria}."
    )
    notes = (
        f"Each entry is the adjusted p, and A12 in brackets: the chance that a run of {tables.control} is the better "
        f"one. {meaning_of_marks(tables.control)} {_OVERALL}"
    )
    header, data = ["Function", "Method", *kinds.values()], found.drop(columns="lean")
    return tables.make(f"tests_{slug(group)}", caption, header, rows, cells, notes, labels=2, data=data)


def welch(tables: Tables, group: Group) -> Table:
    found, rows = group.of(tables.findings.welch), []
    algos = [algo for algo in tables.names if algo in set(found["algo"])]
    for function, own in found.groupby("function", sort=False):
        entries = {test.algo: Entry(f"{test.p_adjusted:.2g}", mark=test.verdict) for test in own.itertuples()}
        rows.append([Entry(function), *(entries.get(algo, Entry(BLANK)) for algo in algos)])
    caption = f"{group}: Welch's t-tests against {tables.control}, from means and SDs, {tables.findings.criteria}."
    notes = f"Each entry is the adjusted p. {meaning_of_marks(tables.control)} Skewed errors make this test rough."
    header, cells = ["Function", *(tables.names[algo] for algo in algos)], group.of(tables.findings.summary)
    return tables.make(f"welch_{slug(group)}", caption, header, rows, cells, notes, data=found)


def overview(tables: Tables) -> Table:
    findings = tables.findings
    counts, uncorrected = (tally(findings.tests, _KINDS, column) for column in ("verdict", "verdict_uncorrected"))
    kinds, rows = _kinds(counts), []
    for (dim, setting, algo), own in counts.groupby(_KINDS[:3], sort=False):
        group = Group(dim, setting)
        name = tables.marked_names(group.of(findings.summary))[algo]
        versions = {name: own}
        if findings.criteria.correction != "none":
            versions["uncorrected"] = uncorrected.loc[own.index]
        for k, (label, version) in enumerate(versions.items()):
            entries = {(row["measure"], row["test"]): count_entry(row) for _, row in version.iterrows()}
            labels = [Entry("" if k else str(group)), Entry(label)]
            rows.append(labels + [entries.get(kind, Entry(BLANK)) for kind in kinds])
    control = tables.marked_names(findings.summary)[findings.control]
    caption = f"Wins/ties/losses of {control}. Wilcoxon's rank-sum and signed-rank tests, {findings.criteria}."
    data = counts.join(uncorrected.drop(columns=_KINDS).add_suffix("_uncorrected"))
    header = ["Problems", "Against", *kinds.values()]
    return tables.make("verdicts", caption, header, rows, findings.summary, _OVERALL, labels=2, data=data)


def across(tables: Tables, group: Group) -> Table:
    cells, found, alpha = (
        group.of(tables.findings.summary),
        tables.findings.across[group],
        tables.findings.criteria.alpha,
    )
    names, rows = tables.marked_names(cells), []
    for row in found[found["problems"] > 1].itertuples():
        counts = [Entry(f"{value:g}") for value in (row.problems, row.tied, row.r_plus, row.r_minus)]
        p = Entry(row.verdict) if row.verdict == TOO_FEW_PROBLEMS else Entry(f"{row.p:.2g}", mark=row.verdict)
        rows.append([Entry(names[row.algo]), *counts, p])
    caption = (
        f"{group}: Wilcoxon's signed-rank test over the functions' mean errors. Against "
        f"{names.get(tables.findings.control, tables.control)}, p < {alpha:g}, with no correction."
    )
    notes = f"R+ sums the ranks of the problems on which {tables.control} is better; ties are dropped. "
    notes += f"{meaning_of_marks(tables.control)} Too few untied problems can give no verdict."
    notes += " A function counts once for each of its dimensions." if group.dim is None else ""
    header = ["Against", "Problems", "Tied", "R+", "R−", "p"]
    return tables.make(f"across_{slug(group)}", caption, header, rows, cells, notes, data=found)


def ranks(tables: Tables, group: Group, ranking: Ranking) -> Table:
    cells, methods, criteria = group.of(tables.findings.summary), ranking.methods, tables.findings.criteria
    names, rows = tables.marked_names(cells), []
    for row in methods.itertuples():
        mean_rank = Entry(f"{row.mean_rank:.2f}", bold=row.mean_rank == methods["mean_rank"].min())
        figures = (number(row.z, ".2f"), number(row.p, ".2g"), number(row.p_adjusted, ".2g"))
        rows.append([Entry(names[row.algo]), mean_rank, *map(Entry, figures)])
    is_corrected = criteria.correction != "none"
    correction = "Holm's" if is_corrected else "no"
    caption = (
        f"{group}: mean ranks of the mean error over {ranking.problems} problems. Friedman's test, and post-hoc "
        f"z tests against {tables.control} with {correction} correction."
    )
    notes = [
        f"Friedman's χ² = {ranking.chi_square:.2f} (p = {ranking.p_friedman:.2g}), and Iman and Davenport's F = "
        f"{ranking.f:.2f} (p = {ranking.p:.2g}). Nemenyi's critical difference is {ranking.critical_difference:.2f}."
    ]
    if ranking.cautious_p >= criteria.alpha:
        notes.append("The post-hoc tests carry no weight, as the methods do not differ significantly.")
    if ranking.left_out:
        notes.append(f"{plural(ranking.left_out, 'problem')} on which a method has no sound runs are left out.")
    if ranking.problems < 10:
        notes.append("With so few problems these p are rough.")
    if group.dim is None:
        notes.append("A function counts once for each of its dimensions.")
    data = methods.assign(**{name: value for name, value in vars(ranking).items() if name not in ("methods", "p")})
    header = ["Method", "Mean rank", "z", "p", "Holm's p" if is_corrected else "Adjusted p"]
    data = data.assign(p_iman_davenport=ranking.p)
    return tables.make(f"ranks_{slug(group)}", caption, header, rows, cells, " ".join(notes), data=data)
