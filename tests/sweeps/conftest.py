import psutil
import pytest
from helpers import QUICK, ROOT, assert_undisturbed, stored, wait_until


class SlowSweep:
    """400 runs of 0.3 s each, which take no time once `hurry` is called."""

    def __init__(self, folder):
        self.marks, self.study = folder / "marks", folder / "results/default"
        self.marks.mkdir()
        (self.marks / "slow").touch()
        (folder / "slow.py").write_text(
            (ROOT / "tests/data/slow.py").read_text().replace("MARKS_FOLDER", str(self.marks))
        )
        self.tracked = ("algo=abc,de", "function=slow.py:cost", "bounds=[-5,5]", "dim=3", "budget=60", "runs=200")
        self.arguments = (*self.tracked, *QUICK)

    def saved(self):
        return stored(self.study) if any(self.study.glob("runs/[!.]*")) else []

    def wait_for_results(self):
        wait_until(lambda: len(self.saved()))

    def workers(self):
        pids = [int(mark.name) for mark in self.marks.glob("[0-9]*")]
        return [psutil.Process(pid) for pid in pids if psutil.pid_exists(pid)]

    def hurry(self):
        (self.marks / "slow").unlink()

    def check(self):
        assert_undisturbed(self.study, [(algo, seed) for algo in ("abc", "de") for seed in range(200)])


@pytest.fixture
def slow(tmp_path):
    return SlowSweep(tmp_path)
