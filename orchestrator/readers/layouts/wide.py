"""A column for each method, or for each function."""

import itertools
import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from orchestrator.phrases import listed
from orchestrator.readers.file_names import Name, function_share, method_share
from orchestrator.readers.headings import header_key, is_circumstance, is_parameter, is_total, roles_of, statistic_of
from orchestrator.readers.numbers import is_numeric
from orchestrator.readers.reading import MOST_RUNS, Reading, Remarks, check_size
from orchestrator.readers.table import CELL, Table

_ROLES = {"methods": "algorithm", "functions": "function"}
_FIGURES = ("error", "value", "mean", "sd", "evaluations", "seconds")


def number_columns(table: Table) -> list[str]:
    """Those without a role that could hold results."""
    others = (is_circumstance, is_parameter, statistic_of, is_total)
    plain = [heading for heading in table.spare if not any(is_other(heading) for is_other in others)]
    return [heading for heading in plain if is_numeric(table.cells[heading])]


def stack(table: Table, headings: Sequence[str], labels: dict[str, Sequence[str]]) -> None:
    """The cells under these headings go into one column. `labels` gives each heading's meaning, by role."""
    size = len(table.cells)
    check_size(table.place, size * len(headings), MOST_RUNS, "results")
    cells = pd.concat([table.cells[heading] for heading in headings], ignore_index=True)
    table.cells = table.cells.drop(columns=list(headings)).iloc[np.tile(np.arange(size), len(headings))]
    table.cells = table.cells.reset_index(drop=True).assign(**{CELL: cells})
    table.roles["result"] = CELL
    for role, texts in labels.items():
        table.put(role, pd.Series(texts, dtype="str").repeat(size).reset_index(drop=True))
    if empty := (cells == "").sum():
        table.layout.append(f"{empty:,} empty cells left out")
    table.keep(cells != "")


def _name_and_figure(heading: str) -> tuple[str, str] | None:
    """Heron_mean, Heron (SD) or error_Heron."""
    for pattern in (
        r"(?P<name>.+?)[-_ .(]+(?P<figure>std\.? dev\.?|[^-_ .()]+)[.)]?",
        r"(?P<figure>\w+?)[-_ (]+(?P<name>.+?)\)?",
    ):
        match = re.fullmatch(pattern, heading, re.IGNORECASE)
        if match and (statistic_of(match["figure"]) or roles_of(match["figure"]).keys() & set(_FIGURES)):
            return match["name"], match["figure"]
    return None


def _with_figures(headings: list[str]) -> dict[str, tuple[str, str]]:
    """Nothing, unless every name has the same figures."""
    split = {heading: found for heading in headings if (found := _name_and_figure(heading))}
    names, figures = {name for name, _ in split.values()}, {header_key(figure) for _, figure in split.values()}
    is_grid = len(names) > 1 or (len(figures) > 1 and "mean" in map(statistic_of, figures))
    return split if is_grid and len(split) == len(names) * len(figures) >= len(headings) - 1 else {}


def _across(table: Table, headings: list[str], name: Name, is_alone: bool, remarks: Remarks) -> str:
    if table.has("function"):
        return "methods"
    if table.has("algorithm"):
        if function_share(headings) <= 0.5 and not all(map(str.isdecimal, headings)):
            remarks.warn(
                f"{listed(headings)} are taken as functions. If one is the result, give columns.value=HEADING."
            )
        return "functions"
    for_functions = function_share(headings) + method_share([name.text]) + ("best_fit" in name.text)
    for_functions += all(map(str.isdecimal, headings))
    for_methods = method_share(headings) + name.has_function
    if for_functions != for_methods or is_alone:
        return "functions" if for_functions > for_methods else "methods"
    # Methods are more often written with a capital than functions are.
    has_capitals = all(heading != heading.lower() for heading in headings) and name.text == name.text.lower()
    guess, other = ("methods", "functions") if has_capitals else ("functions", "methods")
    remarks.warn(f"Nothing says what the columns are, so they are taken as {guess}. If not, give across={other}.")
    return guess


def _is_a_setting(table: Table, heading: str) -> bool:
    """A leading column with a few values, each in a stretch of rows, says which problem they are."""
    cells = table.cells[heading]
    is_all_zeros = cells.str.fullmatch(r"0([.,]0*)?([eE].*)?").all()
    return 3 * (cells != cells.shift()).sum() <= len(cells) and not method_share([heading]) and not is_all_zeros


def _check_runs(table: Table, labels: list[str]) -> None:
    """Rows that a column of words tells apart may be figures such as the best and the mean, in any language."""
    for heading in table.spare:
        cells = table.cells[heading]
        is_words = heading and not is_circumstance(heading) and not cells.iloc[:200].str.contains(r"\d").any()
        if is_words and cells.nunique() <= 6 and not table.cells.duplicated([*labels, heading]).any():
            options = (
                f"Give it a role, as in columns.run={heading}, columns.metric={heading} or columns.setting={heading}."
            )
            raise table.refusal(f"{heading} ({listed(cells)}) tells the rows of a function apart", options)


def unfold(table: Table, name: Name, is_alone: bool, reading: Reading, remarks: Remarks) -> None:
    is_told = reading.across in _ROLES and not table.has(_ROLES[reading.across])
    headings = number_columns(table)
    are_methods = not table.has("algorithm") and len(headings) > 1 and method_share(headings) > 0.5
    if (is_told or are_methods) and not table.has("result") and reading.metric in (None, "error", "value"):
        for role in ("error", "value", "mean", "sd"):  # such as the best of each row
            table.roles.pop(role, None)
    if (table.has("algorithm") and table.has("function")) or table.has("error", "value", "mean", "result"):
        return
    if not table.has("algorithm", "function"):
        headings = list(itertools.dropwhile(lambda heading: _is_a_setting(table, heading), headings))
    split = _with_figures(headings)
    names = [own for own, _ in split.values()] or headings
    is_a_method = len(names) == 1 and (method_share(names) or table.cells[headings[0]].str.contains("±").any())
    if len(names) < 2 and not (is_told and names) and not (is_a_method and table.has("function")):
        return
    if twins := [name for name in names if name.removesuffix(" (2)") in set(names) - {name}]:
        raise table.refusal(f"two columns are called {twins[0][:-4]}", "Give each its own heading.")
    across = reading.across if is_told and reading.across else _across(table, names, name, is_alone, remarks)
    labels = table.headings_of("algorithm", "function", "dim", "metric")
    if not table.has("run", "seed", "iteration") and len(table.cells) > 1:
        order = table.cells.groupby(labels).cumcount() if labels else table.cells.index.to_series()
        if order.max() > 0:  # a row holds one run of each
            _check_runs(table, labels)
            table.put("run", (order + 1).astype("str"))
    figures = {"metric": [figure for _, figure in split.values()]} if split else {}
    table.layout.append(f"a column for each {across.removesuffix('s')}")
    stack(table, list(split) or headings, {_ROLES[across]: names, **figures})
