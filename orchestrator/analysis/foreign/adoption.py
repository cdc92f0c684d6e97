"""Makes cells and runs of the readers' frame."""

from typing import Any

import numpy as np
import pandas as pd

from orchestrator.analysis.foreign import problems
from orchestrator.analysis.foreign.effort import evaluations_to_target, unequal_effort
from orchestrator.analysis.foreign.traces import traces
from orchestrator.plan.cell import DEFAULTS, PROBLEM_FIELDS
from orchestrator.plan.trace import lowest_sound_error

_PROBLEM = ["function", "setting", *problems.LIMITS]
_OVERSHOOT = 1.01  # a last generation may pass the budget
_KEPT = ["cell", "seed", "status", "cause", "evaluations", "seconds", "rounding", "is_mean", "is_paired"]


def _labels(rows: pd.DataFrame, taken: set[str]) -> pd.Series:
    """Parameters that follow the problem are one method's; those that vary on one problem make variants."""
    kinds = rows[["algorithm", "params", *_PROBLEM]].drop_duplicates()
    varied = kinds.loc[kinds.duplicated(["algorithm", *_PROBLEM]), "algorithm"].unique()
    names = rows["algorithm"].mask(rows["algorithm"].isin(taken), rows["algorithm"] + " (" + rows["source"] + ")")
    return names.mask(rows["algorithm"].isin(varied) & (rows["params"] != ""), names + "[" + rows["params"] + "]")


def _cells(rows: pd.DataFrame, in_studies: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    firsts = rows.assign(spent=rows["evaluations"].groupby(rows["cell"]).transform("max")).drop_duplicates("cell")
    matches: dict[tuple[Any, ...], problems.Problem | None] = {}
    cells, assumed, unmatched = [], dict[str, set[str]](), dict[str, dict[str, None]]()
    for first in firsts.itertuples():
        key = (first.problem, first.quantity, first.is_stated)
        if key not in matches:
            matches[key] = problems.in_study(first, in_studies) if len(in_studies) else None
        problem = matches[key]
        is_in_study = problem is not None and not first.spent > _OVERSHOOT * problem["budget"]
        if problem is not None and is_in_study:
            unstated = [name for name in problems.LIMITS if pd.isna(getattr(first, name))]
            assumed.setdefault(first.source, {"bounds"}).update(unstated)
            if pd.notna(first.floor) and not problem["target"] >= first.floor:
                notes.append(f"{first.source} counts results up to {first.floor:g} as solved, but the study does not.")
        else:
            problem = problems.of_its_own(first)
            if pd.isna(first.budget) and pd.notna(problem["budget"]):
                notes.append(
                    f"{first.source} is taken to have had the competition's budget; its files do not state it."
                )
            unmatched.setdefault(first.source, {})[first.function] = None
        about = {"cell": first.cell, "algo": first.algo, "method": first.algo, "variant": "{}", "params": "{}"}
        cells.append(DEFAULTS | about | problem | {"fidelity": "imported", "seeds": [], "is_in_study": is_in_study})
    for source, keys in assumed.items():
        notes.append(f"{source} is taken to share the study's {', '.join(sorted(keys))}; the file does not state them.")
    for source, functions in unmatched.items() if len(in_studies) else ():
        notes.append(
            f"The results of {source} on {', '.join(functions)} are kept apart: the study has no such function at "
            "that dimension, budget and target, or they used more evaluations than its budget. suite= matches numbers "
            "to a suite's functions."
        )
    return pd.DataFrame(cells)


def _on_problems(rows: pd.DataFrame, cells: pd.DataFrame) -> pd.DataFrame:
    """The runs with what their problems say, and their results as errors wherever the optimum is known."""
    of_cell = cells.set_index("cell").loc[rows["cell"]].set_axis(rows.index)
    is_value = (rows["quantity"] == "value") & of_cell["optimum"].notna()
    sign = np.where(of_cell["maximise"], -1.0, 1.0)
    rows = rows.assign(
        problem_budget=of_cell["budget"].astype(float),
        problem_optimum=of_cell["optimum"].astype(float),
        problem_sign=sign,
        tolerance=of_cell["tolerance"].astype(float),
        stops=of_cell["target"].notna() | ~of_cell["is_in_study"],
        is_in_study=of_cell["is_in_study"],
        curve_offset=of_cell["optimum"].astype(float).where(is_value, 0.0),
        direction=np.where(is_value, sign, 1.0),
        sign=np.where(of_cell["optimum"].isna(), sign, 1.0),
    )
    return rows.assign(result=rows["direction"] * (rows["result"] - rows["curve_offset"]))


def _runs(rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    results, optimum, is_error = rows["result"], rows["problem_optimum"], rows["problem_optimum"].notna()
    lowest = lowest_sound_error(np.fmax(optimum.abs(), rows["offset"].abs()), rows["dim"])
    below = is_error & (results < lowest - rows["rounding"] * (rows["curve_offset"] != 0))
    is_within = (rows["sign"] * results <= rows["sign"] * rows["tolerance"]) & ~below & (rows["status"] == "ok")
    rows = rows.assign(success=is_within & (rows["feasible"] != 0))
    curves, remarks = traces(rows)
    notes += [*remarks, *unequal_effort(rows)]
    to_target = evaluations_to_target(rows)
    if len(untimed := rows[rows["success"] & to_target.isna() & rows["evaluations"].notna()]):
        notes.append(
            f"The solved runs of {', '.join(untimed['algo'].unique())} do not seem to have stopped at the target, so "
            "their speed is not known."
        )
    if (is_within & ~is_error).any():
        notes.append("Function values beyond the target are shown as the target, and tie.")
    violations = rows["violation"].dropna().map(lambda violation: np.array([violation]))
    return rows[_KEPT].assign(
        error=results.clip(lower=0).where((rows["curve_offset"] != 0) & ~below, results),
        best=(optimum + rows["offset"] + rows["problem_sign"] * results).where(
            is_error, results.mask(is_within, rows["tolerance"])
        ),
        success=rows["success"],
        below_optimum=below,
        feasible=rows["feasible"].map({1.0: True, 0.0: False}),
        constraint_values=violations.astype(object),
        evaluations_to_target=to_target,
        stated_sd=rows["sd"],
        stated_runs=rows["runs"],
        **{name: curves[name] for name in curves},
    )


def adopt(rows: pd.DataFrame, cells: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame, list[str]]:
    """The cells and runs of results files, and what was assumed. `cells` are those of the studies."""
    known, notes = cells.reindex(columns=[*PROBLEM_FIELDS, "algo"]), list[str]()
    in_studies = known[list(PROBLEM_FIELDS)].drop_duplicates().astype({"function": str})
    rows = rows.copy(deep=False)
    problems.share_limits(rows, notes)
    problems.refuse_two_quantities(rows[~rows["function"].str.casefold().isin(in_studies["function"].str.casefold())])
    rows["algo"] = _labels(rows, set(known["algo"]))
    rows["problem"] = rows.groupby(_PROBLEM, sort=False, dropna=False).ngroup()
    numbers = rows.groupby(["problem", "algo"], sort=False).ngroup()
    rows["cell"] = "file:" + numbers.astype("str")
    new_cells = _cells(rows, in_studies, notes)
    rows = _on_problems(rows, new_cells)
    problems.refuse_values_as_errors(rows)
    runs = _runs(rows, notes)
    return new_cells.drop(columns="is_in_study"), runs, list(dict.fromkeys(notes))
