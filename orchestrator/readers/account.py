"""How the input was read, in a few lines."""

from collections.abc import Sequence

import pandas as pd

from orchestrator.phrases import listed, plural, span
from orchestrator.readers.cells import CELL
from orchestrator.readers.part import FROM_NAMES, Part
from orchestrator.readers.reading import Remarks

_MOST_KINDS = 6
_ROLE_WORDS = {"hit": "evaluations to the target", "message": "cause of failure", "instance": "instance (pooled)"}


def _about_part(part: Part) -> str:
    uses = [
        f"{_ROLE_WORDS.get(role, role.partition(' ')[0])} = {heading or 'the unnamed column'}"
        for role, heading in part.uses.items()
    ]
    named = [role for role in FROM_NAMES if role in part.name.found]
    sentences = [f"{part.layout}."]
    sentences += [f"Columns: {', '.join(uses)}."] if uses else []
    sentences += [f"From the name: {', '.join(named)}."] if named else []
    return " ".join(sentences)


def tell_layouts(parts: Sequence[Part], used_later: Sequence[str], remarks: Remarks) -> None:
    kinds: dict[str, list[Part]] = {}
    for part in parts:
        kinds.setdefault(_about_part(part), []).append(part)
    lines = []
    for words, own in list(kinds.items())[:_MOST_KINDS]:
        more = f" and {len(own) - 1:,} more" if len(own) > 1 else ""
        lines.append(f"{own[0].place}{more}: {words}")
    if len(kinds) > _MOST_KINDS:
        lines.append(f"There are {len(kinds) - _MOST_KINDS} more kinds of file.")
    unused = dict.fromkeys(
        heading or "the unnamed column" for part in parts for heading in part.unused if heading not in used_later
    )
    if unused:
        lines.append(f"Not used: {listed(unused, 60)}.")
    remarks.account[:0] = lines


def tell_contents(rows: pd.DataFrame, remarks: Remarks) -> None:
    found = [f"methods: {listed(rows['algorithm'].unique(), 20)}", f"functions: {listed(rows['function'].unique())}"]
    if rows["dim"].notna().any():
        found.append(f"D = {listed(sorted(rows['dim'].dropna().astype(int).unique()))}")
    runs = rows[~rows["is_mean"]]
    if len(runs):
        sizes = runs.groupby(CELL, dropna=False).size()
        found.append(f"{plural(len(runs), 'run')}, {span(sizes.min(), sizes.max())} in a cell")
    if len(runs) < len(rows):
        found.append(plural(len(rows) - len(runs), "mean"))
    remarks.say(f"Found {'; '.join(found)}.")
    if (rows["sign"] < 0).any():
        remarks.say("The results are taken as function values; higher is better.")
    elif (rows["quantity"] == "value").any():
        remarks.say("The results are taken as function values; lower is better. metric=error says they are errors.")
