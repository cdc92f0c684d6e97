"""Decides which runs belong together. Nothing that may split a cell is pooled in silence."""

import numpy as np
import pandas as pd

from algorithms.errors import SettingError
from orchestrator.phrases import listed
from orchestrator.readers.headings import is_circumstance, is_parameter
from orchestrator.readers.layouts.rows import SPARE
from orchestrator.readers.reading import Remarks

CELL = ["algorithm", "params", "suite", "function", "setting", "dim", "budget", "target"]


def _cells(rows: pd.DataFrame) -> pd.Series:
    return rows.groupby(CELL, sort=False, dropna=False).ngroup()


def _repeats(rows: pd.DataFrame, *keys: pd.Series) -> pd.Series:
    """Whether each row is a run, or a mean, that an earlier row was."""
    frame = pd.concat([rows["run"], *keys], axis=1, ignore_index=True)
    return frame.duplicated() & ((rows["run"] != "") | rows["is_mean"])


def _with_label(labels: pd.Series, heading: str, values: pd.Series, where: pd.Series) -> pd.Series:
    return labels.mask(where, (labels + f", {heading}=" + values).str.removeprefix(", "))


def _split_by(rows: pd.DataFrame, heading: str, values: pd.Series, cells: pd.Series, remarks: Remarks) -> bool:
    """Keeps the runs apart if the column looks like a setting, and warns if it may be one."""
    if values.nunique() < 2 or (values.nunique() > 0.9 * len(values) > 20):
        return False
    sizes = values.groupby([cells, values]).size()
    by_cell = sizes.groupby(level=0).agg(["size", "min", "max"]).query("size > 1")
    if by_cell.empty:
        return False
    before, after = _repeats(rows, cells, rows["place"]).sum(), _repeats(rows, cells, rows["place"], values).sum()
    is_grouped = (by_cell["min"] > 1).all()
    tells_apart = after < before and (is_grouped or (rows["is_mean"].all() and len(sizes) > 2 * values.nunique()))
    is_design = (by_cell["min"] == by_cell["max"]).all() and is_grouped and by_cell["min"].min() > 2
    if (
        tells_apart
        or (is_parameter(heading) and (is_grouped or before))
        or (is_design and not is_circumstance(heading))
    ):
        of_method = values.groupby(rows["algorithm"]).agg(lambda own: frozenset(own.unique()))
        role = "setting" if of_method.nunique() == 1 and len(of_method) > 1 and not is_parameter(heading) else "params"
        rows[role] = _with_label(rows[role], heading, values, values != "")
        kind = "problems" if role == "setting" else "variants of a method"
        remarks.warn(
            f"The column {heading} splits cells ({listed(values.unique(), 4)}), so its values are kept apart as "
            f"{kind}. columns.params=, columns.setting= or columns.ignore={heading} says otherwise."
        )
        return True
    if (by_cell["size"] * 3 <= sizes.groupby(level=0).sum()[by_cell.index]).all() or is_parameter(heading):
        remarks.warn(
            f"Runs with different {heading} ({listed(values.unique(), 4)}) are pooled. If that is a setting, give "
            f"columns.params={heading} or columns.setting={heading}; if not, columns.ignore={heading}."
        )
    return False


def split_by_spare_columns(rows: pd.DataFrame, remarks: Remarks) -> list[str]:
    """Returns the headings that came into use."""
    headings, used = [name.removeprefix(SPARE) for name in rows if name.startswith(SPARE)], []
    cells = _cells(rows) if headings else None
    for heading in sorted(headings, key=lambda heading: not is_parameter(heading)):
        if _split_by(rows, heading, rows.pop(SPARE + heading).fillna(""), cells, remarks):
            cells = _cells(rows)
            used.append(heading)
    return used


def without_repeated_files(rows: pd.DataFrame, remarks: Remarks) -> pd.DataFrame:
    """Tools write the same runs twice, as results and as curves, and their averages beside them."""
    keys = [rows["place"], _cells(rows).rename("cell")]
    if rows["place"].nunique() < 2 or (keys[0].groupby(keys[1]).nunique() < 2).all():
        return rows
    figures = rows.assign(has_curve=rows["curve"].notna()).groupby(keys, sort=False)
    figures = figures.agg(
        runs=("result", "size"),
        mean=("result", "mean"),
        sd=("result", "std"),
        has_curve=("has_curve", "any"),
        source=("source", "first"),
    )
    figures = figures.reset_index().sort_values("has_curve", ascending=False, kind="stable")
    rounded = figures[["mean", "sd"]].map("{:.9g}".format).join(figures[["cell", "runs", "source"]])
    is_copy = rounded.duplicated().groupby(figures["place"]).all() & (figures["sd"] > 0).groupby(figures["place"]).any()
    most = figures.groupby(["cell", "source"])["runs"].transform("max")
    is_average = ((figures["runs"] == 1) & (most > 1)).groupby(figures["place"]).all()
    is_average &= (rows["run"] == "").groupby(rows["place"]).all()
    for is_dropped, reason in ((is_copy, "repeat the runs of"), (is_average, "have one figure for the runs of")):
        if is_dropped.any():
            remarks.warn(f"Left out, as they {reason} other files: {listed(is_dropped.index[is_dropped], 3)}.")
    return rows[~rows["place"].map(is_copy | is_average)].reset_index(drop=True)


def part_namesakes(rows: pd.DataFrame, remarks: Remarks) -> None:
    """Two files that have the same runs of a method hold two versions of it."""
    if rows["place"].nunique() < 2:
        return
    cells = _cells(rows)
    is_clash = _repeats(rows, cells) & ~_repeats(rows, cells, rows["place"])
    clashes = rows.loc[is_clash, ["algorithm", "place", "file"]].drop_duplicates()
    for algorithm, place, file in clashes.itertuples(index=False):
        rows.loc[(rows["algorithm"] == algorithm) & (rows["place"] == place), "algorithm"] = f"{algorithm} ({file})"
    if len(clashes):
        remarks.warn(
            f"Several files hold the same runs of {listed(clashes['algorithm'])}, so the later ones are kept apart "
            "under their files' names. If the names of the files say more, give files=, as in files={algorithm}_{dim}."
        )
    unnumbered = rows[rows["run"] == ""]
    files = unnumbered.groupby(_cells(unnumbered))["file"].agg(["nunique", "size"]).query("nunique > 1")
    if (files["size"] > files["nunique"]).any():
        pooled = unnumbered.loc[_cells(unnumbered) == files.index[0], "file"]
        remarks.warn(
            f"Runs of one method on one function are pooled from several files, such as {listed(pooled, 3)}. If they "
            "differ in more than their seeds, say how with files=, as in files={algorithm}_{dim}."
        )


def number_runs(rows: pd.DataFrame) -> None:
    """Sets `seed`. Runs that the file does not number are counted in their order, and cannot be paired."""
    cells = _cells(rows)
    if (is_repeat := _repeats(rows, cells)).any():
        again = rows[is_repeat].iloc[0]
        first = rows[(cells == cells[again.name]) & (rows["run"] == again["run"])].iloc[0]
        which = "has another mean" if again["is_mean"] else f"with seed {again['run']} is also"
        raise SettingError(
            f"{again['place']}, line {again['line']:.0f}: {again['algorithm']} on {again['function']} {which} on line "
            f"{first['line']:.0f}. If they differ in dimension or a setting, add a column for it, or name one with "
            "columns.dim=, columns.params= or columns.setting=. If that is no run's own number, give columns.ignore=."
        )
    codes, labels = pd.factorize(rows["run"])
    digits = pd.Series(labels).str.replace(r"(?i)^(run|trial|seed|rep|r)\W?_?", "", regex=True).replace("", "0")
    are_numbers = digits.str.fullmatch(r"\d{1,15}").all() and digits[labels != ""].astype(int).is_unique
    seeds = digits.astype(int).to_numpy()[codes] if are_numbers else codes + 1
    rows["is_paired"] = rows["run"] != ""
    after = pd.Series(np.where(rows["is_paired"], seeds, 0), rows.index).groupby(cells).transform("max")
    rows["seed"] = np.where(rows["is_paired"], seeds, after + (~rows["is_paired"]).groupby(cells).cumsum())
