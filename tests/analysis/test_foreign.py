"""Results from elsewhere get the verdicts that they support, and no others."""

import numpy as np
import pandas as pd
import pytest
from helpers import compute_here, findings_of, write_results
from scipy import stats

from algorithms import SettingError
from orchestrator import load_study, write_report
from orchestrator.analysis.findings import Paper, analyse
from orchestrator.analysis.pairwise import rank_sums
from orchestrator.cli.main import run
from orchestrator.readers.reading import Reading
from orchestrator.workflow.sources import gather

NOISE = np.linspace(1, 1.5, 12)
TWO = pd.DataFrame({"algorithm": ["a"] * 6 + ["b"] * 6, "function": "f", "run": [*range(6)] * 2})
IS_A = TWO["algorithm"] == "a"


def found(*sources, **options):
    runs, _, notes = gather(sources, Reading(**options))
    return analyse(runs, Paper([], [], {}), None, notes)


def verdicts(findings, measure="error"):
    return list(rank_sums(findings.tests, measure)["verdict"])


def says(findings, words):
    return any(words in caveat for caveat in findings.caveats)


@pytest.mark.parametrize(
    ("columns", "options"),
    [
        ({"error": np.where(IS_A, 1e-8, 0)}, {}),
        ({"fitness": np.where(IS_A, 1e-8, 0)}, {}),
        ({"error": 0}, {}),
        ({"error": np.where(IS_A, 9e-7, 2e-7), "success": True}, {}),
        ({"error": np.where(IS_A, 9e-9, 2e-9) + NOISE * 1e-10}, {}),
        ({"error": 1e-3 / NOISE}, {"target": 1e-2}),
    ],
)
def test_solved_runs_tie_and_the_quicker_wins(columns, options):
    findings = found(TWO.assign(nfe=(NOISE * np.where(IS_A, 1000, 8000)).round(), **columns), **options)
    assert (verdicts(findings), verdicts(findings, "evaluations")) == (["="], ["+"])


def test_tiny_errors_at_a_full_budget_still_differ():
    assert verdicts(found(TWO.assign(error=np.where(IS_A, 1e-40, 1e-20) * NOISE, nfe=1000))) == ["+"]


def test_a_status_is_understood_or_refused():
    words = [
        "ok",
        "Done",
        "",
        "converged",
        "max_iter",
        "SUCCESS",
        "FAIL",
        "crash",
        "timed out",
        "ValueError",
        "OOM",
        "meh",
    ]
    with pytest.raises(SettingError, match=r"line 13.*'meh'.*failed="):
        found(TWO.assign(error=NOISE, status=words))
    assert list(found(TWO.assign(error=NOISE, status=words), failed=("meh",)).summary["failed"]) == [0, 6]
    messages = TWO.assign(fitness=NOISE, error=np.where(IS_A, "", "It broke"))
    assert list(found(messages).summary["failed"]) == [0, 6]


@pytest.mark.parametrize(
    "columns",
    [{"feasible": IS_A}, {"violation": np.where(IS_A, 0, NOISE)}, {"status": np.where(IS_A, "ok", "infeasible")}],
)
def test_infeasible_runs_lose(columns):
    assert verdicts(found(TWO.assign(cost=10 / NOISE, **columns))) == ["+"]


@pytest.mark.parametrize(
    ("heading", "algos", "functions"),
    [
        ("pop_size", ["a[pop_size=20]", "a[pop_size=80]"], ["f"]),
        ("noise", ["a", "b"], ["f (noise=20)", "f (noise=80)"]),
    ],
)
@pytest.mark.parametrize("step", [0, 100])
def test_a_column_that_splits_cells_keeps_them_apart(heading, algos, functions, step):
    runs = pd.concat(
        TWO.assign(error=NOISE * size, run=TWO["run"] + step * size, **{heading: size}) for size in (20, 80)
    )
    findings = found(runs)
    assert sorted(set(findings.summary["algo"]))[:2] == algos and says(findings, heading)
    assert list(findings.summary["function"].unique()) == functions and set(findings.summary["runs"]) == {6}
    if step:
        assert set(found(runs, columns={"ignore": heading}).summary["runs"]) == {12}


def test_a_column_that_may_split_cells_is_named():
    findings = found(TWO.assign(error=NOISE, host=["x", "y"] * 6, wall=NOISE))
    assert set(findings.summary["runs"]) == {6} and says(findings, "different host") and not says(findings, "wall")


@pytest.mark.parametrize(("optimum", "has_values"), [(300, True), (300, False), (-450, False), (79.48, True)])
def test_a_target_that_is_the_optimum_solves_nothing(optimum, has_values):
    runs = TWO.assign(error=np.where(IS_A, 2, 50) * NOISE, target=optimum)
    findings = found(runs.assign(fitness=runs["error"] + optimum) if has_values else runs)
    assert verdicts(findings) == ["+"] and says(findings, "hold the optimum")


def test_unequal_effort_is_named():
    assert says(found(TWO.assign(error=NOISE, evals=np.where(IS_A, 300_000, 3000))), "a had 300,000 evaluations")
    assert not says(found(TWO.assign(error=NOISE, evals=np.where(IS_A, 3010, 3000))), "Unequal")


def test_files_and_parameters_that_follow_the_dimension_are_one_method():
    findings = found(*(TWO.assign(error=NOISE, dim=dim, params=f"NP={5 * dim}") for dim in (10, 30)))
    assert verdicts(findings) == ["+", "+"] and set(findings.summary["algo"]) == {"a", "b"}


def test_two_versions_of_a_method_stay_apart():
    findings = found(TWO.assign(error=NOISE), TWO[IS_A].assign(error=NOISE[:6] / 2))
    assert list(findings.summary["algo"]) == ["a", "b", "a (data frame 2)"]


def test_few_digits_are_compared_at_their_precision():
    exact = TWO[IS_A].assign(error=315.2441021855 + NOISE[:6] * 1e-6)
    assert verdicts(found(exact, TWO[~IS_A].assign(error="3.15E+02"))) == ["="]
    assert verdicts(found(exact, TWO[~IS_A].assign(error="3.1500E+02"))) == ["-"]
    assert verdicts(found(TWO.assign(error=np.where(IS_A, "9.99E+01", "1.00E+02")))) == ["+"]


def test_means_get_ranks_and_welchs_test_but_no_test_of_runs(here):
    rng = np.random.default_rng(1)
    means = pd.DataFrame([(f"F{k}", a) for k in range(8) for a in "abc"], columns=["Function", "Algorithm"])
    means = means.assign(Mean=rng.uniform(1, 3, 24), Std=rng.uniform(1, 2, 24))
    findings, table = found(means, runs=30), means["Mean"].to_numpy().reshape(8, 3)
    assert findings.tests.empty and findings.scores.empty
    assert next(iter(findings.rankings.values())).p_friedman == pytest.approx(stats.friedmanchisquare(*table.T).pvalue)
    a, b = (means.loc[k, ["Mean", "Std"]] for k in (0, 1))
    assert findings.welch["p"].iloc[0] == pytest.approx(stats.ttest_ind_from_stats(*a, 30, *b, 30, False).pvalue)
    assert found(means).welch.empty
    folder = write_report(means, out="o", quiet=True, runs=30).parent
    names = {file.stem for file in folder.glob("*/*")}
    assert {"welch_d0", "ranks_d0", "critical_difference_d0"} <= names and not {"boxes_d0", "errors_d0"} & names
    assert pd.read_csv(folder / "summary.csv")[["best", "median", "success_rate"]].isna().all(axis=None)


@pytest.fixture
def study(here):
    return compute_here("algo=de,abc", "function=cec2022_f1,cec2022_f4", "dim=10", "budget=60000", "runs=6", "out=s")[0]


def test_a_colleagues_file_joins_a_study(study):
    theirs = TWO[IS_A].assign(function="F1", dim=10, error=0.0, evaluations=60000)
    findings = found(study, theirs)
    own = findings.tests.query("algo == 'a'")
    assert set(own["function"]) == {"cec2022_f1"} and "evaluations" not in set(own["measure"])
    assert (
        list(rank_sums(own, "error")["verdict"]) == ["="] and findings.summary.query("algo == 'a'")["ert"].isna().all()
    )
    values = TWO[IS_A].assign(function=4, fitness=800 + NOISE[:6])
    with pytest.raises(SettingError, match=r"metric=error.*metric=value"):
        found(study, values)
    assert found(study, values, metric="value").summary.query("algo == 'a'")["best"].item() == pytest.approx(1)


def test_values_that_are_called_errors_are_refused_and_a_suite_column_is_believed(here):
    study, _ = compute_here("algo=de", "function=cec2017_f1,cec2017_f3,cec2017_f4", "dim=10", "budget=99", "runs=2")
    theirs = pd.DataFrame({"algorithm": "a", "function": [1, 3, 4], "run": 1, "error": [100.5, 300.0, 470.0]})
    with pytest.raises(SettingError, match="metric=value"):
        found(study, theirs)
    assert list(found(study, theirs, metric="value").summary.query("algo == 'a'")["mean"]) == [0.5, 0, 70]
    assert found(study, theirs.assign(suite="CEC2022")).tests.empty


def test_numbers_are_matched_to_any_suite():
    runs = TWO.assign(function=np.where(IS_A, "F2", "f03"), error=NOISE)
    assert list(found(runs, suite="classic").summary["function"]) == ["rosenbrock", "rastrigin"]
    with pytest.raises(SettingError, match="two numberings"):
        found(runs, suite="cec2017")
    assert list(found(runs, suite="cec2017", numbering="report").summary["function"]) == ["cec2017_f3", "cec2017_f4"]


@pytest.mark.parametrize("source", ["s/iohprofiler", "s/cec", "s.csv", "few.csv"])
def test_a_study_comes_back_from_its_own_exports(study, source, capsys):
    assert run(["export", "s"]) == run(["export", "s", "format=cec"]) == 0
    load_study("s").to_csv("s.csv")
    load_study("s").drop(columns=["x", "trace", "hits", "trace_evaluations"]).to_csv("few.csv")
    assert run(["report", source, "out=o", "control=de", f"figures={source == 's/cec'}"]) == 0
    figures = ["runs", "mean", "success_rate", "ert"]
    back = pd.read_csv("o/report/summary.csv").set_index(["function", "algo"]).sort_index()
    own = findings_of(study).summary.astype({"function": str, "algo": str}).set_index(["function", "algo"]).sort_index()
    np.testing.assert_allclose(back[figures], own[figures], atol=1e-8)
    assert (
        source in capsys.readouterr().out
        and "How the input was read" in (study.path / "../o/report/index.html").read_text()
    )
    assert source != "s/cec" or (study.path / "../o/report/figures/convergence_d10.png").exists()


@pytest.mark.parametrize(("dim", "is_wrong"), [(30, True), (1000, False)])
def test_a_files_errors_may_round_as_far_below_zero_as_a_studys(tmp_path, dim, is_wrong):
    errors = {("A", "f"): [-5e-10, 1.0, 2.0], ("B", "f"): [3.0, 4.0, 5.0]}
    findings = findings_of(files=[write_results(tmp_path / "a.csv", errors, dim=dim)])
    assert any("Wrong optimum" in caveat for caveat in findings.caveats) == is_wrong
