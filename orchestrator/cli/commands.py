"""The commands that work on a stored study. Each imports what it needs, so `report` runs without Ray or MLflow."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from algorithms.errors import SettingError, unknown
from orchestrator.console.listener import Console
from orchestrator.console.output import columns, say
from orchestrator.phrases import plural
from orchestrator.report.painter import painting
from orchestrator.tracking.location import tracking_uri
from orchestrator.workflow.program import command_line

if TYPE_CHECKING:
    from orchestrator.readers.reading import Reading

Keys = dict[str, str]
_CELL_KEYS = ("algo", "function", "dim", "budget", "cycles", "target", "bounds", "shift", "outside", "fresh")
_NAME_PREFIX = "names."
_ANY_NAME = f"{_NAME_PREFIX}NAME"
_COLUMN_PREFIX, _ANY_COLUMN = "columns.", "columns.ROLE"
_READING_TEXTS = ("encoding", "decimal", "metric", "across", "files", "suite", "numbering")


def _switch(keys: Keys, name: str, default: bool) -> bool:
    text = keys.get(name, str(default)).lower()
    if text not in ("true", "false"):
        raise SettingError(f"{name} must be true or false; got {text!r}.")
    return text == "true"


def _folder(keys: Keys) -> Path | None:
    return Path(keys["out"]).expanduser() if "out" in keys else None


def _study_path(words: list[str]) -> Path:
    if len(words) > 1:
        raise SettingError(f"Name one study; got {', '.join(words)}.")
    return Path(words[0] if words else "results/default").expanduser()


def _listed(text: str) -> list[str]:
    """Values between commas. A label such as de[CR=0.1, F=0.5] keeps its own."""
    return [value.strip() for value in re.findall(r"(?:\[[^]]*]|\([^)]*\)|[^,])+", text)]


def _selection(keys: Keys, names: Sequence[str]) -> dict[str, list[str]]:
    return {name: _listed(keys[name]) for name in names if name in keys}


def _number(keys: Keys, name: str) -> float | None:
    try:
        return float(keys[name]) if name in keys else None
    except ValueError:
        raise SettingError(f"{name} must be a number; got {keys[name]!r}.") from None


def _new_names(keys: Keys) -> dict[str, str]:
    return {key.removeprefix(_NAME_PREFIX): name for key, name in keys.items() if key.startswith(_NAME_PREFIX)}


def _as_typed(command: str, words: list[str], keys: Keys) -> str:
    return command_line(command, *words, *(f"{key}={value}" for key, value in keys.items()))


def _target(keys: Keys) -> float | None:
    """For results files. Several values only pick cells."""
    text = keys.get("target", ",").lower()
    return None if "," in text else float("nan") if text in ("none", "null") else _number(keys, "target")


def _reading(keys: Keys) -> "Reading":
    from orchestrator.readers.reading import Reading

    texts: dict[str, Any] = {name: keys.get(name) for name in _READING_TEXTS}
    return Reading(
        maximise=_switch(keys, "maximise", False) or _switch(keys, "maximize", False),
        columns={key.removeprefix(_COLUMN_PREFIX): keys[key] for key in keys if key.startswith(_COLUMN_PREFIX)},
        target=_target(keys),
        runs=_whole(keys, "runs", 10**9),
        ok=tuple(_listed(keys.get("ok", ""))),
        failed=tuple(_listed(keys.get("failed", ""))),
        **texts,
    )


def _report(words: list[str], keys: Keys) -> int:
    sources = [Path(word).expanduser() for word in words] or [_study_path([])]
    with painting(_switch(keys, "figures", True)) as painter:
        from orchestrator.workflow.report import Wishes, report
        from orchestrator.workflow.sources import View

        wishes = Wishes(
            out=_folder(keys),
            control=keys.get("control"),
            alpha=_number(keys, "alpha"),
            correction=keys.get("correction"),
            plot=tuple(_listed(keys.get("plot", ""))),
            reading=_reading(keys),
            command=_as_typed("report", words, keys),
            view=View(_selection(keys, _CELL_KEYS), _new_names(keys), _switch(keys, "numbered", False)),
            entrants=_switch(keys, "entrants", False) if "entrants" in keys else None,
        )
        report(sources, Console(), wishes, painter)
    return 0


def _seeds(text: str) -> list[int]:
    from orchestrator.plan.arguments import parse_override
    from orchestrator.plan.config import values_of

    seeds = values_of(parse_override(f"seed={text}")[1])
    if not all(isinstance(seed, int) for seed in seeds):
        raise SettingError(f"seed lists whole numbers, as in 3,4 or range(30,51); got {text!r}.")
    return seeds


def _renewal(study: Path) -> str:
    return f"This renews its report: {command_line('report', study)}"


def _remove(words: list[str], keys: Keys) -> int:
    from orchestrator.workflow.curate import remove

    study, seeds = _study_path(words), _seeds(keys["seed"]) if "seed" in keys else None
    states = _listed(keys["status"]) if "status" in keys else None
    moved = remove(study, _selection(keys, _CELL_KEYS), seeds, states, _as_typed("remove", words, keys))
    cells = plural(moved.cells, "cell")
    say(f"Set aside {moved.runs:,} stored and {moved.planned:,} planned runs of {cells} in {study}.")
    say(f"{_renewal(study)}\nThis brings them back: {command_line('restore', study)}")
    return 0


def _restore(words: list[str], _: Keys) -> int:
    from orchestrator.workflow.curate import restore

    study = _study_path(words)
    moved = restore(study, Console(), _as_typed("restore", words, {}))
    if moved.runs or moved.cells:
        runs, cells = plural(moved.runs, "run"), plural(moved.cells, "cell")
        say(f"Brought back {runs} and the plans of {cells} in {study}.\n{_renewal(study)}")
    else:
        say(f"There is nothing to bring back in {study}.")
    return 0


def _rename(words: list[str], keys: Keys) -> int:
    from orchestrator.workflow.curate import rename

    study, names = _study_path(words), _new_names(keys)
    if not names:
        raise SettingError("Usage: rename STUDY OLD=NEW ...")
    rename(study, names)
    say("\n".join([*(f"{old} is now {new} in reports." for old, new in names.items()), _renewal(study)]))
    return 0


def _status(words: list[str], _: Keys) -> int:
    from orchestrator.workflow.stored import status

    cells, failures = status(_study_path(words), Console())
    rows = []
    for (dim, setting, function, algo), *counts in cells.itertuples():
        rows.append([algo, f"{function} {setting}".strip(), str(dim), *map(str, counts)])
    say(columns(["algo", "function", "dim", *cells.columns], rows, left=2))
    say(", ".join(f"{count:,} {name}" for name, count in cells.sum().items()))
    for run in failures.itertuples():
        say(f"Failed: {run.algo} on {run.function} (dim {run.dim}), seeds {run.seeds}: {run.cause}")
    return 0


def _export(words: list[str], keys: Keys) -> int:
    from orchestrator.workflow.export import FORMATS, export

    form = keys.get("format", "iohprofiler")
    written, folder = export(_study_path(words), _folder(keys), form, Console())
    say(f"{plural(written, 'run')} in {FORMATS[form]}: {folder}")
    return 0


def _sync(words: list[str], keys: Keys) -> int:
    from orchestrator.workflow.stored import sync

    per_seed = _switch(keys, "mlflow.per_seed", False)
    experiment = sync(_study_path(words), keys.get("mlflow.uri"), per_seed, keys.get("mlflow.experiment"), Console())
    say(f"MLflow is up to date: experiment {experiment!r}.")
    return 0


def _ui(words: list[str], keys: Keys) -> int:
    from orchestrator.tracking.ui import serve, study_links

    uri, port = tracking_uri(keys.get("mlflow.uri")), keys.get("port", "0")
    if words or not port.isdecimal() or int(port) > 65535:
        raise SettingError("Usage: ui [port=NUMBER] [mlflow.uri=URI]")
    if uri.startswith("http"):
        say(f"MLflow is already served at {uri}")
        return 0
    with serve(uri, int(port) or None) as (address, server):
        links = [f"  {name}: {link}" for name, link in study_links(address).items()]
        say("\n".join([f"MLflow is at {address} (Ctrl-C stops it)", *links]))
        return server.wait()


def _whole(keys: Keys, name: str, most: int) -> int | None:
    if name in keys and not (keys[name].isdecimal() and int(keys[name]) <= most):
        raise SettingError(f"{name} must be a whole number up to {most}; got {keys[name]!r}.")
    return int(keys[name]) if name in keys else None


def _node(words: list[str], keys: Keys) -> int:
    from orchestrator.execute.node import head_node, worker_node

    cpus, port = _whole(keys, "cpus", 10**4), _whole(keys, "port", 65535)
    if words == ["head"]:
        node = head_node(keys.get("ip"), port, cpus)
    elif len(words) == 2 and words[0] == "worker" and port is None:
        node = worker_node(words[1], keys.get("ip"), cpus)
    else:
        raise SettingError("Usage: node head [ip=ADDRESS] [port=N] [cpus=N], or node worker HOST:PORT [ip=] [cpus=]")
    with node as (address, wait):
        say(f"This node is up (Ctrl-C stops it). A sweep uses its cluster with ray.address={address}")
        if words == ["head"] and "ip" not in keys:
            say("Only this machine can reach it. For others, give ip= this machine's address on their network.")
        wait()
    return 0


def _list(words: list[str], keys: Keys) -> int:
    from orchestrator.cli.listing import listing

    folder = Path(keys["--config-dir"]) if "--config-dir" in keys else None
    say("\n\n".join(listing(topic, folder) for topic in words) or listing(None, folder))
    return 0


class Command(NamedTuple):
    act: Callable[[list[str], Keys], int]
    keys: tuple[str, ...]
    implied_prefix: str = ""  # of every KEY=VALUE

    def __call__(self, arguments: list[str]) -> int:
        words, keys, rest = [], {}, iter(arguments)
        for argument in rest:
            if "=" in argument and not Path(argument).exists():
                argument = self.implied_prefix + argument.removeprefix(self.implied_prefix)
            is_name = argument.startswith(_NAME_PREFIX) and _ANY_NAME in self.keys and "=" in argument
            key, equals, value = argument.rpartition("=") if is_name else argument.partition("=")  # de[F=0.5]=DE
            if key in ("--config-dir", "-cd") and not equals:
                key, equals, value = "--config-dir", "=", next(rest, "")
            is_column = key.startswith(_COLUMN_PREFIX) and _ANY_COLUMN in self.keys
            if (key in self.keys or is_name or is_column) and equals:
                if key in keys and key in _CELL_KEYS:
                    raise SettingError(f"{key} is given twice. List its values as {key}=A,B.")
                if not value:
                    raise SettingError(f"{key} needs a value.")
                keys[key] = value
            elif (equals or argument.startswith("-")) and not Path(argument).exists():
                raise unknown("option", key, self.keys)
            else:
                words.append(argument)
        return self.act(words, keys)


_REPORT_KEYS = ("out", "control", "correction", "alpha", "figures", "plot", "numbered", "entrants", "maximise",
                "maximize", "runs", "ok", "failed", _ANY_COLUMN, *_READING_TEXTS)  # fmt: skip
COMMANDS = {
    "report": Command(_report, (*_REPORT_KEYS, *_CELL_KEYS, _ANY_NAME)),
    "remove": Command(_remove, (*_CELL_KEYS, "seed", "status")),
    "restore": Command(_restore, ()),
    "rename": Command(_rename, (_ANY_NAME,), _NAME_PREFIX),
    "status": Command(_status, ()),
    "export": Command(_export, ("out", "format")),
    "sync": Command(_sync, ("mlflow.uri", "mlflow.per_seed", "mlflow.experiment")),
    "node": Command(_node, ("ip", "port", "cpus")),
    "ui": Command(_ui, ("mlflow.uri", "port")),
    "list": Command(_list, ("--config-dir",)),
}
