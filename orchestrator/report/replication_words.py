"""What a rerun says of a paper, in sentences."""

import json
from collections.abc import Iterator
from typing import Any

import pandas as pd

from orchestrator.analysis.agreement import agreement, comparable, is_default
from orchestrator.analysis.claims import UNDECIDED, UNTESTED
from orchestrator.analysis.findings import Findings
from orchestrator.analysis.replication import FITTED_NOTE
from orchestrator.analysis.runs import in_words
from orchestrator.phrases import listed, plural


def _about_figures(table: pd.DataFrame) -> Iterator[str]:
    default = comparable(table[is_default(table)])
    for row in agreement(default.assign(guess=default["fidelity"] == "reconstruction"), ["guess"]).itertuples():
        kind = "reconstructed baselines" if row.guess else "methods that are fully defined"
        gaps = []
        if pd.notna(row.evaluations_factor):
            gaps.append(f"{row.evaluations_factor:.3g} in evaluations")
        if pd.notna(row.error_factor):
            gaps.append(f"{row.error_factor:.3g} in {plural(int(row.unsolved), 'unsolved error')}")
        figures = row.agrees + row.better + row.worse
        words = f"For {kind}, {row.agrees} of {figures} published figures agree with ours ({row.share:.0%})."
        yield f"{words} The typical gap is a factor of {' and '.join(gaps)}." if gaps else words


def verdict_in_words(claim: Any) -> str:
    """A verdict on a part must never pass for one on the whole."""
    is_partial = claim.part and claim.verdict != UNTESTED
    return f"{claim.verdict} (judged on only {claim.part})" if is_partial else claim.verdict


def notes_on(claim: Any) -> str:
    far = f"Too far from the paper's figures to decide it: the reconstructed {claim.too_far}." if claim.too_far else ""
    is_decided = claim.verdict not in (UNDECIDED, UNTESTED)
    guessed = f"It rests on the reconstructed {claim.reconstructed}." if claim.reconstructed and is_decided else ""
    return " ".join(filter(None, (claim.note, far, guessed)))


def _about_claims(claims: pd.DataFrame) -> Iterator[str]:
    for text, own in claims.groupby("claim", sort=False):
        tested = own[own["verdict"] != UNTESTED]
        if tested.empty:
            yield f"“{text}” This is not tested. {own['note'].iloc[0]}"
        for claim in tested.itertuples():
            who = f"{claim.algo}{' (fitted)' if claim.fitted else ''} against {claim.against}"
            figures = f"{claim.measured} (published: {claim.published})"
            yield f"“{text}” Run as {who}, this {verdict_in_words(claim)}: {figures}. {notes_on(claim)}".strip()


def about_replication(findings: Findings) -> Iterator[str]:
    if len(findings.replication):
        yield from _about_figures(findings.replication)
    if len(findings.claims):
        yield from _about_claims(findings.claims)


def changed_parameters(runs: pd.DataFrame, algo: str, default: str) -> str:
    """What tells a reading from the default. Both are labels in the study."""
    variants = runs.drop_duplicates("own_label").set_index("own_label")["variant"]
    if algo not in variants or default not in variants:
        return ""
    own, usual = json.loads(variants[algo]), json.loads(variants[default])
    return ", ".join(f"{name}={in_words(value)}" for name, value in own.items() if value != usual.get(name))


def fitted_problems(table: pd.DataFrame, algo: str) -> str:
    """Those of the study on which a reading was fitted; a dimension stands for all its functions."""
    own = table[(table["algo"] == algo) & (table["reading"] == "")]
    names = []
    for dim, of_dim in own.groupby("dim"):
        functions = of_dim.loc[of_dim["note"] == FITTED_NOTE, "function"].unique()
        if len(functions) == of_dim["function"].nunique() > 1:
            names.append(f"D = {dim}")
        else:
            names += [f"{function} (D = {dim})" for function in functions]
    return listed(names)
