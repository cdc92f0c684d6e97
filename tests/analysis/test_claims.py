"""A verdict says no more than the runs and the paper's table support."""

import pytest
import yaml
from helpers import compute_here, findings_of

from algorithms import SettingError
from orchestrator.cli.main import run
from orchestrator.report.conclusion import conclusion

# In 2-D with 3,000 evaluations, abc solves both functions in every run, and random_search in none.
FUNCTIONS = ("sphere", "exponential")
AVERAGE = {"text": "ABC leads.", "kind": "average", "method": "abc", "against": ["random_search"]}


def figures(measure, **by_method):
    rows = []
    for method, values in by_method.items():
        rows += [f"{method},{function},{measure},{value},30" for function, value in zip(FUNCTIONS, values, strict=True)]
    return rows


def rerun(here, rows, claim, *keys, algo=("abc", "random_search")):
    experiment = {"algo": list(algo), "function": list(FUNCTIONS), "dim": 2, "budget": 3000, "runs": 6}
    (here / "experiment").mkdir(exist_ok=True)
    (here / "experiment/mine.yaml").write_text(yaml.dump(experiment | {"published": "paper.csv", "claims": [claim]}))
    (here / "experiment/paper.csv").write_text("\n".join(["algorithm,function,measure,value,runs", *rows]))
    return findings_of(compute_here("-cd", ".", "experiment=mine", *keys)[0])


def said(findings):
    return " ".join(sentence for sentence in conclusion(findings) if sentence.startswith("“"))


@pytest.mark.parametrize("kind", ["average", "best"])
def test_a_verdict_on_a_part_says_so(here, kind):
    rows = figures("success_rate", abc=(100, 90), random_search=(10, 0))
    claim = AVERAGE | {"kind": kind, "measure": "success_rate"}
    assert "this holds (judged on only 1 of its 2 comparisons)" in said(rerun(here, rows, claim, "function=sphere"))
    assert "this holds: " in said(rerun(here, rows, claim))


@pytest.mark.parametrize("published", [10, 20])
def test_a_part_in_which_the_paper_shows_no_lead_is_no_test(here, published):
    rows = figures("success_rate", abc=(10, 100), random_search=(published, 0))
    findings = rerun(here, rows, AVERAGE | {"measure": "success_rate"}, "function=sphere")
    assert "not tested. On these problems the paper's own figures do not show it" in said(findings)


def test_a_claim_that_the_table_contradicts_is_pointed_out(here):
    rows = figures("success_rate", abc=(100, 90), random_search=(10, 0))
    claim = AVERAGE | {"method": "random_search", "against": ["abc"], "measure": "success_rate"}
    words = said(rerun(here, rows, claim))
    assert "(published: 5 against 95" in words and "own figures put random_search behind" in words


def test_too_few_runs_decide_nothing(here):
    rows = figures("success_rate", abc=(100, 90), random_search=(10, 0))
    findings = rerun(here, rows, AVERAGE | {"measure": "success_rate"}, "runs=4")
    assert "not tested. It needs at least 5 runs of abc" in said(findings)


def test_solved_errors_give_no_lead(here):
    rows = figures("mean_error", abc=(0.1, 0.1), gabc=(5, 5))
    claim = AVERAGE | {"against": ["gabc"], "measure": "mean_error"}
    found = rerun(here, rows, claim, algo=["abc", "gabc"]).claims.iloc[0]
    assert (found["measured"], found["verdict"]) == ("1e-08 against 1e-08, over 2 problems", "does not hold")


def test_a_misspelt_rival_or_test_is_named(here):
    rows = figures("wins", random_search=(1, 1))
    claim = AVERAGE | {"kind": "wins", "measure": "error"}
    assert "of wins, ties or losses for Random." in said(rerun(here, rows, claim | {"against": ["Random"]}))
    with pytest.raises(SettingError, match="Did you mean signed-rank"):
        rerun(here, rows, claim | {"test": "signed_rank"})


def test_a_fitted_reading_of_the_claims_method_counts_only_elsewhere(here):
    rows = figures("wins", random_search=(1, 1)) + figures("mean_error", abc=(0, 0))
    reading = {"name": "abc", "reading_of": "abc"}
    algo = [
        "abc",
        reading | {"label": "some", "population": 10, "fitted_on": ["sphere"]},
        reading | {"label": "every", "population": 12, "fitted_on": [{"dim": 2}]},
        "random_search",
    ]
    findings = rerun(here, rows, AVERAGE | {"kind": "wins", "measure": "error"}, algo=algo)
    assert list(findings.claims["measured"]) == ["2 wins, 0 losses of 2", "1 win, 0 losses of 1", ""]
    assert "6 runs find fewer differences than the paper's 30" in said(findings)
    assert run(["report", "results/mine", "figures=false"]) == 0
    assert "| population=10 | sphere (D = 2) |" in (here / "results/mine/report/tables/readings.md").read_text()


def test_the_verdict_with_a_rivals_default_reading_stands_beside_the_other(here):
    rows = figures("wins", de=(1, 1)) + figures("mean_error", de=(50, 0.1))
    stuck = {"name": "de", "label": "stuck", "reading_of": "de", "F": 1e-6, "population": 4}
    claim = AVERAGE | {"kind": "wins", "against": ["de"], "measure": "error"}
    found = rerun(here, rows, claim, algo=["abc", "de", stuck]).claims.iloc[0]
    assert found["against"].startswith("stuck") and found["verdict"] == "holds"
    assert "With the default de: 0 wins, 0 losses of 2 (does not hold)." in found["note"]


def test_two_counts_that_are_the_budget_have_no_factor(here):
    rows = figures("mean_evaluations", random_search=(3000, 1000))
    table = rerun(here, rows, AVERAGE | {"measure": "mean_error"}).replication.set_index("function")
    assert table["factor"].dropna().to_dict() == {"exponential": 3.0}


def test_a_table_of_wins_alone_is_enough_for_a_claim(here):
    findings = rerun(here, figures("wins", random_search=(1, 1)), AVERAGE | {"kind": "wins", "measure": "error"})
    assert not any("none is compared" in caveat for caveat in findings.caveats)
    assert run(["report", "results/mine", "figures=false"]) == 0
    assert '<table id="claims"' in (here / "results/mine/report/index.html").read_text()
