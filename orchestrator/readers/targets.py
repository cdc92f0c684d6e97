"""Which results count as solved, and against which optimum."""

import numpy as np
import pandas as pd

from orchestrator.phrases import listed
from orchestrator.plan.competitions import SOLVED
from orchestrator.plan.trace import lowest_sound_error
from orchestrator.readers.reading import Reading, Remarks
from orchestrator.readers.roles import given_roles

_LOOSEST_FLOOR = 1e-2


def _is_optimum(rows: pd.DataFrame) -> pd.Series:
    """For each run with an error and a target: whether that target is on the scale of the function's values."""
    problems, target = [rows["function"], rows["dim"].fillna(0)], rows["target"]
    optimum = (rows["value"] - rows["result"]).groupby(problems).transform("median")
    is_near = (optimum.abs() > 1e-3) & ((target - optimum).abs() <= 0.01 * optimum.abs())
    covers_all = (rows["result"] <= target).groupby(problems).transform("all") & (target >= 1)
    is_telling = covers_all & (rows["evaluations"].groupby(problems).transform("nunique") < 2)
    return is_near | (target < 0) | ((is_telling | ((target % 100 == 0) & (target > 0))) & optimum.isna())


def _check_target_column(rows: pd.DataFrame, reading: Reading, remarks: Remarks) -> None:
    own = rows[rows["target"].notna() & (rows["quantity"] == "error")]
    if len(own) and "target" not in given_roles(reading) and (is_optimum := _is_optimum(own)).any():
        rows.loc[rows["place"].isin(own.loc[is_optimum, "place"]), "target"] = np.nan
        examples = listed(map("{:g}".format, own.loc[is_optimum, "target"].unique()), 3)
        remarks.warn(
            f"The column of targets seems to hold the optimum ({examples}), not an error to reach, so it is not used. "
            "Give the error with target=, or insist with columns.target=HEADING."
        )
    own = rows[rows["target"].notna() & (rows["quantity"] == "value")]
    if len(own) and not (own["sign"] * own["result"] <= own["sign"] * own["target"]).any():
        remarks.warn(
            "No run reaches the value in the column of targets. If that is the optimum, give columns.optimum=HEADING."
        )


def _subtract_optima(rows: pd.DataFrame, remarks: Remarks) -> None:
    own = rows[rows["optimum"].notna() & (rows["quantity"] == "value")]
    errors = own["sign"] * (own["result"] - own["optimum"])
    is_beyond = errors < lowest_sound_error(own["optimum"], own["dim"]) - own["rounding"]
    if is_beyond.any():
        remarks.warn(
            f"Results on {listed(own.loc[is_beyond, 'function'])} are better than the optimum in the file, so they "
            "stay as they are. If they are errors already, give metric=error."
        )
    own = own[~own["function"].isin(own.loc[is_beyond, "function"])]
    if len(own):
        rows.loc[own.index, "offset"], rows.loc[own.index, "result"] = own["optimum"], errors[own.index].clip(lower=0)
        for row, curve, sign, optimum in own.dropna(subset="curve")[["curve", "sign", "optimum"]].itertuples():
            rows.at[row, "curve"] = sign * (curve - optimum)
        rows.loc[own.index, ["quantity", "sign"]] = ["error", 1.0]
        remarks.say("Errors are the values less the optimum that the file gives.")


def _implied_floor(rows: pd.DataFrame) -> tuple[float, str]:
    """The error below which the file's authors stopped or stopped counting, if it shows one, and how it does."""
    results = rows["result"]
    if rows["floor"].notna().any():
        return SOLVED, "as is usual for this format"
    if (results == SOLVED).sum() > 1 and not results.between(0, SOLVED, "neither").any():
        return SOLVED, "as several runs end at exactly that"
    solved, unsolved = results[rows["solved"] == 1], results[rows["solved"] == 0]
    if len(solved) and solved.max() <= _LOOSEST_FLOOR:
        floor = float(f"1e{np.ceil(np.log10(max(solved.max(), SOLVED)) - 1e-9):.0f}")
        if not (unsolved <= floor).any():
            return floor, "which is where the file marks them as solved"
    below, zeros = rows[results.between(0, SOLVED, "right")], rows[results == 0]
    if below.empty and zeros["evaluations"].nunique() > max(2, len(zeros) / 10):
        return SOLVED, "as runs that end at 0 stop early"
    if (
        len(below) > 2
        and (below["result"] > SOLVED / 10).mean() > 0.5
        and below["evaluations"].nunique() > len(below) / 2
    ):
        return SOLVED, "as runs stop just below that"
    return np.nan, ""


def settle_targets(rows: pd.DataFrame, reading: Reading, remarks: Remarks) -> None:
    """Sets `target`, where the file or the user states one, and `floor`, where the file only implies one."""
    if reading.target is None:
        _check_target_column(rows, reading, remarks)
    is_of_value = rows["target"].notna() & (rows["quantity"] == "value")
    _subtract_optima(rows, remarks)
    is_moved = (
        is_of_value & (rows["quantity"] == "error") & ((rows["target"] - rows["offset"]).abs() < rows["target"].abs())
    )
    rows["target"] = rows["target"].mask(is_moved, (rows["target"] - rows["offset"]).abs())
    if reading.target is not None:
        rows["target"], rows["floor"] = reading.target, np.nan
        return
    lowest = rows["result"].groupby(rows["function"]).transform("min")
    is_open = rows["target"].isna() & (rows["sign"] > 0) & ((rows["quantity"] == "error") | (lowest >= 0))
    floor, reason = _implied_floor(rows[is_open])
    rows["floor"] = np.where(is_open, floor, np.nan)
    if reason:
        remarks.say(f"Results up to {floor:g} count as solved and tie, {reason}. target= sets another limit, or none.")
    elif rows["solved"].notna().any() and rows["target"].isna().all():
        remarks.say("The marks of success follow no small error, and are not used. target= says which error is one.")
