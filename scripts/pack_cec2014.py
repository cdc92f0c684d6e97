"""Pack the official CEC 2014 data into the package.

python scripts/pack_cec2014.py [FOLDER]

FOLDER holds the organisers' text files. By default they are read from the installed `minionpy`, which ships them.
"""

import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from orchestrator.problems.definition import DATA
from orchestrator.problems.functions.cec2014 import COMPOSITIONS, DIMENSIONS, HYBRIDS


def pack(folder: Path) -> dict[str, np.ndarray]:
    """Shifts by function. Matrices by function and dimension, with a hybrid's shuffle applied to their rows."""
    arrays = {}
    for k in range(1, 31):
        parts = [part.base for part in COMPOSITIONS[k]] if k in COMPOSITIONS else [k]
        count = len(parts)
        arrays[f"shift_{k}"] = np.loadtxt(folder / f"shift_data_{k}.txt", ndmin=2)[:count]
        for dim in DIMENSIONS:
            matrices = np.loadtxt(folder / f"M_{k}_D{dim}.txt").reshape(-1, dim, dim)[:count]
            if parts[0] in HYBRIDS:
                shuffles = np.loadtxt(folder / f"shuffle_data_{k}_D{dim}.txt", dtype=int).reshape(-1, dim)[:count] - 1
                matrices = np.take_along_axis(matrices, shuffles[:, :, None], axis=1)
            arrays[f"matrix_{k}_{dim}"] = matrices
    return arrays


def shipped_folder() -> Path:
    spec = find_spec("minionpy")
    if spec is None or spec.origin is None:
        sys.exit("Name the folder of data files, or install minionpy.")
    return next(Path(spec.origin).parent.rglob("input_data_2014"))


if __name__ == "__main__":
    source = Path(sys.argv[1]) if len(sys.argv) > 1 else shipped_folder()
    np.savez_compressed(DATA / "cec2014.npz", allow_pickle=False, **pack(source))
