"""A row for each metric of a run: its name in one column, and its value in another."""

import pandas as pd

from orchestrator.phrases import listed
from orchestrator.readers.headings import roles_of
from orchestrator.readers.reading import Reading
from orchestrator.readers.roles import assign_roles, heading_named
from orchestrator.readers.table import Table

_LABELS = ("algorithm", "function", "dim", "instance", "run", "seed", "params", "iteration", "budget", "target")
_MOST_METRICS = 200


def unfold(table: Table, reading: Reading) -> None:
    """Each metric becomes a column."""
    holder = next((role for role in ("result", "value", "error") if table.has(role)), None)
    if not table.has("metric") or holder is None:
        return
    names = list(table["metric"].unique())
    is_quantity = reading.metric in ("error", "value") and (len(names) == 1 or "mean" in roles_of(names[0]))
    if len(names) > _MOST_METRICS or (reading.metric and not is_quantity and not heading_named(names, reading.metric)):
        raise table.refusal(f"the metrics are {listed(names, 20)}", "Name one of them with metric=.")
    labels = table.headings_of(*_LABELS) + [heading for role, heading in table.roles.items() if " " in role]
    metric, value = table.roles.pop("metric"), table.roles.pop(holder)
    repeat = table.cells.groupby([*labels, metric]).cumcount()
    rows = table.cells.groupby([*(table.cells[heading] for heading in labels), repeat], sort=False).ngroup()
    columns = table.cells.assign(**{"\0row": rows}).pivot(index="\0row", columns=metric, values=value).fillna("")
    others = table.cells[~rows.duplicated()].drop(columns=[metric, value]).reset_index(drop=True)
    clashes = [name for name in names if name in others and name not in table.roles.values()]
    names = [name for name in names if name in clashes or name not in others]
    table.cells = pd.concat([others.drop(columns=clashes), columns[names].reset_index(drop=True)], axis=1)
    assign_roles(table, reading)
    if not table.has("error", "value", "mean"):
        if len(names) > 1:
            raise table.refusal(f"the metrics are {listed(names, 20)}", "Name one of them with metric=.")
        table.roles = {role: heading for role, heading in table.roles.items() if heading != names[0]}
        table.roles["value"] = names[0]
    if metric not in table.made:
        table.layout.append(f"a row for each metric in {metric or 'the unnamed column'}")
