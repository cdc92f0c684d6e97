from helpers import compute_here, findings_of

from orchestrator.analysis.pairwise import headline
from orchestrator.report.conclusion import conclusion

MINE = """
import numpy as np

def fixed(fun, lower, upper, budget, rng):
    np.random.seed(3)
    fun(np.random.uniform(lower, upper, (budget, len(lower))))

def late(fun, lower, upper, budget, rng):
    fun(rng.uniform(0.9 * upper, upper))
    fixed(fun, lower, upper, budget, rng)

def grid(fun, lower, upper, budget, rng):
    fun(np.linspace(lower, upper, budget))

def coin(fun, lower, upper, budget, rng):
    fun(np.random.default_rng(rng.integers(3)).uniform(lower, upper, (budget, len(lower))))

def hasty(fun, lower, upper, budget, rng):
    fun(rng.uniform(lower, upper, (budget // 4, len(lower))))

def flat(x):
    return 1.0
"""


def test_copies_get_no_verdict_and_an_unused_budget_is_named(here):
    (here / "my.py").write_text(MINE)
    methods = "algo=abc,my.py:fixed,my.py:grid,my.py:coin,my.py:hasty,my.py:late"
    findings = findings_of(compute_here(methods, "function=sphere,ackley", "dim=3", "budget=200", "runs=10")[0])
    verdicts = headline(findings.tests).groupby("algo")["verdict"].agg(set)
    assert [algo for algo, found in verdicts.items() if found == {"copies"}] == [
        "my.py:coin",
        "my.py:fixed",
        "my.py:grid",
        "my.py:late",
    ]
    said = " ".join(conclusion(findings))
    for words in (
        "All runs of my.py:fixed on 2 problems are copies",
        "my.py:grid is deterministic",
        "Some runs of my.py:coin",
        "my.py:hasty used only 25% of its budget",
    ):
        assert words in said
    assert [set(ranking.methods["algo"]) for ranking in findings.rankings.values()] == [{"abc", "my.py:hasty"}]


def test_equal_results_and_an_early_success_are_no_misconduct(here):
    (here / "my.py").write_text(MINE)
    compute_here("algo=abc,de", "function=my.py:flat,step", "bounds=[-5,5]", "dim=2", "budget=5000", "runs=10")
    study, _ = compute_here("algo=abc,de", "function=sphere", "bounds=[-1,1]", "integers=[0,1]", "dim=2", "budget=40")
    findings = findings_of(study)
    assert findings.summary["complete"].all() and not any("budget" in sentence for sentence in conclusion(findings))


def test_only_the_reading_of_jso_that_is_weaker_than_published_is_flagged(here):
    problem = ("function=sphere", "dim=3", "budget=200", "runs=2")
    study, _ = compute_here("algo=jso_paper,abc", *problem)
    assert not any("flatters" in caveat for caveat in findings_of(study).caveats)
    study, _ = compute_here("algo=jso", *problem)
    (flagged,) = [caveat for caveat in findings_of(study).caveats if "flatters" in caveat]
    assert flagged.startswith("jso follows")
