"""Compares a plan with what a study already holds, and finds the runs that are left to compute."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path

from orchestrator.plan.cell import Cell
from orchestrator.store.files import StoreError
from orchestrator.store.manifest import Manifest
from orchestrator.store.study import Study

_Key = tuple[str, int, str, str]


def _keys(study: Study) -> dict[Path, list[_Key]]:
    """Reads every column, so that damage anywhere in a shard is found before a sweep relies on it."""
    names = ("cell", "seed", "status", "code")
    return {file: list(zip(*(table[n].to_pylist() for n in names), strict=True)) for file, table in study.shards()}


def _changed(cell: Cell, old_code: str) -> list[str]:
    pairs = zip((cell.method, cell.function), cell.code.split("-"), old_code.split("-"), strict=False)
    return [name for name, new, old in pairs if new != old] or [cell.method]


def missing_runs(
    study: Study,
    manifest: Manifest,
    cells: Sequence[Cell],
    seeds: Sequence[int],
    stale: str,
    warn: Callable[[str], None],
) -> dict[Cell, list[int]]:
    """Sets damaged shards aside, and retires the failed and outdated runs that are about to be replaced."""
    planned, wanted, shards = {cell.id: cell for cell in cells}, set(seeds), _keys(study)

    def is_outdated(cell_id: str, code: str) -> bool:
        cell = planned.get(cell_id)
        return cell is not None and code != cell.code and code not in manifest.reused.get(cell.code, ())

    outdated = Counter(
        (c, code) for keys in shards.values() for c, _, s, code in keys if s == "ok" and is_outdated(c, code)
    )
    if outdated:
        names = ", ".join(dict.fromkeys(name for c, code in outdated for name in _changed(planned[c], code)))
        fact = f"The code of {names} has changed since {outdated.total():,} runs in {study.path} were computed."
        if stale == "refuse":
            raise StoreError(
                f"{fact} Nothing was run. Add stale=recompute to compute them again (the old ones are kept in "
                "superseded/), or stale=reuse if the change cannot alter results."
            )
        warn(f"{fact} They are {'reused' if stale == 'reuse' else 'moved to superseded/ and computed again'}.")
        for cell_id, code in outdated if stale == "reuse" else ():
            accepted = manifest.reused.setdefault(planned[cell_id].code, [])
            accepted += [] if code in accepted else [code]

    for file, cause in list(study.damaged.items()):
        again = " Its runs count as missing." if file.suffix == ".parquet" else ""
        warn(f"{file} is damaged ({cause}). It is now {study.set_aside(file)}.{again}")

    done: dict[str, set[int]] = defaultdict(set)
    for file, keys in shards.items():
        retired = []
        for cell_id, seed, status, code in keys:
            is_retried = status != "ok" and cell_id in planned and seed in wanted
            retired.append(is_retried or is_outdated(cell_id, code) or (status == "ok" and seed in done[cell_id]))
            if status == "ok" and not retired[-1]:
                done[cell_id].add(seed)
        if any(retired):
            study.retire(file, retired)
    return {cell: [seed for seed in seeds if seed not in done[cell.id]] for cell in cells}
