import os
import shutil
import subprocess
import sys
import zipfile

from helpers import ROOT, stored


def test_the_wheel_runs_from_any_folder(tmp_path):
    source, site, work = (tmp_path / name for name in ("source", "site", "work"))
    shutil.copytree(
        ROOT, source, ignore=shutil.ignore_patterns(".*", "__pycache__", "*.egg-info", "results", "ml*", "build")
    )
    build = [
        sys.executable,
        "-m",
        "pip",
        "wheel",
        "--quiet",
        "--no-deps",
        "--no-build-isolation",
        "--wheel-dir",
        tmp_path,
        source,
    ]
    subprocess.run(build, check=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(site)
    (work / "conf").mkdir(parents=True)  # a folder of the user's must not hide ours
    arguments = ["experiment=agarwal2019", "algo=fpa", "function=cec2014_f1", "dim=10", "runs=5", "figures=false"]
    command = [sys.executable, "-m", "orchestrator", *arguments, "mlflow.enabled=false"]
    subprocess.run(command, cwd=work, env=os.environ | {"PYTHONPATH": str(site)}, check=True)
    assert (
        len(stored(work / "results/agarwal2019")) == 5
        and (work / "results/agarwal2019/report/replication.csv").exists()
    )
