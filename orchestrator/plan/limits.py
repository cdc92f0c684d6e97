"""How large a plan may be. A larger one is refused before any work starts."""

from algorithms.errors import SettingError

MAX_RUNS = 1_000_000
MAX_CELLS = 100_000
MAX_DIM = 10_000
MAX_RUN_BYTES = 4 * 2**30
MAX_RESULT_BYTES = 8 * 2**30
_ROW_BYTES = 2500


def check_size(cells: int, runs: int) -> None:
    if runs > MAX_RUNS:
        raise SettingError(f"This plan has {runs:,} runs; the limit is {MAX_RUNS:,}. Split it into several sweeps.")
    if cells > MAX_CELLS:
        raise SettingError(f"This plan has {cells:,} cells; the limit is {MAX_CELLS:,}. Split it into several sweeps.")


def check_run_memory(what: str, size: int) -> None:
    if size > MAX_RUN_BYTES:
        raise SettingError(
            f"One run of {what} would need about {size / 2**30:,.0f} GiB of memory; the limit is "
            f"{MAX_RUN_BYTES // 2**30} GiB. Lower the dimension or the population."
        )


def check_result_memory(runs: int, coordinates: int) -> None:
    size = _ROW_BYTES * runs + 8 * coordinates
    if size > MAX_RESULT_BYTES:
        raise SettingError(
            f"The results would need about {size / 2**30:,.0f} GiB of memory; the limit is "
            f"{MAX_RESULT_BYTES // 2**30} GiB. Split the plan into several studies."
        )
