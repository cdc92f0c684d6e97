"""The replication rule and the bias check, each shown to go both ways."""

import numpy as np
import pandas as pd
import pytest
from helpers import compute_here, findings_of
from scipy import stats

from algorithms import SettingError
from orchestrator.analysis.agreement import agreement, readings
from orchestrator.analysis.bias import bias_verdicts
from orchestrator.analysis.replication import MEASURES, compare_means, compare_rates, rounding
from orchestrator.cli.main import run
from orchestrator.plan.composer import BUILT_IN
from orchestrator.readers.published_file import read_published

DRIFTER = """
def solve(fun, lower, upper, budget, rng):
    centre, reach = (lower + upper) / 2, (upper - lower) / 2
    for k in range(budget):
        fun(centre + reach * 0.99**k * rng.uniform(-1, 1, len(lower)))
"""


def test_a_drifter_is_flagged_and_fair_methods_are_not(here):
    (here / "drift.py").write_text(DRIFTER)
    study, _ = compute_here(
        "experiment=centre_bias", "algo=drift.py:solve,de,bsfabc", "dim=5", "budget=1500", "runs=10"
    )
    verdicts = bias_verdicts(findings_of(study).shift_effects).set_index("algo")["verdict"].to_dict()
    assert verdicts == {
        "drift.py:solve": "biased",
        "de": "no bias found",
        "bsfabc": "biased",
        "random_search": "no bias found",
    }


def test_the_interval_for_a_mean_is_welchs():
    sample = np.random.default_rng(1).normal(10, 2, 20)
    found = compare_means(sample, 10, runs=30, sd=3, slack=0)
    assert stats.ttest_ind_from_stats(
        sample.mean(), sample.std(ddof=1), 20, found.high, 3, 30, equal_var=False
    ).pvalue == pytest.approx(0.01)
    assert [compare_means(sample, value, 30, 3, 0).verdict for value in (5, 10, 15)] == ["worse", "agrees", "better"]


def test_the_rule_rarely_rejects_a_true_replication():
    rng = np.random.default_rng(2)
    verdicts = [compare_means(rng.normal(size=30), rng.normal(size=30).mean(), 30, None, 0).verdict for _ in range(600)]
    assert 0.975 < verdicts.count("agrees") / 600 < 1


def test_the_interval_for_a_rate_is_fishers():
    found = compare_rates(15, 50, 20, 100)
    inside, outside = (
        stats.fisher_exact([[15, 35], [k, 100 - k]], "less").pvalue for k in (int(found.high), int(found.high) + 1)
    )
    assert outside < 0.005 <= inside
    assert [compare_rates(15, 50, value, 100).verdict for value in (2, 30, 90)] == ["better", "agrees", "worse"]


def test_rounding_follows_the_printed_digits():
    assert [rounding({"value": text}) for text in ("1.20e+02", "-3.862782", "20409", "0")] == pytest.approx(
        [0.5, 5e-7, 0.5, 0]
    )
    assert rounding({"value": "1.00e-02", "resolution": 0.01}) == 0.005


def test_the_shipped_tables_add_up_to_the_papers_own_totals():
    def table(name):
        rows = read_published(BUILT_IN / "published" / f"{name}.csv", [*MEASURES, "wins", "ties", "losses"])
        return pd.DataFrame(rows).astype({"value": float})

    jadon, kang, agarwal = table("jadon2017"), table("kang2013"), table("agarwal2019")
    assert list(jadon.query("measure == 'wins'").groupby("table").size()) == [94, 77, 54]
    assert list(kang.query("measure == 'success_rate'").groupby("algorithm")["value"].mean().round()) == [61, 84]
    assert set(agarwal.query("table == '7'").groupby(["algorithm", "dim"])["value"].sum()) == {30}
    assert len(agarwal.query("measure == 'mean_error'")) == 30 * 4 * 6


def test_a_narrowed_paper_is_compared_with_its_tables(here):
    study, _ = compute_here("experiment=jadon2017", "function=sphere,colville", "algo=habcde,abc,debco", "runs=10")
    assert run(["report", str(study.path), "figures=false"]) == 0
    cells = pd.read_csv(study.path / "report/replication.csv").set_index(["algo", "function", "measure"]).sort_index()
    assert list(cells.loc[("abc", "sphere", "mean_evaluations"), ["published", "verdict"]]) == [20409, "agrees"]
    assert list(cells.loc[("habcde", "colville", "mean_error"), ["verdict", "note"]].str[:8]) == [
        "not comp",
        "misprint",
    ]
    assert set(cells.loc["debco", "fidelity"]) == {"reconstruction"}
    findings = findings_of(study)
    assert list(readings(findings.replication)["algo"]) == ["habcde_cycling"]
    claim = findings.claims.iloc[0]
    assert (claim["published"], claim["measured"], claim["verdict"]) == (
        "2 wins, 0 losses of 2",
        "2 wins, 0 losses of 2",
        "holds",
    )
    assert (
        findings.claims["verdict"].iloc[2] == "not tested" and "no runs to compare with: bsfabc" in findings.caveats[0]
    )


def test_a_users_own_table_and_a_claim_that_fails(here):
    (here / "experiment").mkdir()
    (here / "experiment/mine.yaml").write_text(
        "algo: [random_search, abc]\nfunction: sphere\ndim: 2\nbudget: 3000\nruns: 8\npublished: paper.csv\nclaims:\n"
        "  - {text: Chance wins., kind: best, method: random_search, against: [abc], measure: mean_error}\n"
    )
    rows = (
        "Method;Function;Measure;Value;Runs\nrandom_search;sphere;Mean error;1,0E-03;30\nabc;sphere;mean_error;2,5;30\n"
    )
    (here / "experiment/paper.csv").write_text(rows)
    findings = findings_of(compute_here("-cd", ".", "experiment=mine")[0])
    assert list(findings.replication["verdict"])[1] == "better" and list(findings.claims["verdict"]) == [
        "does not hold"
    ]
    (here / "experiment/paper.csv").write_text(rows.replace("mean_error", "mean_eror"))
    with pytest.raises(SettingError, match=r"line 3.*Did you mean mean_error"):
        compute_here("-cd", ".", "experiment=mine")


def test_a_count_over_a_whole_suite_is_answered_only_when_all_of_it_ran(here):
    arguments = ("experiment=agarwal2019", "algo=abc_de_fp_array,abc_100", "dim=10", "runs=5")
    part = findings_of(compute_here(*arguments, "function=cec2014_f1")[0]).claims.iloc[0]
    whole = findings_of(compute_here(*arguments)[0]).claims.iloc[0]
    assert part["verdict"] == "not tested" != whole["verdict"]
    assert whole["published"] == "14 wins, 4 losses of 30"  # Table 7, D = 10


def paper_with(here, algo, rows, claim):
    (here / "experiment").mkdir()
    (here / "experiment/mine.yaml").write_text(
        f"algo: {algo}\nfunction: [sphere, ackley, exponential]\ndim: 30\nbudget: 60000\ntarget: 1e-2\nruns: 8\n"
        "published: paper.csv\n"
        f"claims: [{{text: It wins., kind: wins, method: habcde, against: {claim}, measure: evaluations}}]"
    )
    (here / "experiment/paper.csv").write_text("algorithm,function,measure,value,runs\n" + "\n".join(rows))
    return findings_of(compute_here("-cd", ".", "experiment=mine")[0])


def rival_rows(method):
    needs = {"sphere": 30000, "ackley": 45000, "exponential": 9000}
    return [f"{method},{f},{m},{v},30" for f, n in needs.items() for m, v in (("mean_evaluations", n), ("wins", 1))]


def test_a_claim_is_judged_against_the_reading_that_is_nearest_to_the_paper(here):
    reading = "{name: bsfabc, label: one, reading_of: bsfabc, one_coordinate: true, fitted_on: [sphere]}"
    findings = paper_with(here, f"[habcde, bsfabc, {reading}]", rival_rows("bsfabc"), "[bsfabc]")
    assert list(findings.claims.loc[0, ["against", "too_far"]]) == ["one (fitted)", ""]
    assert findings.claims.loc[0, "verdict"].startswith("holds")
    fitted = findings.replication.query("algo == 'one'").set_index("function")
    assert fitted.loc["sphere", "verdict"] == "not comparable" != fitted.loc["ackley", "verdict"]
    ratios = (fitted["measured"] / fitted["published"]).drop("sphere")
    gap = agreement(findings.replication, ["algo"]).set_index("algo").loc["one", "evaluations_factor"]
    assert gap == pytest.approx(np.maximum(ratios, 1 / ratios).median())
    assert list(readings(findings.replication)["figures"]) == [2]


def test_a_reconstruction_that_is_far_from_the_paper_decides_nothing(here):
    claim = paper_with(here, "[habcde, bsfabc]", rival_rows("bsfabc"), "[bsfabc]").claims.iloc[0]
    assert claim["measured"] == "0 wins, 3 losses of 3" and claim["verdict"] == "is not decided"
    assert claim["too_far"].startswith("bsfabc (off by ×")
