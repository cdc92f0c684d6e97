"""One set of runs in every layout. Each must give back the same numbers under the same names."""

import gzip
import zipfile

import ioh
import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt

from algorithms import SettingError
from orchestrator.readers import delimited, reading, workbook
from orchestrator.readers.reading import Reading
from orchestrator.readers.results import read_results

CELLS = [(method, function) for method in ("Heron", "L-Otter_2") for function in ("F1", "F2", "F3")]
RUNS = pd.DataFrame([(*cell, run) for cell in CELLS for run in range(1, 7)], columns=["algorithm", "function", "run"])
RUNS["error"] = np.random.default_rng(0).uniform(1, 9, len(RUNS)).round(3)
MEANS = RUNS.groupby(["function", "algorithm"])["error"].agg(["mean", "std"]).round(2)


def read(path, **options):
    return read_results([(path, path.name)], Reading(**options))


def samples(runs, column="result"):
    return {cell: list(own[column].round(7)) for cell, own in runs.groupby(["algorithm", "function"])}


def wide(across, runs=RUNS):
    return runs.pivot(index=[key for key in RUNS.columns[:3] if key != across], columns=across, values="error")


def curve(error, steps=14):
    return error + np.arange(steps - 1, -1, -1) * 10.0 * error**2


def steps(frame, clock, size):
    return pd.concat(frame.assign(**{clock: size * k, "error": frame["error"] + 6 - k}) for k in range(1, 7))


TABLES = {
    "headings": RUNS.set_axis(["Optimizer Name", "func_id", "RunNo", "final_error_val"], axis=1),
    "camel": RUNS.set_axis(["AlgName", "TestFunction", "trialIndex", "Best f(x)"], axis=1),
    "scipy": RUNS.rename(columns={"error": "fun"}).assign(nit=RUNS.index, x="[1. 2.]", success=True),
    "iterations as a setting": RUNS.assign(Iterations=500),
    "accents": RUNS.set_axis(["Algoritmo", "Función", "Ejecución", "Mejor fitness"], axis=1),
    "with an optimum": wide("algorithm").reset_index().assign(M=1, N=100, D=30, **{"Average rank": 1.5}),
    "no runs": RUNS.drop(columns="run"),
    "named runs": RUNS.assign(run="Run " + RUNS["run"].astype(str)),
    "base seed": RUNS.assign(seed=42),
    "huge seeds": RUNS.assign(run=RUNS["run"] + 2**62),
    "instances": RUNS.assign(instance=RUNS["run"] // 3, run=RUNS["run"] % 3),
    "lists": RUNS.assign(error=[f"[{error}]" for error in RUNS["error"]]),
    "reprs": RUNS.assign(error=[f"np.float64({error})" for error in RUNS["error"]]),
    "powers": RUNS.assign(error=[f"{error * 10:.2f} × 10⁻¹" for error in RUNS["error"]]),
    "message": RUNS.rename(columns={"error": "best_fitness"}).assign(error=""),
    "long": RUNS.assign(Time=1.5).melt(
        ["algorithm", "function", "run"], var_name="MetricName", value_name="MetricValue"
    ),
    "long without runs": RUNS.drop(columns="run").assign(nfe=9).melt(["algorithm", "function"], var_name="indicator"),
    "methods across": wide("algorithm").reset_index(),
    "methods across, no runs": wide("algorithm").reset_index().drop(columns="run"),
    "functions across": wide("function").reset_index(),
    "runs across": wide("run").add_prefix("Run ").reset_index().assign(Mean=0.5),
    "numbered runs across": wide("run").reset_index(),
    "two figures": wide("algorithm").add_suffix("_error").join(wide("algorithm").add_suffix("_time") + 1).reset_index(),
    "iterations": RUNS[["algorithm", "function"]].join(pd.DataFrame(map(curve, RUNS["error"])).add_prefix("Iter")),
    "bare iterations": RUNS.iloc[:, :3].join(pd.DataFrame(map(curve, RUNS["error"]))),
    "log": steps(RUNS, "generation", 1),
    "log by evaluations": steps(RUNS, "evaluations", 100),
    "log without runs": steps(RUNS, "iteration", 1).sort_index(kind="stable").drop(columns="run"),
}


@pytest.mark.parametrize("name", TABLES)
@pytest.mark.parametrize("options", [{"index": False}, {"sep": ";", "decimal": ","}], ids=["plain", "european"])
def test_a_table(tmp_path, name, options):
    if "decimal" in options and name in ("lists", "reprs", "powers", "scipy"):
        options = {"sep": "\t"}
    TABLES[name].reset_index(drop=True).to_csv(tmp_path / "a.csv", **options)
    found = read(tmp_path / "a.csv")
    assert samples(found.runs) == samples(RUNS, "error") and not found.remarks.warnings
    assert found.runs["curve"].notna().all() == (name.endswith("iterations") or name.startswith("log"))


@pytest.mark.parametrize(
    ("pattern", "keys", "reshape"),
    [
        ("{}_results.csv", ["algorithm"], lambda own: own),
        ("{}.csv", ["function"], lambda own: own),
        ("{}/{}.csv", ["algorithm", "function"], lambda own: own),
        ("results_{1}_{0}_D30.tsv", ["algorithm", "function"], lambda own: own[["error"]]),
        ("{}_best_fit.csv", ["algorithm"], lambda own: own.pivot(index="run", columns="function", values="error")),
        ("{}.csv", ["function"], lambda own: own.pivot(index="run", columns="algorithm", values="error")),
        ("{}/{}/seed_{}.csv", ["algorithm", "function", "run"], lambda own: steps(own, "iter", 1)),
    ],
)
def test_a_folder(tmp_path, pattern, keys, reshape):
    for labels, own in RUNS.groupby(keys):
        file = tmp_path / pattern.format(*labels)
        file.parent.mkdir(parents=True, exist_ok=True)
        reshape(own.drop(columns=keys)).to_csv(file, index=False)
    (tmp_path / "README.txt").write_text("These are my runs.\nAsk me about them.\n")
    found = read(tmp_path)
    assert samples(found.runs) == samples(RUNS, "error")
    assert len(found.remarks.warnings) == 1 and "README.txt" in found.remarks.warnings[0]
    assert (found.runs["dim"] == 30).all() == ("D30" in pattern)


@pytest.mark.parametrize(
    ("rows", "is_transposed", "delimiter"),
    [(14, False, " "), (14, True, "\t"), (17, False, ", "), (17, True, ";"), (5, True, ",")],
)
def test_the_competitions_matrices(tmp_path, rows, is_transposed, delimiter):
    for (method, function), own in RUNS.groupby(["algorithm", "function"]):
        matrix = np.array([curve(error, min(rows, 16)) for error in own["error"]])
        matrix = np.c_[matrix, own["run"] * 1000] if rows == 17 else matrix
        np.savetxt(
            tmp_path / f"{method}_{function[1]}_20.txt", matrix if is_transposed else matrix.T, "%.8e", delimiter
        )
    runs = read(tmp_path).runs
    assert samples(runs) == samples(RUNS, "error") and set(runs["dim"]) == {20}
    assert runs["curve"][0] == pytest.approx(curve(RUNS["error"][0], min(rows, 16)))
    assert runs["evaluations"].fillna(0)[1] == 2000 * (rows == 17)


def test_averages_and_copies_beside_the_runs_are_left_out(tmp_path):
    TABLES["iterations"].to_csv(tmp_path / "experiment_details.csv", index=False)
    TABLES["iterations"].groupby(["algorithm", "function"]).mean().to_csv(tmp_path / "experiment.csv")
    TABLES["no runs"].rename(columns={"error": "fitness"}).to_csv(tmp_path / "finals.csv", index=False)
    found = read(tmp_path)
    assert samples(found.runs) == samples(RUNS, "error") and len(found.remarks.warnings) == 2


def test_a_pattern_settles_the_names_of_files(tmp_path):
    for (method, function), own in RUNS.groupby(["algorithm", "function"]):
        own[["error"]].to_csv(tmp_path / f"7~{function}~x~{method}.csv", index=False)
    runs = read(tmp_path, files="{dim}~{function}~*~{algorithm}.csv").runs
    assert samples(runs) == samples(RUNS, "error") and set(runs["dim"]) == {7}
    with pytest.raises(SettingError, match="does not fit"):
        read(tmp_path, files="{algorithm}={dim}")


def test_workbooks_and_packed_files(tmp_path):
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        pd.DataFrame({"About": ["Made on a Monday"]}).to_excel(book, sheet_name="Notes", index=False)
        for function, own in wide("algorithm").groupby("function"):
            own.droplevel(0).to_excel(book, sheet_name=f"{function} 10D", startrow=2, startcol=1)
    (tmp_path / "a.csv.gz").write_bytes(gzip.compress(RUNS.to_csv().encode()))
    RUNS.to_parquet(tmp_path / "a.parquet")
    for name in ("a.xlsx", "a.csv.gz", "a.parquet"):
        assert samples(read(tmp_path / name).runs) == samples(RUNS, "error")


def test_the_workbooks_of_libreoffice_and_of_old_excel(tmp_path):
    old = xlwt.Workbook()
    with pd.ExcelWriter(tmp_path / "a.ods", engine="odf") as book:
        for function, own in wide("algorithm").groupby("function"):
            table = own.droplevel(0).reset_index()
            table.to_excel(book, sheet_name=function, index=False, startrow=2, startcol=1)
            sheet = old.add_sheet(function)
            for row, cells in enumerate([list(table), *table.to_numpy().tolist()], 2):
                for column, cell in enumerate(cells, 1):
                    sheet.write(row, column, cell)
    old.save(tmp_path / "a.xls")
    (tmp_path / "misnamed.xlsx").write_bytes((tmp_path / "a.xls").read_bytes())
    for name in ("a.ods", "a.xls", "misnamed.xlsx"):
        assert samples(read(tmp_path / name).runs) == samples(RUNS, "error")


def test_a_budget_from_a_files_name_is_told(tmp_path):
    for method, own in RUNS.groupby("algorithm"):
        own.to_csv(tmp_path / f"{method}_budget5000.csv", index=False)
    found = read(tmp_path)
    assert set(found.runs["budget"]) == {5000} and "From the name: budget." in found.remarks.account[0]


def printed(form):
    return MEANS.apply(lambda cell: form.format(*cell), axis=1).unstack()


PAPERS = {
    "long": MEANS.assign(Best=0.5, Worst=9).to_csv(),
    "plus or minus": printed("{:.2E} ± {:.2E} +").to_csv() + "+/=/-,1/1/1,\nMean rank,1.3,1.7\n",
    "brackets": "Table 3\n" + printed("{:.2e}({:.2e})≈").to_csv(sep="\t"),
    "two rows of headings": MEANS.unstack()
    .swaplevel(axis=1)
    .sort_index(axis=1)
    .rename_axis(columns=[None, None])
    .to_csv(),
    "spanning headings": "Function,Heron,,L-Otter_2,\n,Mean,SD,Mean,SD\n"
    + MEANS.unstack().iloc[:, [0, 2, 1, 3]].to_csv(header=False),
    "suffixes": MEANS.unstack().pipe(lambda t: t.set_axis([f"{b} {a}" for a, b in t.columns], axis=1)).to_csv(),
    "rows of figures": MEANS.stack()
    .unstack(1)
    .to_csv()
    .replace("F1,std", ",std")
    .replace("F2,std", ",std")
    .replace("F3,std", ",std"),
    "describe": MEANS.assign(**{"count": 6, "25%": 1, "50%": 2}).to_csv(),
    "aggregated": pd.concat({"error": MEANS}, axis=1).to_csv(),
    "pivot": MEANS.unstack().to_csv(),
    "sd below": printed("{}|({})")
    .map(lambda cell: cell.split("|"))
    .explode(["Heron", "L-Otter_2"])
    .pipe(lambda t: t.set_axis(["F1", "", "F2", "", "F3", ""]).rename_axis("Function"))
    .to_csv(),
    "continued": "".join(
        printed("{} ± {}")[[method]].to_csv().replace("\n", ",0\n").replace(",0\n", ",Rank\n", 1)
        for method in ("Heron", "L-Otter_2")
    ),
    "continued with two rows of headings": "".join(
        f"Function,{method},\n,Mean,Std\n" + MEANS.xs(method, level=1).to_csv(header=False)
        for method in ("Heron", "L-Otter_2")
    ),
    "blocks": "".join(f"{method}\n" + MEANS.xs(method, level=1).to_csv() for method in ("Heron", "L-Otter_2")),
    "halves": printed("{} ± {}")
    .reset_index()
    .pipe(lambda t: pd.concat([t[:2], t[2:].reset_index(drop=True)], axis=1))
    .to_csv(index=False),
    "markdown": "|F|Heron|L-Otter_2|\n|---|--:|--:|\n" + printed("**{}** ± {}").to_csv(sep="|", header=False),
    "latex": "\\begin{tabular}{lcc}\n\\toprule\nFunc. & Heron & L-Otter\\_2 \\\\\n"
    + printed("$\\mathbf{{{}}} \\pm {}$").to_csv(sep="&", header=False, lineterminator="\\\\\n"),
}


@pytest.mark.parametrize("name", PAPERS)
def test_a_papers_table(tmp_path, name):
    (tmp_path / "a.txt").write_text(PAPERS[name])
    runs = read(tmp_path / "a.txt").runs
    assert runs["is_mean"].all() and runs["rounding"].to_numpy() == pytest.approx(0.005)
    assert samples(runs) == samples(MEANS.reset_index(), "mean") and samples(runs, "sd") == samples(
        MEANS.reset_index(), "std"
    )


def test_lines_between_a_papers_rows_give_the_dimension(tmp_path):
    rows = MEANS["mean"].unstack().to_csv(header=False)
    (tmp_path / "a.csv").write_text(f",Heron,Otter\nD = 10,,\nUnimodal,,\n{rows}D = 30\n{rows}")
    runs = read(tmp_path / "a.csv").runs
    assert runs["is_mean"].all() and runs["dim"].value_counts().to_dict() == {10: 6, 30: 6}


@pytest.mark.parametrize("options", [{}, {"across": "methods"}])
def test_the_best_of_each_row_is_no_result(tmp_path, options):
    (tmp_path / "a.csv").write_text("function,DE,PSO,Best\nF1,1.5,2.5,1.5\nF1,4.5,3.5,3.5\n")
    assert samples(read(tmp_path / "a.csv", **options).runs) == {("DE", "F1"): [1.5, 4.5], ("PSO", "F1"): [2.5, 3.5]}


def test_runs_that_are_called_iterations(tmp_path):
    RUNS.rename(columns={"run": "Iteration"}).to_csv(tmp_path / "a.csv", index=False)
    assert samples(read(tmp_path / "a.csv").runs) == samples(RUNS, "error")


def test_evolopys_averages_are_means(tmp_path):
    (tmp_path / "a.csv").write_text("Optimizer,objfname,Iter1,Iter2,StdIter1,StdIter2\nDE,F1,9.5,2.5,3.5,0.5\n")
    assert read(tmp_path / "a.csv").runs[["result", "sd", "is_mean"]].to_numpy().tolist() == [[2.5, 0.5, True]]


def test_curves_of_values_beside_a_column_of_errors(tmp_path):
    (tmp_path / "a.csv").write_text("algo,function,Error,Iter1,Iter2\nDE,F1,2.5,109,102.5\nDE,F1,1,107,101\n")
    assert [list(each) for each in read(tmp_path / "a.csv").runs["curve"]] == [[9, 2.5], [7, 1]]


def test_dimensions_above_the_methods(tmp_path):
    (tmp_path / "a.csv").write_text(",D=10,,D=30,\nFunction,a,b,a,b\nF1,1.5,2.5,3.5,4.5\nF2,5.5,6.5,7.5,8.5\n")
    runs = read(tmp_path / "a.csv").runs
    assert samples(runs.query("dim == 30")) == {
        ("a", "F1"): [3.5],
        ("a", "F2"): [7.5],
        ("b", "F1"): [4.5],
        ("b", "F2"): [8.5],
    }


def test_a_curve_is_not_taken_for_runs(tmp_path):
    pd.DataFrame({"DE": curve(1.5), "PSO": curve(2.5)}).to_csv(tmp_path / "F1.csv")
    np.savetxt(tmp_path / "GA_F1.txt", curve(3.5))
    assert samples(read(tmp_path).runs) == {("DE", "F1"): [1.5], ("PSO", "F1"): [2.5], ("GA", "F1"): [3.5]}


@pytest.mark.parametrize("is_transposed", [False, True])
def test_bare_runs_by_functions(tmp_path, is_transposed):
    numbers = np.random.default_rng(0).uniform(1, 2, (9, 4)) * [1, 100, 10, 1000]
    np.savetxt(tmp_path / "DE_D10.csv", numbers.T if is_transposed else numbers, delimiter=",")
    assert samples(read(tmp_path).runs)["DE", "2"] == list(numbers[:, 1].round(7))


def test_jmetals_folders(tmp_path):
    for method, function, run, error in RUNS.itertuples(index=False):
        (folder := tmp_path / method / function).mkdir(parents=True, exist_ok=True)
        (folder / f"FUN{run}.csv").write_text(f"{error}\n")
        (folder / f"VAR{run}.csv").write_text("0.5,0.25\n")
    assert samples(read(tmp_path).runs) == samples(RUNS, "error")


def test_what_ioh_itself_logs(tmp_path):
    logger, bests = ioh.logger.Analyzer(root=str(tmp_path), algorithm_name="guess"), []
    for instance in (1, 2, 3):
        problem = ioh.get_problem(8, instance, 2)
        problem.attach_logger(logger)
        bests.append(min(map(problem, np.random.default_rng(instance).uniform(-5, 5, (50, 2)))) - problem.optimum.y)
        problem.reset()
    logger.close()
    runs = read(tmp_path).runs
    assert list(runs["result"]) == pytest.approx(bests) == [curve[-1] for curve in runs["curve"]]
    assert set(runs["evaluations"]) == {50} and set(runs["quantity"]) == {"error"}


def test_iohprofilers_older_index(tmp_path):
    (tmp_path / "f.info").write_text(
        "funcId = 3, DIM = 5, maximization = 'T', algId = 'a, b'\n%\nf.dat, 1:9|4, 1:7|6\n"
    )
    header = '"function evaluation" "current f(x)" "best-so-far f(x)"\n'
    (tmp_path / "f.dat").write_text(f"{header}1 2 2\n9 3 4\n{header}1 6 6\n")
    runs = read(tmp_path).runs
    assert samples(runs) == {("a, b", "F3"): [4, 6]} and list(runs["curve"][0]) == [2, 4] and set(runs["sign"]) == {-1}


def test_a_refusal_lists_the_headings_and_the_option_that_helps(tmp_path):
    RUNS.set_axis(["algorithm", "function", "run", "Güte"], axis=1).to_csv(tmp_path / "a.csv", index=False)
    with pytest.raises(SettingError, match=r"are algorithm, function, run, Güte.*columns.error="):
        read(tmp_path / "a.csv")
    with pytest.raises(SettingError, match=r"columns.error=Gut names no column.*Güte"):
        read(tmp_path / "a.csv", columns={"error": "Gut"})
    assert samples(read(tmp_path / "a.csv", columns={"error": "güte"}).runs) == samples(RUNS, "error")
    TABLES["long"].replace({"error": "IGD", "Time": "Spread"}).to_csv(tmp_path / "a.csv", index=False)
    with pytest.raises(SettingError, match=r"IGD, Spread.*metric="):
        read(tmp_path / "a.csv")
    assert samples(read(tmp_path / "a.csv", metric="igd").runs) == samples(RUNS, "error")


def test_what_is_too_large_is_refused_before_it_is_loaded(tmp_path, monkeypatch):
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "algorithm", 1
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(SettingError, match=f"over {reading.MOST_CELLS:,} cells"):
        read(tmp_path / "far.xlsx")
    for module in (delimited, workbook):
        monkeypatch.setattr(module, "MOST_BYTES", 10**5)
    (tmp_path / "a.csv.gz").write_bytes(gzip.compress(b"0" * 10**6))
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b"0" * 10**6)
    for name in ("a.csv.gz", "a.xlsx"):
        with pytest.raises(SettingError, match="too large"):
            read(tmp_path / name)
