"""All that a report says, computed once."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from algorithms.errors import unknown
from orchestrator.analysis.across import across_functions
from orchestrator.analysis.bias import shift_effects
from orchestrator.analysis.caveats import caveats, unmatched_names
from orchestrator.analysis.claim_kinds import Claim
from orchestrator.analysis.claims import UNTESTED, judge
from orchestrator.analysis.designs import best_designs
from orchestrator.analysis.entrants import Standings, place_among
from orchestrator.analysis.friedman import Ranking, friedman
from orchestrator.analysis.pairwise import pairwise
from orchestrator.analysis.replication import replicate, replicating_cells
from orchestrator.analysis.runs import Group, find_control, groups, overall_groups
from orchestrator.analysis.scores import competition_scores
from orchestrator.analysis.summary import summarise
from orchestrator.analysis.welch import welch
from orchestrator.plan.criteria import USUAL, Criteria


@dataclass(frozen=True)
class Findings:
    runs: pd.DataFrame
    control: str
    summary: pd.DataFrame
    tests: pd.DataFrame
    criteria: Criteria
    across: dict[Group, pd.DataFrame]
    designs: pd.DataFrame
    rankings: dict[Group, Ranking]
    caveats: list[str]
    shift_effects: pd.DataFrame
    replication: pd.DataFrame  # empty unless the experiment has published figures
    claims: pd.DataFrame
    scores: pd.DataFrame
    standings: list[Standings]  # among the entrants, if that was asked for
    welch: pd.DataFrame  # tests of published means
    account: tuple[str, ...] = ()  # how results files were read


@dataclass(frozen=True)
class Paper:
    """What an experiment is compared with."""

    published: list[dict[str, Any]]
    claims: list[Claim]
    replicates: dict[str, dict[str, str]]  # by cell: the published method, and the reading of the protocol


def analyse(
    runs: pd.DataFrame,
    paper: Paper,
    wanted_control: str | None,
    notes: list[str],
    criteria: Criteria = USUAL,
    entrants: pd.DataFrame | None = None,
) -> Findings:
    control = find_control(runs, wanted_control)
    if control is None:
        raise unknown("control", wanted_control, runs["algo"].unique())
    summary, tests = summarise(runs, control, criteria.alpha), pairwise(runs, control, criteria)
    every_group = [*overall_groups(summary), *groups(summary)]
    rankings = {group: friedman(group.of(summary), control, criteria) for group in every_group}
    replication = claims = pd.DataFrame()
    if published := paper.published:
        own = replicating_cells(runs, paper.replicates)
        replication = replicate(own, published)
        claims = judge(paper.claims, own, published, replication)
        if replication.empty and (claims["verdict"] == UNTESTED).all():
            notes = [
                *notes,
                "No run has the methods, problems and settings of the published figures, so none is compared.",
            ]
        else:
            notes = [*notes, *unmatched_names(published, own)]
    standings, unranked = ([], []) if entrants is None else place_among(entrants, runs, summary, control)
    return Findings(
        runs,
        control,
        summary,
        tests,
        criteria,
        across_functions(summary, control, every_group, criteria.alpha),
        best_designs(runs),
        {group: ranking for group, ranking in rankings.items() if ranking},
        [*notes, *unranked, *caveats(runs, summary, tests, control, criteria)],
        shift_effects(runs),
        replication,
        claims,
        competition_scores(runs, summary),
        standings,
        welch(summary, control, criteria),
    )
