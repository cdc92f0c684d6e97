"""The frame that all readers give. Each sets the columns that its layout has, and the rest are filled in here."""

from typing import Any

import numpy as np
import pandas as pd

from orchestrator.phrases import listed
from orchestrator.readers.digits import half_units
from orchestrator.readers.reading import Reading, Remarks

# Besides these: algorithm, function, result, quantity (error or value), and place, file and source.
_DEFAULTS: dict[str, Any] = {
    "params": "",
    "setting": "",  # what tells a function's problems apart
    "run": "",  # the file's label for it
    "suite": "",
    "status": "ok",
    "cause": None,
    "is_mean": False,
    "is_stated": False,  # the user has said whether the results are errors or values
    "is_logged": False,  # its curve has every improvement
    "curve": None,
    "curve_at": None,
    "curve_unit": "",
    "offset": 0.0,  # the optimum that was taken off a value
    **dict.fromkeys(("dim", "budget", "target", "floor", "optimum", "value", "number", "line", "written"), np.nan),
    **dict.fromkeys(("evaluations", "hit", "solved", "feasible", "violation", "seconds", "sd", "runs"), np.nan),
}
_TELLING = 10  # different results, from which a method's own number of digits shows
_FINEST = 1e-13  # relative; anything finer is no rounding


def _rounding(rows: pd.DataFrame) -> pd.Series:
    """How far each result may be from the true one. A table may join methods that were printed differently."""
    kind = rows["source"] + rows["is_mean"].map({True: " means", False: ""})
    methods = rows.groupby([kind, rows["algorithm"]], sort=False).ngroup()
    is_telling = rows["result"].groupby(methods).transform("nunique") >= _TELLING
    rounding = half_units(rows["result"], [methods])
    if not is_telling.all():
        rounding = rounding.where(is_telling, half_units(rows["result"], [kind]))
    rounding = np.fmin(rounding, rows["written"]).mask(rows["result"] == 0, rows["written"].fillna(0.0))
    return rounding.mask(rounding <= _FINEST * rows["result"].abs(), 0.0)


def _one_spelling(rows: pd.DataFrame, remarks: Remarks) -> pd.Series:
    """Files may write one function as F1, f01 and 1."""
    names = rows[["function", "place"]].drop_duplicates()
    names["key"] = (
        names["function"].str.casefold().str.replace(r"^(?:f|func|function)?[-_ ]?0*(\d+)$", r"\1", regex=True)
    )
    names = names[~names["key"].isin(names.loc[names.duplicated(["place", "key"]), "key"])]
    names["first"] = names.groupby("key")["function"].transform("first")
    others = names[names["function"] != names["first"]].drop_duplicates("function")
    if others.empty:
        return rows["function"]
    remarks.say(f"Taken as one function: {listed(others['function'] + ' and ' + others['first'], 3)}.")
    return rows["function"].map(dict(zip(others["function"], others["first"], strict=True))).fillna(rows["function"])


def completed(rows: pd.DataFrame, reading: Reading, remarks: Remarks) -> pd.DataFrame:
    for name, default in _DEFAULTS.items():
        if name not in rows:
            rows[name] = default
        elif default is None:
            rows[name] = rows[name].astype(object).where(rows[name].notna(), None)
        else:
            rows[name] = rows[name].fillna(default).astype("str" if isinstance(default, str) else type(default))
    rows["suite"] = "" if reading.suite else rows.pop("suite_of_path").mask(rows["suite"] != "", rows["suite"])
    is_maximised = rows.pop("maximised").eq(True) if "maximised" in rows else False
    rows["sign"] = np.where((rows["quantity"] == "value") & (is_maximised | reading.maximise), -1.0, 1.0)
    rows["feasible"] = rows["feasible"].fillna((rows["violation"] <= 0).astype(float).where(rows["violation"].notna()))
    rows["runs"] = rows["runs"].fillna(np.nan if reading.runs is None else reading.runs).where(rows["is_mean"])
    rows["function"], rows["rounding"] = _one_spelling(rows, remarks), _rounding(rows)
    return rows
