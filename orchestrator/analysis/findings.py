"""All that a report says, computed once."""

from dataclasses import dataclass

import pandas as pd

from orchestrator.analysis.bias import shift_effects
from orchestrator.analysis.caveats import caveats, unmatched_names
from orchestrator.analysis.claims import judge
from orchestrator.analysis.friedman import Ranking, friedman
from orchestrator.analysis.pairwise import pairwise
from orchestrator.analysis.replication import replicate, replicating_cells
from orchestrator.analysis.runs import Group, find_control, groups, overall_groups
from orchestrator.analysis.summary import summarise
from orchestrator.store.manifest import Manifest


@dataclass(frozen=True)
class Findings:
    runs: pd.DataFrame
    control: str
    summary: pd.DataFrame
    tests: pd.DataFrame
    rankings: dict[Group, Ranking]
    caveats: list[str]
    shift_effects: pd.DataFrame
    replication: pd.DataFrame  # empty unless the experiment has published figures
    claims: pd.DataFrame


def analyse(runs: pd.DataFrame, manifest: Manifest, control: str | None, notes: list[str]) -> Findings:
    control = find_control(runs, control)
    summary, tests = summarise(runs, control), pairwise(runs, control)
    rankings = {group: friedman(group.of(summary), control) for group in [*overall_groups(summary), *groups(summary)]}
    replication = claims = pd.DataFrame()
    if published := manifest.experiment.get("published"):
        own = replicating_cells(runs, manifest.replicates)
        replication, claims = replicate(own, published), judge(manifest.experiment.get("claims", []), own, published)
        if replication.empty:
            notes = [
                *notes,
                "No run has the methods, problems and settings of the published figures, so none is compared.",
            ]
        else:
            notes = [*notes, *unmatched_names(published, own)]
    return Findings(
        runs,
        control,
        summary,
        tests,
        {group: ranking for group, ranking in rankings.items() if ranking},
        [*notes, *caveats(runs, summary, tests, control)],
        shift_effects(runs),
        replication,
        claims,
    )
