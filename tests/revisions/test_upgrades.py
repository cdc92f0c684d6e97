"""Studies that earlier releases stored, under this release and under imagined later ones."""

import json
import shlex
import shutil
import subprocess
import sys
from importlib.metadata import version

import pandas as pd
import pytest
from helpers import ENVIRONMENT, QUICK, RELEASES, compute_here, copy_of_package, edit, findings_of, hivebench, stored

from orchestrator import load_study
from orchestrator.cli.main import run
from orchestrator.revisions import changes
from orchestrator.store.files import StoreError
from orchestrator.store.study import Study


@pytest.fixture(params=RELEASES, ids=lambda release: release.name)
def old(request, here):
    shutil.copytree(request.param, here, dirs_exist_ok=True)
    return here


def commands(study):
    sweeps = json.loads((study / "study.json").read_text())["sweeps"]
    return [shlex.split(sweep["command"])[3:] for sweep in sweeps]


def test_its_commands_resume_with_nothing_to_compute(old):
    before, shards = load_study("study"), len(list(old.glob("study/runs/*")))
    for command in commands(old / "study"):
        output = hivebench(*command, cwd=old)
        assert " 0 to compute" in output and "version" not in output and "changed" not in output
    pd.testing.assert_frame_equal(load_study("study"), before)
    assert len(list(old.glob("study/runs/*"))) == (1 if shards > 2 else shards)  # two are not worth merging
    figures = ["function", "dim", "algo", "runs", "best", "median", "worst", "mean", "sd", "success_rate"]
    assert pd.read_csv("study/report/summary.csv")[figures].equals(pd.read_csv("summary.csv")[figures])


@pytest.mark.parametrize("old", RELEASES[1:], ids=lambda release: release.name, indirect=True)
def test_a_curated_study_of_a_design_problem_opens_whole(old):
    assert run(["restore", "designs"]) == 0
    assert compute_here(*commands(old / "designs")[0])[1] == 0
    assert run(["report", "designs", "figures=false"]) == 0
    stated = pd.read_csv("designs.csv").replace("mine.py:solve", "Mine").set_index("algo")
    found = pd.read_csv("designs/report/designs.csv").set_index("algo")
    pd.testing.assert_frame_equal(found[stated.columns], stated, check_like=True)


def test_it_gains_seeds_without_becoming_two_versions(old):
    command = [word.replace("runs=3", "runs=4") for word in commands(old / "study")[0]]
    study, computed = compute_here(*command)
    assert computed == 18 and not any("version" in caveat for caveat in findings_of(study).caveats)


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="a notebook's function is known by its bytecode")
def test_a_notebooks_study_resumes(old):
    program = (old / "notebook.txt").read_text()
    done = subprocess.run([sys.executable, "-c", program], env=ENVIRONMENT, capture_output=True, text=True)
    assert done.returncode == 0 and "4 stored, 0 to compute" in done.stderr, done.stderr


@pytest.mark.skipif((version("scipy"), version("cma")) != ("1.17.1", "4.6.0"), reason="other libraries, other runs")
def test_adapters_resume_with_the_same_libraries(old):
    assert compute_here(*commands(old / "adapters")[0])[1] == 0


@pytest.mark.parametrize(
    ("subject", "name", "count"),
    [
        ("lshade", "lshade", 9),
        ("cec2014_f9", "cec2014_f9", 18),
        (changes.COMPILED_METHODS, "copied.py:habcde", 9),
        (changes.PYTHON_SOLVERS, "mine.py:solve", 9),
    ],
)
def test_a_real_change_outdates_its_own_cells_and_says_what_it_was(old, monkeypatch, subject, name, count):
    command = commands(old / "study")[0]
    monkeypatch.setitem(changes.CHANGES, subject, ("A sign was wrong.",))
    if subject == name:
        assert sum("A sign was wrong." in caveat for caveat in findings_of(Study(old / "study")).caveats) == 1
    with pytest.raises(StoreError, match=f"of {name} has changed since {count} runs.*of {name}: A sign was wrong"):
        compute_here(*command)
    study, computed = compute_here(*command, "stale=recompute")
    assert computed == count and len(stored(study.path)) == 60
    assert not any("A sign was wrong." in caveat for caveat in findings_of(study).caveats)
    monkeypatch.setitem(changes.CHANGES, subject, ("A sign was wrong.", "So was another."))
    with pytest.raises(StoreError, match="So was another") as refusal:
        compute_here(*command)
    assert "A sign" not in str(refusal.value)


@pytest.mark.parametrize(
    ("file", "before", "after", "names"),
    [
        ("algorithms/bees/abc.py", "abc_move, ())", "abc_move, ()) or None", "abc"),
        ("algorithms/bees/abc.py", "food_sources(25,", "food_sources(26,", "abc"),
        ("algorithms/core/shade.py", "TERMINAL = -1.0", "TERMINAL = -2.0", "lshade"),
        ("orchestrator/problems/functions/cec2014.py", "0.0512", "0.0513", "cec2014_f9"),
    ],
)
def test_a_users_edit_to_a_built_in_file_is_noticed(old, file, before, after, names):
    package = copy_of_package(old / "clone")
    edit(package / file, before, after)
    output = hivebench(*commands(old / "study")[0], cwd=old, code=1, PYTHONPATH=str(package))
    assert f"The code of {names} has changed" in output and f"{file} differs from the released file" in output


def test_a_users_edit_outlives_an_upgrade_and_reaches_the_methods_that_import_it(here):
    package = copy_of_package(here / "clone")
    (here / "my.py").write_text(
        "from algorithms.core.shade import TERMINAL\n"
        "def solve(fun, lower, upper, budget, rng):\n    fun(lower * 0 + TERMINAL)\n"
    )
    command = ("algo=my.py:solve", "function=sphere", "runs=1", *QUICK)
    edit(package / "algorithms/core/shade.py", "TERMINAL = -1.0", "TERMINAL = -2.0")
    hivebench(*command, cwd=here, PYTHONPATH=str(package))
    assert "my.py:solve has changed" in hivebench(*command, cwd=here, code=1)

    edit(package / "algorithms/core/run.py", "import time", "import time as time")
    release = (
        "import json; from orchestrator.revisions.edits import *; file = 'algorithms/core/run.py'\n"
        "RELEASED.write_text(json.dumps(released_sources() | {file: present_sources()[file]}))"
    )
    subprocess.run([sys.executable, "-c", release], cwd=package, check=True)
    assert "1 stored, 0 to compute" in hivebench(*command, cwd=here, PYTHONPATH=str(package))


def test_the_first_releases_pso_is_outdated_and_never_pooled_with_todays(here, monkeypatch):
    command = ("function=sphere", "dim=3", "budget=500", "runs=2")
    with monkeypatch.context() as before:
        before.delitem(changes.CHANGES, "pso")
        study, _ = compute_here("algo=pso", "algo.population=50", *command)
    assert any("Standard PSO 2006" in caveat for caveat in findings_of(study).caveats)
    with pytest.raises(StoreError, match="pso_falling"):
        compute_here("algo=pso", *command)
    assert findings_of(compute_here("algo=pso", "stale=reuse", *command)[0]).summary["algo"].nunique() == 2
