"""Sweeps and studies from Python, as in a notebook."""

import warnings
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from orchestrator.store.study import Study

Place = str | PathLike[str]


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, list | tuple | range):
        return [_plain(item) for item in value]
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    return str(value) if isinstance(value, PathLike) else value


def _source(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_source, value))}]"
    return getattr(value, "__name__", None) or getattr(value, "name", None) or repr(value)


def sweep(
    *overrides: str, params: dict[str, Any] | None = None, config_dir: Place | None = None, **keys: Any
) -> pd.DataFrame:
    """Run a sweep as the command line would, and return the runs of its study.

    Args:
        *overrides: Any arguments of the command line, such as "dim=10,30".
        params: Methods' parameters, as `algo.NAME=` gives them. A list is swept.
        config_dir: A folder with your own YAML.
        **keys: The keys of the command line. A list is swept; `algo` and `function` also take functions, and
            `ray` and `mlflow` take dictionaries.

    Raises:
        SettingError: Before any work starts, if a name or value cannot be used. A run that fails raises nothing:
            its row has the status "failed" and the cause.
    """
    from orchestrator.cli.sweep import sweep as run
    from orchestrator.plan.arguments import Sweep, parse
    from orchestrator.plan.config import compose

    request = parse(list(overrides))
    request.config_dir = Path(config_dir) if config_dir else request.config_dir
    for key, value in _plain(keys).items():
        is_section = key in ("ray", "mlflow") and isinstance(value, dict)
        request.given |= {f"{key}.{name}": entry for name, entry in value.items()} if is_section else {key: value}
    for name, value in _plain(params or {}).items():
        request.given[f"algo.{name}"] = Sweep(value) if isinstance(value, list) else value
    named = _plain(keys | {"params": params, "config_dir": config_dir})
    words = [*map(repr, overrides), *(f"{k}={_source(v)}" for k, v in named.items() if v is not None or k in keys)]
    return load_study(run(compose(request), f"orchestrator.sweep({', '.join(words)})")[0])


def load_study(path: Place) -> pd.DataFrame:
    """One row for each stored run. A damaged shard is left out, with a warning."""
    study = Study.open(Path(path))
    runs = study.read()
    for file, cause in study.damaged.items():
        warnings.warn(f"{file} is damaged ({cause}) and was left out.", stacklevel=2)
    return runs.sort_values(["algo", "variant", "function", "dim", "cell", "seed"], ignore_index=True)


def write_report(*sources: Place, out: Place | None = None, control: str | None = None, figures: bool = True) -> Path:
    """The `report` command, for a study, results files or both. Returns the path of `index.html`."""
    from orchestrator.cli.reporting import report
    from orchestrator.report.painter import painting

    with painting(figures) as painter:
        return report([Path(source) for source in sources], None if out is None else Path(out), control, painter)
