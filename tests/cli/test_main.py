import re

import pytest
import yaml

from orchestrator.cli.main import run

pytestmark = pytest.mark.usefixtures("here")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("algo=habcd", "Did you mean habcde"),
        ("algo=habc", "two different methods"),
        ("function=spere", "Did you mean sphere"),
        ("suite=clasic", "Did you mean classic"),
        ("experiment=jadon", "Did you mean jadon2017"),
        ("dims=10", "Did you mean dim"),
        ("ray.adress=auto", "Did you mean ray.address"),
        ("algo=abc algo.F=0.5", "Unknown parameter of abc"),
        ("algo.limt=5", "Did you mean limit"),
        ("reprot", "Did you mean report"),
        ("--multirn", "Did you mean --multirun"),
        ("control=abd algo=abc", "Did you mean abc"),
        ("dim=0", "dim must be"),
        ("dim=ten", "dim must be"),
        ("dim=10,10", "once"),
        ("dim=10 dim=20", "twice"),
        ("dim=", "KEY=VALUE"),
        ("dim=(", "Cannot read"),
        ("algo=abc,abc", "twice"),
        ("algo.F=-1", "F must be"),
        ("algo.population=2", "at least 3"),
        ("algo=de algo.strategy=rand/3/bin", "one of rand/1/bin"),
        ("seed=1,2,1", "seed 1 is repeated"),
        ("seed=-1", "seed must be"),
        ("seed=range(0)", "no values"),
        ("seed=range(0,5,0)", "step"),
        ("seed=1 runs=5", "not both"),
        ("runs=0", "runs must be"),
        ("budget=0", "budget must be"),
        ("target=-1", "target must be"),
        ("timeout=0", "timeout must be"),
        ("workers=0", "workers must be"),
        ("shift=maybe", "true or false"),
        ("bounds=[5,-5]", "low <= high"),
        ("bounds=7", "pair"),
        ("bounds=[[0,1],[0,1]] dim=3", "2 pairs"),
        ("suite=cec2014 dim=15", "10, 20, 30, 50, 100"),
        ("function=schwefel_2_26 shift=true", "cannot be shifted"),
        ("algo=nowhere.py:solve", "no file nowhere.py"),
        ("function=no.such:cost", "no Python module"),
        ("mlflow.uri=./mlruns", "database or a server"),
        ("hydra.launcher.n_jobs=2", "no effect"),
        ("--config-dir nowhere", "no folder"),
        ("runs=1000000", "limit is 1,000,000"),
        ("seed=range(1000000000000)", "more than 1,000,000"),
        ("dim=20000", "at most 10,000"),
        ("algo.population=1000000000", "GiB of memory"),
        ("algo=lshade dim=10000", "GiB of memory"),
        ("dim=10000 function=sphere runs=900000 algo=abc", "results would need"),
        ("status nowhere", "no study"),
        ("report nowhere.csv", "no file"),
        ("report . contol=a", "Did you mean control"),
        ("ui", "no MLflow database"),
        ("ray.address=ray://127.0.0.1:10001", "not supported"),
        ("mlflow.uri=postgresql+pg8000://127.0.0.1/x", "driver that is not installed"),
        ("mlflow.uri=databricks", "mlflow.experiment=/"),
        ("out=runtime_resources/working_dir_files/x", "Ray deletes"),
        ("alpha=5", "between 0 and 1"),
        ("correction=bonferroni", "holm, holm_all, none"),
        ("node worker", "Usage"),
        ("node head cpus=many", "whole number"),
    ],
)
def test_bad_input_is_refused_before_any_work(arguments, words, capsys, here):
    assert run(arguments.split()) in (1, 2)
    *earlier, message = capsys.readouterr().err.splitlines()
    assert message.startswith("Error: ") and words in message
    assert all(line.endswith(("to compute.", "...")) for line in earlier)
    assert not list(here.iterdir())


def test_help_config_and_list(capsys):
    assert run(["--help"]) == 0 and re.search(r"budget: auto.*target: auto", capsys.readouterr().out, re.DOTALL)
    assert run(["algo=de", "dim=10,30", "mlflow.uri=http://me:hunter2@127.0.0.1:9", "--cfg", "job"]) == 0
    shown = yaml.safe_load(capsys.readouterr().out)
    assert (shown["algo"]["F"], shown["dim"], shown["mlflow"]["uri"]) == (0.5, [10, 30], "http://me:***@127.0.0.1:9")
    assert run(["list"]) == run(["list", "debco", "kang2013", "hosaki", "jso_paper"]) == 0
    listing = capsys.readouterr().out
    for line in (
        r"debco +reconstruction",
        r"habcde +as published",
        r"jso_paper is jso with linear_p=true",
        r"cec2014_f9 +10, 20, 30, 50, 100 +\[-100, 100\] +900",
    ):
        assert re.search(line, listing)
