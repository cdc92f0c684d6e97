"""An objective whose runs last long enough to be disturbed. It leaves a mark for each worker that runs it."""

import os
import time
from pathlib import Path

MARKS = Path("MARKS_FOLDER")


def cost(x):
    (MARKS / str(os.getpid())).touch()
    time.sleep(0.005 if (MARKS / "slow").exists() else 0)
    return float(((x - 1.25) ** 2).sum())
