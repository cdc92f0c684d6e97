"""Tables as papers print them: labels that span rows, totals at the foot, and a mean with its SD in one cell."""

import re

from orchestrator.phrases import listed
from orchestrator.readers.headings import is_total
from orchestrator.readers.numbers import MARKS, looks_numeric
from orchestrator.readers.reading import Reading, Remarks
from orchestrator.readers.table import FIELDS, Table

_UNIT = re.compile(r"|[-%\w/]{1,3}|[\[(].*[\])]")
_SPREAD = r"^(.*?\d)\s*(?:(?:±|\+/?-)\s*(.+)|\((.*\d.*)\))$"


def tidy_rows(table: Table, remarks: Remarks) -> None:
    labels = table.headings_of("function", "algorithm", "dim")
    outer = next((heading for heading in table.headings if heading in (*labels, *table.headings_of("run"))), None)
    if outer is None:
        return
    is_printed = not table.has("run", "seed", "error", "iteration")
    first = table.cells.iloc[0][table.headings]
    if not any(map(looks_numeric, first)) and all(_UNIT.fullmatch(text) for text in first):
        table.keep(table.cells.index.to_series() > 0)
        remarks.say("The first row is left out, as it holds units.")
    totals = [text for text in table.cells[outer].unique() if is_total(text) and not looks_numeric(text)]
    is_sum = table.cells[outer].where(table.cells[outer] != "").ffill().isin(totals)
    if outer in table.headings_of("algorithm") and table.has("function"):  # a method may be called Best
        is_sum &= table["function"] == ""
    if is_sum.any():
        remarks.say(f"Rows left out, as they sum up others: {listed(table.cells.loc[is_sum, outer])}.")
        table.keep(~is_sum)
    if is_printed and len(table.headings) > 2:
        others = table.cells[[heading for heading in table.headings if heading != table.headings[0]]]
        is_caption = (others == "").all(axis=1) & (table.cells[FIELDS].isin([1, len(table.headings)]))
        if is_caption.any() and not table.has("value"):
            remarks.say(f"Rows left out, as they hold no number: {listed(table.cells.loc[is_caption].iloc[:, 0])}.")
            table.keep(~is_caption)
    is_second = table.cells.index.to_series() % 2 == 1
    is_open = is_printed and not table.has("metric", "value", "mean") and len(table.cells) > 2
    if is_open and ((table.cells[outer] == "") == is_second).all() and not table.has("algorithm"):
        table.put("metric", is_second.map({False: "mean", True: "sd"}))
        remarks.say("The row below each function's is taken as its SDs.")
    for heading in labels:  # a merged cell holds its text once
        is_blank = table.cells[heading] == ""
        if is_blank.mean() >= 0.5 and not is_blank.iloc[0]:
            table.cells[heading] = table.cells[heading].mask(is_blank).ffill()


def split_spreads(table: Table) -> None:
    """Such as 1.2e-3 ± 4e-4, or 1.2e-3 (4e-4) followed by a mark of significance."""
    for role in ("mean", "sd", "result", "error", "value"):
        if (
            not table.has(role)
            or not table[role].iloc[:2000].str.contains(rf"\d\s*(?:±|\+/?-\s*\d|\(.*\d)|[\d)]{MARKS}").any()
        ):
            continue
        cells = table[role].str.replace(rf"([\d)]){MARKS}", r"\1", regex=True)
        cells = cells.str.replace(r"(?i)^(nan|-|n/a)\s*±.*", "", regex=True)
        parts = cells.where(~cells.str.contains(r"^[a-z]")).str.extract(_SPREAD)
        table.cells[table.roles[role]] = parts[0].fillna(cells)
        if parts[0].notna().any():
            table.roles["mean"] = table.roles.pop(role)
            table.put("sd", parts[1].fillna(parts[2]).fillna(""))
    if table.has("sd"):
        table.cells[table.roles["sd"]] = table["sd"].str.replace(r"^(?:±\s*|\()|\)$", "", regex=True)


def holds_means(table: Table, reading: Reading, has_namesakes: bool) -> bool:
    """One figure for each method and problem, with nothing that belongs to a single run, is taken as a mean."""
    if table.has("run", "seed", "instance") or (table.has("iteration") and table["iteration"].nunique() > 1):
        return False
    labels = table.headings_of("algorithm", "function", "dim", "params", "budget")
    is_single = not table.cells.duplicated(labels).any()
    if table.has("mean"):
        return is_single or table.has("sd") or not table.has("error", "value")
    is_plain = not table.has("evaluations", "status", "feasible") and not has_namesakes
    return is_single and (is_plain or reading.runs is not None)
