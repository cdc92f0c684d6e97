"""The columns of a study's runs. docs/study-format.md describes each."""

import pyarrow as pa

FORMAT_VERSION = 1

_REALS, _COUNTS = pa.list_(pa.float64()), pa.list_(pa.int64())

CELL_FIELDS = {
    "algo": pa.string(),
    "method": pa.string(),
    "variant": pa.string(),
    "params": pa.string(),
    "fidelity": pa.string(),
    "function": pa.string(),
    "dim": pa.int64(),
    "bounds": pa.string(),
    "shift": pa.bool_(),
    "optimum": pa.float64(),
    "budget": pa.int64(),
    "cycles": pa.int64(),
    "target": pa.float64(),
    "tolerance": pa.float64(),
    "code": pa.string(),
}
RUN_FIELDS = {
    "seed": pa.int64(),
    "status": pa.string(),
    "cause": pa.string(),
    "best": pa.float64(),
    "error": pa.float64(),
    "evaluations": pa.int64(),
    "evaluations_to_target": pa.int64(),
    "success": pa.bool_(),
    "feasible": pa.bool_(),
    "below_optimum": pa.bool_(),
    "seconds": pa.float64(),
    "started": pa.float64(),
    "host": pa.string(),
    "worker": pa.string(),
    "x": _REALS,
    "trace_evaluations": _COUNTS,
    "trace": _REALS,
    "hits": _COUNTS,
}
SCHEMA = pa.schema(
    {**CELL_FIELDS, **RUN_FIELDS, "cell": pa.string(), "format_version": pa.int8()},
    metadata={"hivebench_format_version": str(FORMAT_VERSION)},
)
